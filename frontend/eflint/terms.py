"""Checked expressions. Every variable has a binder, and every coercion is written out.

A value of a primitive type is a plain integer or string, and one of a product is a tuple. So most coercions vanish.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from indenture.support.source import Span

from .mistakes import Place

# An integer, a string, a Boolean or a tuple of instances. The checker knows which, so nothing tests it again.
Value = Any


@dataclass(slots=True, eq=False)
class Variable:
    """Each binding has its own, so an inner one hides nothing."""

    label: str
    type: str


@dataclass(slots=True, eq=False)
class Literal:
    value: Value
    span: Span


@dataclass(slots=True, eq=False)
class Use:
    variable: Variable
    span: Span


@dataclass(slots=True, eq=False)
class Construct:
    """An instance of a product. It has no value if the type's constraint fails."""

    type: str
    arguments: tuple["Term", ...]
    span: Span


@dataclass(slots=True, eq=False)
class Project:
    operand: "Term"
    type: str  # Of the operand.
    index: int
    span: Span


@dataclass(slots=True, eq=False)
class Arithmetic:
    operator: str
    left: "Term"
    right: "Term"
    span: Span


@dataclass(slots=True, eq=False)
class Compare:
    operator: str
    left: "Term"
    right: "Term"
    span: Span


@dataclass(slots=True, eq=False)
class Logic:
    operator: str  # `&&` or `||`.
    operands: tuple["Term", ...]
    span: Span


@dataclass(slots=True, eq=False)
class Not:
    operand: "Term"
    span: Span


@dataclass(slots=True, eq=False)
class When:
    value: "Term"
    condition: "Term"
    span: Span


@dataclass(slots=True, eq=False)
class Test:
    word: str  # `Holds`, `Enabled` or `Violated`.
    type: str
    operand: "Term"
    span: Span


@dataclass(slots=True, eq=False)
class Binder:
    """It skips bindings with no value, so it always has one."""

    word: str  # `Exists`, `Forall`, `Count`, `Sum`, `Max` or `Min`.
    variables: tuple[Variable, ...]
    body: "Term"
    span: Span


Term = Literal | Use | Construct | Project | Arithmetic | Compare | Logic | Not | When | Test | Binder


@dataclass(slots=True, eq=False)
class Clause:
    """A condition, or an item that yields an instance of `type` for each binding of `variables`.

    A statement or a query is one too, and its word is its sign.
    """

    word: str
    place: Place
    body: Term
    variables: tuple[Variable, ...] = ()
    type: str = ""  # None is needed by a condition, or by a query that lists plain values.


def parts_of(term: Term) -> tuple[Term, ...]:
    match term:
        case Construct():
            return term.arguments
        case Logic():
            return term.operands
        case Project() | Not() | Test():
            return (term.operand,)
        case Arithmetic() | Compare():
            return term.left, term.right
        case When():
            return term.condition, term.value
        case Binder():
            return (term.body,)
    return ()


def within(terms: Iterable[Term]) -> Iterator[Term]:
    waiting = list(terms)
    while waiting:
        yield (term := waiting.pop())
        waiting += parts_of(term)


def free_in(term: Term) -> set[Variable]:
    used, bound = set[Variable](), set[Variable]()
    for each in within([term]):
        if isinstance(each, Use):
            used.add(each.variable)
        elif isinstance(each, Binder):
            bound.update(each.variables)
    return used - bound


def unguarded(term: Term) -> tuple[Term, list[Term]]:
    """What `e When c When d` yields, and its conditions in the order that they are tested."""
    guards = []
    while isinstance(term, When):
        guards.append(term.condition)
        term = term.value
    return term, guards


def conjuncts(conditions: Iterable[Term]) -> list[Term]:
    """Conditions that are all true just when these are."""
    found, waiting = list[Term](), list(conditions)[::-1]
    while waiting:
        term = waiting.pop()
        if isinstance(term, When) or (isinstance(term, Logic) and term.operator == "&&"):
            waiting += parts_of(term)[::-1]
        elif not (isinstance(term, Literal) and term.value):
            found.append(term)
    return found


def is_boolean(term: Term) -> bool:
    term = unguarded(term)[0]
    return (
        isinstance(term, Compare | Logic | Not | Test)
        or (isinstance(term, Binder) and term.word in ("Exists", "Forall"))
        or (isinstance(term, Literal) and isinstance(term.value, bool))
    )
