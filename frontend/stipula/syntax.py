"""Stipula's syntax tree. Nodes compare by identity, so later stages can keep facts about them in dictionaries."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal as OneOf

from indenture.support.source import Span


@dataclass(frozen=True, slots=True, eq=False)
class Name:
    text: str
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Literal:
    """`text` is as written, quotation marks included."""

    kind: OneOf["number", "duration", "string", "date", "bool"]
    text: str
    span: Span

    @property
    def content(self) -> str:
        """What a string or date has between its quotation marks."""
        return self.text[1:-2] if self.kind == "date" else self.text[1:-1]


@dataclass(frozen=True, slots=True, eq=False)
class Now:
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Unary:
    operator: str
    operand: "Expr"
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Binary:
    operator: str
    left: "Expr"
    right: "Expr"
    span: Span


Expr = Name | Literal | Now | Unary | Binary


@dataclass(frozen=True, slots=True, eq=False)
class Move:
    """`amount -o source, target`, or without a source the short `amount -o target`."""

    amount: Expr
    source: Name | None
    target: Name
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Send:
    value: Expr
    targets: tuple[Name, ...] | None  # None for every party.
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Conditional:
    condition: Expr
    then: "Block"
    otherwise: "Block"
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Event:
    deadline: Expr
    state: Name
    body: "Block"
    target: Name
    span: Span


Statement = Move | Send | Conditional | Event
Block = tuple[Statement, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Function:
    states: tuple[Name, ...]
    negated: bool  # It starts in every state but those listed.
    callers: tuple[Name, ...] | None  # None for any party.
    name: Name
    values: tuple[Name, ...]
    payments: tuple[Name, ...]
    guard: Expr | None
    body: Block
    target: Name
    body_end: Span
    span: Span

    @property
    def parts(self) -> tuple["Node", ...]:
        return self.body if self.guard is None else (self.guard, *self.body)


@dataclass(frozen=True, slots=True, eq=False)
class Field:
    name: Name
    initial: Literal | None


@dataclass(frozen=True, slots=True, eq=False)
class Agreement:
    parties: tuple[Name, ...]
    listed_terms: tuple[tuple[Name, ...], Span] | None  # The second list of the older syntax.
    consents: tuple[tuple[tuple[Name, ...], tuple[Name, ...]], ...]  # Who agrees on which terms.
    state: Name


@dataclass(frozen=True, slots=True, eq=False)
class Contract:
    name: Name
    holdings: tuple[Name, ...]
    fields: tuple[Field, ...]
    init: Name | None
    agreement: Agreement
    functions: tuple[Function, ...]
    span: Span  # Through the agreement.


Node = Statement | Expr


def children(node: Node) -> tuple[Node, ...]:
    """The statements and expressions directly inside a node. Targets and states are not expressions."""
    match node:
        case Unary():
            return (node.operand,)
        case Binary():
            return node.left, node.right
        case Move():
            return (node.amount,)
        case Send():
            return (node.value,)
        case Conditional():
            return node.condition, *node.then, *node.otherwise
        case Event():
            return node.deadline, *node.body
        case _:
            return ()


def walk(roots: Iterable[Node]) -> Iterator[Node]:
    """The roots and everything inside them, in the order of the text."""
    return (node for node, _ in walk_with_depth(roots))


def walk_with_depth(roots: Iterable[Node]) -> Iterator[tuple[Node, int]]:
    waiting = [(root, 1) for root in roots][::-1]
    while waiting:
        node, depth = waiting.pop()
        yield node, depth
        waiting += [(child, depth + 1) for child in reversed(children(node))]


def states_of(contract: Contract) -> tuple[str, ...]:
    """States need no declaration: they are those that the text mentions."""
    states = [contract.agreement.state]
    for function in contract.functions:
        events = (node for node in walk(function.body) if isinstance(node, Event))
        states += [
            *function.states,
            function.target,
            *(state for each in events for state in (each.state, each.target)),
        ]
    return tuple(dict.fromkeys(state.text for state in states))
