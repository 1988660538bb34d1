"""A stretch of a file on one line, with the meaning that it has there."""

from ....ir.source import Source
from ....ir.text import shortened
from ..mistakes import Place
from ..text.tokens import tokens_of

LONGEST_QUOTATION = 200


def on_one_line(place: Place, longest: int = LONGEST_QUOTATION) -> str:
    """Blanks within a string stay, or it would be another. Comments go, or one would seem to hide what follows it."""
    source, text, end = Source("", place.source.excerpt(place.span)), "", (1, 1)
    for token in tokens_of(source.text):
        if token.kind == "end" or len(text) > longest:
            break
        span = token.span
        text += " " * ((span.line, span.column) != end) + source.excerpt(span)
        end = span.end_line, span.end_column
    return shortened(text, longest)
