"""Expressions and items, by precedence."""

from ..mistakes import MAX_NESTING
from . import syntax
from .cursor import Cursor

_COMPARING, _UNARY = 4, 7
_LEVELS = {"When": 1, "||": 2, "&&": 3, "+": 5, "-": 5, "*": 6, "/": 6, "%": 6}
_LEVELS |= dict.fromkeys(("==", "!=", "<", "<=", ">", ">="), _COMPARING)
_PREFIXES = {"!": "Not", "Not": "Not", "Holds": "Holds", "Enabled": "Enabled", "Violated": "Violated", "-": "-"}
_AGGREGATES = ("Count", "Sum", "Max", "Min")
STARTS_OF_EXPRESSIONS = frozenset(
    {"name", "int", "string", "True", "False", "Current Time", "(", *_PREFIXES, *_AGGREGATES}
)


class ExpressionParser(Cursor):
    depth = 0

    def item(self) -> syntax.Expr:
        if self.next.kind == "(" and self.ahead() == "Foreach":
            return self._binder()
        return self.expression()

    def expression(self, loosest: int = 1) -> syntax.Expr:
        depth, first = self.depth, self.next.span
        left, last = self._unary(), ""
        while (level := _LEVELS.get(self.next.kind, 0)) >= loosest:
            if level == _COMPARING == _LEVELS.get(last):
                raise self.mistake("comparisons cannot be chained", self.next.span, "join them with `&&`")
            operator = self.advance().kind
            if isinstance(left, syntax.Operation) and operator == last and operator in ("&&", "||"):
                left.operands.append(self.expression(level + 1))
                left.span = self.since(first)
            else:
                self._go_deeper()
                left = syntax.Operation(operator, [left, self.expression(level + 1)], self.since(first))
            last = operator
        self.depth = depth
        return left

    def _go_deeper(self) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            message = f"brackets and operators nest more than {MAX_NESTING} deep"
            raise self.mistake(message, self.next.span, "derive a part of it as a fact of its own", "too-deep")

    def _unary(self) -> syntax.Expr:
        first = self.next
        self._go_deeper()
        if first.kind in _PREFIXES:
            self.advance()
            return syntax.Operation(_PREFIXES[first.kind], [self.expression(_UNARY)], self.since(first.span))
        operand = self._primary()
        while self.skip("projection"):
            self._go_deeper()
            is_bracketed, field = self.skip("("), self.variable()
            if is_bracketed:
                self.take(")")
            operand = syntax.Projection(operand, field, self.since(first.span))
        return operand

    def _primary(self) -> syntax.Expr:
        kind, first = self.next.kind, self.next.span
        if kind == "name":
            return self._application() if self.ahead() == "(" else self.variable()
        if kind in ("string", "int"):
            return syntax.Literal(self.string() if kind == "string" else self.integer(), first)
        if kind in ("True", "False"):
            return syntax.Literal(self.advance().kind == "True", first)
        if kind == "(":
            return self._bracketed()
        if kind in _AGGREGATES:
            self.advance()
            if self.next.kind != "(" or self.ahead() != "Foreach":
                raise self.unexpected("`(Foreach`", f"write `{kind}(Foreach x: …)`")
            inner = self._binder()
            return syntax.Binder(kind, inner.variables, inner.body, self.since(first))
        if kind == "Current Time":
            help = "keep the time in a `Var`, which an event moves on"
            raise self.mistake("`Current Time` is not supported", first, help, "unsupported-time")
        raise self.unexpected("an expression")

    def _bracketed(self) -> syntax.Expr:
        if self.ahead() in ("Exists", "Forall"):
            return self._binder()
        self.advance()
        if self.next.kind == "Foreach":
            raise self.unexpected(
                "an expression", "`Foreach` yields many values; to test them, use `Exists` or `Forall`"
            )
        inner = self.expression()
        self.take(")")
        return inner

    def _binder(self) -> syntax.Binder:
        self._go_deeper()
        first, word, variables = self.advance().span, self.advance().kind, self.several(self.variable)
        self.take(":", "`,` or `:`")
        body = self.item() if word == "Foreach" else self.expression()
        self.take(")")
        self.depth -= 1
        return syntax.Binder(word, variables, body, self.since(first))

    def _application(self) -> syntax.Application:
        name, arguments, labels = self.name(), list[syntax.Expr](), list[syntax.Name]()
        self.advance()
        by_name = self.next.kind == "name" and self.ahead() == "="
        while self.next.kind != ")":
            if arguments:
                self.take(",", "`,` or `)`")
            if by_name != (self.next.kind == "name" and self.ahead() == "="):
                raise self.mistake("either every argument has a name, or none has", self.next.span)
            if by_name:
                labels.append(self.variable())
                self.advance()
            arguments.append(self.expression())
        self.advance()
        return syntax.Application(name, arguments, labels, self.since(name.span))
