"""Evaluating as far as can be done before the contract runs. Calls are unfolded, and what is left is IR."""

from collections import Counter
from collections.abc import Callable

from indenture.ir.values import Type
from indenture.support.source import Source

from ..meaning.evaluator import SCALARS, position_of
from ..meaning.primitives import PRIMITIVES
from ..meaning.values import CONSTANTS, Closure, Data, Failure
from ..mistakes import MAX_DEPTH
from ..terms import (
    Bind,
    Build,
    Call,
    Consider,
    Constant,
    Definition,
    If,
    Let,
    Pattern,
    Primitive,
    Selector,
    Term,
    Use,
    walk,
)
from ..types import DEONTIC, FUNCTION, Constructor, arguments_of
from .scalars import Scalars
from .symbolic import Choice, Deferred, Dynamic, Failed, Frame, NoFiniteForm, Symbol, TooLarge

MAX_STEPS = 1_000_000
MAX_CONDITIONS = 100  # That wait on one another, and are not known until the contract runs.

ASSUMED = "assumed value needed"

Work = Callable[[], Symbol]
Bound = dict[object, Symbol]


class Folder:
    def __init__(self, source: Source) -> None:
        self.scalars = Scalars(source)
        self._globals = Frame({})
        self._steps = self._depth = self._conditions = 0
        self.assumed: dict[Definition, None] = {}  # Those that have no value, and were asked for one.
        self._calls: list[Call] = []

    def spend(self) -> None:
        self._steps += 1
        if self._steps > MAX_STEPS:
            raise self._endless(f"working out what is known takes more than {MAX_STEPS:,} steps")

    def _endless(self, otherwise: str) -> NoFiniteForm:
        """Blames the function that is most often among those being unfolded, and one of the user's if it can."""
        calls = [each for each in self._calls if not each.is_built_in] or self._calls
        call, count = Counter(calls).most_common(1)[0] if calls else (None, 0)
        if call is None or (count < 3 and len(self._calls) < MAX_CONDITIONS):
            return NoFiniteForm("size", otherwise, call)
        name, scheme = call.function.target.name, getattr(call.function.target, "scheme", None)
        if scheme and arguments_of((arguments_of(scheme.type, FUNCTION) or [scheme.type])[-1], DEONTIC):
            message = f"`{name}` is a cycle of contract calls that passes no rule, so starting it may never end"
            return NoFiniteForm("cycle", message, call, "put the call after a `HENCE` or a `LEST`")
        kind = "over run-time values" if self._conditions else "too deep to unroll"
        message = f"`{name}` is recursion {kind}, for which neither the stack nor the gas has a bound"
        return NoFiniteForm("recursion", message, call, "count with a constant, or keep a running total in a rule")

    def force(self, lazy: Symbol) -> Symbol:
        if not isinstance(lazy, Deferred):
            return lazy
        if (work := lazy.work) is not None:
            lazy.work = _circular
            try:
                lazy.value, work = work(), None
            finally:
                lazy.work = work
        return lazy.value

    def delay(self, term: Term, frame: Frame) -> Symbol:
        return Deferred(lambda: self.fold(term, frame))

    def each(self, value: Symbol, then: Callable[[Symbol], Symbol]) -> Symbol:
        """Go on from every way that a choice could fall."""
        if isinstance(value, Choice):
            return self.branch(
                value.condition, lambda: self.each(value.then, then), lambda: self.each(value.otherwise, then)
            )
        return value if isinstance(value, Failed) else then(value)

    def branch(self, condition: Symbol, then: Work, otherwise: Work) -> Symbol:
        self.spend()
        condition = self.scalars.merged(condition)
        if not isinstance(condition, Dynamic):
            return condition if isinstance(condition, Failed) else then() if condition else otherwise()
        self._conditions += 1
        try:
            if self._conditions > MAX_CONDITIONS:
                raise self._endless(f"more than {MAX_CONDITIONS} run-time conditions wait on one another")
            return Choice(condition, then(), otherwise())
        finally:
            self._conditions -= 1

    def flat(self, value: Symbol) -> Symbol:
        """A choice becomes one expression, unless it is between texts, structures, or numbers too fine to hold."""
        leaves = [value]
        for leaf in leaves:
            self.spend()
            leaves += (leaf.then, leaf.otherwise) if isinstance(leaf, Choice) else ()
        for leaf in leaves:
            is_text = isinstance(leaf, str) or (isinstance(leaf, Dynamic) and leaf.expr.type is Type.TEXT)
            if is_text or not (isinstance(leaf, Choice | Dynamic | Failed) or self.scalars.stored_form(leaf)):
                return value
        return self.scalars.merged(value)

    def fold(self, term: Term, frame: Frame) -> Symbol:
        self.spend()
        self._depth += 1
        try:
            if self._depth > MAX_DEPTH // 4:
                raise self._endless("this is nested too deeply to unfold")
            return self._fold(term, frame)
        except NoFiniteForm as refusal:
            refusal.place = term if refusal.place is None or refusal.place.is_built_in else refusal.place
            raise
        finally:
            self._depth -= 1

    def _fold(self, term: Term, frame: Frame) -> Symbol:
        match term:
            case Constant():
                return term.value
            case Use():
                return self.force(self._lookup(term.target, frame))
            case Call():
                return self.each(self.fold(term.function, frame), lambda function: self._call(function, term, frame))
            case If():
                condition = self.fold(term.condition, frame)
                return self.branch(
                    condition, lambda: self.fold(term.then, frame), lambda: self.fold(term.otherwise, frame)
                )
            case Consider():
                subject = self.delay(term.subject, frame)
                if isinstance(term.arms[0][0], Bind):
                    return self._arms(term, 0, subject, frame)
                return self.each(self.flat(self.force(subject)), lambda value: self._arms(term, 0, value, frame))
            case Let():
                inner = Frame({}, frame)
                inner.names.update([(each, self._instance(each, inner)) for each in term.definitions])
                return self.fold(term.body, inner)
        return Closure(term, frame)

    def _lookup(self, target: object, frame: Frame) -> Symbol:
        if (found := frame.find(target)) is not None:
            return found
        if isinstance(target, Definition):
            home = frame if target.is_local else self._globals
            return home.names.setdefault(target, self._instance(target, home))
        if isinstance(target, Constructor) and not target.fields:
            return Data(target, ())
        return CONSTANTS.get(target.name, target) if isinstance(target, Primitive) else target

    def _instance(self, definition: Definition, frame: Frame) -> Symbol:
        if definition.body is None:
            return Deferred(lambda: self._assumed(definition))
        return Closure(definition, frame) if definition.parameters else self.delay(definition.body, frame)

    def _assumed(self, definition: Definition) -> Failed:
        self.assumed[definition] = None
        return Failed(ASSUMED)

    def _call(self, function: Symbol, call: Call, frame: Frame) -> Symbol:
        arguments = [self.delay(each, frame) for each in call.arguments]
        if isinstance(function, Constructor):
            return Data(function, arguments)
        if isinstance(function, Selector):
            return self.each(self.force(arguments[0]), lambda record: self._field(function, record, call))
        if isinstance(function, Primitive):
            return self._primitive(function.name, [self.flat(self.force(each)) for each in arguments], call)
        self._calls.append(call)
        try:
            names: Bound = dict(zip(function.code.parameters, arguments, strict=True))
            return self.fold(function.code.body, Frame(names, function.environment))
        except TooLarge as refusal:
            raise self._endless(refusal.message) from None
        finally:
            self._calls.pop()

    def _field(self, selector: Selector, record: Data, call: Call) -> Symbol:
        try:
            position = position_of(selector, record, call)
        except Failure:
            return Failed()
        return self.force(record.fields[position])

    def _primitive(self, name: str, values: list[Symbol], call: Call) -> Symbol:
        if name == "=":
            return self.equal(values[0], values[1])
        if name == "EVALTRACE":
            raise NoFiniteForm("operation", "`EVALTRACE` runs a contract inside another, which has no form on chain")
        at = next((at for at, value in enumerate(values) if isinstance(value, Choice | Failed)), None)
        if at is not None:
            before, after = values[:at], values[at + 1 :]
            return self.each(values[at], lambda value: self._primitive(name, [*before, value, *after], call))
        if any(isinstance(each, Dynamic) for each in values):
            return self.scalars.primitive(name, values, call)
        try:
            return PRIMITIVES[name](*values)
        except Failure as failure:
            if failure.code != "run-time":
                raise NoFiniteForm("number", failure.message) from None
            return Failed()

    def equal(self, one: Symbol, other: Symbol) -> Symbol:
        one, other = self.flat(self.force(one)), self.flat(self.force(other))
        return self.each(one, lambda left: self.each(other, lambda right: self._equal(left, right)))

    def _equal(self, left: Symbol, right: Symbol) -> Symbol:
        if isinstance(left, Dynamic) or isinstance(right, Dynamic):
            return self.scalars.comparison("==", left, right)
        if not isinstance(left, Data):
            return left == right if type(left) in SCALARS else Failed()
        return left.constructor is right.constructor and self._fields_equal(left, right, 0)

    def _fields_equal(self, left: Data, right: Data, at: int) -> Symbol:
        if at == len(left.fields):
            return True
        self._depth += 1
        try:
            if self._depth > MAX_DEPTH // 4:
                raise self._endless("these values are nested too deeply to compare")
            first = self.equal(left.fields[at], right.fields[at])
            return self.branch(first, lambda: self._fields_equal(left, right, at + 1), lambda: False)
        finally:
            self._depth -= 1

    # Patterns

    def _arms(self, consider: Consider, at: int, subject: Symbol, frame: Frame) -> Symbol:
        if at == len(consider.arms):
            return Failed("no case fits")
        pattern, body = consider.arms[at]
        is_last = consider.has_every_case and at == len(consider.arms) - 1
        if is_last and not any(isinstance(each, Bind) for each in walk(pattern)):
            return self.fold(body, frame)
        later = Deferred(lambda: self._arms(consider, at + 1, subject, frame))
        return self.match(
            [(subject, pattern)], frame, {}, lambda inner: self.fold(body, inner), lambda: self.force(later)
        )

    def match(
        self,
        pairs: list[tuple[Symbol, Pattern]],
        frame: Frame,
        bound: Bound,
        fits: Callable[[Frame], Symbol],
        fails: Work,
    ) -> Symbol:
        """Each value against its pattern, from the left."""
        if not pairs:
            return fits(Frame(dict(bound), frame))
        (lazy, pattern), *rest = pairs
        if isinstance(pattern, Bind):
            return self.match(rest, frame, bound | {pattern.variable: lazy}, fits, fails)
        if not isinstance(pattern, Build) or not pattern.parts:
            wanted = self.delay(pattern.constructor if isinstance(pattern, Build) else pattern.value, frame)
            return self.branch(self.equal(lazy, wanted), lambda: self.match(rest, frame, bound, fits, fails), fails)

        def opened(value: Data) -> Symbol:
            if value.constructor is not pattern.constructor.target:
                return fails()
            return self.match([*zip(value.fields, pattern.parts, strict=True), *rest], frame, bound, fits, fails)

        return self.each(self.force(lazy), opened)


def _circular() -> Symbol:
    message = "this is a cycle that passes no rule: it is needed to work out its own value"
    raise NoFiniteForm("cycle", message, help="if it is a contract, put its use after a `HENCE` or a `LEST`")
