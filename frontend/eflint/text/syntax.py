"""The text as it is written. Nothing here knows what a name means."""

from dataclasses import dataclass

from indenture.support.source import Span

from ..mistakes import Place


@dataclass(slots=True, eq=False)
class Name:
    """Of a type. With its decoration, of a variable or a field."""

    text: str
    decoration: str
    span: Span

    @property
    def label(self) -> str:
        return self.text + self.decoration


@dataclass(slots=True, eq=False)
class Literal:
    value: bool | int | str
    span: Span


@dataclass(slots=True, eq=False)
class Application:
    name: Name
    arguments: list["Expr"]
    labels: list[Name]  # One for each argument, or none.
    span: Span


@dataclass(slots=True, eq=False)
class Projection:
    operand: "Expr"
    field: Name
    span: Span


@dataclass(slots=True, eq=False)
class Operation:
    """`&&` and `||` have any number of operands."""

    operator: str
    operands: list["Expr"]
    span: Span


@dataclass(slots=True, eq=False)
class Binder:
    word: str
    variables: list[Name]
    body: "Expr"
    span: Span


Expr = Name | Literal | Application | Projection | Operation | Binder


@dataclass(slots=True, eq=False)
class Clause:
    """One member of a comma list, or all the values of a domain."""

    word: str
    place: Place
    body: Expr | None = None
    values: tuple[str | range, ...] = ()


@dataclass(slots=True, eq=False)
class Declaration:
    kind: str  # Its first keyword.
    name: str
    place: Place  # Of its name.
    whole: Span
    base: str | None = None  # `String` or `Int`, if it is primitive.
    fields: tuple[Name, ...] = ()  # A placeholder has one: what it stands for.
    clauses: tuple[Clause, ...] = ()
    marked: str | None = None  # `Open` or `Closed`.


@dataclass(slots=True, eq=False)
class Statement:
    """Or a query."""

    word: str  # `+`, `-`, `~`, `!`, `?`, `!?`, `?-` or `?--`.
    body: Expr
    place: Place


@dataclass(slots=True, eq=False)
class Phrase:
    """One step: a phrase at the top level, or all that is within one pair of braces."""

    place: Place
    declarations: list[Declaration]
    statements: list[Statement]


@dataclass(slots=True, eq=False)
class Directive:
    word: str
    file: str
    place: Place
