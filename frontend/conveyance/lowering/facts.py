"""The history, as the contract stores it, and conditions on it. Steps are counted from 1, and 0 means never."""

from collections.abc import Mapping

from indenture.ir import nodes as ir
from indenture.ir.values import Type

from ..language.facts import Key
from ..meaning import conditions as c
from ..meaning.conditions import Condition, Kindred
from .cast import Cast
from .logic import FALSE, ZERO, all_of, any_of, calculate, compare, equal, negated, number
from .registry import Registry

Verdicts = tuple[ir.Expr, ir.Expr]  # Whether it is settled true, and whether it is settled false.

_VERBS = {
    "marriage": "marries",
    "divorce": "divorces",
    "married": "is married to",
    "birth": "has child",
    "death": "dies",
}


def wording(key: Key, denies: bool, gists: Mapping[Key, str]) -> str:
    """An event in a few words, from which its name on chain is made."""
    kind, subject, other, detail = key
    if kind == "free":
        said = gists[key]
    elif kind == "entered" and isinstance(detail, tuple):
        said = f"entry {detail[1]} of deed {detail[0]}"
    else:
        said = f"reaches {detail}" if kind == "age" else _VERBS.get(kind, kind) + f" {other or ''}"
    return " ".join([subject or "", "not" if denies else "", said.removesuffix("to ")]).replace("  ", " ").strip()


class Facts:
    def __init__(self, registry: Registry, cast: Cast, gists: Mapping[Key, str]) -> None:
        self.registry, self.cast, self.gists = registry, cast, gists
        self.stored: dict[tuple[Key, bool], ir.Expr] = {}
        self.step = registry.variable("step", Type.NUMBER, "How many deeds and events there have been.")
        self.candidates: dict[Kindred, list[str]] = {}

    def died_at(self, person: ir.Expr | str) -> ir.Expr:
        return self.registry.entry("diedAtStep", Type.NUMBER, "When each person died; 0 for the living.", person)

    def dead(self, person: ir.Expr | str) -> ir.Expr:
        return compare(self.died_at(person), "!=", ZERO)

    def spouse(self, person: ir.Expr | str) -> ir.Expr:
        return self.registry.entry("spouse", self.registry.person, "For the dead, as it was at their death.", person)

    def heir(self, person: ir.Expr | str) -> ir.Expr:
        return self.registry.entry("heir", self.registry.person, "Of the dead, as at their death.", person)

    def effective_at(self, instrument: int) -> ir.Expr:
        return self.registry.variable(f"effectOfDeed{instrument}", Type.NUMBER, "The step at which it took effect.")

    @property
    def clock(self) -> ir.Expr:
        return self.registry.variable("clock", Type.NUMBER, "The time attested so far. A day is 12, and a year 4,380.")

    def last(self, key: Key, denied: bool = False) -> ir.Expr:
        if (key, denied) not in self.stored:
            name = f"last {wording(key, denied, self.gists)}"
            name += f" {len(self.stored)}" * self.registry.has(name)
            self.stored[key, denied] = self.registry.variable(name, Type.NUMBER, "The last step at which that was so.")
        return self.stored[key, denied]

    def was_dead_at(self, person: str, instrument: int) -> ir.Expr:
        if person not in self.cast.text.people:
            return FALSE
        return all_of(self.dead(person), compare(self.died_at(person), "<=", self.effective_at(instrument)))

    def born(self, parent: str, child: str) -> ir.Expr:
        return self.holds(c.Did(Key("birth", parent, child)))

    def holds(self, condition: Condition, reached: tuple[ir.Expr, ir.Expr] | None = None) -> ir.Expr:  # noqa: C901
        """`reached` is whether possession has reached the guard, and when."""
        match condition:
            case c.Dead(person):
                return self.dead(person)
            case c.Survives(person, other):
                outlived = any_of(negated(self.dead(person)), compare(self.died_at(other), "<", self.died_at(person)))
                return FALSE if person == other else all_of(self.dead(other), outlived)
            case c.Married(person, None):
                return compare(self.spouse(person), "!=", self.registry.nobody)
            case c.Married(person, partner):
                return equal(self.spouse(person), self.registry.someone(str(partner)))
            case c.Did(key, denied, since):
                return compare(self.last(key, denied), ">", ZERO if since is None else self.effective_at(since))
            case c.Elapsed(ticks) if reached is not None:
                return all_of(reached[0], compare(self.clock, ">=", calculate(reached[1], "+", number(ticks))))
            case c.Entered(key):
                return self.holds(c.Did(key))
            case c.Not(operand):
                return negated(self.holds(operand, reached))
            case c.Junction(is_and, parts):
                return (all_of if is_and else any_of)(*(self.holds(part, reached) for part in parts))
            case Kindred():
                return any_of(*(self.fits(condition, person) for person in self.candidates[condition]))
        return FALSE

    def settled(self, condition: Condition, reached: tuple[ir.Expr, ir.Expr] | None = None) -> Verdicts:
        if isinstance(condition, c.Not):
            true, false = self.settled(condition.operand, reached)
            return false, true
        if isinstance(condition, c.Junction):
            trues, falses = zip(*(self.settled(part, reached) for part in condition.parts), strict=True)
            return (all_of(*trues), any_of(*falses)) if condition.is_and else (any_of(*trues), all_of(*falses))
        value = self.holds(condition, reached)
        if isinstance(condition, Kindred):
            is_closed = self.is_closed(condition)
            return FALSE if condition.kin == "spouse" else value, all_of(is_closed, negated(value))
        if isinstance(condition, c.Entered):
            return value, all_of(negated(value), self.settled(condition.breach)[1])
        is_over = any_of(*map(self.dead, c.people_in(condition)))
        return all_of(is_over, value) if isinstance(condition, c.Married) else value, all_of(is_over, negated(value))

    def fits(self, kindred: Kindred, person: str) -> ir.Expr:
        """Whether a person fits a class's description now."""
        ancestor, someone = kindred.ancestor, self.registry.someone(person)
        if kindred.kin == "children":
            fits = self.born(ancestor, person)
        elif kindred.kin == "grandchildren":
            parents = [child for child in self.cast.children[ancestor] if person in self.cast.children[child]]
            fits = any_of(*(all_of(self.born(ancestor, parent), self.born(parent, person)) for parent in parents))
        elif kindred.kin == "heirs":
            fits = equal(self.heir(ancestor), someone)
        else:
            qualifies = negated(self.dead(person)) if kindred.kin == "spouse" else self.dead(ancestor)
            fits = all_of(equal(self.spouse(ancestor), someone), qualifies)
        return all_of(fits, negated(self.was_dead_at(person, kindred.instrument)))

    def is_closed(self, kindred: Kindred) -> ir.Expr:
        ancestor = kindred.ancestor
        if kindred.kin == "grandchildren":
            children = self.cast.children[ancestor]
            return all_of(
                self.dead(ancestor), *(any_of(negated(self.born(ancestor, c)), self.dead(c)) for c in children)
            )
        return all_of(self.dead(ancestor), negated(self.holds(kindred) if kindred.kin == "spouse" else FALSE))


def stays_false(condition: Condition, is_positive: bool = True) -> bool:
    """Whether the condition, once false, is false for good. Then its guard needs no memory of having ended."""
    match condition:
        case c.Not(operand):
            return stays_false(operand, not is_positive)
        case c.Junction(_, parts):
            return all(stays_false(part, is_positive) for part in parts)
    return not is_positive and not isinstance(condition, c.Married | Kindred)
