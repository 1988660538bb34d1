"""What every language gives the rest of Indenture, and which language a file is in."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple, Protocol, runtime_checkable

from ..ir import nodes as ir
from ..ir.diagnostics import Diagnostic, UsageError
from ..ir.engine import Engine
from ..ir.observations import LogEntry, Notice, Observation, Refusal
from ..ir.source import Source
from ..ir.steps import Argument, Call, Step
from ..ir.text import listed
from .neighbours import Neighbours
from .notation import Notation
from .options import Calendar
from .scenario import Expectation, Scenario

EXTENSIONS = {".stipula": "stipula", ".deed": "conveyance", ".l4": "l4", ".eflint": "eflint"}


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


class Program(Protocol):
    """A source that has been read and checked."""

    @property
    def always_lowers(self) -> bool:
        """If not, `contract` may raise SourceError, and `check` does not ask for it."""

    @property
    def language(self) -> str: ...

    @property
    def contract(self) -> ir.Contract: ...

    @property
    def calendar(self) -> Calendar: ...

    @property
    def warnings(self) -> tuple[Diagnostic, ...]: ...

    @property
    def notation(self) -> Notation: ...

    @property
    def defaults(self) -> Mapping[str, Argument]:
        """The terms that an agreement may leave out."""

    def agreeing(self, start: int, terms: Mapping[str, Argument] | None = None) -> "Program":
        """The same, for parties who agree at another time, and with more terms that they may leave out."""

    def read_call(self, source: Source) -> Call:
        """One call, written as in a scenario."""

    def narrate(self, source: Source | None) -> Narration | None:
        """The run by the language's own semantics, if it has one that says more than the simulator."""

    def result(self, last: Observation, notices: Sequence[Notice]) -> dict[str, Any]:
        """How a run ended, in the keys that this language's `run --json` promises."""


@runtime_checkable
class Scripted(Protocol):
    """A program whose scenario is a fixed list of steps."""

    def read_scenario(self, source: Source | None) -> Scenario:
        """With None, the steps that the file itself has."""


class Arrow(NamedTuple):
    start: str | None  # None for the last consent.
    end: str
    is_dashed: bool
    caption: str


class Chart(NamedTuple):
    boxes: dict[str, list[str]]  # The words in each.
    arrows: list[Arrow]
    written_on: dict[str, int]  # The line of each box's clause, if that is in the file itself.


@runtime_checkable
class Regulative(Protocol):
    """A program whose file holds several contracts, made of rules, and traces that each run one."""

    def traces(self) -> Sequence[Program]:
        """Each has its trace's contract, and its events for a scenario."""

    def for_scenario(self, source: Source) -> Program:
        """With the contract that the scenario is for."""

    def chain_warnings(self) -> tuple[Diagnostic, ...]: ...

    def chart(self) -> Chart: ...


Explain = Callable[[Refusal, Step], str]


@runtime_checkable
class Normative(Protocol):
    """A program of facts and acts. Which calls a step needs depends on the state, so it works the engine itself."""

    def perform(self, engine: Engine, source: Source | None, explain: Explain) -> Narration: ...

    def violations_in(self, log: Sequence[LogEntry]) -> list[dict[str, Any]]: ...

    def chart(self) -> Chart: ...


def language_of(path: Path, named: str | None) -> str:
    languages = list(EXTENSIONS.values())
    language = named or EXTENSIONS.get(path.suffix.lower())
    if language is None:
        raise UsageError(
            f"cannot tell the language of {path}: name it {listed([*EXTENSIONS], 'or')}, or use --language"
        )
    if language not in languages:
        raise UsageError(f"`{language}` is not a language that Indenture reads; it reads {listed(languages)}")
    return language


def compile_source(
    source: Source, language: str, options: Mapping[str, str], neighbours: Neighbours | None = None
) -> Program:
    """Raises SourceError. A language is imported only when a file needs it."""
    front_end = import_module(f".{language}", __package__)
    program: Program = front_end.compile_source(source, options, neighbours or Neighbours())
    return program
