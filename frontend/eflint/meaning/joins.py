"""A plan as closures. Each calls the next for every binding that it lets through, until one returns true."""

from collections.abc import Callable, Collection, Iterable, Sequence

from .. import planning
from .. import terms as t
from ..mistakes import Place
from ..planning import Move, Pattern, Planner, Problem
from ..terms import Value
from .reading import ReadableState
from .relations import getter_of

Env = dict[object, Value]
Evaluate = Callable[[Env], Value]
Run = Callable[[Env], bool | None]
Matcher = Callable[[Value, Env], bool]

GIVEN = object()  # Where a plan that starts from a value finds it.


class Joiner:
    def __init__(self, knowledge: ReadableState, place: Place, compile_term: Callable[[t.Term], Evaluate]) -> None:
        self._knowledge, self._specification, self._place = knowledge, knowledge.specification, place
        self._term = compile_term

    def may_lack_input(self, variables: Iterable[t.Variable], terms: Iterable[t.Term]) -> bool:
        """Then which bindings are tried, and in what order conditions are tested, decides what is missing."""
        reads = self._specification.reads_of(terms, [("range", each.type) for each in variables])
        return self._specification.may_lack_input(reads)

    def solutions(self, problem: Problem, last: Run, in_order: bool = False) -> Run:
        moves = [*map(planning.Loop, problem.variables)] if in_order else Planner(self._specification, problem).plan()
        return self.chain(moves, last)

    def chain(self, moves: Sequence[Move], last: Run) -> Run:
        for move in reversed(moves):
            last = self._move(move, last)
        return last

    def _move(self, move: Move, then: Run) -> Run:
        extents = self._knowledge.extents
        match move:
            case planning.Require():
                holds = self._term(move.condition)
                return lambda env: holds(env) and then(env)
            case planning.InRange(variable):
                is_in_range = extents[variable.type].is_in_range
                return lambda env: is_in_range(env[variable]) and then(env)
            case planning.Loop(variable):
                extent, place = extents[variable.type], self._place
                return self._each(lambda _: extent.range(place), Pattern([], [planning.Binding((), variable)]), then)
            case planning.Scan():
                return self._each(self._candidates(move), Pattern([], move.pattern.bindings, move.pattern.checks), then)
        value = self._term(move.value) if move.value else lambda env: env[GIVEN]
        matches = self._matcher(move.pattern)
        return lambda env: (found := value(env)) is not None and matches(found, env) and then(env)

    def _candidates(self, scan: planning.Scan) -> Callable[[Env], Collection[Value]]:
        extent, paths = self._knowledge.extents[scan.type], tuple(path for path, _ in scan.pattern.keys)
        keys = [self._term(term) for _, term in scan.pattern.keys]
        return lambda env: extent.true().matching(paths, tuple([key(env) for key in keys]))

    def _each(self, candidates: Callable[[Env], Collection[Value]], pattern: Pattern, then: Run) -> Run:
        matches, meter, place = self._matcher(pattern), self._knowledge.meter, self._place

        def each(env: Env) -> bool:
            tried, is_done = 0, False
            for value in candidates(env):
                tried += 1
                if matches(value, env) and then(env):
                    is_done = True
                    break
            meter.spend(tried, place)
            return is_done

        return each

    def _matcher(self, pattern: Pattern) -> Matcher:
        match pattern:
            case Pattern([], [planning.Binding((), variable, ())], []):

                def whole(value: Value, env: Env) -> bool:
                    env[variable] = value
                    return True

                return whole
        tests = [(getter_of(path), self._term(term)) for path, term in (*pattern.keys, *pattern.checks)]
        bindings = [
            (each.variable, getter_of(each.path), [(sign == "+", self._term(term)) for sign, term in each.undoing])
            for each in pattern.bindings
        ]
        return lambda value, env: _bind(bindings, value, env) and _passes(tests, value, env)


def _bind(bindings: list[tuple[t.Variable, Evaluate, list[tuple[bool, Evaluate]]]], value: Value, env: Env) -> bool:
    for variable, get, undoing in bindings:
        found = get(value)
        for adds, amount in undoing:
            if (known := amount(env)) is None:
                return False
            found += known if adds else -known
        env[variable] = found
    return True


def _passes(tests: list[tuple[Evaluate, Evaluate]], value: Value, env: Env) -> bool:
    for get, wanted in tests:  # noqa: SIM110 (a generator would take C stack)
        if get(value) != wanted(env):
            return False
    return True
