"""Expressions. Each is checked against the type that its place needs, and becomes a term."""

from ..mistakes import MAX_DEPTH, Mistake
from ..terms import Bind, Call, Consider, Constant, Fork, If, Lambda, Let, Term, Use, Variable
from ..text import syntax
from ..text.syntax import Expr, Name, Operation
from ..types import BOOLEAN, NUMBER, STRING, Type, arguments_of, function
from .mixfix import as_calls
from .rules import RuleChecker
from .scopes import Scope


class Checker(RuleChecker):
    def __init__(self, counts_days: bool) -> None:
        super().__init__()
        self._counts_days = counts_days
        self.considered: list[tuple[Consider, bool]] = []  # Each, and whether it should have every case.

    def term(self, expr: Expr, needed: Type, scope: Scope) -> Term:
        self.depth += 1
        if self.depth > MAX_DEPTH // 2:
            message = f"more than {MAX_DEPTH // 2:,} operators and definitions wait on one another here"
            raise Mistake("too-deep", message, expr.span)
        found = self._term(expr, needed, scope)
        self.depth -= 1
        return found

    def _term(self, expr: Expr, needed: Type, scope: Scope) -> Term:  # noqa: C901 (one case a node)
        match expr:
            case Name():
                return self.use(expr, scope.terms(expr), needed, scope)
            case syntax.Literal():
                self.require(STRING if isinstance(expr.value, str) else NUMBER, needed, expr.span, scope)
                return Constant(expr.span, scope.source, expr.value)
            case syntax.Apply(name, [Name(text)]) if self.is_a_count_of_days(name, text, scope):
                return self._days(Operation("days", [name], expr.span), needed, scope)
            case syntax.Apply():
                return self.call(expr.name, scope.terms(expr.name), expr.arguments, expr.span, needed, scope)
            case Operation():
                return self._operation(expr, needed, scope)
            case syntax.Group():
                inner = self.term(expr.inner, needed, scope)
                inner.span = inner.span if isinstance(inner, Use | Constant) else expr.span
                return inner
            case syntax.Project():
                return self.projection(expr, needed, scope)
            case syntax.With():
                return self.call_by_names(expr, needed, scope)
            case syntax.Mixfix():
                return self.term(as_calls(expr, scope), needed, scope)
            case syntax.Consider():
                return self._consider(expr, needed, scope)
            case syntax.Let():
                within, definitions = self.with_definitions(expr.definitions, scope)
                return Let(expr.span, scope.source, definitions, self.term(expr.body, needed, within))
            case syntax.Lambda():
                return self._lambda(expr, needed, scope)
            case syntax.Rule():
                return self.rule(expr, needed, scope)
            case syntax.Breach():
                return self.breach(expr, needed, scope)

    def _lambda(self, expr: syntax.Lambda, needed: Type, scope: Scope) -> Term:
        parameters, result = self.variables_of(expr.parameters, scope), self.unifier.fresh()
        self.require(function(*(each.type for each in parameters), result), needed, expr.span, scope)
        body = self.term(expr.body, result, self.with_variables(scope, parameters))
        return Lambda(expr.span, scope.source, parameters, body)

    def _consider(self, expr: syntax.Consider, needed: Type, scope: Scope) -> Term:
        type_ = self.unifier.fresh()
        found = Consider(expr.span, scope.source, self.term(expr.subject, type_, scope), [])
        for written, body, span in expr.arms:
            bound: list[Variable] = []
            anything = Bind(span, scope.source, Variable("", type_))
            pattern = self.pattern(written, type_, scope, bound) if written else anything
            found.arms.append((pattern, self.term(body, needed, self.with_variables(scope, bound))))
        self.considered.append((found, scope.wants_every_case))
        return found

    def _operation(self, expr: Operation, needed: Type, scope: Scope) -> Term:
        operator, operands, place = expr.operator, expr.operands, (expr.span, scope.source)
        if operator in ("AND", "OR", "NOT", "IMPLIES", "UNLESS"):
            return self._logic(expr, needed, scope)
        if operator == "IF":
            condition = self.term(operands[0], BOOLEAN, scope)
            return If(*place, condition, self.term(operands[1], needed, scope), self.term(operands[2], needed, scope))
        if operator in ("RAND", "ROR"):
            self.party_and_action(needed, expr.span, scope)
            return Fork(*place, operator == "RAND", *[self.term(each, needed, scope) for each in operands])
        if operator in ("LIST", "CONCAT"):
            return self._items(expr, needed, scope)
        if operator == "days":
            return self._days(expr, needed, scope)
        if operator == "EVENT" and (sides := arguments_of(needed, self.built_ins.types[operator][0].thing)):
            event = Use(*place, self.built_in(operator)[0].thing)  # The short way, for a long trace.
            return Call(*place, event, self._terms(operands, (*sides, NUMBER), scope))
        candidates = self.built_in(operator if operator == "EVENT" else f"_{operator}")
        return self.call(Name(operator, expr.span), candidates, operands, expr.span, needed, scope)

    def _days(self, expr: Operation, needed: Type, scope: Scope) -> Term:
        if not self._counts_days:
            message = "in a deadline `days` means units of time, and the option `unit` makes those shorter than a day"
            self.warn("days-are-units", message, expr.span, scope.source, "define it, as in `n days MEANS n * 24`")
        return self.term(expr.operands[0], needed, scope)

    def _logic(self, expr: Operation, needed: Type, scope: Scope) -> Term:
        self.require(BOOLEAN, needed, expr.span, scope)
        place = expr.span, scope.source
        true, false = Constant(*place, True), Constant(*place, False)
        inert = {"AND": true, "OR": false}.get(expr.operator)
        sides = [inert if inert and _is_text(each) else self.term(each, BOOLEAN, scope) for each in expr.operands]
        branches: dict[str, tuple[Term, Term]] = {
            "AND": (sides[-1], false),
            "OR": (true, sides[-1]),
            "NOT": (false, true),
            "IMPLIES": (sides[-1], true),
            "UNLESS": (If(*place, sides[-1], false, true), false),
        }
        return If(*place, sides[0], *branches[expr.operator])

    def _items(self, expr: Operation, needed: Type, scope: Scope) -> Term:
        place, is_list = (expr.span, scope.source), expr.operator == "LIST"
        empty, join = self.built_in("EMPTY")[0], self.built_in("_FOLLOWED BY" if is_list else "_CONCAT")[0]
        whole = self.unifier.instance(self.scheme_of(empty)) if is_list else STRING
        self.require(whole, needed, expr.span, scope)
        [item] = arguments_of(whole, self.built_ins.types["LIST"][0].thing) or [STRING]
        found: Term = Use(*place, empty.thing) if is_list else Constant(*place, "")
        for each in reversed([self.term(each, item, scope) for each in expr.operands]):
            found = Call(*place, Use(*place, join.thing), [each, found])
        return found


def _is_text(operand: Expr) -> bool:
    while isinstance(operand, syntax.Group):
        operand = operand.inner
    return isinstance(operand, syntax.Literal) and isinstance(operand.value, str)
