"""eFLINT's tokens. A name may be several words, and `<` opens one only where an operand is due."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from indenture.support.source import Span

KEYWORDS = frozenset(
    """Fact Var Function Bool Act Physical Event Duty Predicate Invariant Placeholder For Extend Open Closed With Actor
    Recipient Holder Claimant When Where String Atom Int Time Creates Terminates Obfuscates Domain Foreach Exists Forall
    Count Sum Max Min Not Holds Present Enabled Violated True False""".split()
)
_TWO_WORDS = (
    r"(?:Holds|Present|Violated)\s+[wW]hen|(?:Identified|Conditioned|Enforced|Created|Terminated)\s+by"
    r"|Derived\s+(?:from|externally)|Related\s+to|Syncs\s+with|Current\s+Time"
)
_SYNONYMS = {"Present": "Holds", "Present when": "Holds when", "Where": "When", "Atom": "String", "Time": "Int"}
_ENDS_OF_OPERANDS = frozenset({"name", "int", "string", ")", "True", "False", "Current Time"})
_DECORATION = r"(?:[ \t]*[0-9]+)?(?:[ \t]*['’])*"
_IN_ANGLES = re.compile(rf"(?P<words><<(?:[^<\n]|<(?!<))*?>>|<[^<>\n]*>){_DECORATION}")


class Token(NamedTuple):
    kind: str  # A keyword or a mark is its own kind.
    text: str
    span: Span
    decoration: str = ""


@lru_cache(maxsize=8)
def _pattern(capitals: str) -> re.Pattern[str]:
    """`re` has no class for capitals, so it is given those that the text has."""
    letter, small = r"[^\W\d_]", rf"[^\W\d_A-Z{capitals}]"
    word = rf"{small}(?:[^\W\d]|-(?={letter}))*+"
    return re.compile(
        rf"""(?:\s++|//.*+|/\*(?s:.*?)\*/)*+(?:
          (?P<name>(?P<words>{word}(?:[ \t]++{word})*+|\[[^\]]*+\]){_DECORATION})
        | (?P<keywords>(?:{_TWO_WORDS})(?!\w))
        | (?P<atom>{letter}\w*+)
        | (?P<int>[0-9]++)
        | (?P<string>"(?:[^"\\\n]|\\.)*+"|[“”„](?:[^“”"\\\n]|\\.)*+[“”"])
        | (?P<char>['‘’].['‘’])
        | (?P<projection>(?<!\s)\.(?={small}|[\[(]))
        | (?P<unclosed>/\*(?s:.*)|\[(?s:.*)|["“”„].*)
        | (?P<mark>\.\.|\?--?|!\?|[=!<>]=|&&|\|\||\#include|\#require|\S)
        | (?P<end>\Z))""",
        re.VERBOSE,
    )


def tokens_of(text: str, line: int = 1, column: int = 1) -> Iterator[Token]:
    """`line` and `column` are where the text starts in its file."""
    scan = _pattern("" if text.isascii() else "".join(sorted(filter(str.isupper, set(text))))).match
    position, counted, line_start, kind = 0, 0, 1 - column, ""
    while kind != "end":
        found = scan(text, position)
        assert found is not None and found.lastgroup is not None
        group, start, position = found.lastgroup, found.start(found.lastgroup), found.end()
        if text[start : start + 1] == "<" and kind not in _ENDS_OF_OPERANDS and (name := _IN_ANGLES.match(text, start)):
            found, group, position = name, "name", name.end()
        if breaks := text.count("\n", counted, start):
            line, line_start = line + breaks, text.rfind("\n", counted, start) + 1
        counted, written = start, text[start:position]
        span = _span(line, start - line_start + 1, written)
        if group == "name":
            kind, words = group, found["words"]
            decoration = "".join(written[len(words) :].split()).replace("’", "'")
            yield Token(kind, words if words[0] in "[<" else " ".join(words.split()), span, decoration)
        else:
            kind = _kind_of(group, written)
            yield Token(kind, written, span)


def _span(line: int, column: int, written: str) -> Span:
    if "\n" in written:
        return Span(line, column, line + written.count("\n"), len(written) - written.rfind("\n"))
    return Span(line, column, line, column + (len(written) or 1))


def _kind_of(group: str, written: str) -> str:
    if group == "keywords":
        written = " ".join(written.split()).replace("When", "when")
    elif group == "atom" and written not in KEYWORDS:
        return "string"
    return _SYNONYMS.get(written, written) if group in ("keywords", "atom", "mark") else group
