"""Bringing the simulator to where a scenario leaves a contract."""

from indenture.driver.compilation import Compilation
from indenture.frontend.interface.narration import Scripted
from indenture.frontend.scenario import Action
from indenture.ir.steps import SETTLE, Wait
from indenture.simulator import Simulator
from indenture.support.source import Source


def simulated(compilation: Compilation, scenario: Source | None) -> Simulator:
    """After these steps, and any deadlines that are then due."""
    start = compilation.module.calendar.start
    program, simulator = compilation.agreeing(start), Simulator(compilation.contract, start)
    assert isinstance(program, Scripted)
    for line in program.read_scenario(scenario).lines if scenario else ():
        if isinstance(line, Action):
            simulator.take(Wait(line.delay, settle=False))
            simulator.take(line.step)
    if compilation.contract.settling is None:
        simulator.take(SETTLE)
    return simulator
