"""The terms of one clause as the bodies of rules (D4, D5).

A condition is true, false or has no value, so each of those is a question of its own. What D7 calls a positive read
stays a positive literal, and so the stable model of stratified rules is their least fixed point.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple, Protocol

from .. import terms as t
from ..mistakes import Place
from ..specification import Specification
from ..types import Type
from .program import Body, Pattern, Program, text_of

_NEVER = "#false"
_OPPOSITES = {"==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}


class Predicates(Protocol):
    """The predicates of the state that a clause is read in. `State` provides them."""

    program: Program
    specification: Specification

    @property
    def types(self) -> Mapping[str, Type]: ...

    def atom(self, word: str, name: str, instance: Pattern) -> str: ...

    def in_range(self, name: str, one: Pattern, place: Place) -> str: ...

    def meets_constraint(self, name: str, one: Pattern, domain: Body) -> Body: ...


class Bound(NamedTuple):
    pattern: Pattern
    domain: Body  # What binds the pattern's variables. A new predicate's rules start with it.


Env = dict[t.Variable, Bound]


def parameters_of(type_: Type, instance: Pattern, domain: Body) -> Env:
    parts = instance if type_.is_product else (instance,)
    return {each: Bound(part, domain) for each, part in zip(type_.parameters, parts, strict=True)}


class Formulas:
    def __init__(self, state: Predicates, place: Place) -> None:
        self._state, self._program, self._place = state, state.program, place
        self._is_total = state.specification.is_total
        self._made: dict[tuple[object, ...], str] = {}

    def item(self, clause: t.Clause, env: Env) -> tuple[Pattern, Body]:
        env, _, ranges = self._bind(clause.variables, env)
        pattern, body = self.value(clause.body, env)
        return pattern, [*ranges, *body]

    def _bind(self, variables: Sequence[t.Variable], outer: Env) -> tuple[Env, Pattern, Body]:
        env, patterns, ranges = dict(outer), [], []
        for each in variables:
            patterns.append(self._program.pattern(self._state.types[each.type].shape))
            ranges.append(self._state.in_range(each.type, patterns[-1], self._place))
            env[each] = Bound(patterns[-1], ranges[-1:])
        return env, tuple(patterns), ranges

    def value(self, term: t.Term, env: Env) -> tuple[Pattern, Body]:
        """With what is true when it has one. A Boolean is 1 or 0."""
        match term:
            case t.Literal():
                return self._program.constant(term.value, self._place), []
            case t.Use():
                return env[term.variable].pattern, []
            case t.When():
                pattern, body = self.value(term.value, env)
                return pattern, [*self.true(term.condition, env), *body]
            case t.Project():
                pattern, body = self.value(term.operand, env)
                return pattern[term.index], body
            case t.Construct():
                pattern, body = self._values(term.arguments, env)
                domain = [*_context(term, env).domain, *body]
                return pattern, [*body, *self._state.meets_constraint(term.type, pattern, domain)]
            case t.Arithmetic():
                (left, right), body = self._values((term.left, term.right), env)
                result = self._program.fresh("N")
                calculation = self._program.calculation(term.operator, str(left), str(right), self._place)
                return result, [*body, f"{result} = {calculation}"]
            case t.Binder() if not t.is_boolean(term):
                return self._result("total", term, env, lambda name: self._aggregate(name, term, env))
        return self._result("truth", term, env, lambda name: self._truth_value(name, term, env))

    def _values(self, terms: Sequence[t.Term], env: Env) -> tuple[tuple[Pattern, ...], Body]:
        parts = [self.value(each, env) for each in terms]
        return tuple([pattern for pattern, _ in parts]), [each for _, body in parts for each in body]

    def true(self, term: t.Term, env: Env) -> Body:
        return self._is(True, term, env)

    def _is(self, wanted: bool, term: t.Term, env: Env) -> Body:
        match term:
            case t.Literal():
                return [] if term.value == wanted else [_NEVER]
            case t.When():
                return [*self.true(term.condition, env), *self._is(wanted, term.value, env)]
            case t.Not():
                return self._is(False, term.operand, env) if wanted else [f"not not {self._named(term.operand, env)}"]
            case t.Compare():
                (left, right), body = self._values((term.left, term.right), env)
                sign = term.operator if wanted else _OPPOSITES[term.operator]
                return [*body, f"{text_of(left)} {sign.replace('==', '=')} {text_of(right)}"]
            case t.Test():
                pattern, body = self.value(term.operand, env)
                return [*body, "not " * (not wanted) + self._state.atom(term.word.lower(), term.type, pattern)]
            case t.Logic() if wanted == (term.operator == "&&"):
                return [literal for each in term.operands for literal in self._is(wanted, each, env)]
            case t.Logic():
                return [self._either(f"or_{wanted}".lower(), term, env, lambda: self._deciding(term, env))]
        assert isinstance(term, t.Binder)
        return ["not " * (not wanted) + self._either(term.word.lower(), term, env, lambda: self._quantified(term, env))]

    def _named(self, term: t.Term, env: Env) -> str:
        return self._either("is", term, env, lambda: [self.true(term, env)])

    def _deciding(self, term: t.Logic, env: Env) -> list[Body]:
        """An operand decides it if those before it have values."""
        bodies, before = [], Body()
        for each in term.operands:
            bodies.append([*before, *self._is(term.operator == "||", each, env)])
            before += self._defined(each, env)
        return bodies

    def _defined(self, term: t.Term, env: Env) -> Body:
        if self._is_total(term):
            return []

        def bodies() -> list[Body]:
            if isinstance(term, t.When):
                return [[*self.true(term.condition, env), *self._defined(term.value, env)]]
            if isinstance(term, t.Construct | t.Arithmetic):
                return [self.value(term, env)[1]]
            every = [literal for each in t.parts_of(term) for literal in self._defined(each, env)]
            return [every, *(self._deciding(term, env) if isinstance(term, t.Logic) else [])]

        return [self._either("defined", term, env, bodies)]

    def _not_false(self, term: t.Term, env: Env) -> str:
        """True, or with no value. This is what `Forall` needs of each binding."""

        def bodies() -> list[Body]:
            if self._is_total(term):
                return [self.true(term, env)]
            if isinstance(term, t.When):
                return [[f"not {self._named(term.condition, env)}"], [self._not_false(term.value, env)]]
            if not isinstance(term, t.Logic):
                return [self.true(term, env), [f"not {self._defined(term, env)[0]}"]]
            each = [self._not_false(operand, env) for operand in term.operands]
            if term.operator == "||":
                return [[one] for one in each]
            stops = [(at, one) for at, operand in enumerate(term.operands) for one in self._defined(operand, env)]
            return [each, *[[*each[:at], f"not {defined}"] for at, defined in stops]]

        return self._either("not_false", term, env, bodies)

    def _quantified(self, term: t.Binder, outer: Env) -> list[Body]:
        env, _, ranges = self._bind(term.variables, outer)
        if term.word == "Exists":
            return [[*ranges, *self.true(term.body, env)]]
        value, guards = t.unguarded(term.body)
        ranges += [literal for each in guards for literal in self.true(each, env)]
        return [[f"{self._not_false(value, env)} : {', '.join(ranges)}"]]

    def _truth_value(self, name: str, term: t.Term, env: Env) -> None:
        key, domain = _context(term, env)
        for value, body in enumerate([self._is(False, term, env), [f"not not {self._named(term, env)}"]]):
            self._program.rule(f"{name}({text_of(key)},{value})", [*domain, *body], self._place)

    def _aggregate(self, name: str, term: t.Binder, outer: Env) -> None:
        """The whole binding is in each tuple that is added, so that equal values stay apart."""
        (key, given), rule, place = _context(term, outer), self._program.rule, self._place
        at, word = text_of(key), term.word.lower()
        # Or else each element would be grounded again for every value of a variable that it does not use.
        rule(f"{name}_at({at})", given, place)
        domain = [f"{name}_at({at})"]
        env, binding, ranges = self._bind(term.variables, {each: Bound(outer[each].pattern, domain) for each in outer})
        value, body = ("1", self._defined(term.body, env)) if word == "count" else self.value(term.body, env)
        rule(f"{name}_of({at},{text_of(binding)},{value})", [*domain, *ranges, *body], place)
        element = {"count": "B", "sum": f"{self._program.weight((name, key), 'B', 'W', place)},B"}.get(word, "W")
        total = f"N = #{word} {{ {element} : {name}_of({at},B,W) }}"
        if word in ("count", "sum"):
            rule(f"{name}({at},N)", [*domain, total], place)
        else:
            rule(f"{name}({at},N)", [*domain, total, "#inf < N", "N < #sup"], place)
            rule(f"{name}({at},0)", [*domain, f"not {name}_of({at},_,_)"], place)

    def _result(self, word: str, term: t.Term, env: Env, define: Callable[[str], None]) -> tuple[Pattern, Body]:
        result = self._program.fresh("N")
        return result, [f"{self._predicate(word, term, env, define)}({text_of(_context(term, env).pattern)},{result})"]

    def _either(self, word: str, term: t.Term, env: Env, bodies: Callable[[], Iterable[Body]]) -> str:
        """An atom of a new predicate, over the term's free variables."""
        key, domain = _context(term, env)

        def define(name: str) -> None:
            for body in bodies():
                self._program.rule(f"{name}({text_of(key)})", [*domain, *body], self._place)

        return f"{self._predicate(word, term, env, define)}({text_of(key)})"

    def _predicate(self, word: str, term: t.Term, env: Env, define: Callable[[str], None]) -> str:
        if (made := (word, term, _context(term, env).pattern)) not in self._made:
            self._made[made] = self._program.fresh(word)
            define(self._made[made])
        return self._made[made]


def _context(term: t.Term, env: Env) -> Bound:
    free = t.free_in(term)
    used = [bound for variable, bound in env.items() if variable in free]
    return Bound(tuple([each.pattern for each in used]), [literal for each in used for literal in each.domain])
