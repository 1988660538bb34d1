"""A run as a language's own semantics tells it, and the kinds of module that the runner tells apart."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, runtime_checkable

from indenture.ir.engine import Engine
from indenture.ir.observations import LogEntry, Refusal
from indenture.ir.steps import Step
from indenture.support.diagnostics import Diagnostic
from indenture.support.source import Source

from ..scenario import Expectation, Scenario
from .charts import Chart
from .module import Module


@dataclass(frozen=True, kw_only=True)
class Told:
    """One step, as a language's own semantics tells it."""

    line: int
    text: str
    cause: str | None = None
    reason: str | None = None
    possessors: dict[str, str] = field(default_factory=dict)
    interests: list[dict[str, Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    changes: list[str] = field(default_factory=list)
    violations: list[dict[str, Any]] = field(default_factory=list)
    gas: int | None = None


@dataclass(frozen=True)
class Narration:
    lines: list[Told | Expectation]
    result: dict[str, Any]
    warnings: tuple[Diagnostic, ...]
    source: Source  # Where the expectations are written.


@runtime_checkable
class Scripted(Protocol):
    """A program whose scenario is a fixed list of steps."""

    def read_scenario(self, source: Source | None) -> Scenario:
        """With None, the steps that the file itself has."""


@runtime_checkable
class Regulative(Protocol):
    """A program whose file holds several contracts, made of rules, and traces that each run one."""

    def traces(self) -> Sequence[Module]:
        """Each has its trace's contract, and its events for a scenario."""

    def for_scenario(self, source: Source) -> Module:
        """With the contract that the scenario is for."""

    def chart(self) -> Chart: ...


Explain = Callable[[Refusal, Step], str]


@runtime_checkable
class Normative(Protocol):
    """A program of facts and acts. Which calls a step needs depends on the state, so it works the engine itself."""

    def perform(self, engine: Engine, source: Source | None, explain: Explain) -> Narration: ...

    def violations_in(self, log: Sequence[LogEntry]) -> list[dict[str, Any]]: ...

    def chart(self) -> Chart: ...
