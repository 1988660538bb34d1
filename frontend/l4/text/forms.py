"""The constructs that a keyword opens, rules among them, and patterns."""

from indenture.support.diagnostics import Diagnostics
from indenture.support.source import Span

from ..mistakes import Mistake
from . import syntax
from .cursor import LEFT_EDGE, Margin, margin_of
from .expressions import DAYS, STARTS_AN_ATOM, ExpressionParser
from .lexer import Token
from .syntax import Expr, Modal, Operation, Pattern

_STARTS_A_PATTERN = (*STARTS_AN_ATOM, "EXACTLY")
_NEEDS_EXACTLY = "to compare with a value that is worked out, write `EXACTLY` before it"
_CLAUSES = ("PROVIDED", "WITHIN", "BEFORE", "HENCE", "LEST")


class FormParser(ExpressionParser):
    def __init__(self, tokens: list[Token], diagnostics: Diagnostics) -> None:
        super().__init__(tokens, diagnostics)
        self.forms = {
            "NOT": self._not,
            "IF": self._if,
            "BRANCH": self._branch,
            "CONSIDER": self._consider,
            "LET": self._let,
            "GIVEN": self._lambda,
            "LIST": self._items,
            "CONCAT": self._items,
            "PARTY": self._rule_or_event,
            "AT": self._dated_event,
            "BREACH": self._breach,
        }

    def _after(self, keyword: str, margin: Margin) -> Expr:
        self.take(keyword)
        return self.expression(margin)

    def _not(self) -> Expr:
        first = self.token
        return Operation("NOT", [self._after("NOT", margin_of(first))], self.since(first))

    def _if(self) -> Expr:
        first = self.token
        parts = [self._after(keyword, margin_of(first)) for keyword in ("IF", "THEN", "ELSE")]
        return Operation("IF", parts, self.since(first))

    def _branch(self) -> Expr:
        first, arms = self.advance(), []
        while self.token.kind == "IF":
            arms.append([self._after(keyword, margin_of(first)) for keyword in ("IF", "THEN")])
        self.take("OTHERWISE", "`IF` or `OTHERWISE`")
        found = self.expression(margin_of(first))
        for arm in reversed(arms):
            found = Operation("IF", [*arm, found], self.since(first))
        return found

    def _consider(self) -> Expr:
        first = self.token
        subject = self._after("CONSIDER", margin_of(first))
        arms = self.block(self._arm, lambda ahead: self.ahead(ahead) in ("WHEN", "OTHERWISE"))
        return syntax.Consider(subject, arms, self.since(first))

    def _arm(self) -> tuple[Pattern | None, Expr, Span]:
        first = self.token
        if first.kind == "OTHERWISE":
            return None, self._after("OTHERWISE", margin_of(first)), first.span
        self.take("WHEN", "`WHEN` or `OTHERWISE`")
        pattern = self._pattern(margin_of(first))
        return pattern, self._after("THEN", margin_of(first)), pattern.span

    def _let(self) -> Expr:
        first, definitions = self.advance(), []
        while self.token.kind == "name":
            start, head = self.token, self.head()
            if not self.skip("IS", "BE", "MEAN", "MEANS", "="):
                raise self.unexpected("`IS`, `BE` or `MEANS`")
            with self.shadowing(head[1:]):
                body = self.expression(margin_of(first))
            definitions.append(syntax.Definition(syntax.Signature(), head, [], body, self.since(start)))
        with self.shadowing(each.head[0] for each in definitions):
            return syntax.Let(definitions, self._after("IN", margin_of(first)), self.since(first))

    def _lambda(self) -> Expr:
        first, parameters = self.advance(), self.parameters()
        with self.shadowing(each.name for each in parameters):
            return syntax.Lambda(parameters, self._after("YIELD", margin_of(first)), self.since(first))

    def _items(self) -> Expr:
        first = self.advance()
        margin = margin_of(first) if self.is_on_the_same_line() else Margin(max(1, self.token.column - 1))
        if first.kind == "LIST" and not (self.starts_expression(0) and self.is_right_of(margin)):
            return Operation("LIST", [], first.span)
        items = self.block(lambda: self.expression(margin), self.starts_expression)
        return Operation(first.kind, items, self.since(first))

    # Rules and events

    def _breach(self) -> Expr:
        first = self.advance()
        party, reason = [self.expression(margin_of(first)) if self.skip(word) else None for word in ("BY", "BECAUSE")]
        return syntax.Breach(party, reason, self.since(first))

    def _dated_event(self) -> Expr:
        first = self.token
        time, party, action = [self._after(keyword, LEFT_EDGE) for keyword in ("AT", "PARTY", "DOES")]
        return Operation("EVENT", [party, action, time], self.since(first))

    def _rule_or_event(self) -> Expr:
        first, index = self.advance(), self.at
        party = self.expression(LEFT_EDGE)
        if self.skip("DOES"):
            return self.event(first, party, self.expression(LEFT_EDGE))
        if self.tokens[index].column <= first.column:
            self.move_to(index)
            self.require_right_of(margin_of(first))
        return self._rule(first, party)

    def event(self, first: Token, party: Expr, action: Expr) -> Expr:
        return Operation("EVENT", [party, action, self._after("AT", LEFT_EDGE)], self.since(first))

    def _rule(self, first: Token, party: Expr) -> Expr:
        margin = margin_of(first)
        rule = syntax.Rule(party, self._modal(), self._pattern(margin), first.span, first.span)
        with self.shadowing(_names_in(rule.action)):
            rule.guard = self._clause("PROVIDED", first)
            self._deadline(rule, first)
            rule.heading = self.since(first)
            rule.hence = self._clause("HENCE", first)
        rule.lest = self._clause("LEST", first)
        rule.span = self.since(first)
        return rule

    def _modal(self) -> Modal:
        modals: dict[str, Modal] = {"MUST": "MUST", "MAY": "MAY", "SHANT": "SHANT", "DO": "DO"}
        if self.token.kind not in modals:
            raise self.unexpected("`MUST`, `MAY`, `SHANT`, `DO` or `DOES`")
        modal = modals[self.advance().kind]
        if modal == "MUST" and self.skip("NOT"):
            modal = "SHANT"
        if modal == "MAY" and self.token.kind == "NOT":
            raise self.wanting("an action", "a prohibition is `MUST NOT` or `SHANT`")
        if modal != "DO":
            self.skip("DO")
        return modal

    def _clause(self, keyword: str, party: Token) -> Expr | None:
        if self.token.kind != keyword:
            return None
        if self.token.column < party.column:
            self.diagnostics.warning(
                "captured-clause",
                f"this `{keyword}` belongs to the rule on line {party.span.line}, though it stands left of that rule",
                self.token.span,
                "if it is for an outer rule, put the inner one in brackets; if not, indent it",
                (party.span, "the rule that takes it"),
            )
        return self._after(keyword, margin_of(party))

    def _deadline(self, rule: syntax.Rule, party: Token) -> None:
        outer, self.mixwords = self.mixwords, dict.fromkeys(self.free_days, False) | self.mixwords
        self.units = DAYS
        try:
            rule.within = self._clause("WITHIN", party)
            if rule.within is not None and self.token.kind == "OF":
                rule.anchor = self._after("OF", margin_of(party))
            rule.before = None if rule.within else self._clause("BEFORE", party)
        finally:
            self.mixwords, self.units = outer, ()
        if self.token.kind in ("WITHIN", "BEFORE"):
            raise Mistake("syntax", "a rule has only one deadline", self.token.span, "join two rules with `RAND`")

    def out_of_order(self) -> Mistake | None:
        if self.token.kind not in _CLAUSES:
            return None
        help = "a rule has `PROVIDED`, a deadline, `HENCE` and `LEST` in that order, each at most once"
        return Mistake("syntax", f"no open rule can take this `{self.token.kind}`", self.token.span, help)

    # Patterns

    def _pattern(self, margin: Margin) -> Pattern:
        first = self.token
        if first.kind in _STARTS_A_PATTERN:
            self.require_right_of(margin)
        self.go_deeper()
        found = self._applied_pattern() if first.kind == "name" else self._pattern_atom()
        if self.skip("FOLLOWED"):
            self.take("BY")
            found = syntax.Shape(None, [found, self._pattern(margin)], self.since(first))
        self.come_back()
        return found

    def _applied_pattern(self) -> Pattern:
        first, name, parts = self.token, self.qualified_name(), list[Pattern]()
        if self.skip("OF"):
            parts = self.block(lambda: self._pattern(margin_of(first)), lambda at: self.ahead(at) in _STARTS_A_PATTERN)
        else:
            while self.token.kind in _STARTS_A_PATTERN and self.is_right_of(margin_of(first)):
                parts.append(self._pattern_atom())
        return syntax.Shape(name, parts, self.since(first))

    def _pattern_atom(self) -> Pattern:
        first = self.token
        if first.kind in ("number", "string"):
            literal = self.literal()
            if self.token.kind == "%":
                raise self.wanting("the end of the pattern", _NEEDS_EXACTLY)
            return syntax.Exactly(literal, first.span)
        if first.kind == "name":
            return syntax.Shape(self.qualified_name(), [], self.since(first))
        if first.kind == "EXACTLY":
            return syntax.Exactly(self._after("EXACTLY", LEFT_EDGE), self.since(first))
        self.take("(", "a name, a number, a string or `EXACTLY`")
        inner = self._pattern(LEFT_EDGE)
        if self.token.kind in ("+", "-", "*", "/", "'s", "PLUS", "MINUS", "TIMES", "DIVIDED", "WITH"):
            raise self.wanting("`)`", _NEEDS_EXACTLY)
        self.close_bracket(first)
        return inner


def _names_in(pattern: Pattern) -> list[syntax.Name]:
    if isinstance(pattern, syntax.Exactly):
        return []
    own = [pattern.name] if pattern.name and not pattern.parts else []
    return own + [name for part in pattern.parts for name in _names_in(part)]
