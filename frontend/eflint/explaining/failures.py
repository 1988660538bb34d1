"""Why no binding meets some conditions: how far each gets, in the order that they are written."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

from .. import terms as t
from ..meaning.limits import MissingInput
from ..terms import Value
from .expressions import Expressions, Terms, Variables
from .scope import Scope
from .tree import MAX_CASES, Node, few
from .wording import binding_of, instance_of, never, quoted, value_of


def used_in(terms: Terms, variables: Variables) -> list[t.Variable]:
    used = {variable for each in terms for variable in t.free_in(each)}
    return [each for each in variables if each in used]


def _is_about(condition: t.Term, variable: t.Variable) -> bool:
    return isinstance(condition, t.Test) and condition.type == variable.type


class Failures(Expressions):
    def no_binding(self, scope: Scope, variables: Variables, conditions: Terms) -> Iterator[Node]:
        scope = replace(scope, moment=None).settled(variables)
        variables, conditions = scope.unbound(variables), t.conjuncts(conditions)
        for each in conditions:
            if not used_in([each], variables) and not scope.is_met(each):
                yield from self.grounds(scope, each)
                return
        conditions = [each for each in conditions if used_in([each], variables)]
        misses = list(few(self._near_misses(scope, variables, conditions[:1]), "instances"))
        if empty := next((each for each in variables if not scope.bindings([each], [], 1)), None):
            yield self._empty(scope, empty)
            yield from misses if conditions and not _is_about(conditions[0], empty) else ()
            return
        for count, failing in enumerate(conditions):
            if not scope.bindings(used_in(conditions[: count + 1], variables), conditions[: count + 1], 1):
                yield from self._stopped_at(scope, variables, conditions[:count], failing)
                yield from misses
                return
        yield Node("every binding that meets the conditions leaves it with no value", scope.place)

    def _stopped_at(self, scope: Scope, variables: Variables, met: Terms, failing: t.Term) -> Iterator[Node]:
        bound = used_in(met or [failing], variables)
        if not met and isinstance(failing, t.Test) and failing.word == "Holds":
            type_ = self.extents[failing.type].type
            if not (type_.rules or type_.is_open) and scope.matches(failing.operand, ()) is not None:
                yield Node(never(scope, bound, failing), scope.at(failing))
                return
        cases, rest = scope.bindings(bound, met, MAX_CASES + 1), used_in([failing], variables)
        after = f", which meets {' and '.join(quoted(scope, each) for each in met[-2:])}" if met else ""

        def why(case: Scope) -> Iterator[Node]:
            # Where the value of a `Var` or `Function` came from is a part of why a test of it fails.
            yield from self.premises(case, [each for each in bound if self.extents[each.type].type.displaces], [])
            yield from self.no_binding(case, rest, [failing])

        nodes = (Node(binding_of(each, bound) + after, scope.at(failing), None, partial(why, each)) for each in cases)
        yield from few(nodes, "cases")

    def _empty(self, scope: Scope, variable: t.Variable) -> Node:
        extent = self.extents[variable.type]
        if extent.type.is_open and not extent.type.is_finite and not extent.minus.items:
            return self.missing(MissingInput(variable.type, None))
        text = f"no instance of `{variable.type}` {'is well formed' if extent.type.is_finite else 'holds'}"
        listed: Iterable[Value] = (
            [()] if extent.type.shape == () else extent.type.domain or reversed(extent.minus.items)
        )
        failing = (self.tested(scope, "Holds", variable.type, each) for each in listed)
        return Node(text, extent.type.place, None, lambda: few(failing, "instances"))

    def _near_misses(self, scope: Scope, variables: Variables, first: Terms) -> Iterator[Node]:
        """Facts that would meet the first condition, but are terminated, ill formed or out of range."""
        for test in (each for each in first if isinstance(each, t.Test) and each.word == "Holds"):
            extent, used = self.extents[test.type], used_in([test], variables)
            for instance, case in scope.matches(test.operand, extent.plus.items) or ():
                if not extent.is_well_formed(instance):
                    yield self.tested(scope, "Holds", test.type, instance)
                elif outside := list(self.out_of_range(case, used)):
                    text = f"{instance_of(scope, test.type, instance)} has been created, but does not count here"
                    yield Node(text, scope.at(test), None, partial(list, outside))
            for instance, _ in scope.matches(test.operand, extent.minus.items) or ():
                yield self.tested(scope, "Holds", test.type, instance)

    def out_of_range(self, scope: Scope, variables: Iterable[t.Variable]) -> Iterator[Node]:
        for each in variables:
            if not self.extents[each.type].is_in_range(scope.env[each]):
                yield self._outside(scope, each, scope.env[each])

    def _outside(self, scope: Scope, variable: t.Variable, value: Value) -> Node:
        which = "are well formed" if self.extents[variable.type].type.is_finite else "hold"
        text = f"{value_of(scope, t.Use(variable, scope.place.span), value)} is outside the range of `{variable.label}`"
        text += f", which takes only the instances of `{variable.type}` that {which}"
        return Node(text, scope.place, None, lambda: [self.tested(scope, "Holds", variable.type, value)])
