"""Moving through tokens under the column rules, and saying which rule a token broke."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from indenture.support.source import Span
from indenture.support.text import shortened

from ..mistakes import MAX_BRACKETS, Mistake
from .lexer import KEYWORDS, Token
from .syntax import Name

Item = TypeVar("Item")


class Margin(NamedTuple):
    """What belongs to a construct lies right of this column."""

    column: int
    anchor: Token | None = None


LEFT_EDGE = Margin(1)


def margin_of(token: Token) -> Margin:
    return Margin(token.column, token)


def quoted(token: Token) -> str:
    return "the end of the text" if token.kind == "end" else f"`{shortened(token.text, 40)}`"


class Cursor:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens, self.at, self.token, self.last = tokens, 0, tokens[0], tokens[0]
        self._depth = 0
        # Tokens that would have gone on with a construct but for their column: its margin, and whether it is a block.
        self._near_misses: dict[int, tuple[Margin, bool]] = {}

    def move_to(self, index: int) -> None:
        self.at, self.token, self._depth = index, self.tokens[index], 0

    def ahead(self, count: int) -> str:
        """The kind of a later token."""
        index = self.at + count
        return self.tokens[index].kind if index < len(self.tokens) else "end"

    def advance(self) -> Token:
        self.at += 1
        self.last, self.token = self.token, self.tokens[self.at]
        return self.last

    def skip(self, *kinds: str) -> bool:
        if self.token.kind in kinds:
            self.advance()
            return True
        return False

    def take(self, kind: str, wanted: str | None = None) -> Token:
        if self.token.kind != kind:
            raise self.unexpected(wanted or f"`{kind}`")
        return self.advance()

    def name(self, wanted: str = "a name") -> Name:
        if self.token.kind in KEYWORDS:
            raise self.unexpected(wanted, f"to use the keyword {self.token.kind} as a name, put it between backticks")
        token = self.take("name", wanted)
        return Name(token.text, token.span)

    def since(self, first: Token) -> Span:
        return first.span.through(self.last.span)

    def is_on_the_same_line(self) -> bool:
        return self.token.span.line == self.last.span.end_line

    def go_deeper(self) -> None:
        self._depth += 1
        if self._depth > MAX_BRACKETS:
            message = f"this is nested more than {MAX_BRACKETS} deep"
            raise Mistake("too-deep", message, self.token.span, "give some parts of it names of their own")

    def come_back(self) -> None:
        self._depth -= 1

    # Layout

    def is_right_of(self, margin: Margin) -> bool:
        if self.token.column > margin.column:
            return True
        self._near_misses[self.at] = margin, False
        return False

    def require_right_of(self, margin: Margin) -> None:
        if not self.is_right_of(margin):
            raise self.unexpected("more")

    def block(self, item: Callable[[], Item], starts_item: Callable[[int], bool]) -> list[Item]:
        """Items go on after a comma, or in the column of the first. `starts_item` looks so many tokens ahead."""
        margin, items = margin_of(self.token), [item()]
        while True:
            if self.token.kind == "," and starts_item(1):
                self.advance()
            elif not starts_item(0):
                return items
            elif self.token.column != margin.column:
                self._near_misses[self.at] = margin, True
                return items
            items.append(item())

    def unexpected(self, wanted: str, help: str | None = None) -> Mistake:
        return self.misplaced(self.at) or self.wanting(wanted, help)

    def wanting(self, wanted: str, help: str | None = None) -> Mistake:
        return Mistake("syntax", f"expected {wanted}, but found {quoted(self.token)}", self.token.span, help)

    def misplaced(self, index: int) -> Mistake | None:
        token = self.tokens[index]
        if index not in self._near_misses or token.kind == "end":
            return None
        (column, anchor), is_block = self._near_misses[index]
        where = f"{quoted(token)} is in column {token.column}"
        if anchor is None:
            return Mistake("layout", f"{where}, but must be right of column {column}", token.span, "indent it")
        related = anchor.span, f"column {column}"
        if is_block:
            message = f"{where}, but must be in column {column} to go with {quoted(anchor)}"
            return Mistake("layout", message, token.span, "line them up, or put a comma between them", related)
        message = f"{where}, but must be right of column {column} to belong to {quoted(anchor)}"
        return Mistake("layout", message, token.span, f"indent it to column {column + 1} or further", related)
