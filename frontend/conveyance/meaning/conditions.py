"""Conditions on the history. Each has a value now, and is settled if no future event can change that value."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..language.facts import Key
from .history import History


@dataclass(frozen=True, slots=True)
class Dead:
    person: str


@dataclass(frozen=True, slots=True)
class Survives:
    """`other` died while `person` lived."""

    person: str
    other: str


@dataclass(frozen=True, slots=True)
class Married:
    person: str
    partner: str | None


@dataclass(frozen=True, slots=True)
class Did:
    """An event affirmed the key, or with `denied` denied it. With `since`, only after that instrument took effect."""

    key: Key
    denied: bool = False
    since: int | None = None


@dataclass(frozen=True, slots=True)
class Elapsed:
    """This many ticks have passed since possession reached the guard."""

    ticks: int


@dataclass(frozen=True, slots=True)
class Entered:
    """The holder of the instrument's right of entry re-entered while `breach` was true."""

    key: Key
    breach: "Condition"
    instrument: int


@dataclass(frozen=True, slots=True)
class Not:
    operand: "Condition"


@dataclass(frozen=True, slots=True)
class Junction:
    is_and: bool
    parts: tuple["Condition", ...]


@dataclass(frozen=True, slots=True)
class Kindred:
    """A class of takers. As a condition, that it has a member."""

    kin: str  # children, grandchildren, descendants, heirs, spouse, widow, widower or surviving spouse.
    ancestor: str
    scheme: str
    who: "Condition | None"  # Its subject is MEMBER.
    instrument: int
    presumes_heirs: bool

    def __str__(self) -> str:
        return f"{self.kin} of {self.ancestor}"


Condition = Dead | Survives | Married | Did | Elapsed | Entered | Not | Junction | Kindred


def negation(condition: Condition) -> Condition:
    return condition.operand if isinstance(condition, Not) else Not(condition)


def joined(is_and: bool, parts: list[Condition]) -> Condition:
    return parts[0] if len(parts) == 1 else Junction(is_and, tuple(parts))


def primitives(condition: Condition) -> Iterator[Condition]:
    """The condition's leaves, and those of any condition inside one."""
    match condition:
        case Not():
            yield from primitives(condition.operand)
        case Junction():
            yield from (leaf for part in condition.parts for leaf in primitives(part))
        case Entered(breach=inner) | Kindred(who=inner) if inner is not None:
            yield from (condition, *primitives(inner))
        case _:
            yield condition


def people_in(condition: Condition) -> tuple[str, ...]:
    """Those whose death bears on a primitive."""
    match condition:
        case Dead(person) | Married(person):
            return (person,)
        case Survives(person, other):
            return person, other
        case Did(Key(_, subject, other)):
            return tuple(each for each in (subject, other) if each is not None)
        case _:
            return ()


def happened(did: Did, history: History) -> bool:
    last = (history.denied if did.denied else history.affirmed).get(did.key, 0)
    return last > (0 if did.since is None else history.effective[did.since])
