"""Values: their ranges, their arithmetic, and how they are written."""

import re
from calendar import timegm
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

SCALE: int = 10**18
NUMBER_LIMIT: int = 2**127
TIME_LIMIT: int = 2**63
MAX_STRING_BYTES = 4096

_DAY = 24 * 60 * 60
_SECONDS_PER_SUFFIX = {"s": 1, "m": 60, "h": 60 * 60, "D": _DAY, "M": 30 * _DAY, "Y": 365 * _DAY}


class Number(int):
    """A fixed-point number, as a count of 10^-18."""


class Time(int):
    """A whole number of seconds. An instant counts from the agreement."""


Value = Number | Time | bool | str


class Failure(Exception):
    """A clause or a step cannot go on, so nothing that it did is kept. The message says why."""


def checked_number(count: int) -> Number:
    if not -NUMBER_LIMIT <= count < NUMBER_LIMIT:
        raise Failure("a number overflows")
    return Number(count)


def checked_time(seconds: int) -> Time:
    if not -TIME_LIMIT <= seconds < TIME_LIMIT:
        raise Failure("a time overflows")
    return Time(seconds)


def multiply(left: Number, right: Number) -> Number:
    return checked_number(_truncated(left * right, SCALE))


def divide(left: Number, right: Number) -> Number:
    if right == 0:
        raise Failure("it divides by zero")
    return checked_number(_truncated(left * SCALE, right))


def _truncated(numerator: int, denominator: int) -> int:
    """Divide, and cut the quotient toward zero."""
    floor, remainder = divmod(numerator, denominator)
    if floor < 0 and remainder != 0:
        return floor + 1
    return floor


def as_number(value: Value, unit: int) -> Number:
    """Read a time as its number of units. A number stays as it is."""
    if isinstance(value, Time):
        return Number(_truncated(value * SCALE, unit))
    assert isinstance(value, Number), "the checker allows only a number or a time here"
    return value


def as_time(value: Value, unit: int) -> Time:
    """Read a number as so many units, to the nearest second; half a second rounds away from zero. A time stays."""
    if isinstance(value, Number):
        half = SCALE // 2 if value >= 0 else -SCALE // 2
        return checked_time(_truncated(value * unit + half, SCALE))
    assert isinstance(value, Time), "the checker allows only a number or a time here"
    return value


@lru_cache(maxsize=1024)
def number_literal(text: str) -> Number:
    return Number(Fraction(Decimal(text)) * SCALE)


def duration_literal(text: str) -> Time:
    """Read a number with a suffix, such as `14D`."""
    return as_time(number_literal(text[:-1]), _SECONDS_PER_SUFFIX[text[-1]])


@lru_cache(maxsize=1024)
def date_literal(text: str) -> int:
    """Read a year, a month, a day and perhaps an hour and a minute, in UTC, as seconds since 1970."""
    year, month, day, *time_of_day = (int(digits) for digits in re.findall("[0-9]+", text))
    hour, minute = time_of_day or (0, 0)
    return timegm((year, month, day, hour, minute, 0))


@lru_cache(maxsize=4096)
def decimal_text(count: int) -> str:
    """Write a number with no exponent and no trailing zeros."""
    return format(Decimal(f"{count:d}e-18"), "f").rstrip("0").removesuffix(".")


def notice_text(value: Value, unit: int) -> str:
    """Write a value as a party is told it. A time is its number of units."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return str(value).lower()
    return decimal_text(as_number(value, unit))
