"""A diagram as a language gives it. Laying it out and drawing it happen elsewhere."""

from typing import NamedTuple


class Arrow(NamedTuple):
    start: str | None  # The key of a box. None is the last consent.
    end: str
    is_dashed: bool
    caption: str  # It may be empty.


class Chart(NamedTuple):
    boxes: dict[str, list[str]]  # The lines of text in each box, by its key.
    arrows: list[Arrow]
    written_on: dict[str, int]  # The line of each box's clause, if that is in the file itself.
    shaded: frozenset[str] | None = None  # The boxes to shade. None shades those that no arrow leaves.
