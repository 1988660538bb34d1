"""A stretch of a file on one line, with the meaning that it has there."""

import re

from indenture.support.source import Source
from indenture.support.text import shortened

from ..mistakes import Place
from .tokens import tokens_of

LONGEST_QUOTATION = 200
_NEEDS_CARE = re.compile(r"[^\S ]|  |/[/*]|^ | $")


def on_one_line(place: Place, longest: int = LONGEST_QUOTATION) -> str:
    """Blanks within a string stay, or it would be another. Comments go, or one would seem to hide what follows it."""
    written = place.source.excerpt(place.span)
    if not _NEEDS_CARE.search(written):
        return shortened(written, longest)
    source, text, end = Source("", written), "", (1, 1)
    for token in tokens_of(source.text):
        if token.kind == "end" or len(text) > longest:
            break
        span = token.span
        text += " " * ((span.line, span.column) != end) + source.excerpt(span)
        end = span.end_line, span.end_column
    return shortened(text, longest)


def quoted(place: Place) -> str:
    """Short enough for a message."""
    return shortened(on_one_line(place))
