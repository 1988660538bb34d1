"""What stops the reading of one phrase or a run, and the stated limits."""

from typing import NamedTuple

from indenture.support.diagnostics import Diagnostic, SourceError
from indenture.support.source import START, Source, Span

MAX_NESTING = 200  # Of brackets and operators within one another.
MAX_VARIABLES = 100  # In one clause.
MAX_VALUES_IN_AN_INSTANCE = 100
MAX_DIGITS = 1_000
MAX_LETTERS_IN_A_RANGE = 10_000
MAX_INCLUDED_CHARACTERS = 4 * 2**20
MAX_INCLUDE_DEPTH = 50
DEFAULT_LIMIT = 1_000_000  # Of instances in one derivation, group or range.
BINDINGS_AN_INSTANCE = 10  # A step may try this many times the limit of bindings.


class Place(NamedTuple):
    """With includes, a span alone does not say which file."""

    source: Source
    span: Span

    def warning(self, code: str, message: str, help: str | None = None) -> Diagnostic:
        return Diagnostic("warning", code, message, self.source, self.span, help)


NOWHERE = Place(Source("", ""), START)


class Mistake(SourceError):
    def __init__(self, code: str, message: str, place: Place, help: str | None = None) -> None:
        super().__init__((Diagnostic("error", code, message, place.source, place.span, help),))
        self.code = code

    def __reduce__(self) -> tuple[type[SourceError], tuple[object, ...]]:
        return SourceError, (self.diagnostics,)
