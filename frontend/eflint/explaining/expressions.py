"""Why an expression has its value: reasons that together settle it. `Not`, `&&` and `||` only choose among them."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace

from .. import terms as t
from ..meaning.knowledge import Knowledge
from ..meaning.limits import MissingInput
from ..terms import Value
from .scope import Scope, equality, is_implicit
from .tree import MAX_CASES, Node, few
from .wording import binding_of, names_of, never, quoted, truth, value_of

Variables = Sequence[t.Variable]
Terms = Sequence[t.Term]


class Expressions(ABC):
    def __init__(self, knowledge: Knowledge) -> None:
        self.knowledge, self.extents = knowledge, knowledge.extents

    @abstractmethod
    def tested(self, scope: Scope, word: str, name: str, instance: Value) -> Node:
        """`Holds`, `Enabled` or `Violated`, whichever way it comes out."""

    @abstractmethod
    def ill_formed(self, scope: Scope, name: str, instance: Value) -> Iterator[Node]: ...

    @abstractmethod
    def no_binding(self, scope: Scope, variables: Variables, conditions: Terms) -> Iterator[Node]:
        """Why none meets all the conditions."""

    def grounds(self, scope: Scope, term: t.Term) -> Iterator[Node]:
        value = scope.value(term)
        if isinstance(value, MissingInput):
            yield self.missing(value)
        elif isinstance(term, t.Logic):
            for each in self._deciding(scope, term, value):
                yield from self.grounds(scope, each)
        elif value is None:
            yield from self._no_value(scope, term)
        elif isinstance(term, t.Test):
            yield self.tested(scope, term.word, term.type, scope.value(term.operand))
            yield from self.grounds(scope, term.operand)
        elif isinstance(term, t.Compare):
            yield self._comparison(scope, term, value)
        elif isinstance(term, t.Binder):
            yield from self._binder(scope, term, value)
        elif isinstance(term, t.Literal) and isinstance(value, bool):
            yield Node(f"`{value}` is always {truth(value)}", scope.at(term))
        else:
            yield from self.all_grounds(scope, t.parts_of(term))

    def all_grounds(self, scope: Scope, terms: Terms) -> Iterator[Node]:
        for each in terms:
            yield from self.grounds(scope, each)

    def missing(self, missing: MissingInput) -> Node:
        text = self.knowledge.in_words(missing) + ("" if missing.instance is None else f": `{missing.type}` is open")
        return Node(f"input is missing, as {text}", self.extents[missing.type].type.place)

    def _deciding(self, scope: Scope, term: t.Logic, value: bool | None) -> Terms:
        if value is (term.operator == "&&"):
            return term.operands
        early = (each for each in term.operands if value and scope.is_met(each) and scope.was_met(each))
        return [next(early, None) or next(each for each in term.operands if scope.value(each) is value)]

    def _no_value(self, scope: Scope, term: t.Term) -> Iterator[Node]:
        if isinstance(term, t.When):
            yield from self.grounds(scope, term.value if scope.is_met(term.condition) else term.condition)
            return
        parts, text = t.parts_of(term), f"{quoted(scope, term)} has no value"
        if lacking := [each for each in parts if scope.value(each) is None]:
            is_silent = isinstance(term, t.Test) and isinstance(term.operand, t.Construct)
            node = Node(
                f"{text}, since a part of it has none", scope.at(term), None, lambda: self.grounds(scope, lacking[0])
            )
            yield from self.grounds(scope, lacking[0]) if is_silent else [node]
        elif isinstance(term, t.Construct):
            instance = tuple(map(scope.value, parts))
            text = f"{self.knowledge.show(term.type, instance)} is ill formed, so it has no value"
            yield Node(text, scope.at(term), None, lambda: self.ill_formed(scope, term.type, instance))
        else:
            yield Node(f"{text}, since it divides by zero", scope.at(term), None, lambda: self.grounds(scope, parts[1]))

    def _comparison(self, scope: Scope, term: t.Compare, value: bool) -> Node:
        sides = term.left, term.right
        left, right = (value_of(scope, each, scope.value(each)) for each in sides)
        written, filled = quoted(scope, term), f"`{left} {term.operator} {right}`"
        text = f"{written}{'' if written == filled else f', here {filled},'} is {truth(value)}"
        return Node(text, scope.at(term), None, lambda: self.all_grounds(scope, sides))

    def _binder(self, scope: Scope, term: t.Binder, value: Value) -> Iterator[Node]:
        if term.word == "Exists":
            scope, term = scope.settled(term.variables), replace(term, variables=(*scope.choices(term.variables),))
        variables, place = term.variables, scope.at(term)
        if not variables:
            yield from self.grounds(scope, term.body)
        elif term.word == "Exists" and value:
            case = scope.witness(variables, [term.body]) or scope.bindings(variables, [term.body], 1)[0]
            text = "" if is_implicit(term) else f"{quoted(scope, term)} is true, "
            yield self._case(case, term, [term.body], text + binding_of(case, variables, "for instance with "))
        elif term.word == "Exists":
            yield self._nothing(scope, term)
        elif term.word == "Forall" and not value:
            claim, guards = t.unguarded(term.body)
            case = scope.bindings(variables, [*guards, t.Not(claim, term.span)], 1)[0]
            text = f"{quoted(scope, term)} is false, {binding_of(case, variables, 'for instance with ')}"
            yield self._case(case, term, [*guards, t.Not(claim, term.span)], text)
        else:
            text = f"{quoted(scope, term)} is {'true' if value is True else value_of(scope, term, value)}"
            yield Node(text, place, None, lambda: few(self._cases(scope, term, value), "cases"))

    def _nothing(self, scope: Scope, term: t.Binder) -> Node:
        text = never(scope, term.variables, term.body)

        def because() -> Iterator[Node]:
            for each in self.no_binding(scope, term.variables, [term.body]):
                yield from [each] if each.text != text else each.because() if each.because else ()

        return Node(text, scope.at(term), None, because)

    def _cases(self, scope: Scope, term: t.Binder, total: Value) -> Iterator[Node]:
        """Of a true `Forall`, or an aggregate. For `Max` and `Min`, those that give the result."""
        body, guards = t.unguarded(term.body)
        counts = equality(body, total) if term.word in ("Max", "Min") else t.Compare("==", body, body, body.span)
        cases = scope.bindings(term.variables, [*guards, counts], MAX_CASES + 1)
        for case in cases:
            gives = (
                "" if term.word in ("Forall", "Count") else f", the value is {value_of(case, body, case.value(body))}"
            )
            yield self._case(case, term, [*guards, body], binding_of(case, term.variables) + gives)
        if cases:
            return
        for case in (valueless := scope.bindings(term.variables, guards, MAX_CASES + 1)):
            yield self._case(case, term, [body], f"{binding_of(case, term.variables)}, it has no value and is skipped")
        if not valueless:
            text = f"it applies to no {names_of(term.variables)}"
            yield Node(text, scope.at(term), None, lambda: self.no_binding(scope, term.variables, guards))

    def _case(self, scope: Scope, term: t.Binder, parts: Terms, text: str) -> Node:
        return Node(text, scope.at(term), None, lambda: self.premises(scope, term.variables, parts))

    def premises(self, scope: Scope, variables: Variables, parts: Terms) -> Iterator[Node]:
        """A variable of an infinite type stands for a true fact (D3). That is said unless a premise names the value."""
        conditions, named = t.conjuncts(parts), set[t.Variable]()
        for test in (each for each in conditions if isinstance(each, t.Test)):
            operands = test.operand.arguments if isinstance(test.operand, t.Construct) else [test.operand]
            named.update(each.variable for each in operands if isinstance(each, t.Use))
        for each in variables:
            if each not in named and not self.extents[each.type].type.is_finite:
                yield self.tested(replace(scope, moment=None), "In range", each.type, scope.env[each])
        yield from self.all_grounds(scope, conditions)
