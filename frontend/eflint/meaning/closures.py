"""Each term as a closure from a binding to a value, or to None if it has none (D4, D5).

Closures call one another only from Python, with loops and never through `any` or a generator. So a long chain of
types that read one another takes no C stack.
"""

import operator
from collections.abc import Callable, Sequence

from .. import terms as t
from ..mistakes import MAX_DIGITS, Mistake, Place
from ..planning import Problem, problem_of
from ..terms import Value
from .joins import Env, Evaluate, Joiner, Run
from .reading import ReadableState

_GREATEST = 10**MAX_DIGITS
_OPERATORS: dict[str, Callable[[Value, Value], Value]] = {
    "+": operator.add,
    "-": operator.sub,
    "/": lambda left, right: left // right if right else None,
    "%": lambda left, right: left % right if right else None,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_AGGREGATES: dict[str, Callable[[list[Value]], Value]] = {
    "Count": len,
    "Sum": sum,
    "Max": lambda values: max(values, default=0),
    "Min": lambda values: min(values, default=0),
    "Exists": any,
    "Forall": all,
}


class Compiler:
    """For the terms of one clause."""

    def __init__(self, knowledge: ReadableState, place: Place) -> None:
        self._knowledge, self._specification, self._place = knowledge, knowledge.specification, place
        self.joiner = Joiner(knowledge, place, self.term)

    def term(self, term: t.Term) -> Evaluate:
        match term:
            case t.Literal(value):
                return lambda _: value
            case t.Use(variable):
                return operator.itemgetter(variable)
            case t.Construct():
                return self._construct(term)
            case t.Test():
                return _applied(self._knowledge.extents[term.type].test_for(term.word), self.term(term.operand))
            case t.Project():
                return _applied(operator.itemgetter(term.index), self.term(term.operand))
            case t.Not():
                return _applied(operator.not_, self.term(term.operand))
            case t.When():
                value, condition = self.term(term.value), self.term(term.condition)
                return lambda env: value(env) if condition(env) else None
            case t.Logic():
                return _logic([self.term(each) for each in term.operands], term.operator == "&&")
            case t.Binder():
                return self._binder(term)
        return _binary(_OPERATORS.get(term.operator, self._times), self.term(term.left), self.term(term.right))

    def _times(self, left: int, right: int) -> int:
        """A square of a square soon fills any memory."""
        if -_GREATEST < (product := left * right) < _GREATEST:
            return product
        raise Mistake("limit-exceeded", f"this makes a number of more than {MAX_DIGITS:,} digits", self._place)

    def _construct(self, term: t.Construct) -> Evaluate:
        parts, extent = [self.term(each) for each in term.arguments], self._knowledge.extents[term.type]
        is_free = extent.type.constraint is None

        def construct(env: Env) -> Value:
            values = tuple([part(env) for part in parts])
            return values if None not in values and (is_free or extent.meets_constraint(values)) else None

        return construct

    def values(self, variables: Sequence[t.Variable], body: t.Term) -> Callable[[Env], list[Value]]:
        """The body's value under each binding that gives it one."""
        if not variables:
            only = self.term(body)
            return lambda env: [] if (found := only(env)) is None else [found]
        in_order = self.joiner.may_lack_input(variables, [body])
        head, guards = (body, []) if in_order else t.unguarded(body)
        value, slot, meter, place = self.term(head), object(), self._knowledge.meter, self._place

        def keep(env: Env) -> None:
            if (found := value(env)) is not None:
                env[slot].append(found)

        run = self.joiner.solutions(problem_of(variables, guards), keep, in_order)

        def values(env: Env) -> list[Value]:
            found = env[slot] = list[Value]()
            run(env)
            meter.spend(len(found), place)
            return found

        return values

    def _binder(self, term: t.Binder) -> Evaluate:
        if not term.variables:
            return _applied(_AGGREGATES[term.word], self.values((), term.body))
        reads = self._specification.reads_of([term])
        is_open = self._specification.may_lack_input(reads)
        if is_open or term.word not in ("Exists", "Forall"):
            evaluate = _applied(_AGGREGATES[term.word], self.values(term.variables, term.body))
        elif term.word == "Exists":
            evaluate = self._search(problem_of(term.variables, [term.body]))
        else:
            value, guards = t.unguarded(term.body)
            evaluate = _applied(
                operator.not_, self._search(problem_of(term.variables, [*guards, t.Not(value, term.span)]))
            )
        return evaluate if is_open else self._remembered(evaluate, list(t.free_in(term)), list(reads))

    def _search(self, problem: Problem) -> Evaluate:
        if by_values := self._among_values(problem):
            return by_values
        run: Run = self.joiner.solutions(problem, lambda _: True)
        return lambda env: bool(run(env))

    def _among_values(self, problem: Problem) -> Evaluate | None:
        """`Exists xs: f(xs) == g`, where `f` is worked out: its values are gathered once for all `g`."""
        own = set(problem.variables)
        outward = [each for each in problem.conditions if not t.free_in(each) <= own]
        match outward:
            case [t.Compare("==", left, right) as equality]:
                inner, outer = (left, right) if t.free_in(left) <= own else (right, left)
                if isinstance(inner, t.Arithmetic) and t.free_in(inner) <= own and own.isdisjoint(t.free_in(outer)):
                    body: t.Term = inner
                    for each in problem.conditions:
                        body = body if each is equality else t.When(body, each, each.span)
                    reads = self._specification.reads_of([t.Binder("Count", problem.variables, body, body.span)])
                    values = self._remembered(_applied(set, self.values(problem.variables, body)), [], list(reads))
                    wanted = self.term(outer)
                    return lambda env: wanted(env) in values(env)
        return None

    def _remembered(self, evaluate: Evaluate, free: list[t.Variable], reads: list[str]) -> Evaluate:
        """Until something that it reads has changed."""
        extents, stamp, known = [self._knowledge.extents[name] for name in reads], -1, dict[Value, Value]()

        def remembered(env: Env) -> Value:
            nonlocal stamp
            if (now := sum([each.version for each in extents])) != stamp:
                stamp = now
                known.clear()
            key = tuple([env[each] for each in free])
            if (found := known.get(key)) is None:
                found = evaluate(env)
                known[key] = found
            return found

        return remembered


def _applied(function: Callable[[Value], Value], operand: Evaluate) -> Evaluate:
    return lambda env: None if (value := operand(env)) is None else function(value)


def _binary(function: Callable[[Value, Value], Value], left: Evaluate, right: Evaluate) -> Evaluate:
    def binary(env: Env) -> Value:
        one, other = left(env), right(env)
        return None if one is None or other is None else function(one, other)

    return binary


def _logic(operands: list[Evaluate], undecided: bool) -> Evaluate:
    def logic(env: Env) -> Value:
        for operand in operands:
            if (value := operand(env)) is not undecided:
                return value
        return undecided

    return logic
