"""In what order to bind a clause's variables and test its conditions.

Conditions that must all be true may be tested in any order, since none has an effect. So each is tested as soon as its
variables are bound, and a variable is bound from an equality or a true fact before its range is gone through.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import product
from math import prod

from . import terms as t
from .specification import Specification

Path = tuple[int, ...]  # From an instance to one of its fields, at any depth.

_MOST_ALTERNATIVES = 16


@dataclass(frozen=True)
class Binding:
    """The variable is the value at the path, with each of `undoing` then applied to it."""

    path: Path
    variable: t.Variable
    undoing: tuple[tuple[str, t.Term], ...] = ()


@dataclass
class Pattern:
    """How to get a binding from a value. Different values give different bindings."""

    keys: list[tuple[Path, t.Term]] = field(default_factory=list)  # What it must have there, known beforehand.
    bindings: list[Binding] = field(default_factory=list)
    checks: list[tuple[Path, t.Term]] = field(default_factory=list)  # The same, known once it has bound.


@dataclass(frozen=True)
class Require:
    condition: t.Term


@dataclass(frozen=True)
class InRange:
    variable: t.Variable


@dataclass(frozen=True)
class Loop:
    """Over the variable's whole range."""

    variable: t.Variable


@dataclass(frozen=True)
class Scan:
    """Over the true instances of a type."""

    type: str
    pattern: Pattern


@dataclass(frozen=True)
class Match:
    value: t.Term | None  # None for the one that the plan is given.
    pattern: Pattern
    type: str = ""  # Of the value, if the pattern takes it apart.


Move = Require | InRange | Loop | Scan | Match


def variables_bound_by(move: Move) -> list[t.Variable]:
    if isinstance(move, Scan | Match):
        return [each.variable for each in move.pattern.bindings]
    return [move.variable] if isinstance(move, Loop) else []


@dataclass(frozen=True)
class Problem:
    """Find each binding of the variables, in their ranges, under which every condition is true."""

    variables: tuple[t.Variable, ...]
    conditions: tuple[t.Term, ...]
    unranged: frozenset[t.Variable] = frozenset()  # Of the variables, those that a condition gives any value.


def problem_of(variables: Iterable[t.Variable], conditions: Iterable[t.Term]) -> Problem:
    return Problem(tuple(variables), tuple(t.conjuncts(conditions)))


def alternatives(problem: Problem, specification: Specification, is_worth: Callable[[t.Term], bool]) -> list[Problem]:
    """For a caller who wants only a set of results: `Exists` and `||` opened up, where that is worth it."""
    opened, waiting = list[Problem](), [problem]
    while waiting:
        each = waiting.pop()
        room = _MOST_ALTERNATIVES - len(opened) - len(waiting)
        choices = [_ways(term, specification) if is_worth(term) else [((), term)] for term in each.conditions]
        if all(ways == [((), term)] for ways, term in zip(choices, each.conditions, strict=True)) or (
            prod(map(len, choices)) > room
        ):
            opened.append(each)
            continue
        for ways in reversed(list(product(*choices))):
            more = (variable for variables, _ in ways for variable in variables)
            waiting.append(Problem((*each.variables, *more), (*t.conjuncts(term for _, term in ways),), each.unranged))
    return opened


def _ways(term: t.Term, specification: Specification) -> list[tuple[tuple[t.Variable, ...], t.Term]]:
    if isinstance(term, t.Binder) and term.word == "Exists":
        return [(term.variables, term.body)]
    if isinstance(term, t.Logic) and all(map(specification.is_total, term.operands[:-1])):
        return [((), each) for each in term.operands]
    return [((), term)]


class Planner:
    def __init__(
        self, specification: Specification, problem: Problem, can_scan: Callable[[str], bool] = lambda _: True
    ) -> None:
        self._types, self._can_scan, self._unranged = specification.types, can_scan, problem.unranged
        self._unbound = dict.fromkeys(problem.variables)
        self._waiting = {each: t.free_in(each) for each in problem.conditions}
        self._moves: list[Move] = []

    def given(self, term: t.Term) -> bool:
        """Start by matching the term with a value that the plan is given. Returns whether it is a pattern."""
        if (pattern := self._pattern(term)) is not None:
            self._add(Match(None, pattern))
        return pattern is not None

    def plan(self) -> list[Move]:
        while True:
            for condition in [each for each, free in self._waiting.items() if free.isdisjoint(self._unbound)]:
                del self._waiting[condition]
                self._moves.append(Require(condition))
            if not self._unbound:
                return self._moves
            move, used = self._match() or self._scan() or (Loop(next(iter(self._unbound))), [])
            for condition in used:
                del self._waiting[condition]
            self._add(move)

    def _add(self, move: Move) -> None:
        self._moves.append(move)
        for variable in variables_bound_by(move):
            del self._unbound[variable]
            is_true = isinstance(move, Scan) and move.pattern.bindings == [Binding((), variable)]
            is_true = is_true and isinstance(move, Scan) and move.type == variable.type
            type_ = self._types[variable.type]
            if not (isinstance(move, Loop) or (is_true and not type_.is_finite) or variable in self._unranged):
                self._moves.append(InRange(variable))

    def _is_known(self, term: t.Term) -> bool:
        return t.free_in(term).isdisjoint(self._unbound)

    def _equalities(self) -> Iterable[tuple[t.Term, t.Term, t.Term]]:
        """Each with the side that is still open, and the side that is known."""
        for each in self._waiting:
            if isinstance(each, t.Compare) and each.operator == "==":
                for one, other in ((each.left, each.right), (each.right, each.left)):
                    yield from [(each, one, other)] if self._is_known(other) else ()

    def _match(self) -> tuple[Move, list[t.Term]] | None:
        for condition, one, other in self._equalities():
            if pattern := self._pattern(one):
                return Match(other, pattern, one.type if isinstance(one, t.Construct) else ""), [
                    condition
                ] * self._is_unconstrained(one)
        return None

    def _scan(self) -> tuple[Move, list[t.Term]] | None:
        """The one that an index narrows most."""
        found: list[tuple[Scan, list[t.Term]]] = []
        for each in self._waiting:
            is_scannable = isinstance(each, t.Test) and each.word == "Holds" and self._can_scan(each.type)
            if is_scannable and isinstance(each, t.Test) and (pattern := self._pattern(each.operand)):
                is_enough = not self._types[each.type].is_restricted and self._is_unconstrained(each.operand)
                found.append((Scan(each.type, pattern), [each] * is_enough))
        paths = [(each, _path_of(one), other) for each, one, other in self._equalities()]
        for variable in self._unbound:
            if not self._types[variable.type].is_finite and variable not in self._unranged:
                keys = [(each, path[1], other) for each, path, other in paths if path and path[0] is variable]
                pattern = Pattern([(path, other) for _, path, other in keys], [Binding((), variable)])
                found.append((Scan(variable.type, pattern), [each for each, _, _ in keys]))
        return max(found, key=lambda each: len(each[0].pattern.keys), default=None)

    def _is_unconstrained(self, term: t.Term) -> bool:
        return not any(isinstance(each, t.Construct) and self._types[each.type].constraint for each in t.within([term]))

    def _pattern(self, term: t.Term) -> Pattern | None:
        """A constructor's constraint is no part of it."""
        pattern, parts = Pattern(), [(Path(), term)]
        for path, part in parts:
            if isinstance(part, t.Construct):
                parts += (((*path, index), each) for index, each in enumerate(part.arguments))
            elif self._is_known(part):
                pattern.keys.append((path, part))
            elif (binding := self._inverse(path, part)) and binding.variable not in _bound_in(pattern):
                pattern.bindings.append(binding)
            else:
                pattern.checks.append((path, part))
        left = self._unbound.keys() - _bound_in(pattern)
        return pattern if all(t.free_in(part).isdisjoint(left) for _, part in pattern.checks) else None

    def _inverse(self, path: Path, term: t.Term) -> Binding | None:
        """Of a variable to which known values are added."""
        undoing = []
        while isinstance(term, t.Arithmetic) and term.operator in "+-":
            if self._is_known(term.right):
                undoing.append(("-" if term.operator == "+" else "+", term.right))
                term = term.left
            elif term.operator == "+" and self._is_known(term.left):
                undoing.append(("-", term.left))
                term = term.right
            else:
                return None
        return Binding(path, term.variable, tuple(undoing)) if isinstance(term, t.Use) else None


def _bound_in(pattern: Pattern) -> Sequence[t.Variable]:
    return [each.variable for each in pattern.bindings]


def _path_of(term: t.Term) -> tuple[t.Variable, Path] | None:
    path = Path()
    while isinstance(term, t.Project):
        path, term = (term.index, *path), term.operand
    return (term.variable, path) if isinstance(term, t.Use) else None
