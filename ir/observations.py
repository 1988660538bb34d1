"""What an engine says of a step, and of the contract after it. Two engines agree when these are equal."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from .nodes import If, Token
from .values import Row, Value


class Cause(Enum):
    """Why a step is refused or a timer fails, and what `Refusal.details` then holds."""

    NOT_AGREED = "not-agreed"
    ALREADY_AGREED = "already-agreed"
    BAD_TERMS = "bad-terms"  # What is wrong with them.
    NO_SUCH_FUNCTION = "no-such-function"
    WRONG_STATE = "wrong-state"  # The state that the contract is in.
    WRONG_PARTY = "wrong-party"
    GUARD_FAILED = "guard-failed"  # The number of the first clause whose guard was tried.
    OVERFLOW = "overflow"
    DIVISION_BY_ZERO = "division-by-zero"
    INEXACT = "inexact"
    CANNOT_MOVE = "cannot-move"  # The amount asked for, and the amount held.
    TEXT_TOO_LONG = "text-too-long"
    ONLY_ONE_TOKEN = "only-one-token"  # A unique token is paid in while the contract holds it.
    REFUSED = "refused"  # The reason that the clause gave.


@dataclass(frozen=True, slots=True)
class Refusal:
    cause: Cause
    details: tuple[Value, ...] = ()


@dataclass(frozen=True, slots=True)
class Performed:
    """A clause, or the agreement, ran to its end and left the contract in `state`."""

    clause: int
    state: str


@dataclass(frozen=True, slots=True)
class TimerFailed:
    clause: int
    refusal: Refusal


@dataclass(frozen=True, slots=True)
class Notice:
    role: str
    text: str


@dataclass(frozen=True, slots=True)
class Reported:
    log: str
    row: Row


class Branch(NamedTuple):
    node: If
    holds: bool


class Purse(NamedTuple):
    """What one role has of one kind of asset."""

    role: str
    token: Token | None = None


def by_role(amounts: Mapping[Purse, int]) -> Counter[str]:
    """Totals over all kinds."""
    totals: Counter[str] = Counter()
    for purse, amount in amounts.items():
        totals[purse.role] += amount
    return totals


LogEntry = Performed | TimerFailed | Notice | Reported


@dataclass(frozen=True, slots=True)
class Outcome:
    """What one step did. A refused step does nothing."""

    refusal: Refusal | None = None
    log: tuple[LogEntry, ...] = ()
    payouts: Mapping[Purse, int] = field(default_factory=dict)  # Only those that got something.
    gas: int | None = field(default=None, compare=False)
    # From the simulator, for coverage: each `If` that ran and was not undone, and which way it went.
    branches: tuple[Branch, ...] = field(default=(), compare=False, repr=False)


class PendingTimer(NamedTuple):
    deadline: int
    clause: int


@dataclass(frozen=True, slots=True)
class Observation:
    """What is stored, so a timer that is due but unsettled is still pending. Before the agreement, nothing is."""

    state: str | None = None
    variables: Mapping[str, Value] = field(default_factory=dict)
    holdings: Mapping[str, int] = field(default_factory=dict)
    received: Mapping[Purse, int] = field(default_factory=dict)
    timers: tuple[PendingTimer, ...] = ()  # By deadline, then in the order of scheduling.
    tables: Mapping[str, Mapping[Value, Value]] = field(default_factory=dict)  # Without the entries that are zero.
    title: Mapping[str, int] = field(default_factory=dict)  # Only those who have a share.
    views: Mapping[str, Value | Mapping[Value, Value]] = field(default_factory=dict)  # By member, if it takes one.
    relations: Mapping[str, tuple[Row, ...]] = field(default_factory=dict)  # Without those that are empty.
    answers: Mapping[tuple[str, Row], Value | Refusal] = field(default_factory=dict)  # Of any queries that were asked.
