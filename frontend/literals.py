"""Numbers, durations, dates, strings and names as contracts and scenarios write them. No binary float is involved."""

import re
from datetime import UTC, datetime

from indenture.ir.values import DECIMALS, NUMBER_RANGE, ONE, TIME_RANGE, decimal
from indenture.support.text import shortened

DAY = 86_400
SECONDS_IN = {"s": 1, "m": 60, "h": 3_600, "D": DAY, "M": 30 * DAY, "Y": 365 * DAY}

# A letter (not ² or ½), then letters, digits, `_`, and the marks that some scripts write their vowels with.
NAME_PATTERN = (
    r"[^\W\d_\u00b2\u00b3\u00b9\u00bc-\u00be\u2070-\u209f\u2150-\u218f\u2460-\u24ff]"
    r"[\w\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u0900-\u0eff]*"
)
NUMBER_PATTERN = r"(?:[0-9]*\.[0-9]+|[0-9]+)"
# Word processors curl quotation marks. A curly apostrophe inside a word closes nothing.
STRING_PATTERN = r"""(?:"[^"\n]*"|'[^'\n]*'|[“”„][^“”"\n]*[“”"]|[‘’](?:[^‘’\n]|(?<=\w)’(?=\w))*[‘’])"""

_DATE = re.compile(r"([0-9]{4})(?:-([0-9]{2})-([0-9]{2})|/([0-9]{1,2})/([0-9]{1,2}))(?::([0-9]{2}):([0-9]{2}))?")
_MOST_WHOLE_DIGITS = len(str(NUMBER_RANGE.stop // ONE))


class BadLiteral(Exception):
    """Its text is a message for the drafter."""


def read_number(text: str) -> int:
    """Digits with an optional sign and point, in fixed point."""
    whole, _, fraction = text.removeprefix("-").partition(".")
    whole, fraction = whole.lstrip("0"), fraction.rstrip("0")
    if len(fraction) > DECIMALS:
        raise BadLiteral(f"{shortened(text)} has more than {DECIMALS} decimal places")
    if len(whole) <= _MOST_WHOLE_DIGITS:
        number = int(whole + fraction.ljust(DECIMALS, "0")) * (-1 if text.startswith("-") else 1)
        if number in NUMBER_RANGE:
            return number
    raise BadLiteral(f"{shortened(text)} is too large: numbers go up to {decimal(NUMBER_RANGE.stop - 1)}")


def read_duration(text: str) -> int:
    """A number touching its unit, in seconds."""
    seconds = seconds_in(read_number(text[:-1]), SECONDS_IN[text[-1]])
    if seconds is None:
        raise BadLiteral(f"{shortened(text)} is too long a time")
    return seconds


def seconds_in(units: int, unit: int) -> int | None:
    """A fixed-point number of units to the nearest second, or None if no time is that long."""
    whole, rest = divmod(abs(units) * unit, ONE)
    seconds = (whole + (2 * rest >= ONE)) * (-1 if units < 0 else 1)
    return seconds if seconds in TIME_RANGE else None


def units_in(seconds: int, unit: int) -> int:
    """A time as a fixed-point number of units."""
    return abs(seconds) * ONE // unit * (-1 if seconds < 0 else 1)


def looks_like_date(text: str) -> bool:
    return _DATE.fullmatch(text) is not None


def read_date(text: str) -> int:
    """Seconds since 1970, in UTC."""
    match = _DATE.fullmatch(text)
    if match is None:
        raise BadLiteral(f'"{shortened(text)}" is not a date: write YYYY-MM-DD, or YYYY-MM-DD:hh:mm')
    year, month, day, hour, minute = [*(int(part) for part in match.groups() if part), 0, 0][:5]
    try:
        return int(datetime(year, month, day, hour, minute, tzinfo=UTC).timestamp())
    except ValueError:
        raise BadLiteral(f"there is no such date as {text}; the order is year, month, day") from None
