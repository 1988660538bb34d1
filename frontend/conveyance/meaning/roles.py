"""What a condition's wording means in each role: ending an estate, keeping it going, or coming before it.

A continuing condition holds until an event contradicts it, and needs no event to start it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from ..language.facts import Fact, Key
from . import conditions as c
from .conditions import Condition, Did, negation


@dataclass(frozen=True, slots=True)
class Both:
    """Facts joined by `and`, or without `is_and` by `or`."""

    is_and: bool
    parts: tuple["Wording", ...]


Wording = Fact | Both


def facts_of(wording: Wording) -> Iterator[Fact]:
    if isinstance(wording, Fact):
        yield wording
    else:
        yield from (fact for part in wording.parts for fact in facts_of(part))


def opposite(wording: Wording) -> Wording:
    if isinstance(wording, Fact):
        return wording.opposite()
    return Both(not wording.is_and, tuple(map(opposite, wording.parts)))


def are_opposites(first: Wording, second: Wording) -> bool:
    """They have the same key, and just one is negative."""
    if isinstance(first, Fact) and isinstance(second, Fact):
        return first.key == second.key and (first.negation is None) != (second.negation is None)
    if isinstance(first, Both) and isinstance(second, Both) and first.is_and != second.is_and:
        return len(first.parts) == len(second.parts) and all(map(are_opposites, first.parts, second.parts))
    return False


def fires(wording: Wording, deed: int, covers_first_clause: bool = False) -> Condition:
    """Over a deed's first clause `has not` would end the estate at once, so it is read as `does not`."""

    def read(fact: Fact) -> Condition:
        if covers_first_clause and fact.negation:
            fact = replace(fact, is_perfect=False)
        kind, subject, other, _ = fact.key
        if kind == "survival" and fact.negation:
            return c.Survives(str(other), str(subject))
        if kind == "married" and fact.negation == "cessation":
            return negation(_stays_married(fact.key, deed))
        return _in_any_role(fact) or _fires(fact, deed)

    return _each(wording, read)


def _fires(fact: Fact, deed: int) -> Condition:
    key = fact.key
    if fact.negation is None:
        return Did(key, since=deed)
    denied = Did(key, denied=True, since=deed)
    if fact.negation == "cessation" or key.subject is None:
        return denied
    return c.Junction(False, (denied, c.Junction(True, (c.Dead(key.subject), c.Not(Did(key))))))


def lasts(wording: Wording, deed: int) -> Condition:
    def read(fact: Fact) -> Condition:
        key = fact.key
        if key.kind == "married" and not fact.negation:
            return _stays_married(key, deed)
        if condition := _in_any_role(replace(fact, is_perfect=False) if fact.is_having else fact):
            return condition
        if fact.negation == "omission":
            return c.Not(Did(key, since=deed))
        not_denied = c.Not(Did(key, denied=True, since=deed))
        if fact.negation == "cessation" or key.subject is None:
            return not_denied
        return c.Junction(True, (not_denied, c.Not(c.Dead(key.subject))))

    return _each(wording, read)


def met(wording: Wording, deed: int) -> Condition:
    def read(fact: Fact) -> Condition:
        if condition := _in_any_role(fact):
            return condition
        if fact.negation == "cessation":
            return Did(fact.key, denied=True, since=deed)
        return c.Not(Did(fact.key)) if fact.negation else Did(fact.key)

    return _each(wording, read)


def _in_any_role(fact: Fact) -> Condition | None:
    kind, subject, other, detail = fact.key
    condition: Condition
    if kind == "death":
        condition = c.Dead(str(subject))
    elif kind == "survival":
        condition = c.Survives(str(subject), str(other))
    elif kind == "married":
        condition = c.Married(str(subject), other)
    elif kind == "time" and isinstance(detail, int):
        condition = c.Elapsed(detail)
    elif fact.is_perfect and fact.negation != "cessation":
        condition = Did(fact.key)
    else:
        return None
    return c.Not(condition) if fact.negation else condition


def _stays_married(key: Key, deed: int) -> Condition:
    """Until a partner dies, or the marriage ends after the deed."""
    ended = Key("divorce", key.subject, key.other) if key.other else Key("marriage ends", key.subject)
    deaths = [c.Dead(partner) for partner in (key.subject, key.other) if partner]
    return c.Not(c.Junction(False, (*deaths, Did(ended, since=deed))))


def _each(wording: Wording, read: Callable[[Fact], Condition]) -> Condition:
    if isinstance(wording, Fact):
        return read(wording)
    return c.Junction(wording.is_and, tuple(_each(part, read) for part in wording.parts))
