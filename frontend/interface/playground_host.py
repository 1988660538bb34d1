"""What the studio lends to a language's playground: the runner, the simulator and the drawing code."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, Protocol

from indenture.ir import nodes as ir
from indenture.ir.engine import Engine
from indenture.ir.values import Value
from indenture.support.source import Source

from .charts import Chart
from .results import RunResult

if TYPE_CHECKING:
    from .module import Module

# Which way a chart's arrows run. "narrowest" tries both.
Direction = Literal["down", "right", "narrowest"]


@dataclass(frozen=True)
class OpenClause:
    """A clause that can be called now or later, if nobody else acts first."""

    transition: ir.Transition
    times: range  # When it is open, in seconds since 1970.
    known: Mapping[str, Value]  # The values and amounts that its guard then fixes, by their parameters' names.


@dataclass(frozen=True)
class Deadline:
    """A pending timer that can still fire."""

    time: int
    state: str
    target: str


class Simulation(Protocol):
    """The simulator after a scenario, and after any deadlines that are then due."""

    @property
    def clock(self) -> int: ...

    @property
    def agreed_at(self) -> int: ...

    def engine(self) -> Engine:
        """Give a copy of the simulator, to observe or to try steps on."""

    def open_clauses(self) -> Sequence[OpenClause]: ...

    def deadlines(self) -> Sequence[Deadline]: ...


class PlaygroundHost(Protocol):
    """Whatever needs the IR raises SourceError if the text has no form on chain."""

    @property
    def contract(self) -> ir.Contract:
        """The IR, with the deal's tokens."""

    @property
    def has_deal(self) -> bool: ...

    def module_for(self, scenario: Source | None) -> "Module":
        """Give the module that a scenario is played on. Its `defaults` include the deal's terms."""

    def run(self, scenario: Source | None) -> RunResult:
        """Run a scenario as `run` would. None runs the steps that the file itself has."""

    def simulate(self, scenario: Source) -> Simulation: ...

    def draw_states(self, current: str | None) -> str | None:
        """Draw the IR's states as SVG, with one marked. Returns None if there is too much to draw."""

    def draw(
        self, chart: Chart, description: str, marked: Collection[str | None], direction: Direction = "down"
    ) -> str | None:
        """Draw a chart as SVG, with some boxes marked. Returns None if it has no arrows, or too many."""
