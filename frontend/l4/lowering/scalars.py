"""Numbers, truths, texts and members of enumerations as IR expressions. Nothing is rounded unless the text says so."""

import math
from dataclasses import replace
from fractions import Fraction

from indenture.ir import nodes as ir
from indenture.ir.values import MAX_TEXT_BYTES, NUMBER_RANGE, ONE, Type, Value, ValueType, zero_of
from indenture.support.source import START, Source

from ..meaning.primitives import digits
from ..meaning.values import Data, Number, normal
from ..terms import Call
from . import helpers
from .symbolic import Choice, Dynamic, Enumerations, Failed, NoFiniteForm, Symbol, built, compare, constant, negated

_FLIPPED: dict[str, ir.Comparator] = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "=="}
_IN_WORDS = {"CONCAT": "`CONCAT`", "AS STRING": "`AS STRING`", "EXPONENT": "`EXPONENT` with this power"}
_MOST_FACTORS = 32


def is_number(value: Symbol) -> bool:
    return type(value) in (int, Fraction)


def fixed_point(number: Number) -> int | None:
    scaled = number * ONE
    return scaled.numerator if scaled.denominator == 1 and scaled.numerator in NUMBER_RANGE else None


def from_fixed_point(scaled: int) -> Number:
    return normal(Fraction(scaled, ONE))


class Scalars:
    def __init__(self, source: Source) -> None:
        self._source, self.enumerations = source, Enumerations()
        self.failures: dict[str, ir.Function] = {}

    def stored_form(self, value: Symbol) -> tuple[Value, ValueType] | None:
        """None if it is no scalar, or one that a chain cannot hold."""
        if isinstance(value, Data):
            declared = value.constructor.of
            return (value.constructor.name, self.enumerations.of(declared)) if declared.is_enumeration else None
        if isinstance(value, str):
            return (value, Type.TEXT) if len(value.encode()) <= MAX_TEXT_BYTES else None
        if is_number(value):
            return None if (scaled := fixed_point(value)) is None else (scaled, Type.NUMBER)
        return (value, Type.BOOL) if isinstance(value, bool) else None

    def known(self, value: Value, type_: ValueType) -> Symbol:
        """The inverse of `stored_form`."""
        if declared := self.enumerations.types.get(type_):
            return Data(next(each for each in declared.constructors if each.name == value), ())
        return from_fixed_point(int(value)) if type_ is Type.NUMBER else value

    def dynamic(self, value: Symbol) -> Dynamic:
        if isinstance(value, Dynamic):
            return value
        if (form := self.stored_form(value)) is not None:
            return Dynamic(constant(*form))
        if isinstance(value, str):
            raise NoFiniteForm("text", f"a text on chain has at most {MAX_TEXT_BYTES:,} bytes")
        message = f"{digits(value)} must be held on chain, where a number has 18 decimals and is below 1.7 × 10^20"
        raise NoFiniteForm("number", message, help="round it with `FLOOR`, `CEILING` or `ROUND`")

    def refusing(self, failed: Failed) -> str:
        """The function that refuses the call if it is given true."""
        return self.failures.setdefault(failed.reason, helpers.failure(failed.reason)).name

    def merged(self, value: Symbol) -> Symbol:
        """A choice between scalars as one expression."""
        if not isinstance(value, Choice):
            return value
        test, then, otherwise = value.condition, self.merged(value.then), self.merged(value.otherwise)
        if isinstance(then, Failed):
            return then if isinstance(otherwise, Failed) else self._unless(test, then, self.dynamic(otherwise))
        if isinstance(otherwise, Failed):
            return self._unless(built(negated(test.expr), test), otherwise, self.dynamic(then))
        if isinstance(then, bool) or isinstance(otherwise, bool):
            return self._logic(test, then, otherwise)
        first, second = self.dynamic(then), self.dynamic(otherwise)
        return built(ir.Choose(test.expr, first.expr, second.expr, first.expr.type, START), test, first, second)

    def _unless(self, fails: Dynamic, failed: Failed, value: Dynamic) -> Dynamic:
        goes_on, type_ = ir.Invoke(self.refusing(failed), (fails.expr,), Type.BOOL, START), value.expr.type
        return built(ir.Choose(goes_on, value.expr, constant(zero_of(type_), type_), type_, START), fails, value)

    def _logic(self, test: Dynamic, then: Symbol, otherwise: Symbol) -> Dynamic:
        if isinstance(then, bool) and otherwise is (not then):
            return test if then else built(negated(test.expr), test)
        known, other = (then, otherwise) if isinstance(then, bool) else (otherwise, then)
        first = test.expr if known is isinstance(then, bool) else negated(test.expr)
        second = self.dynamic(other)
        return built(ir.Logic("||" if known else "&&", first, second.expr, START), test, second)

    # Primitives, of which at least one operand is dynamic

    def primitive(self, name: str, values: list[Symbol], call: Call) -> Symbol:
        if name in _FLIPPED:
            return self.comparison(name, *values)
        if name in ("+", "-"):
            return self.sum(name, *values)
        if name in ("*", "/"):
            return self._scaled(name, values[0], values[1], call)
        if name == "MODULO":
            return self._helper(helpers.MODULO, *map(self.dynamic, values))
        if name in helpers.ROUNDINGS:
            return self.rounded(helpers.ROUNDINGS[name], values[0])
        if name == "EXPONENT" and type(values[1]) is int and 0 < values[1] <= _MOST_FACTORS:
            power = values[0]
            for _ in range(values[1] - 1):
                power = self._scaled("*", power, values[0], call)
            return power
        if name == "AS STRING" and values[0].expr.type is not Type.NUMBER:
            return values[0] if values[0].expr.type is Type.TEXT else Choice(values[0], "TRUE", "FALSE")
        raise NoFiniteForm(
            "operation", f"{_IN_WORDS.get(name, 'the calendar')} on a run-time value has no form on chain"
        )

    def sum(self, operator: str, left: Symbol, right: Symbol) -> Symbol:
        if is_number(right) and right == 0:
            return left
        first, second = self.dynamic(left), self.dynamic(right)
        return built(helpers.arithmetic("+" if operator == "+" else "-", first.expr, second.expr), first, second)

    def _scaled(self, operator: str, left: Symbol, right: Symbol, call: Call) -> Symbol:
        if operator == "*" and is_number(left):
            left, right = right, left
        if is_number(right) and right == 0 and operator == "/":
            return Failed()
        if is_number(right) and (fixed_point(right) is None or Fraction(right).numerator == 1):
            ratio = Fraction(right) if operator == "*" else 1 / Fraction(right)
            return self._by_whole("/", self._by_whole("*", left, ratio.numerator, call), ratio.denominator, call)
        if is_number(left) and fixed_point(left) is None:
            return self._product("/", left.numerator, self._by_whole("*", right, left.denominator, call), call)
        return self._product(operator, left, right, call)

    def _by_whole(self, operator: str, value: Symbol, whole: int, call: Call) -> Symbol:
        return value if whole == 1 else self._product(operator, value, whole, call)

    def _product(self, operator: str, left: Symbol, right: Symbol, call: Call) -> Dynamic:
        first, second = self.dynamic(left), self.dynamic(right)
        may_truncate = operator == "/" or not (_is_whole(first.expr) or _is_whole(second.expr))
        span = call.span if call.source is self._source and may_truncate else START
        product = ir.Arithmetic(
            "*" if operator == "*" else "/", first.expr, second.expr, Type.NUMBER, span, may_truncate
        )
        return built(product, first, second)

    def _helper(self, name: str, *values: Dynamic) -> Dynamic:
        return built(ir.Invoke(name, tuple(each.expr for each in values), Type.NUMBER, START), *values)

    def rounded(self, name: str, value: Dynamic) -> Dynamic:
        """A quotient is rounded from its two sides, so it need not be exact. So is a product with a constant."""
        match value.expr:
            case ir.Arithmetic("/", top, bottom):
                sides = top, bottom
            case ir.Arithmetic("*", top, ir.Constant(int(factor)), is_exact=True):
                ratio = Fraction(factor, ONE)
                times, bottom = (self.dynamic(each).expr for each in (ratio.numerator, ratio.denominator))
                sides = helpers.arithmetic("*", top, times), bottom
            case whole:
                sides = whole, self.dynamic(1).expr
        return built(ir.Invoke(name, sides, Type.NUMBER, START), value)

    def comparison(self, operator: str, left: Symbol, right: Symbol) -> Symbol:
        """A constant between two fixed-point numbers is compared through the one below it; a third of x, through x."""
        if not isinstance(left, Dynamic):
            operator, left, right = _FLIPPED[operator], right, left
        if operator != "==" and left.expr.type is Type.TEXT:
            raise NoFiniteForm("operation", "putting run-time texts in order has no form on chain")
        if operator != "==" and left.expr.type is Type.BOOL:
            left, right = (
                self.merged(Choice(each, 1, 0)) if isinstance(each, Dynamic) else int(each) for each in (left, right)
            )
        if divisor := _whole_divisor(left) or _whole_divisor(right):
            return self.comparison(operator, self._times(left, divisor), self._times(right, divisor))
        if is_number(right) and (right * ONE).denominator != 1:
            below = from_fixed_point(math.floor(right * ONE))
            if operator == "==":
                return self.merged(Choice(self.comparison("==", left, below), False, False))
            operator, right = "<=" if "<" in operator else ">", below
        second = self.dynamic(right)
        return built(compare(_FLIPPED[_FLIPPED[operator]], left.expr, second.expr), left, second)

    def _times(self, value: Symbol, whole: int) -> Symbol:
        if not isinstance(value, Dynamic):
            return normal(value * whole)
        if _whole_divisor(value) == whole and isinstance(value.expr, ir.Arithmetic):
            return Dynamic(value.expr.left, value.size, value.depth)
        if (own := _whole_divisor(value)) and isinstance(value.expr, ir.Arithmetic):
            top = self._times(self._times(value, own), whole)
            return built(replace(value.expr, left=top.expr), top)
        return built(helpers.arithmetic("*", value.expr, self.dynamic(whole).expr), value)


def _whole_divisor(value: Symbol) -> int | None:
    match value:
        case Dynamic(ir.Arithmetic("/", _, ir.Constant(int(scaled)))) if scaled > 0 and scaled % ONE == 0:
            return scaled // ONE
    return None


def _is_whole(expr: ir.Expr) -> bool:
    if isinstance(expr, ir.Constant):
        return int(expr.value) % ONE == 0
    return isinstance(expr, ir.Invoke) and expr.function in (helpers.MODULO, *helpers.ROUNDINGS.values())
