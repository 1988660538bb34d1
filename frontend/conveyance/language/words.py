"""Splitting a text into sentences of words."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from indenture.support.source import Span

_TOKEN = re.compile(
    r"""(?P<ignored>(?<!\S)//.*|["“”„])|(?P<stop>\.)|(?P<pause>[,;])
    |(?P<word>(?i:Ph\.D)(?:\.(?=\s*[a-z,;)]))? | (?i:(?:Mrs?|Ms|Dr|St)\.)
        | [0-9]{1,3}(?:,[0-9]{3})+(?![0-9]) | ['’][sS]\b | (?<=[sS])['’](?!\w)
        | \w[\w\u0300-\u036f]*(?:(?:[-‐‑]|['’](?![sS]\b))\w+)* | \S)""",
    re.VERBOSE,
)
_PADDING = ("hereby", "intestate")
_SPELLINGS = {"unto": "to", "'": "'s", "ph.d": "ph.d."}


class Mistake(Exception):
    """Something wrong with one statement. The others are still read."""

    def __init__(self, message: str, span: Span, help: str | None = None, code: str = "syntax") -> None:
        self.code, self.message, self.span, self.help = code, message, span, help


@dataclass(frozen=True, slots=True)
class Word:
    text: str
    folded: str  # In lower case, except that a capital `A` stays: it is a name, and `a` is a keyword.
    span: Span
    pause: str  # The commas and semicolons before it.

    @property
    def is_capitalised(self) -> bool:
        return self.text[0].isupper()


Words = Sequence[Word]


def span_of(words: Words) -> Span:
    return words[0].span.through(words[-1].span)


def spelt(words: Words) -> str:
    return " ".join(word.text for word in words).replace(" 's", "'s").replace("( ", "(").replace(" )", ")")


def sentences(lines: Iterable[str], first_line: int = 1) -> Iterator[list[Word]]:
    """A full stop ends a sentence, and the last needs none. Quotation marks and drafters' padding are dropped."""
    words: list[Word] = []
    pause = ""
    for number, line in enumerate(lines, first_line):
        for match in _TOKEN.finditer(line):
            if match.lastgroup == "stop" and words:
                yield words
                words, pause = [], ""
            elif match.lastgroup == "pause":
                pause += match[0]
            elif match.lastgroup == "word":
                word = _word(match[0], Span(number, match.start() + 1, number, match.end() + 1), pause)
                if word.folded not in _PADDING:
                    words.append(word)
                    pause = ""
                elif word.folded == "hereby" and words and words[-1].folded in ("does", "do"):
                    words.pop()
    if words:
        yield words


def _word(text: str, span: Span, pause: str) -> Word:
    text = text.replace("’", "'").replace("‐", "-").replace("‑", "-")
    folded = text if text == "A" else text.casefold()
    return Word(text, _SPELLINGS.get(folded, folded), span, pause)


def require_printable(words: Words) -> None:
    for word in words:
        if unicodedata.category(word.text[0])[0] == "C":
            name = unicodedata.name(word.text[0], "a control character").lower()
            raise Mistake(f"the character `{word.text}` ({name}) has no meaning in a deed", word.span, "remove it")
