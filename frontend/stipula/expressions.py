"""Lowering expressions. The text counts time from the agreement, in units; the IR counts seconds from 1970."""

from collections.abc import Mapping
from typing import cast

from indenture.frontend import literals
from indenture.ir import nodes as ir
from indenture.ir.values import Type, ValueType

from . import syntax
from .inference import Typed
from .names import ASSETS, Names


class ExpressionLowering:
    def __init__(self, names: Names, types: Mapping[Typed, Type], unit: int) -> None:
        self.names = names
        self.types = types
        self.unit = unit

    def lower_as(self, expr: syntax.Expr, type_: ValueType) -> ir.Expr:
        return self.convert(self.lower(expr), type_)

    def convert(self, value: ir.Expr, type_: ValueType) -> ir.Expr:
        """The number n and the time of n units stand for each other."""
        if value.type is type_:
            return value
        if isinstance(value, ir.Constant):
            converted = (literals.seconds_in if type_ is Type.TIME else literals.units_in)(int(value.value), self.unit)
            if converted is not None:
                return ir.Constant(converted, type_, value.span)
        return (ir.ToTime if type_ is Type.TIME else ir.ToNumber)(value, self.unit, value.span)

    def lower(self, expr: syntax.Expr) -> ir.Expr:
        if (instant := self._calendar_time(expr)) is not None:
            return ir.Arithmetic("-", instant, ir.AgreedAt(expr.span), Type.TIME, expr.span)
        match expr:
            case syntax.Name():
                symbol = self.names.symbols[expr]
                if symbol.kind in ASSETS:
                    return ir.Amount(symbol.name, expr.span)
                return ir.Read(symbol.name, self.types[symbol], expr.span)
            case syntax.Literal():
                return _constant(expr)
            case syntax.Unary():
                return self._unary(expr)
        assert isinstance(expr, syntax.Binary)
        return self._binary(expr, self.lower(expr.left), self.lower(expr.right))

    def deadline(self, expr: syntax.Expr) -> ir.Expr:
        """Where `now` or a date is a summand, the time of the agreement cancels out, and need not be stored."""
        instant = self._anchored(expr)
        return instant or ir.Arithmetic(
            "+", ir.AgreedAt(expr.span), self.lower_as(expr, Type.TIME), Type.TIME, expr.span
        )

    def _anchored(self, expr: syntax.Expr) -> ir.Expr | None:
        if not (isinstance(expr, syntax.Binary) and expr.operator in ("+", "-")):
            return self._calendar_time(expr)
        if left := self._anchored(expr.left):
            return self._binary(expr, left, self.lower(expr.right))
        if expr.operator == "+" and (right := self._anchored(expr.right)):
            return self._binary(expr, self.lower(expr.left), right)
        return None

    def _calendar_time(self, expr: syntax.Expr) -> ir.Expr | None:
        if isinstance(expr, syntax.Now):
            return ir.Now(expr.span)
        if isinstance(expr, syntax.Literal) and expr.kind != "duration" and self.types[expr] is Type.TIME:
            return ir.Constant(literals.read_date(expr.content), Type.TIME, expr.span)
        return None

    def _unary(self, expr: syntax.Unary) -> ir.Expr:
        operand = self.lower(expr.operand)
        if expr.operator == "!":
            return ir.Not(operand, expr.span)
        if isinstance(operand, ir.Constant):
            return ir.Constant(-int(operand.value), operand.type, expr.span)
        return ir.Arithmetic("-", ir.Constant(0, operand.type, expr.span), operand, operand.type, expr.span)

    def _binary(self, expr: syntax.Binary, left: ir.Expr, right: ir.Expr) -> ir.Expr:
        operator = expr.operator
        if operator in ("&&", "||"):
            return ir.Logic(cast(ir.Connective, operator), left, right, expr.span)
        type_: ValueType
        if operator in ("*", "/"):
            type_ = Type.NUMBER
        else:
            type_ = Type.TIME if Type.TIME in (left.type, right.type) else left.type
        left, right = self.convert(left, type_), self.convert(right, type_)
        if operator in ("+", "-", "*", "/"):
            return ir.Arithmetic(cast(ir.ArithmeticOperator, operator), left, right, type_, expr.span)
        return ir.Compare(cast(ir.Comparator, operator), left, right, expr.span)


def _constant(literal: syntax.Literal) -> ir.Constant:
    match literal.kind:
        case "number":
            return ir.Constant(literals.read_number(literal.text), Type.NUMBER, literal.span)
        case "duration":
            return ir.Constant(literals.read_duration(literal.text), Type.TIME, literal.span)
        case "bool":
            return ir.Constant(literal.text == "true", Type.BOOL, literal.span)
        case _:
            return ir.Constant(literal.content, Type.TEXT, literal.span)
