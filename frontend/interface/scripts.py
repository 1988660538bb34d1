"""A scenario as the runner plays it. `indenture/runner/` has the one loop that plays every script."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Protocol

from indenture.ir.engine import Engine
from indenture.ir.observations import Notice, Observation, Purse, Refusal
from indenture.ir.steps import Step
from indenture.support.diagnostics import Diagnostic
from indenture.support.source import Source

from ..scenario import Action, Expectation
from .results import RunResult, StepResult

if TYPE_CHECKING:
    from .module import Module


@dataclass(frozen=True)
class Unmet:
    """Why an `expect` line does not hold."""

    instead: str  # What is so instead: "the state is Closed".
    help: str | None = None


@dataclass(frozen=True, kw_only=True)
class Ending:
    """How things stand when a script has been played."""

    result: dict[str, Any]  # The `result` of `run --json`. Nothing outside the language's folder reads its keys.
    diagnostics: tuple[Diagnostic, ...]  # Those of the text and the scenario, without the failed expectations.
    parties: tuple[str, ...] = ()  # Those whose payments are totalled, even if they paid nothing.
    received: Mapping[Purse, int] = field(default_factory=dict)
    assertions_hold: bool = True  # False if the text has assertions of its own, and one of them failed.


class Script(ABC):
    """A scenario that has been read, and is played once."""

    source: Source  # Where its expectations are written.

    @abstractmethod
    def lines(self) -> Iterable[Action | StepResult | Expectation]:
        """Give the lines in order. The runner deals with each before it asks for the next.

        The runner sends an `Action` to the engine. A `StepResult` is a step that the script has just taken itself: on
        the language's interpreter, or on the engine, where the calls that a step needs depend on the state.
        """

    @abstractmethod
    def judge(self, expected: Expectation) -> Unmet | None:
        """Check an expectation against how things stand now. The runner checks `expect rejected` by itself."""

    @abstractmethod
    def ending(self) -> Ending: ...


class Session(Protocol):
    """One life of a contract on the engine that the user chose, which the runner lends to a script."""

    @property
    def engine(self) -> Engine:
        """The engine, which starts when it is first asked for."""

    @property
    def notices(self) -> Sequence[Notice]:
        """What the parties have been told by the actions so far."""

    def observe(self) -> Observation:
        """Fire the timers that are due, and read the contract's state."""

    def explain(self, refusal: Refusal, step: Step) -> str: ...

    def name_step(self, line: int, text: str) -> None:
        """Say which step a script is about to take on the engine, so that an engine's failure can name it."""

    def run_another(self, module: "Module") -> RunResult:
        """Deploy another contract of the same file on the same kind of engine, and play the steps that it has."""
