"""Checked L4: a few kinds of term, in which every name has become the thing that it stands for."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from indenture.support.source import Source, Span

from .text.syntax import Modal
from .types import Constructor, Scheme, Type

LIBRARY_PREFIX = "the library "  # Of the name of its source.

# What a name can stand for


@dataclass(eq=False, slots=True)
class Variable:
    """A parameter, or a name that a pattern binds."""

    name: str
    type: Type


@dataclass(eq=False)
class Definition:
    name: str
    span: Span  # Of its name.
    source: Source
    parameters: list[Variable] = field(default_factory=list)
    body: "Term | None" = None  # None if it is only assumed.
    scheme: Scheme | None = None
    is_local: bool = False
    marks: frozenset[str] = frozenset()
    wording: tuple[str | None, ...] = ()  # The words of its head, with None for each parameter.


@dataclass(eq=False, slots=True)
class Selector:
    name: str
    positions: dict[Constructor, int]


@dataclass(eq=False, slots=True)
class Primitive:
    name: str


Target = Variable | Definition | Constructor | Selector | Primitive

# Terms


@dataclass(eq=False, slots=True)
class Located:
    span: Span
    source: Source

    @property
    def words(self) -> str:
        return self.source.excerpt(self.span)

    @property
    def is_built_in(self) -> bool:
        return self.source.name.startswith(LIBRARY_PREFIX)


@dataclass(eq=False, slots=True)
class Constant(Located):
    value: bool | int | Fraction | str


@dataclass(eq=False, slots=True)
class Use(Located):
    target: Any = None  # A Target, once overloading is resolved.


@dataclass(eq=False, slots=True)
class Call(Located):
    function: Use
    arguments: list["Term"]


@dataclass(eq=False, slots=True)
class If(Located):
    """`AND`, `OR`, `NOT` and their kin are this too."""

    condition: "Term"
    then: "Term"
    otherwise: "Term"


@dataclass(eq=False, slots=True)
class Consider(Located):
    subject: "Term"
    arms: list[tuple["Pattern", "Term"]]
    has_every_case: bool = False


@dataclass(eq=False, slots=True)
class Let(Located):
    definitions: list[Definition]
    body: "Term"


@dataclass(eq=False, slots=True)
class Lambda(Located):
    parameters: list[Variable]
    body: "Term"


@dataclass(eq=False, slots=True)
class Rule(Located):
    heading: Span
    party: "Term"
    modal: Modal
    action: "Pattern"
    guard: "Term | None" = None
    # The deadline is `length` after the start; after the time `since`; or after the action `anchor`.
    # `BEFORE e` has only `since`.
    length: "Term | None" = None
    since: "Term | None" = None
    anchor: "Term | None" = None
    hence: "Term | None" = None
    lest: "Term | None" = None

    @property
    def has_deadline(self) -> bool:
        return self.length is not None or self.since is not None


@dataclass(eq=False, slots=True)
class Breach(Located):
    party: "Term | None"
    reason: "Term | None"


@dataclass(eq=False, slots=True)
class Fork(Located):
    needs_both: bool  # `RAND`, and not `ROR`.
    left: "Term"
    right: "Term"


Term = Constant | Use | Call | If | Consider | Let | Lambda | Rule | Breach | Fork

# Patterns


@dataclass(eq=False, slots=True)
class Bind(Located):
    variable: Variable


@dataclass(eq=False, slots=True)
class Equal(Located):
    value: Term


@dataclass(eq=False, slots=True)
class Build(Located):
    constructor: Use
    parts: list["Pattern"]


Pattern = Bind | Equal | Build


@dataclass(eq=False)
class Directive(Located):
    kind: str
    subject: Term
    type: Type
    start: Term | None = None
    events: list[Term] = field(default_factory=list)


def children(node: Term | Pattern) -> list[Term | Pattern]:  # noqa: C901 (one case a shape)
    parts: list[Term | Pattern | None] = []
    match node:
        case Call():
            parts = [node.function, *node.arguments]
        case If():
            parts = [node.condition, node.then, node.otherwise]
        case Consider():
            parts = [node.subject, *(part for arm in node.arms for part in arm)]
        case Let():
            parts = [node.body, *(each.body for each in node.definitions)]
        case Lambda():
            parts = [node.body]
        case Rule():
            parts = [node.party, node.action, node.guard, node.length, node.since, node.anchor, node.hence, node.lest]
        case Breach():
            parts = [node.party, node.reason]
        case Fork():
            parts = [node.left, node.right]
        case Equal():
            parts = [node.value]
        case Build():
            parts = [*node.parts]
    return [part for part in parts if part is not None]


def walk(root: Term | Pattern) -> Iterator[Term | Pattern]:
    waiting = [root]
    while waiting:
        node = waiting.pop()
        yield node
        waiting += reversed(children(node))


def reached_from(root: Term) -> Iterator[Term | Pattern]:
    """Its parts, and those of every definition that it uses, directly or not."""
    roots, seen = [root], set[Definition]()
    for each in roots:
        for node in walk(each):
            yield node
            used = node.target if isinstance(node, Use) else None
            if isinstance(used, Definition) and not used.is_local and used.body is not None and used not in seen:
                seen.add(used)
                roots.append(used.body)
