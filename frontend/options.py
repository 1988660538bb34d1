"""Options that are given outside the file, as `--option NAME=VALUE`."""

import time
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from indenture.ir.values import CLOCK_RANGE
from indenture.support.diagnostics import UsageError
from indenture.support.text import listed

from .literals import DAY, BadLiteral, read_date

UNITS = {"second": 1, "minute": 60, "hour": 3_600, "day": DAY}


@dataclass(frozen=True)
class Calendar:
    unit: int  # The seconds in one of the text's units of time.
    start: int  # When a scenario's parties agree, in seconds since 1970.


def require_known(options: Mapping[str, str], known: Collection[str], language: str) -> None:
    for name in options:
        if name not in known:
            others = listed(sorted(known)) if known else "none of its own"
            raise UsageError(f"{language} has no option `{name}`; it has {others}")


def default_start(now: int) -> int:
    """Midnight UTC, two days ahead."""
    return (now // DAY + 2) * DAY


def read_calendar(options: Mapping[str, str]) -> Calendar:
    unit = options.get("unit", "day")
    if unit not in UNITS:
        raise UsageError(f"the option `unit` is {listed(list(UNITS), 'or')}, not `{unit}`")
    if "start" not in options:
        return Calendar(UNITS[unit], default_start(int(time.time())))
    try:
        start = read_date(options["start"])
    except BadLiteral as bad:
        raise UsageError(f"the option `start`: {bad}") from None
    if start not in CLOCK_RANGE:
        raise UsageError("the option `start` must be after 1970-01-01, when block time begins")
    return Calendar(UNITS[unit], start)
