"""Rules, their deadlines, and breaches."""

from abc import ABC
from dataclasses import replace
from functools import partial

from indenture.support.source import Span

from ..mistakes import Mistake
from ..terms import Breach, Definition, Rule, Term, Variable
from ..text import syntax
from ..text.operators import SPELLINGS
from ..text.syntax import Expr
from ..types import BOOLEAN, DEONTIC, FUNCTION, NUMBER, STRING, Applied, Type, arguments_of
from .mixfix import means_nothing
from .overloads import Choice, Option, Options
from .patterns import PatternChecker
from .scopes import Rank, Scope


class RuleChecker(PatternChecker, ABC):
    has_anchors = False

    def party_and_action(self, needed: Type, span: Span, scope: Scope) -> tuple[Type, Type]:
        party, action = self.unifier.fresh(), self.unifier.fresh()
        self.require(Applied(DEONTIC, (party, action)), needed, span, scope)
        return party, action

    def _optional(self, expr: Expr | None, needed: Type, scope: Scope) -> Term | None:
        return None if expr is None else self.term(expr, needed, scope)

    def breach(self, written: syntax.Breach, needed: Type, scope: Scope) -> Term:
        party, _ = self.party_and_action(needed, written.span, scope)
        parts = self._optional(written.party, party, scope), self._optional(written.reason, STRING, scope)
        return Breach(written.span, scope.source, *parts)

    def rule(self, written: syntax.Rule, needed: Type, scope: Scope) -> Term:
        (party, action), bound = self.party_and_action(needed, written.heading, scope), list[Variable]()
        who, what = self.term(written.party, party, scope), self.action(written.action, action, scope, bound)
        rule = Rule(written.span, scope.source, written.heading, who, written.modal, what)
        matched = self.with_variables(scope, bound)
        rule.guard = self._optional(written.guard, BOOLEAN, matched)
        self._deadline(rule, written, action, scope)
        if written.modal == "SHANT":
            matched = replace(matched, unmatched=matched.unmatched | set(bound))
        rule.hence, rule.lest = (
            self._optional(written.hence, needed, matched),
            self._optional(written.lest, needed, scope),
        )
        return rule

    def _deadline(self, rule: Rule, written: syntax.Rule, action: Type, scope: Scope) -> None:
        length, anchor = written.within, written.anchor
        if length is not None and anchor is None:
            length, anchor = self._without_anchor(length, scope)
        inner = replace(scope, is_a_deadline=True)
        rule.length, rule.since = self._optional(length, NUMBER, inner), self._optional(written.before, NUMBER, inner)
        if anchor is not None:
            type_, self.has_anchors = self.unifier.fresh(), True
            term = self.term(anchor, type_, scope)
            if arguments_of(type_, FUNCTION):
                raise Mistake("type-mismatch", "an anchor is a time, or one action with all its fields", anchor.span)
            options = Options([Option(NUMBER, "since"), Option(action, "anchor")])
            adopt = partial(_set, rule, term)
            self.overloads.add(Choice("OF", anchor.span, scope.source, type_, options, adopt, _time_first))

    def _without_anchor(self, length: Expr, scope: Scope) -> tuple[Expr, Expr | None]:
        """`grace OF notice` was read as a call, and is one only if `grace` takes arguments."""
        if isinstance(length, syntax.Operation) and length.operator in (*SPELLINGS, "IF"):
            last, anchor = self._without_anchor(length.operands[-1], scope)
            return replace(length, operands=[*length.operands[:-1], last], span=length.span.through(last.span)), anchor
        is_call = isinstance(length, syntax.Apply) and length.has_of and len(length.arguments) == 1
        if is_call and isinstance(length, syntax.Apply) and not self._takes_arguments(length.name, scope):
            return length.name, length.arguments[0]
        return length, None

    def is_a_count_of_days(self, name: syntax.Name, argument: str, scope: Scope) -> bool:
        """`n days` was read as a call, because something else in the file is named `days`."""
        is_possible = scope.is_a_deadline and means_nothing(syntax.Name(argument, name.span), scope)
        return is_possible and not self._takes_arguments(name, scope)

    def _takes_arguments(self, name: syntax.Name, scope: Scope) -> bool:
        """A field counts only if nothing else has its name."""
        meanings = self.meanings(name, scope.terms(name), scope).all
        defined = [
            each for each in meanings if isinstance(each.meaning.thing, Definition) and not each.meaning.is_field
        ]
        return any(arguments_of(each.type, FUNCTION) for each in defined or meanings)


def _set(rule: Rule, term: Term, part: str) -> None:
    setattr(rule, part, term)


def _time_first(part: str) -> tuple[Rank, int]:
    return (0, 0), part == "anchor"
