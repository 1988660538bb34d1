"""Binary operators, and how precedence and indentation group them."""

from dataclasses import dataclass
from typing import NamedTuple

from indenture.support.diagnostics import Diagnostics

from .lexer import Token
from .syntax import Expr, Operation

# From the loosest to the tightest. Each is known by its first spelling.
_LEVELS = (
    ("IMPLIES|=>", "UNLESS"),
    ("OR|..", "ROR"),
    ("AND|&&|...", "RAND"),
    ("=|EQUALS", "<=|AT MOST", ">=|AT LEAST", "<|LESS THAN|BELOW", ">|GREATER THAN|ABOVE"),
    ("FOLLOWED BY",),
    ("+|PLUS", "-|MINUS"),
    ("*|TIMES", "/|DIVIDED BY", "MODULO"),
)
_FIRST_TO_GROUP_LEFT = 5
_MIXED = ({"AND", "OR"}, {"RAND", "ROR"})


class Operator(NamedTuple):
    name: str
    level: int


SPELLINGS = {
    spelling: Operator(spellings.partition("|")[0], level)
    for level, operators in enumerate(_LEVELS)
    for spellings in operators
    for spelling in spellings.split("|")
}
SPELLINGS["||"] = SPELLINGS["OR"]
FIRST_WORDS = frozenset(spelling.split()[0] for spelling in SPELLINGS)


@dataclass(slots=True)
class _Waiting:
    left: Expr
    operator: Operator
    token: Token


class Grouping:
    """An operator stack, for one expression."""

    def __init__(self, first: Expr, diagnostics: Diagnostics) -> None:
        self._waiting: list[_Waiting] = []
        self._latest, self._diagnostics = first, diagnostics

    def add(self, operator: Operator, token: Token, right: Expr) -> None:
        while self._waiting and self._binds_first(self._waiting[-1], operator, token, right):
            self._reduce()
        self._waiting.append(_Waiting(self._latest, operator, token))
        self._latest = right

    def whole(self) -> Expr:
        while self._waiting:
            self._reduce()
        return self._latest

    def _reduce(self) -> None:
        earlier, right = self._waiting.pop(), self._latest
        self._latest = Operation(earlier.operator.name, [earlier.left, right], earlier.left.span.through(right.span))

    def _binds_first(self, earlier: _Waiting, later: Operator, token: Token, right: Expr) -> bool:
        """Across lines, the operator that is further right. On one line or in one column, the tighter."""
        if earlier.left.span.line != right.span.line:
            if earlier.token.column != token.column:
                return earlier.token.column > token.column
            if {earlier.operator.name, later.name} in _MIXED:
                self._warn_of_alignment(earlier, later, token)
        return earlier.operator.level > later.level or earlier.operator.level == later.level >= _FIRST_TO_GROUP_LEFT

    def _warn_of_alignment(self, earlier: _Waiting, later: Operator, token: Token) -> None:
        tighter = max(earlier.operator, later, key=lambda operator: operator.level).name
        self._diagnostics.warning(
            "aligned-operators",
            f"`{earlier.token.text}` and `{token.text}` are in one column, so `{tighter}` binds first",
            token.span,
            "indent the one that should bind first, or use brackets",
            (earlier.token.span, f"also in column {token.column}"),
        )
