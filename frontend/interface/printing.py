"""Text for a terminal, as a language gives it. The command escapes it and lays it out."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Paragraph:
    lines: Sequence[str]


@dataclass(frozen=True)
class Column:
    heading: str
    is_numeric: bool = False


@dataclass(frozen=True)
class Cell:
    lines: Sequence[str]
    is_error: bool = False


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    rows: Sequence[Sequence[str | Cell]]


# A blank line is printed between two blocks.
Block = Paragraph | Table
