"""Expressions. Each is parsed against a margin, and the first token that is not right of it ends the expression."""

import re
from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction

from indenture.support.diagnostics import Diagnostics

from ..mistakes import Mistake
from . import syntax
from .cursor import LEFT_EDGE, Margin, margin_of
from .lexer import Token
from .operators import FIRST_WORDS, SPELLINGS, Grouping, Operator
from .signatures import ARTICLES, SignatureParser
from .syntax import Expr, Name, Operation

DAYS = ("day", "days")
MAX_DIGITS = 1_000
STARTS_AN_ATOM = ("name", "number", "string", "(")

_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", '"': '"', "\\": "\\", "'": "'"}


class ExpressionParser(SignatureParser):
    def __init__(self, tokens: list[Token], diagnostics: Diagnostics) -> None:
        super().__init__(tokens)
        self.diagnostics = diagnostics
        self.mixwords: dict[str, bool] = {}  # Whether an operand can follow each.
        self.units: tuple[str, ...] = ()  # Words that may follow a value here, though no head has them.
        self.free_days = set(DAYS)  # Those that name nothing else, and so are never an argument.
        self.forms: dict[str, Callable[[], Expr]] = {}  # By the keyword that opens each.

    @abstractmethod
    def local_definitions(self, margin: Margin) -> list[syntax.Definition]: ...

    @contextmanager
    def shadowing(self, names: Iterable[Name]) -> Iterator[None]:
        """A parameter that is spelt as a mixfix word is an ordinary name within its definition."""
        texts, free_days = {name.text for name in names}, self.free_days
        hidden = {text: self.mixwords.pop(text) for text in texts & self.mixwords.keys()}
        self.free_days = free_days - texts
        try:
            yield
        finally:
            self.mixwords, self.free_days = self.mixwords | hidden if hidden else self.mixwords, free_days

    def starts_expression(self, ahead: int) -> bool:
        """A name before `IS` or `MEANS` starts the next field or definition."""
        kind = self.ahead(ahead)
        if kind == "name":
            return self.ahead(ahead + 1) not in ("IS", "MEANS")
        return kind in STARTS_AN_ATOM or kind in self.forms

    def expression(self, margin: Margin) -> Expr:
        first = self.token
        if first.column <= margin.column and (first.kind in STARTS_AN_ATOM or first.kind in self.forms):
            self.require_right_of(margin)
        self.go_deeper()
        found = self._operand()
        if self.token.kind in FIRST_WORDS:
            found = self._operations(found, margin)
        if self.token.kind == "WHERE" and self.is_right_of(margin):
            self.advance()
            found = syntax.Let(self.local_definitions(margin), found, self.since(first))
        self.come_back()
        return found

    def _operations(self, first: Expr, margin: Margin) -> Expr:
        grouping = Grouping(first, self.diagnostics)
        while (operator := self._operator(margin)) is not None:
            grouping.add(*operator, self._operand())
        return grouping.whole()

    def _operator(self, margin: Margin) -> tuple[Operator, Token] | None:
        token = self.token
        spelling = token.kind if token.kind in SPELLINGS else f"{token.kind} {self.ahead(1)}"
        if spelling not in SPELLINGS or not self.is_right_of(margin):
            return None
        for _ in spelling.split():
            self.advance()
        return SPELLINGS[spelling], token

    def _operand(self) -> Expr:
        first, found = self.token, self._primary()
        if self.token.kind == "%":
            self.advance()
            found = Operation("%", [found], self.since(first))
        elif self.token.kind == "AS":
            found = self._rendered(found, first)
        rest = []
        while (self._is_mixword() or self.token.text in self.units) and self.is_on_the_same_line():
            rest.append(self._word_and_operands())
        return syntax.Mixfix(found, rest, self.since(first)) if rest else found

    def _rendered(self, value: Expr, first: Token) -> Expr:
        self.advance()
        self.skip(*ARTICLES)
        if (name := self.name("`STRING`")).text != "STRING":
            raise Mistake("unsupported-construct", "`AS` can only make a `STRING`", name.span)
        return Operation("AS STRING", [value], self.since(first))

    def _is_mixword(self) -> bool:
        return self.token.kind == "name" and self.token.text in self.mixwords

    def _word_and_operands(self) -> tuple[Name, list[Expr]]:
        token, word = self.token, self.name()
        if not self.mixwords.get(word.text) or not self.starts_expression(0) or self._is_mixword():
            return word, []
        return word, [self._primary(), *self._arguments(token)] if self.is_right_of(margin_of(token)) else []

    def _primary(self) -> Expr:
        first = self.token
        if first.kind in self.forms:
            return self.forms[first.kind]()
        found = self.atom()
        if isinstance(found, Name) and self.token.kind != "'s":
            return self._application(found, first)
        while self.token.kind == "'s":
            self.advance()
            found = syntax.Project(found, self.name("the name of a field"), self.since(first))
        return found

    def _application(self, name: Name, first: Token) -> Expr:
        if self.token.kind == "OF" and self.tokens[self.at + 1].column > first.column:
            self.advance()
            arguments = self.block(lambda: self.expression(margin_of(first)), self.starts_expression)
            return syntax.Apply(name, arguments, self.since(first), has_of=True)
        if self.token.kind == "WITH" and self.is_field(1):
            self.advance()
            margin = margin_of(self.token)
            return syntax.With(name, self.block(lambda: self._field_value(margin), self.is_field), self.since(first))
        arguments = self._arguments(first)
        if arguments and self.token.kind == "'s":
            raise self.wanting("the end of this call", "a field that is an argument needs brackets: `f (x's y)`")
        return syntax.Apply(name, arguments, self.since(first)) if arguments else name

    def _arguments(self, applied: Token) -> list[Expr]:
        arguments = []
        while self.token.kind in STARTS_AN_ATOM and not self._is_mixword() and self.is_right_of(margin_of(applied)):
            arguments.append(self.atom())
        return arguments

    def _field_value(self, margin: Margin) -> tuple[Name, Expr]:
        name = self.name()
        self.advance()
        self.skip(*ARTICLES)
        return name, self.expression(margin)

    def atom(self) -> Expr:
        first = self.token
        if first.kind == "name":
            return self.qualified_name()
        if first.kind in ("number", "string"):
            return self.literal()
        if first.kind == "-":
            raise self.wanting("a value", "L4 has no unary minus: write `0 - x`")
        self.take("(", "a value")
        inner = self.expression(LEFT_EDGE)
        self.close_bracket(first)
        return syntax.Group(inner, self.since(first))

    def close_bracket(self, opening: Token) -> None:
        if not self.skip(")"):
            mistake = self.unexpected("`)`")
            mistake.related = mistake.related or (opening.span, "this bracket is still open")
            raise mistake

    def literal(self) -> syntax.Literal:
        token = self.advance()
        return syntax.Literal(_number(token) if token.kind == "number" else _string(token), token.span)


def _number(token: Token) -> int | Fraction:
    if len(token.text) > MAX_DIGITS:
        raise Mistake("bad-literal", f"a number has at most {MAX_DIGITS:,} digits", token.span)
    if "." not in token.text:
        return int(token.text)
    number = Fraction(token.text)
    return number.numerator if number.denominator == 1 else number


def _string(token: Token) -> str:
    def unescaped(found: re.Match[str]) -> str:
        if found[1] not in _ESCAPES:
            raise Mistake("bad-literal", f"`{found[0]}` is not an escape", token.span, r"use \", \\, \n or \t")
        return _ESCAPES[found[1]]

    return re.sub(r"\\([\s\S])", unescaped, token.text[1:-1])
