"""A block's time, for people."""

from datetime import UTC, datetime

_END_OF_THE_CALENDAR = 253_402_300_800


def moment(time: int) -> str:
    """Write seconds since 1970 as a date and a time in UTC."""
    if time >= _END_OF_THE_CALENDAR:
        return "a time after the year 9999"
    return f"{datetime.fromtimestamp(time, UTC):%Y-%m-%d %H:%M:%S} UTC"
