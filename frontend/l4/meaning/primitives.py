"""The built-in functions on numbers, strings and dates."""

import math
import operator
from collections.abc import Callable
from datetime import date
from fractions import Fraction
from typing import Any

from .values import Failure, Number, normal

MAX_BITS = 200_000  # Of a numerator or a denominator: about 60,000 digits.
MAX_STRING = 1_000_000

_PLACES_SHOWN = 18
_DIGITS_SHOWN = 1_000
_FIRST_SERIAL = 719_527 - date(1970, 1, 1).toordinal()
_ERA_YEARS, _ERA_DAYS = 400, 146_097  # After which the Gregorian calendar repeats.


def _too_large() -> Failure:
    return Failure(f"a number grows past {MAX_BITS:,} bits", code="limit")


def _sized(number: Number) -> Number:
    if number.numerator.bit_length() > MAX_BITS or number.denominator.bit_length() > MAX_BITS:
        raise _too_large()
    return normal(number)


def _quotient(dividend: Number, divisor: Number) -> Number:
    if divisor == 0:
        raise Failure("a number is divided by zero")
    return _sized(Fraction(dividend) / divisor)


def _whole(*numbers: Number, what: str) -> list[int]:
    if any(each.denominator != 1 for each in numbers):
        raise Failure(f"{what} needs whole numbers")
    return [each.numerator for each in numbers]


def _modulo(dividend: Number, divisor: Number) -> int:
    top, bottom = _whole(dividend, divisor, what="`MODULO`")
    if bottom == 0:
        raise Failure("a number is divided by zero")
    return top % bottom


def _power(base: Number, exponent: Number) -> Number:
    if exponent.denominator != 1:
        raise Failure("Indenture's numbers are exact, so `EXPONENT` needs a whole power", code="unsupported-number")
    if (max(abs(base.numerator), base.denominator).bit_length() - 1) * abs(exponent.numerator) > MAX_BITS:
        raise _too_large()
    power = _sized(base ** abs(exponent.numerator))
    return power if exponent >= 0 else _quotient(1, power)


def _joined(left: str, right: str) -> str:
    if len(left) + len(right) > MAX_STRING:
        raise Failure(f"a string grows past {MAX_STRING:,} characters", code="limit")
    return left + right


def _serial(day: Number, month: Number, year: Number) -> int:
    days, months, years = _whole(day, month, year, what="a date")
    more_years, month_index = divmod(months - 1, 12)
    eras, year_index = divmod(years + more_years - 1, _ERA_YEARS)
    return date(year_index + 1, month_index + 1, 1).toordinal() + eras * _ERA_DAYS + days - 1 + _FIRST_SERIAL


def calendar_date(serial: int) -> tuple[int, int, int]:
    eras, day_index = divmod(serial - _FIRST_SERIAL - 1, _ERA_DAYS)
    found = date.fromordinal(day_index + 1)
    return found.day, found.month, found.year + eras * _ERA_YEARS


def date_in_words(serial: int) -> str:
    day, month, year = calendar_date(serial)
    return f"{digits(year):0>4}-{month:02}-{day:02}"


def digits(number: Number) -> str:
    """Exact, or cut off with an ellipsis."""
    whole, part = divmod(abs(Fraction(number)), 1)
    if whole.bit_length() > 3 * _DIGITS_SHOWN:
        dropped = int(whole.bit_length() * math.log10(2)) - _PLACES_SHOWN
        return f"{'-' * (number < 0)}{whole // 10**dropped}…e{dropped}"
    places = (
        next((each for each in (_PLACES_SHOWN, _DIGITS_SHOWN) if 10**each % part.denominator == 0), None) if part else 0
    )
    text = f"{whole}.{math.floor(part * 10 ** (places or _PLACES_SHOWN)):0{places or _PLACES_SHOWN}}"
    return "-" * (number < 0) + (f"{text}…" if places is None else text.rstrip("0").rstrip("."))


def _rendered(value: Any) -> str:
    if isinstance(value, bool | str):
        return str(value).upper() if isinstance(value, bool) else value
    return digits(value)


def _fail(message: str) -> None:
    raise Failure(message)


PRIMITIVES: dict[str, Callable[..., Any]] = {
    "+": lambda left, right: _sized(left + right),
    "-": lambda left, right: _sized(left - right),
    "*": lambda left, right: _sized(left * right),
    "/": _quotient,
    "MODULO": _modulo,
    "EXPONENT": _power,
    "FLOOR": math.floor,
    "CEILING": math.ceil,
    "ROUND": round,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "CONCAT": _joined,
    "AS STRING": _rendered,
    "date as string": date_in_words,
    "serial of a calendar date": _serial,
    "part of a calendar date": lambda serial, part: calendar_date(serial)[part],
    "fail": _fail,
}
