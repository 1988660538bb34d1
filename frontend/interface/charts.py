"""A diagram as a language gives it. Laying it out and drawing it happen elsewhere."""

from typing import NamedTuple


class Arrow(NamedTuple):
    start: str | None  # None for the last consent.
    end: str
    is_dashed: bool
    caption: str


class Chart(NamedTuple):
    boxes: dict[str, list[str]]  # The words in each.
    arrows: list[Arrow]
    written_on: dict[str, int]  # The line of each box's clause, if that is in the file itself.
