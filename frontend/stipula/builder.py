"""One method for each rule of the grammar, making its part of the syntax tree."""

from dataclasses import replace
from typing import Any

from lark import Token, Transformer, v_args

from indenture.support.source import Span

from . import syntax
from .syntax import Block, Expr, Name

Names = tuple[Name, ...]
ClosedBlock = tuple[Block, Span]  # With the place of its closing brace.

_SPELLINGS = {"≤": "<=", "≥": ">=", "≠": "!="}
_KINDS: dict[str, Any] = {"TRUE": "bool", "FALSE": "bool"}


def span_of(token: Token) -> Span:
    line, column = token.line or 1, token.column or 1
    return Span(line, column, line, column + len(token))


@v_args(inline=True)
class Builder(Transformer[Token, syntax.Contract]):
    def start(
        self,
        keyword: Token,
        name: Name,
        holdings: Names | None,
        fields: tuple[syntax.Field, ...] | None,
        init: Name | None,
        agreement: syntax.Agreement,
        *functions: syntax.Function,
    ) -> syntax.Contract:
        span = span_of(keyword).through(agreement.state.span)
        return syntax.Contract(name, holdings or (), fields or (), init, agreement, functions, span)

    def assets(self, _keyword: Token, *holdings: Name) -> Names:
        return holdings

    def holding(self, name: Name, _ledger: Name | None) -> Name:
        return name

    def fields(self, _keyword: Token, *fields: syntax.Field) -> tuple[syntax.Field, ...]:
        return fields

    def field(self, name: Name, initial: syntax.Literal | None) -> syntax.Field:
        return syntax.Field(name, initial)

    def negative_number(self, sign: Token, digits: Token) -> syntax.Literal:
        return syntax.Literal("number", f"-{digits}", span_of(sign).through(span_of(digits)))

    def init(self, _keyword: Token, state: Name) -> Name:
        return state

    def agreement(self, _keyword: Token, parties: Names, listed: Any, *rest: Any) -> syntax.Agreement:
        return syntax.Agreement(parties, listed, consents=rest[:-1], state=rest[-1])

    def listed_terms(self, opening: Token, terms: Names | None, closing: Token) -> tuple[Names, Span]:
        return terms or (), span_of(opening).through(span_of(closing))

    def consent(self, parties: Names, terms: Names) -> tuple[Names, Names]:
        return parties, terms

    def function(
        self,
        starts: tuple[Token | None, Names],
        callers: Names | None,
        name: Name,
        head: tuple[Names, Names, Expr | None] | None,
        block: ClosedBlock,
        target: Name,
    ) -> syntax.Function:
        tilde, states = starts
        span = (span_of(tilde) if tilde else states[0].span).through(target.span)
        values, payments, guard = head or ((), (), None)
        body, end = block
        return syntax.Function(states, bool(tilde), callers, name, values, payments, guard, body, target, end, span)

    def starts(self, tilde: Token | None, *states: Name) -> tuple[Token | None, Names]:
        return tilde, states

    def callers(self, callers: Names | Token) -> Names | None:
        return None if isinstance(callers, Token) else callers

    def head(self, parameters: tuple[Names, Names], *bracketed_guard: Any) -> tuple[Names, Names, Expr | None]:
        return *parameters, bracketed_guard[1]

    def parameters(self, values: Names, payments: Names | None) -> tuple[Names, Names]:
        return values, payments or ()

    def only_payments(self, payments: Names) -> tuple[Names, Names]:
        return (), payments

    def values(self, names: Names | None) -> Names:
        return names or ()

    payments = values

    def block(self, *parts: Any) -> ClosedBlock:
        return parts[:-1], span_of(parts[-1])

    def move(self, amount: Expr, first: Name, second: Name | None) -> syntax.Move:
        source, target = (first, second) if second else (None, first)
        return syntax.Move(amount, source, target, amount.span.through(target.span))

    def send(self, value: Expr, targets: Names | Token) -> syntax.Send:
        if isinstance(targets, Token):
            return syntax.Send(value, None, value.span.through(span_of(targets)))
        return syntax.Send(value, targets, value.span.through(targets[-1].span))

    def conditional(
        self, keyword: Token, condition: Expr, then: ClosedBlock, otherwise: ClosedBlock | syntax.Conditional | None
    ) -> syntax.Conditional:
        if isinstance(otherwise, syntax.Conditional):
            otherwise = (otherwise,), otherwise.span
        block, end = otherwise or ((), then[1])
        return syntax.Conditional(condition, then[0], block, span_of(keyword).through(end))

    def event(self, deadline: Expr, state: Name, block: ClosedBlock, target: Name) -> syntax.Event:
        return syntax.Event(deadline, state, block[0], target, deadline.span.through(target.span))

    def binary(self, left: Expr, operator: Token, right: Expr) -> syntax.Binary:
        return syntax.Binary(_SPELLINGS.get(operator, str(operator)), left, right, left.span.through(right.span))

    def unary(self, operator: Token, operand: Expr) -> syntax.Unary:
        return syntax.Unary(str(operator), operand, span_of(operator).through(operand.span))

    def bracketed(self, opening: Token, inner: Expr, closing: Token) -> Expr:
        return replace(inner, span=span_of(opening).through(span_of(closing)))

    def now(self, keyword: Token) -> syntax.Now:
        return syntax.Now(span_of(keyword))

    def literal(self, token: Token) -> syntax.Literal:
        return syntax.Literal(_KINDS.get(token.type, token.type.lower()), str(token), span_of(token))

    def name(self, token: Token) -> Name:
        return Name(str(token), span_of(token))

    def names(self, *names: Name) -> Names:
        return names

    def state(self, at: Token, name: Name) -> Name:
        return Name(name.text, span_of(at).through(name.span))
