"""A run as a language's own semantics tells it, and the kinds of module that the runner tells apart."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, runtime_checkable

from indenture.ir.observations import LogEntry
from indenture.support.diagnostics import Diagnostic
from indenture.support.source import Source

from ..scenario import Expectation
from .charts import Chart
from .module import Module
from .results import StepResult
from .scripts import Script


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

    @classmethod
    def of(cls, script: Script) -> "Narration":
        names = Told.__dataclass_fields__
        steps = [each for each in script.lines() if isinstance(each, StepResult)]
        ending = script.ending()
        return cls(
            [Told(**{name: getattr(each, name) for name in names}) for each in steps], ending.result, ending.diagnostics
        )


@runtime_checkable
class Regulative(Protocol):
    """A program whose file holds several contracts, made of rules, and traces that each run one."""

    def traces(self) -> Sequence[Module]:
        """Each has its trace's contract, and its events for a scenario."""

    def for_scenario(self, source: Source) -> Module:
        """With the contract that the scenario is for."""

    def chart(self) -> Chart: ...


@runtime_checkable
class Normative(Protocol):
    """A program of facts and acts. Which calls a step needs depends on the state, so it works the engine itself."""

    def violations_in(self, log: Sequence[LogEntry]) -> list[dict[str, Any]]: ...

    def chart(self) -> Chart: ...
