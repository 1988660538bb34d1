"""Integer terms and facts about them. A term is a sum of multiples of atoms, so most of what is obvious cancels."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import blake2b
from math import gcd
from typing import Literal, NamedTuple

from .budget import GiveUp

# Unknowns by name. One that is left out has its usual value.
Model = Mapping[str, int]

_MOST_FACTORS = 8
_DEEPEST = 24
_MOST_BITS = 1_024


@dataclass(frozen=True, eq=False)
class Unknown:
    """The same name always has the same bounds."""

    name: str
    least: int | None = None
    most: int | None = None
    step: int = 1  # A witness prefers its multiples.
    usual: int = 0
    factors = 1
    depth = 0

    @property
    def is_natural(self) -> bool:
        return self.least is not None and self.least >= 0

    def value(self, model: Model) -> int:
        return model.get(self.name, self.usual)

    def bounds(self) -> list["Fact"]:
        lower = [] if self.least is None else [Fact(term(self) - constant(self.least), ">=")]
        return lower + ([] if self.most is None else [Fact(constant(self.most) - term(self), ">=")])


@dataclass(frozen=True, eq=False)
class Operation:
    """A product, or a quotient that is truncated toward zero. By zero it is zero, so that every term has a value."""

    operator: Literal["*", "/"]
    left: "Term"
    right: "Term"
    name: str = field(init=False)
    factors: int = field(init=False)
    depth: int = field(init=False)

    def __post_init__(self) -> None:
        digest = blake2b(f"{self.operator} {self.left.text} {self.right.text}".encode(), digest_size=12).hexdigest()
        sides = [[atom for atom, _ in side.parts] for side in (self.left, self.right)]
        factors = sum(max((atom.factors for atom in side), default=0) for side in sides)
        depth = 1 + max((atom.depth for side in sides for atom in side), default=0)
        if factors > _MOST_FACTORS or depth > _DEEPEST:
            raise GiveUp
        vars(self).update(name=f"o{digest}", factors=factors, depth=depth)

    @cached_property
    def is_natural(self) -> bool:
        return self.left.is_natural and self.right.is_natural

    def of(self, left: int, right: int) -> int:
        return left * right if self.operator == "*" else _truncated(left, right)


Atom = Unknown | Operation


def _truncated(dividend: int, divisor: int) -> int:
    return abs(dividend) // abs(divisor) * (1 if (dividend < 0) == (divisor < 0) else -1) if divisor else 0


def numeral(number: int) -> str:
    return str(number) if number >= 0 else f"(- {-number})"


@dataclass(frozen=True, eq=False)
class Term:
    offset: int
    parts: tuple[tuple[Atom, int], ...] = ()  # In the order of their names.

    @cached_property
    def text(self) -> str:
        """In SMT-LIB. Equal terms have the same."""
        parts = [atom.name if times == 1 else f"(* {numeral(times)} {atom.name})" for atom, times in self.parts]
        return f"(+ {' '.join(parts)} {numeral(self.offset)})" if parts else numeral(self.offset)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Term) and self.text == other.text

    def __hash__(self) -> int:
        return hash(self.text)

    @cached_property
    def atoms(self) -> Mapping[str, Atom]:
        """At any depth, and each after those inside it."""
        found: dict[str, Atom] = {}
        for atom, _ in self.parts:
            if isinstance(atom, Operation):
                found |= {**atom.left.atoms, **atom.right.atoms}
            found[atom.name] = atom
        return found

    @property
    def is_natural(self) -> bool:
        return self.offset >= 0 and all(times > 0 and atom.is_natural for atom, times in self.parts)

    def value(self, model: Model) -> int:
        """Each atom is worked out once, since a chain of moves shares them many times over."""
        values: dict[str, int] = {}
        for name, atom in self.atoms.items():
            if isinstance(atom, Unknown):
                values[name] = atom.value(model)
            else:
                values[name] = atom.of(atom.left._sum(values), atom.right._sum(values))
        return self._sum(values)

    def _sum(self, values: Mapping[str, int]) -> int:
        return self.offset + sum(times * values[atom.name] for atom, times in self.parts)

    def __add__(self, other: "Term") -> "Term":
        if not self.parts or not other.parts:
            return Term(self.offset + other.offset, self.parts or other.parts)
        return total([self, other])

    def __sub__(self, other: "Term") -> "Term":
        return self + other.times(-1)

    def times(self, factor: int) -> "Term":
        parts = tuple((atom, times * factor) for atom, times in self.parts) if factor else ()
        if any(number.bit_length() > _MOST_BITS for number in (self.offset * factor, *(times for _, times in parts))):
            raise GiveUp
        return Term(self.offset * factor, parts)

    @property
    def common_factor(self) -> int:
        return gcd(self.offset, *(times for _, times in self.parts))

    def over(self, factor: int) -> "Term":
        return Term(self.offset // factor, tuple((atom, times // factor) for atom, times in self.parts))

    def substituted(self, values: Mapping[str, "Term"]) -> "Term":
        if not any(name in values for name in self.atoms):
            return self
        new: dict[str, Term] = {}
        for name, atom in self.atoms.items():
            if isinstance(atom, Unknown):
                new[name] = values.get(name) or term(atom)
            else:
                operation = product if atom.operator == "*" else quotient
                new[name] = operation(atom.left._rebuilt(new), atom.right._rebuilt(new))
        return self._rebuilt(new)

    def _rebuilt(self, atoms: Mapping[str, "Term"]) -> "Term":
        return total([Term(self.offset), *(atoms[atom.name].times(times) for atom, times in self.parts)])

    @cached_property
    def size(self) -> int:
        """What it costs to go through it, in parts."""
        inner = (atom for atom in self.atoms.values() if isinstance(atom, Operation))
        return len(self.parts) + sum(2 + len(atom.left.parts) + len(atom.right.parts) for atom in inner)


ZERO = Term(0)


def constant(number: int) -> Term:
    return Term(number)


def term(atom: Atom) -> Term:
    return Term(0, ((atom, 1),))


def total(terms: Iterable[Term]) -> Term:
    offset, parts = 0, dict[str, tuple[Atom, int]]()
    for each in terms:
        offset += each.offset
        for atom, times in each.parts:
            parts[atom.name] = atom, times + parts[atom.name][1] if atom.name in parts else times
    return Term(offset, tuple(parts[name] for name in sorted(parts) if parts[name][1]))


def product(left: Term, right: Term) -> Term:
    if not left.parts or not right.parts:
        return right.times(left.offset) if not left.parts else left.times(right.offset)
    first, second = sorted((each.over(each.common_factor) for each in (left, right)), key=lambda each: each.text)
    return term(Operation("*", first, second)).times(left.common_factor * right.common_factor)


def quotient(dividend: Term, divisor: Term) -> Term:
    if not (dividend.parts or divisor.parts) or ZERO in (dividend, divisor):
        return constant(_truncated(dividend.offset, divisor.offset))
    shared = gcd(dividend.common_factor, divisor.common_factor) * (
        -1 if not divisor.parts and divisor.offset < 0 else 1
    )
    dividend, divisor = dividend.over(shared), divisor.over(shared)
    return dividend if divisor == constant(1) else term(Operation("/", dividend, divisor))


class Fact(NamedTuple):
    """The term, compared with zero."""

    term: Term
    relation: Literal[">=", "==", "!="]

    def __invert__(self) -> "Fact":
        if self.relation == ">=":
            return Fact(constant(-1) - self.term, ">=")
        return Fact(self.term, "==" if self.relation == "!=" else "!=")

    @property
    def text(self) -> str:
        return f"({ {'>=': '>=', '==': '=', '!=': 'distinct'}[self.relation] } {self.term.text} 0)"

    def holds(self, model: Model) -> bool:
        value = self.term.value(model)
        return value >= 0 if self.relation == ">=" else (value == 0) == (self.relation == "==")

    def evident(self) -> bool | None:
        """What the signs of its parts alone decide."""
        if not self.term.parts:
            return self.holds({})
        is_negative = self.term.offset < 0 and self.term.times(-1).is_natural
        if self.relation == ">=":
            return True if self.term.is_natural else False if is_negative else None
        return self.relation == "!=" if is_negative or (self.term.offset > 0 and self.term.is_natural) else None

    def substituted(self, values: Mapping[str, Term]) -> "Fact":
        return Fact(self.term.substituted(values), self.relation)


def at_least(left: Term, right: Term = ZERO) -> Fact:
    return Fact(left - right, ">=")


def above(left: Term, right: Term = ZERO) -> Fact:
    return Fact(left - right - constant(1), ">=")


def equal(left: Term, right: Term = ZERO) -> Fact:
    return Fact(left - right, "==")


def cost_of(facts: Iterable[Fact]) -> int:
    """Of evaluating them, in units of the budget."""
    return sum(5 + fact.term.size for fact in facts) // 12
