"""The syntax tree. Names in it are not resolved yet."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal as OneOf

from indenture.support.source import Span

Modal = OneOf["MUST", "MAY", "SHANT", "DO"]
Scalar = int | Fraction | str


@dataclass(slots=True)
class Name:
    text: str
    span: Span
    sections: tuple[str, ...] = ()  # Those written before it, as in `Part 2`.fee


# Types


@dataclass(slots=True)
class TypeUse:
    """`TYPE` and `FUNCTION` have those words for names, and a function's result is its last argument."""

    name: Name
    arguments: list["TypeUse"]
    span: Span
    is_keyword: bool = False
    variables: list[Name] = field(default_factory=list)  # After `FOR ALL`.

    @property
    def is_kind(self) -> bool:
        return self.is_keyword and self.name.text == "TYPE"


@dataclass(slots=True)
class Parameter:
    name: Name
    type: TypeUse | None = None


# Expressions


@dataclass(slots=True)
class Literal:
    value: Scalar
    span: Span


@dataclass(slots=True)
class Group:
    inner: "Expr"
    span: Span


@dataclass(slots=True)
class Apply:
    name: Name
    arguments: list["Expr"]
    span: Span
    has_of: bool = False


@dataclass(slots=True)
class With:
    name: Name
    fields: list[tuple[Name, "Expr"]]
    span: Span


@dataclass(slots=True)
class Project:
    record: "Expr"
    field: Name
    span: Span


@dataclass(slots=True)
class Mixfix:
    """What comes before the first word; then each word, with what follows it."""

    first: "Expr"
    rest: list[tuple[Name, list["Expr"]]]
    span: Span


@dataclass(slots=True)
class Operation:
    """An operator under its plainest spelling; or `NOT`, `%`, `AS STRING`, `LIST`, `CONCAT`, `IF` or `EVENT`."""

    operator: str
    operands: list["Expr"]
    span: Span


@dataclass(slots=True)
class Consider:
    subject: "Expr"
    arms: list[tuple["Pattern | None", "Expr", Span]]  # None for `OTHERWISE`.
    span: Span


@dataclass(slots=True)
class Let:
    definitions: list["Definition"]
    body: "Expr"
    span: Span


@dataclass(slots=True)
class Lambda:
    parameters: list[Parameter]
    body: "Expr"
    span: Span


@dataclass(slots=True)
class Rule:
    party: "Expr"
    modal: Modal
    action: "Pattern"
    span: Span
    heading: Span  # Without `HENCE` and `LEST`.
    guard: "Expr | None" = None
    within: "Expr | None" = None
    anchor: "Expr | None" = None
    before: "Expr | None" = None
    hence: "Expr | None" = None
    lest: "Expr | None" = None


@dataclass(slots=True)
class Breach:
    party: "Expr | None"
    reason: "Expr | None"
    span: Span


Expr = Literal | Name | Group | Apply | With | Project | Mixfix | Operation | Consider | Let | Lambda | Rule | Breach

# Patterns


@dataclass(slots=True)
class Exactly:
    value: Expr
    span: Span


@dataclass(slots=True)
class Shape:
    """A name with any arguments; with no name, `FOLLOWED BY`."""

    name: Name | None
    parts: list["Pattern"]
    span: Span


Pattern = Exactly | Shape

# Declarations


@dataclass(slots=True)
class Signature:
    given: list[Parameter] = field(default_factory=list)
    result: TypeUse | None = None


@dataclass(slots=True)
class Definition:
    signature: Signature
    head: list[Name]
    aliases: list[Name]
    body: Expr | None  # None for `ASSUME`.
    span: Span
    marks: frozenset[str] = frozenset()


@dataclass(slots=True)
class Field:
    name: Name
    type: TypeUse
    body: Expr | None = None  # If it is computed.
    mentions: frozenset[str] = frozenset()  # The names in that.


@dataclass(slots=True)
class Variant:
    name: Name
    fields: list[Field]
    span: Span


@dataclass(slots=True)
class Declaration:
    """A record is its own one variant. A type that is only assumed has none."""

    name: Name
    parameters: list[Name]
    aliases: list[Name]
    variants: list[Variant]
    synonym: TypeUse | None = None


@dataclass(eq=False, slots=True)
class Section:
    depth: int
    names: tuple[str, ...]


@dataclass(slots=True)
class Directive:
    kind: str
    subject: Expr
    span: Span  # Without the events.
    start: Expr | None = None
    events: list[Expr] = field(default_factory=list)


Item = Section | Declaration | Definition | Directive
