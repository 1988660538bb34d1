"""Fixed-point numbers and times. Both are integers: a number counts 10^-18, and a time counts seconds."""

from indenture.ir.nodes import ArithmeticOperator
from indenture.ir.observations import Cause, Refusal
from indenture.ir.values import NUMBER_RANGE, ONE, TIME_RANGE, Type, Value, ValueType


class Refused(Exception):
    """The clause cannot go on. Whatever it has done so far is discarded."""

    def __init__(self, cause: Cause, *details: Value) -> None:
        self.refusal = Refusal(cause, details)


def calculate(operator: ArithmeticOperator, left: int, right: int, type_: ValueType) -> int:
    match operator:
        case "*" if type_ is Type.INTEGER:
            return in_range(left * right, type_)
        case "/" | "%" if type_ is Type.INTEGER:
            if right == 0:
                raise Refused(Cause.DIVISION_BY_ZERO)
            return in_range(left // right if operator == "/" else left % right, type_)
        case "+":
            return in_range(left + right, type_)
        case "-":
            return in_range(left - right, type_)
        case "*":
            return in_range(divide_toward_zero(left * right, ONE), type_)
        case "/":
            return in_range(divide_toward_zero(left * ONE, right), type_)
        case "%":
            return left - divide_toward_zero(left, right) * right


def refuse_truncation(operator: ArithmeticOperator, left: int, right: int) -> None:
    dividend, divisor = (left * right, ONE) if operator == "*" else (left * ONE, right)
    if divide_toward_zero(dividend, divisor) * divisor != dividend:
        raise Refused(Cause.INEXACT)


def in_range(value: int, type_: ValueType) -> int:
    if value not in (TIME_RANGE if type_ is Type.TIME else NUMBER_RANGE):
        raise Refused(Cause.OVERFLOW)
    return value


def divide_toward_zero(dividend: int, divisor: int) -> int:
    """Python's `//` rounds down, which differs for a negative quotient."""
    if divisor == 0:
        raise Refused(Cause.DIVISION_BY_ZERO)
    magnitude = abs(dividend) // abs(divisor)
    return magnitude if (dividend < 0) == (divisor < 0) else -magnitude


def to_nearest_second(units: int, unit: int) -> int:
    """Half a second rounds away from zero."""
    magnitude = (abs(units) * unit + ONE // 2) // ONE
    return in_range(-magnitude if units < 0 else magnitude, Type.TIME)


def to_units(seconds: int, unit: int) -> int:
    return divide_toward_zero(seconds * ONE, unit)
