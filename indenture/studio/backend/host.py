"""Lends the runner, the simulator and the drawing code to a language's playground."""

from collections.abc import Collection

from indenture.audit.diagrams import chart_diagram, state_diagram
from indenture.audit.drawing import Drawing
from indenture.driver.compilation import Compilation
from indenture.frontend.interface.charts import Chart
from indenture.frontend.interface.module import Module
from indenture.frontend.interface.playground import Playground
from indenture.frontend.interface.playground_host import Deadline, Direction, OpenClause
from indenture.frontend.interface.results import RunResult
from indenture.ir import nodes as ir
from indenture.runner.open_clauses import pending_deadlines, windows_in
from indenture.runner.run import run_scenario
from indenture.runner.simulation import simulated
from indenture.simulator import Simulator
from indenture.support.source import Source

_GRAPHVIZ_DIRECTIONS = {"down": ["TB"], "right": ["LR"], "narrowest": ["TB", "LR"]}


def playground_of(compilation: Compilation) -> Playground:
    return compilation.module.playground(_Host(compilation))


class _Simulation:
    """Implements `Simulation`."""

    def __init__(self, simulator: Simulator) -> None:
        self._contract = simulator.contract
        self._current = simulator.current
        self.clock = simulator.current.clock
        self.agreed_at = simulator.current.agreed_at

    def engine(self) -> Simulator:
        copy = Simulator(self._contract, self.clock)
        copy.current = self._current  # A configuration never changes, so it can be shared.
        return copy

    def open_clauses(self) -> list[OpenClause]:
        return [OpenClause(*window) for window in windows_in(self._contract, self._current)]

    def deadlines(self) -> list[Deadline]:
        return [
            Deadline(int(each["time"]), str(each["state"]), str(each["target"]))
            for each in pending_deadlines(self._contract, self._current)
        ]


class _Host:
    """Implements `PlaygroundHost`."""

    def __init__(self, compilation: Compilation) -> None:
        self._compilation = compilation

    @property
    def contract(self) -> ir.Contract:
        return self._compilation.contract

    @property
    def has_deal(self) -> bool:
        return self._compilation.deal is not None

    def module_for(self, scenario: Source | None) -> Module:
        compilation = self._compilation.for_scenario(scenario)
        return compilation.agreeing(compilation.module.calendar.start)

    def run(self, scenario: Source | None) -> RunResult:
        return run_scenario(self._compilation, scenario)

    def simulate(self, scenario: Source) -> _Simulation:
        return _Simulation(simulated(self._compilation.for_scenario(scenario), scenario))

    def draw_states(self, current: str | None) -> str | None:
        drawing = state_diagram(self.contract, dead=())
        return drawing.svg(marked=[current]) if drawing else None

    def draw(
        self, chart: Chart, description: str, marked: Collection[str | None], direction: Direction = "down"
    ) -> str | None:
        attempts = [chart_diagram(chart, description, each) for each in _GRAPHVIZ_DIRECTIONS[direction]]
        drawings = [each for each in attempts if each is not None]
        return min(drawings, key=Drawing.width).svg(marked) if drawings else None
