"""A session as the text of one file. What was included is written out, so the file runs from any folder."""

from collections.abc import Iterable
from itertools import accumulate

from indenture.frontend.imports import ImportResolver
from indenture.support.source import Source

from ..text.includes import Includer
from ..text.parser import parse
from ..text.syntax import Directive, Phrase
from ..text.tokens import tokens_of


def written(phrases: Iterable[Phrase]) -> str:
    texts = (each.place.source.excerpt(each.place.span) for each in phrases)
    return "".join(f"{text}{'' if text.endswith('}') else '.'}\n" for text in texts)


def self_contained(source: Source, resolver: ImportResolver) -> str:
    """With its own comments and layout."""
    if "#" not in source.text:
        return source.text
    starts = [0, *accumulate(len(line) + 1 for line in source.lines)]
    includer, pieces, done = Includer(source.name, resolver), list[str](), 0
    for each in (each for each in parse(source) if isinstance(each, Directive)):
        line, column, end_line, end_column = each.place.span
        pieces += [source.text[done : starts[line - 1] + column - 1], "\n" * (column > 1)]
        pieces.append(written(includer.phrases([each])))
        done = starts[end_line - 1] + end_column - 1
    return "".join([*pieces, source.text[done:]])


def ready_for_more(text: str) -> str:
    """A file's last phrase needs no full stop, until another follows it."""
    *tokens, _ = tokens_of(text)
    text += "\n" * (not text.endswith("\n") and text != "")
    return text + ".\n" * (bool(tokens) and tokens[-1].kind not in (".", "}"))
