"""The value of a condition, and whether it is settled. A class's members belong here, since they define one another."""

from dataclasses import replace
from fractions import Fraction

from ..language.facts import MEMBER
from . import conditions as c
from .conditions import Condition, Kindred
from .family import Shares, descendants, equally
from .history import History, heirs_of

# Their members are those living when possession arrives, so they have none before.
FIXED_ON_ARRIVAL = ("spouse", "descendants")


def holds(condition: Condition, history: History, elapsed: int | None = None) -> bool:
    """`elapsed` is the time since possession reached the guard; None if it has not."""
    match condition:
        case c.Dead(person):
            return person in history.died
        case c.Survives(person, other):
            return other in history.died and history.died[other] < history.died.get(person, history.now + 1)
        case c.Married(person, partner):
            return person in history.spouse and partner in (None, history.spouse[person])
        case c.Did():
            return c.happened(condition, history)
        case c.Elapsed(ticks):
            return elapsed is not None and elapsed >= ticks
        case c.Entered(key):
            return key in history.affirmed
        case c.Not(operand):
            return not holds(operand, history, elapsed)
        case c.Junction(is_and, parts):
            return (all if is_and else any)(holds(part, history, elapsed) for part in parts)
        case Kindred():
            return bool(members(condition, history))


def settled(condition: Condition, history: History, elapsed: int | None = None) -> bool | None:
    """The value, if no future event can change it. A compound is settled when its settled parts alone decide it."""
    match condition:
        case c.Not(operand):
            value = settled(operand, history, elapsed)
            return None if value is None else not value
        case c.Junction(is_and, parts):
            values = {settled(part, history, elapsed) for part in parts}
            return (not is_and) if (not is_and) in values else None if None in values else is_and
        case Kindred():
            return _has_member_for_good(condition, history)
    value = holds(condition, history, elapsed)
    if value and not isinstance(condition, c.Married):
        return True
    if isinstance(condition, c.Entered):
        return False if settled(condition.breach, history) is False else None
    return value if any(person in history.died for person in c.people_in(condition)) else None


def candidates(kindred: Kindred, history: History) -> Shares:
    """Those who fit the description, before `who` is asked. One who died before the gift takes nothing."""
    ancestor = kindred.ancestor
    if kindred.kin in ("children", "grandchildren"):
        people = history.children.get(ancestor, [])
        if kindred.kin == "grandchildren":
            people = list(dict.fromkeys(each for child in people for each in history.children.get(child, ())))
        shares = equally(people)
    elif kindred.kin == "descendants":
        shares = descendants(ancestor, kindred.scheme, history)
    elif kindred.kin == "heirs":
        presumed = equally([heirs_of(ancestor)] if kindred.presumes_heirs else [])
        shares = {} if history.lives(ancestor) else history.heirs[ancestor] or presumed
    else:
        spouse = history.named_spouse(ancestor)
        qualifies = history.lives(spouse or "") if kindred.kin == "spouse" else not history.lives(ancestor)
        shares = equally([spouse] if spouse and qualifies else [])
    given = history.effective[kindred.instrument]
    return {person: share for person, share in shares.items() if history.died.get(person, given + 1) > given}


def members(kindred: Kindred, history: History) -> Shares:
    shares = candidates(kindred, history)
    if kindred.who is not None:
        shares = {person: share for person, share in shares.items() if holds(about(kindred.who, person), history)}
    total = sum(shares.values(), Fraction(0))
    return {person: share / total for person, share in shares.items()}


def can_grow(kindred: Kindred, history: History) -> bool:
    """Whether someone new could still fit the description."""
    ancestor = kindred.ancestor
    if kindred.kin == "grandchildren":
        return any(map(history.lives, [ancestor, *history.children.get(ancestor, ())]))
    return history.lives(ancestor) or (kindred.kin in FIXED_ON_ARRIVAL and bool(candidates(kindred, history)))


def is_closed(kindred: Kindred, history: History) -> bool:
    return not can_grow(kindred, history) and None not in _verdicts(kindred, history)


def _has_member_for_good(kindred: Kindred, history: History) -> bool | None:
    verdicts = _verdicts(kindred, history)
    if True in verdicts and kindred.kin not in FIXED_ON_ARRIVAL:
        return True
    return False if is_closed(kindred, history) else None


def _verdicts(kindred: Kindred, history: History) -> set[bool | None]:
    who = kindred.who
    return {True if who is None else settled(about(who, person), history) for person in candidates(kindred, history)}


def about(condition: Condition, person: str) -> Condition:
    """The condition after `who`, asked of one person."""

    def named(name: str) -> str:
        return person if name == MEMBER else name

    match condition:
        case c.Not(operand):
            return c.Not(about(operand, person))
        case c.Junction(is_and, parts):
            return c.Junction(is_and, tuple(about(part, person) for part in parts))
        case c.Survives(first, second):
            return c.Survives(named(first), named(second))
        case c.Dead() | c.Married():
            return replace(condition, person=named(condition.person))
        case c.Did(key) if key.subject == MEMBER:
            return replace(condition, key=key._replace(subject=person))
        case _:
            return condition
