"""Bringing the simulator to where a scenario leaves a contract."""

from indenture.driver.compilation import Compilation
from indenture.ir.steps import SETTLE
from indenture.simulator import Simulator
from indenture.support.source import Source

from .session import rehearse


def simulated(compilation: Compilation, scenario: Source | None) -> Simulator:
    """Take a scenario's steps, and fire the timers that are then due. With no scenario, nobody has agreed yet."""
    if scenario is None:
        return Simulator(compilation.contract, compilation.module.calendar.start)
    simulator = rehearse(compilation, scenario)
    if compilation.contract.settling is None:
        simulator.take(SETTLE)
    return simulator
