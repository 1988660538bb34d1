"""A position among tokens, and what to say when the next one is wrong."""

import re
from collections.abc import Callable
from typing import TypeVar

from indenture.frontend.hints import nearest
from indenture.support.source import Source, Span
from indenture.support.text import shortened

from ..mistakes import MAX_DIGITS, Mistake, Place
from .syntax import Name
from .tokens import KEYWORDS, Token, tokens_of

Part = TypeVar("Part")

_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", "\\": "\\", '"': '"', "'": "'"}
_UNCLOSED = {"/": ("comment", "`*/`"), "[": ("name", "`]`")}
_PHRASES = (
    *("Holds when", "Violated when", "Identified by", "Conditioned by", "Enforced by", "Created by", "Terminated by"),
    *("Derived from", "Related to", "Syncs with"),
)


class Cursor:
    def __init__(self, source: Source, within: Span | None = None) -> None:
        self.source = source
        self.tokens = list(tokens_of(source.excerpt(within), *within[:2]) if within else tokens_of(source.text))
        self.at, self.next = 0, self.tokens[0]

    def advance(self) -> Token:
        token = self.next
        if token.kind != "end":
            self.at += 1
            self.next = self.tokens[self.at]
        return token

    def ahead(self) -> str:
        """The kind of the token after the next."""
        return self.tokens[min(self.at + 1, len(self.tokens) - 1)].kind

    def skip(self, kind: str) -> bool:
        return self.next.kind == kind and bool(self.advance())

    def take(self, kind: str, wanted: str | None = None, help: str | None = None) -> Token:
        if self.next.kind != kind:
            raise self.unexpected(wanted or f"`{kind}`", help)
        return self.advance()

    def since(self, first: Span) -> Span:
        return first.through(self.tokens[self.at - 1].span)

    def several(self, part: Callable[[], Part], separator: str = ",") -> list[Part]:
        parts = [part()]
        while self.skip(separator):
            parts.append(part())
        return parts

    def variable(self) -> Name:
        token = self.take("name", "a name", "a name starts with a small letter, or is in [brackets]")
        return Name(token.text, token.decoration, token.span)

    def name(self) -> Name:
        name = self.variable()
        if name.decoration:
            help = f"digits and `'` tell variables apart; write `[{name.label}]` to have them in a name"
            raise self.mistake(f"the name of a type cannot end in `{name.decoration}`", name.span, help)
        return name

    def integer(self) -> int:
        token = self.take("int", "a whole number")
        if len(token.text) > MAX_DIGITS:
            raise self.mistake(f"a number has at most {MAX_DIGITS:,} digits", token.span, code="too-large")
        return int(token.text)

    def string(self) -> str:
        token = self.take("string", "a string")
        if token.text[0].isalpha():
            return token.text

        def unescaped(escape: re.Match[str]) -> str:
            if escape[1] and int(escape[1], 16) not in range(0xD800, 0xE000) and int(escape[1], 16) < 0x110000:
                return chr(int(escape[1], 16))
            if escape[0][1:] not in _ESCAPES:
                raise self.mistake(f"`{escape[0]}` is no escape", token.span, r"write a backslash as `\\`")
            return _ESCAPES[escape[0][1:]]

        return re.sub(r"\\(?:u\{([0-9a-fA-F]{1,6})\}|.)", unescaped, token.text[1:-1])

    def mistake(self, message: str, span: Span, help: str | None = None, code: str = "syntax") -> Mistake:
        return Mistake(code, message, Place(self.source, span), help)

    def unexpected(self, wanted: str, help: str | None = None) -> Mistake:
        token = self.next
        if token.kind == "unclosed":
            what, closing = _UNCLOSED.get(token.text[0], ("string", "a quotation mark on the same line"))
            return self.mistake(f"this {what} is never closed", token.span, f"end it with {closing}")
        if token.kind == "end":
            last = self.tokens[max(self.at - 1, 0)].span
            place = Span(last.end_line, last.end_column, last.end_line, last.end_column + 1) if self.at else last
            return self.mistake(f"expected {wanted}, but the text ends", place, help)
        return self.mistake(f"expected {wanted}, but found `{shortened(token.text)}`", token.span, self._hint() or help)

    def _hint(self) -> str | None:
        """A misspelt keyword is read as a string, so the fault may show only at the token after it."""
        if self.next.kind in ("=", "&", "|"):
            return f"did you mean `{self.next.kind * 2}`?"
        for at in (self.at, self.at - 1) if self.at else ():
            word, around = self.tokens[at], [each.kind for each in self.tokens[max(at - 1, 0) : at + 2]]
            if word.text in KEYWORDS and around[0] in ("(", ",", "Identified by") and around[-1] in (")", ",", "."):
                return f'`{word.text}` is a keyword; as a value, write "{word.text}"'
        for at in (self.at, self.at - 1) if self.at else (0,):
            word, after = self.tokens[at], self.tokens[at + 1].text.partition(" ")[0]
            if word.kind == "string" and word.text[0].isalpha():
                near = nearest(word.text, KEYWORDS) if word.text not in " ".join(_PHRASES).split() else None
                if near := near or nearest(f"{word.text} {after}", _PHRASES):
                    return f"did you mean `{near}`?"
        return None
