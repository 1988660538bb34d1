"""The functional core: pure and lazy. An argument, a field or a binding is worked out when it is first needed."""

from abc import ABC, abstractmethod
from fractions import Fraction

from ..mistakes import MAX_DEPTH
from ..terms import (
    Bind,
    Call,
    Consider,
    Constant,
    Definition,
    Equal,
    If,
    Let,
    Located,
    Pattern,
    Primitive,
    Selector,
    Term,
    Use,
    Variable,
)
from ..types import Constructor
from .primitives import PRIMITIVES
from .values import CONSTANTS, Closure, Data, Environment, Failure, Lazy, Thunk, Value

MAX_STEPS = 500_000  # For one directive, or one event.

SCALARS = frozenset({bool, int, str, Fraction})
NOT_COMPARABLE = "functions and contracts cannot be compared"


class Evaluator(ABC):
    """`depth` counts the evaluations that are waiting for this one. A call in the last place does not wait."""

    def __init__(self) -> None:
        self._globals: Environment = {}
        self._steps_left = MAX_STEPS
        self._latest: Call | None = None  # The last call in a user's file.

    @abstractmethod
    def replay(self, contract: Value, start: Value, events: Value, depth: int) -> Value: ...

    def start_afresh(self) -> None:
        self._steps_left, self._latest = MAX_STEPS, None

    def spend(self) -> None:
        self._steps_left -= 1
        if self._steps_left < 0:
            raise self._runaway(f"it has not finished after {MAX_STEPS:,} steps")

    def _runaway(self, why: str) -> Failure:
        name = self._latest.function.target.name if self._latest else None
        return Failure(f"{f'`{name}`' if name else 'this'} may never end: {why}", self._latest, "limit")

    def force(self, lazy: Lazy, depth: int) -> Value:
        if type(lazy) is not Thunk:
            return lazy
        if (term := lazy.term) is not None:
            if (environment := lazy.environment) is None:
                raise Failure("this never ends: it is needed to work out its own value", term, "limit")
            lazy.environment = None
            try:
                lazy.value, lazy.term = self.evaluate(term, environment, depth + 1), None
            finally:
                lazy.environment = None if lazy.term is None else environment
        return lazy.value

    def delay(self, term: Term, environment: Environment) -> Lazy:
        if type(term) is Constant:
            return term.value
        if type(term) is Use and term.target in environment:
            return environment[term.target]
        return Thunk(term, environment)

    def evaluate(self, term: Term, environment: Environment, depth: int = 0) -> Value:
        if depth > MAX_DEPTH:
            raise self._runaway(f"more than {MAX_DEPTH:,} calls are waiting for a result")
        while True:
            if type(term) is Use:
                return self.force(self._lookup(term, environment), depth)
            if type(term) is Constant:
                return term.value
            if type(term) is Call:
                function = self.force(self._lookup(term.function, environment), depth)
                if type(function) is not Closure:
                    return self._apply(function, term, environment, depth + 1)
                term, environment = self._enter(function, term, environment)
            elif type(term) is If:
                term = term.then if self.evaluate(term.condition, environment, depth + 1) else term.otherwise
            elif type(term) is Consider:
                term, environment = self._first_arm(term, environment, depth + 1)
            elif type(term) is Let:
                environment = dict(environment)
                environment.update([(each, _instance(each, environment)) for each in term.definitions if each.body])
                term = term.body
            else:
                return Closure(term, environment)  # type: ignore[arg-type]

    def _lookup(self, use: Use, environment: Environment) -> Lazy:
        target = use.target
        if target in environment:
            return environment[target]
        if type(target) is Definition:
            return self._definition(target, use, environment)
        if type(target) is Constructor and not target.fields:
            return Data(target, ())
        if type(target) is Variable:
            raise Failure(f"`{target.name}` has no value yet", use)
        return CONSTANTS.get(target.name, target) if type(target) is Primitive else target

    def _definition(self, definition: Definition, use: Use, environment: Environment) -> Lazy:
        """An environment that was read from a chain has no local definitions, only what they need."""
        if definition.body is None:
            raise Failure(f"`{definition.name}` is only assumed, and its value is needed", use)
        if definition.is_local:
            return _instance(definition, environment)
        if definition not in self._globals:
            self._globals[definition] = _instance(definition, {})
        return self._globals[definition]

    def _enter(self, function: Closure, call: Call, environment: Environment) -> tuple[Term, Environment]:
        self._latest = self._latest if call.is_built_in else call
        self.spend()
        inner = dict(function.environment)
        for parameter, argument in zip(function.code.parameters, call.arguments, strict=True):  # type: ignore[union-attr]
            inner[parameter] = self.delay(argument, environment)
        return function.code.body, inner  # type: ignore[union-attr,return-value]

    def _apply(self, function: Value, call: Call, environment: Environment, depth: int) -> Value:
        if type(function) is Constructor:
            return Data(function, [self.delay(each, environment) for each in call.arguments])
        values = [self.evaluate(each, environment, depth) for each in call.arguments]
        if type(function) is Selector:
            return self.force(values[0].fields[position_of(function, values[0], call)], depth)
        if function.name == "=":
            return self.are_equal(values[0], values[1], call, depth)
        if function.name == "EVALTRACE":
            return self.replay(values[0], values[1], values[2], depth)
        try:
            return PRIMITIVES[function.name](*values)
        except Failure as failure:
            failure.place = call
            raise

    def _first_arm(self, consider: Consider, environment: Environment, depth: int) -> tuple[Term, Environment]:
        subject = self.delay(consider.subject, environment)
        for pattern, body in consider.arms:
            bound: Environment = {}
            if self.fits(subject, pattern, environment, bound, depth):
                return body, environment | bound if bound else environment
        raise Failure("no case of this `CONSIDER` fits", consider)

    def fits(self, lazy: Lazy, pattern: Pattern, environment: Environment, bound: Environment, depth: int) -> bool:
        if type(pattern) is Bind:
            bound[pattern.variable] = lazy
            return True
        value = self.force(lazy, depth)
        if type(pattern) is Equal:
            return self.are_equal(value, self.evaluate(pattern.value, environment, depth + 1), pattern, depth)
        if value.constructor is not pattern.constructor.target:  # type: ignore[union-attr]
            return False
        for field, part in zip(value.fields, pattern.parts, strict=True):  # type: ignore[union-attr]
            if not self.fits(field, part, environment, bound, depth + 1):
                return False
        return True

    def are_equal(self, one: Lazy, other: Lazy, place: Located, depth: int) -> bool:
        """Field by field, from the left, as far as the first difference."""
        pairs = [(one, other)]
        while pairs:
            one, other = pairs.pop()
            one, other = self.force(one, depth), self.force(other, depth)
            if type(one) is Data:
                if one.constructor is not other.constructor:
                    return False
                self.spend()
                pairs += zip(one.fields[::-1], other.fields[::-1], strict=True)
            elif type(one) not in SCALARS:
                raise Failure(NOT_COMPARABLE, place)
            elif one != other:
                return False
        return True


def _instance(definition: Definition, environment: Environment) -> Lazy:
    assert definition.body is not None
    return Closure(definition, environment) if definition.parameters else Thunk(definition.body, environment)


def position_of(selector: Selector, record: Data, place: Located) -> int:
    if record.constructor not in selector.positions:
        raise Failure(f"`{record.constructor.name}` has no field `{selector.name}`", place)
    return selector.positions[record.constructor]
