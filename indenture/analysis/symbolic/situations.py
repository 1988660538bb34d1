"""A set of configurations, as terms and a path; and the things that can be noticed on the way to one."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple, Protocol

from indenture.support.source import Span

from .solver import Path
from .terms import Term, Unknown


class Pending(NamedTuple):
    clause: int
    deadline: Term


class Turn(NamedTuple):
    """A call, or with no caller the passing of time up to a deadline."""

    time: Term
    clause: int
    caller: str | None = None
    arguments: tuple[Term, ...] = ()
    amounts: tuple[Term, ...] = ()
    chosen: tuple[Unknown, ...] = ()  # What is the parties' to choose.


class Kind(Enum):
    # How far a clause can get, in order. The first that it cannot reach is why it never runs.
    SCHEDULED = auto()  # Only timers: its `Schedule` runs in a call that completes,
    IN_THE_FUTURE = auto()  # with a deadline that is not already past.
    IN_ITS_STATE = auto()
    IN_TIME = auto()  # A transition: no deadline is due first. A timer: it has not lapsed.
    FIRST = auto()  # No earlier clause takes the call, or no other deadline comes before it.
    ALLOWED = auto()  # Its guard holds.
    COMPLETES = auto()

    STRANDS = auto()
    DIVIDES_BY_ZERO = auto()
    READS_UNSET = auto()
    TIES = auto()


class Event(NamedTuple):
    kind: Kind
    clause: int
    # The parameter that is stranded, the field that is read, or the timer that is scheduled or loses the tie.
    subject: str | int | None = None
    span: Span | None = None


@dataclass(frozen=True, slots=True)
class Situation:
    """A timer whose deadline is before the clock has lapsed, and does no harm by staying in the list."""

    state: str
    values: Mapping[str, Term]  # Variables and holdings; while a clause runs, its parameters and locals too.
    clock: Term
    agreed_at: Term
    path: Path
    timers: tuple[Pending, ...] = ()  # Those with equal deadlines are in the order of scheduling.
    loose: frozenset[int] = frozenset()  # Timers of which there may be any number more, with any deadlines.
    unset: frozenset[str] = frozenset()
    turns: tuple[Turn, ...] = ()  # Since the agreement or, if it is not exact, since it was last generalised.
    is_exact: bool = True


class Watcher(Protocol):
    def wants(self, event: Event, situation: Situation) -> bool: ...

    def notice(self, event: Event, situation: Situation) -> None: ...
