"""Whether each field and value parameter is a number, a Boolean or a string: unification in the order of the text."""

from dataclasses import dataclass

from indenture.frontend import literals
from indenture.ir.values import MAX_TEXT_BYTES, Type
from indenture.support.diagnostics import Diagnostics
from indenture.support.source import Span
from indenture.support.text import shortened

from . import syntax
from .names import ASSETS, Kind, Names, Symbol

# Times are numbers here; `times.py` tells them apart afterwards.
_WORDS = {Type.NUMBER: "a number", Type.BOOL: "true or false", Type.TEXT: "a string"}
_ANY = frozenset(_WORDS)
_MENDS = {
    Type.BOOL: "a condition compares two things, such as `paid == price`",
    Type.NUMBER: "arithmetic, amounts, deadlines and `<` work only on numbers",
    Type.TEXT: "a field or parameter keeps one type throughout; use another name for the other",
}

Typed = Symbol | syntax.Literal


@dataclass(eq=False, slots=True)
class _Unknown:
    """The types that something may still have. Things that must be alike share a root."""

    possible: frozenset[Type]
    decided_at: Span | None = None
    parent: "_Unknown | None" = None

    @property
    def root(self) -> "_Unknown":
        node = self
        while node.parent is not None:
            node.parent = node.parent.parent or node.parent
            node = node.parent
        return node

    @property
    def type(self) -> Type:
        """What nothing constrains is a string."""
        possible = self.root.possible
        return Type.TEXT if Type.TEXT in possible else next(iter(possible))


def _exactly(type_: Type) -> _Unknown:
    return _Unknown(frozenset({type_}))


def infer(contract: syntax.Contract, names: Names, diagnostics: Diagnostics) -> dict[Typed, Type]:
    """The type of every field, value parameter and literal. A string that is needed as a number is a date."""
    inference = _Inference(names, diagnostics)
    for declared in contract.fields:
        if declared.initial is not None:
            inference.require(declared.initial, inference.of_name(declared.name), declared.name)
    for function in contract.functions:
        if function.guard is not None:
            inference.require(function.guard, _exactly(Type.BOOL))
        inference.block(function.body)
    types = {typed: unknown.type for typed, unknown in inference.unknowns.items()}
    for typed, type_ in types.items():
        if isinstance(typed, syntax.Literal):
            _check_literal(typed, type_, diagnostics)
    return types


def _check_literal(literal: syntax.Literal, type_: Type, diagnostics: Diagnostics) -> None:
    try:
        if literal.kind == "number":
            literals.read_number(literal.text)
        elif literal.kind == "duration":
            literals.read_duration(literal.text)
        elif type_ is Type.NUMBER:
            literals.read_date(literal.content)
        elif len(literal.content.encode()) > MAX_TEXT_BYTES:
            raise literals.BadLiteral(f"this string is longer than the limit of {MAX_TEXT_BYTES:,} bytes")
    except literals.BadLiteral as bad:
        diagnostics.error("bad-literal", str(bad), literal.span)


class _Inference:
    def __init__(self, names: Names, diagnostics: Diagnostics) -> None:
        self.names = names
        self.diagnostics = diagnostics
        self.unknowns: dict[Typed, _Unknown] = {
            symbol: _Unknown(_ANY) for symbol in names.symbols.values() if symbol.kind in (Kind.FIELD, Kind.VALUE)
        }

    def block(self, block: syntax.Block) -> None:
        for statement in block:
            match statement:
                case syntax.Move():
                    self.require(statement.amount, _exactly(Type.NUMBER))
                case syntax.Send():
                    value = self.of(statement.value)
                    for index, target in enumerate(statement.targets or ()):
                        if index == 0:
                            self.unify(statement.value, value, self.of_name(target), target)
                        else:
                            self.unify(target, self.of_name(target), value, statement.value)
                case syntax.Conditional():
                    self.require(statement.condition, _exactly(Type.BOOL))
                    self.block(statement.then + statement.otherwise)
                case syntax.Event():
                    self.require(statement.deadline, _exactly(Type.NUMBER))
                    self.block(statement.body)

    def of(self, expr: syntax.Expr) -> _Unknown:
        match expr:
            case syntax.Name():
                return self.of_name(expr)
            case syntax.Literal():
                return self.unknowns.setdefault(expr, _of_literal(expr))
            case syntax.Now():
                return _exactly(Type.NUMBER)
            case syntax.Unary():
                type_ = Type.BOOL if expr.operator == "!" else Type.NUMBER
                self.require(expr.operand, _exactly(type_))
                return _exactly(type_)
            case syntax.Binary() if expr.operator in ("==", "!="):
                self.require(expr.right, self.of(expr.left), expr.left)
                return _exactly(Type.BOOL)
            case syntax.Binary():
                operands = Type.BOOL if expr.operator in ("&&", "||") else Type.NUMBER
                self.require(expr.left, _exactly(operands))
                self.require(expr.right, _exactly(operands))
                return _exactly(Type.NUMBER if expr.operator in ("+", "-", "*", "/") else Type.BOOL)

    def of_name(self, name: syntax.Name) -> _Unknown:
        """A party takes any notice, and a name that already has an error causes no more."""
        symbol = self.names.symbols.get(name)
        if symbol is None or symbol.kind is Kind.PARTY:
            return _Unknown(_ANY)
        return _exactly(Type.NUMBER) if symbol.kind in ASSETS else self.unknowns[symbol]

    def require(self, expr: syntax.Expr, needed: _Unknown, other: syntax.Expr | None = None) -> None:
        self.unify(expr, self.of(expr), needed, other)

    def unify(self, expr: syntax.Expr, found: _Unknown, needed: _Unknown, other: syntax.Expr | None) -> None:
        """`other` is what `expr` must be like, where the need does not come from its place alone."""
        found, needed = found.root, needed.root
        both = found.possible & needed.possible
        if not both:
            self.report(expr, found, needed, other)
        elif found is not needed:
            decided_at = found.decided_at or needed.decided_at or (expr.span if len(both) == 1 else None)
            needed.possible, needed.decided_at, found.parent = both, decided_at, needed

    def report(self, expr: syntax.Expr, found: _Unknown, needed: _Unknown, other: syntax.Expr | None) -> None:
        need = f"{self.quoted(other)} is {_WORDS[needed.type]}" if other else f"it must be {_WORDS[needed.type]} here"
        message = f"{self.quoted(expr)} is {_WORDS[found.type]}, but {need}"
        earlier = found if found.decided_at else needed
        related = (earlier.decided_at, f"this makes it {_WORDS[earlier.type]}") if earlier.decided_at else None
        self.diagnostics.error(
            "type-mismatch", message, expr.span, _MENDS[Type.TEXT if other else needed.type], related
        )

    def quoted(self, expr: syntax.Expr) -> str:
        return f"`{shortened(' '.join(self.diagnostics.source.excerpt(expr.span).split()))}`"


def _of_literal(literal: syntax.Literal) -> _Unknown:
    if literal.kind == "string":
        dated = literals.looks_like_date(literal.content)
        return _Unknown(frozenset({Type.TEXT, Type.NUMBER})) if dated else _exactly(Type.TEXT)
    return _exactly(Type.BOOL if literal.kind == "bool" else Type.NUMBER)
