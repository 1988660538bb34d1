"""Reading one line of a scenario, token by token."""

import re
from collections.abc import Callable, Collection
from typing import NamedTuple, TypeVar

from indenture.support.source import Span
from indenture.support.text import shortened

from .literals import NAME_PATTERN, NUMBER_PATTERN, STRING_PATTERN

Item = TypeVar("Item")

_TOKEN = re.compile(
    rf"(?P<comment>#.*|//.*)|(?P<date>{STRING_PATTERN}T)|(?P<string>{STRING_PATTERN})"
    rf"|(?P<duration>-?{NUMBER_PATTERN}[smhDMY](?!\w))|(?P<number>-?{NUMBER_PATTERN})|(?P<name>{NAME_PATTERN})"
    r"""|(?P<unclosed>["'“”„‘’].*)|(?P<mark>\S)"""
)


class Token(NamedTuple):
    kind: str
    text: str
    span: Span


class BadLine(Exception):
    def __init__(self, message: str, span: Span, help: str | None = None, code: str = "syntax") -> None:
        self.code, self.message, self.span, self.help = code, message, span, help


class Line:
    def __init__(self, text: str, number: int) -> None:
        self.tokens = [
            Token(str(match.lastgroup), match[0], Span(number, match.start() + 1, number, match.end() + 1))
            for match in _TOKEN.finditer(text)
            if match.lastgroup != "comment"
        ]
        column = self.tokens[-1].span.end_column if self.tokens else 1
        self._end = Token("end", "", Span(number, column, number, column + 1))
        self._position = 0

    @property
    def span(self) -> Span:
        return self.tokens[0].span.through(self.tokens[-1].span)

    def peek(self, ahead: int = 0) -> Token:
        position = self._position + ahead
        return self.tokens[position] if position < len(self.tokens) else self._end

    def skip(self, text: str) -> bool:
        """Pass over the next token if it is this one."""
        found = self.peek().text == text
        self._position += found
        return found

    def skip_rest(self) -> None:
        self._position = len(self.tokens)

    def take(self, kinds: Collection[str], wanted: str, help: str | None = None) -> Token:
        token = self.peek()
        if token.kind not in kinds:
            raise self.unexpected(wanted, help)
        self._position += 1
        return token

    def require(self, text: str, help: str | None = None) -> None:
        if not self.skip(text):
            raise self.unexpected(f"`{text}`", help)

    def bracketed(self, brackets: str, item: Callable[[], Item]) -> tuple[Item, ...]:
        """Items between brackets, with commas between them. An empty list may be left out."""
        opening, closing = brackets[0], brackets[1]
        if not self.skip(opening) or self.skip(closing):
            return ()
        items = [item()]
        while self.skip(","):
            items.append(item())
        if not self.skip(closing):
            raise self.unexpected(f"`,` or `{closing}`")
        return tuple(items)

    def unexpected(self, wanted: str, help: str | None = None) -> BadLine:
        token = self.peek()
        if token.kind == "unclosed":
            return BadLine("this string is never closed", token.span, "end it with a quotation mark on the same line")
        found = "the line ends" if token.kind == "end" else f"found `{shortened(token.text)}`"
        return BadLine(f"expected {wanted}, but {found}", token.span, help)
