"""What `verify` must know of a contract to generate useful steps.

Hints only steer the search, and never decide whether a step is right. `FuzzHints()` suits a language whose contracts
refuse the calls that do not apply.
"""

from dataclasses import dataclass
from enum import Enum, auto


class Strategy(Enum):
    """How to find the calls that matter."""

    # A call that does not apply is refused. So solve the guards, and prefer calls that are accepted.
    GUARDS = auto()
    # Every call of a party is accepted, and one that does not apply is ignored. So prefer calls that change something.
    EVENTS = auto()
    # Calls add and remove rows of relations. So draw arguments from the rows that are stored.
    FACTS = auto()


@dataclass(frozen=True, kw_only=True)
class Batching:
    """The transitions, by name, that gather several calls into one step. None of them takes an argument."""

    open: str
    commit: str
    abandon: str


@dataclass(frozen=True, kw_only=True)
class FuzzHints:
    strategy: Strategy = Strategy.GUARDS
    # For `FACTS`: the transition that lets an account call for an actor. It takes the actor, the account and `true`.
    grant: str | None = None
    batching: Batching | None = None  # For `FACTS`.
