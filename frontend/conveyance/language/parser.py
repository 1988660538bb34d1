"""From a sentence to a deed, a will or a statement of ownership; or to nothing, if it is an event."""

from functools import cache
from pathlib import Path

from lark import Lark, Token, UnexpectedToken

from indenture.frontend.grammars import cached_parser
from indenture.frontend.hints import nearest
from indenture.support.source import Span
from indenture.support.text import listed, shortened

from . import syntax
from .builder import Builder
from .phrases import PhraseFinder
from .wordings import WORDINGS
from .words import Mistake, Words, require_printable

# Later stages recurse over groups, `otherwise`, and the guards that deeds and `but if` put around an estate.
MAX_DEPTH = 100

_EXPECTED = {
    "TO": "`to` and a name",
    "NAME": "a name",
    "TEXT": "a condition",
    "LIFE": "a duration such as `for life`",
    "WHILE": "a condition such as `so long as …`",
    "THEN": "`then`",
    "BUTIF": "`but if`",
    "RPAR": "`)`",
    "$END": "a full stop",
}


@cache
def _parser() -> Lark:
    return cached_parser(Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8"), Builder())


def parse(words: Words) -> syntax.Statement | None:
    """Raises Mistake for any fault after a clause has started."""
    require_printable(words)
    parser = _parser().parse_interactive()
    phrases = PhraseFinder(words)
    while True:
        start = phrases.position
        possible = parser.choices()  # type: ignore[no-untyped-call]
        phrase = phrases.next(possible) if start < len(words) else None
        try:
            if start == len(words):
                statement: syntax.Statement = parser.feed_token(Token("$END", ""))
                return statement
            if phrase is not None:
                token = Token(phrase.kind, "")
                token.value = phrase
                parser.feed_token(token)
                continue
        except UnexpectedToken:
            pass
        if not phrases.in_chain:
            return None
        raise _unexpected(words, start, parser.accepts())  # type: ignore[no-untyped-call]


def _unexpected(words: Words, position: int, accepted: set[str]) -> Mistake:
    if "TO" in accepted:
        accepted &= {"TO"}
    expected = listed([described for kind, described in _EXPECTED.items() if kind in accepted], "or")
    if position == len(words):
        last = words[-1].span
        end = Span(last.line, last.end_column, last.line, last.end_column + 1)
        help = "a closing `)` may be missing" if "RPAR" in accepted else _mend_for_gift(accepted)
        return Mistake(f"expected {expected}, but the statement ends", end, help)
    word = words[position]
    message = f"expected {expected}, but found `{shortened(word.text)}`"
    return Mistake(message, word.span, _mend(words, position, accepted))


def _mend_for_gift(accepted: set[str]) -> str | None:
    return "say who takes, as in `but if B marries, then to C`" if "TO" in accepted else None


def _mend(words: Words, position: int, accepted: set[str]) -> str | None:
    word = words[position]
    if word.folded == "to" and "THEN" in accepted:
        return "put `then` before a later gift, or `but if` before a condition that cuts the last one short"
    if word.folded in ("his", "her", "their") and "NAME" in accepted:
        return "say whose, as in `the children of Ann`"
    if word.is_capitalised and "$END" in accepted:
        return "a full stop may be missing before this"
    vocabulary = {each.strip("[]()") for kind in accepted for each in WORDINGS.get(kind, "").split()} - {"NAME"}
    for each in words[position : position + 3]:
        if (
            each.folded not in vocabulary
            and not each.is_capitalised
            and (near := nearest(each.folded, sorted(vocabulary)))
        ):
            return f"did you mean `{near}` for `{each.text}`?"
    return _mend_for_gift(accepted)
