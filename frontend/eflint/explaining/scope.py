"""Questions to the interpreter about the parts of one clause. No value in an explanation comes from anywhere else."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field, replace

from .. import terms as t
from ..meaning.closures import Compiler
from ..meaning.joins import GIVEN, Env, Evaluate
from ..meaning.knowledge import Knowledge
from ..meaning.limits import MissingInput
from ..mistakes import Place
from ..planning import Planner, Problem, problem_of
from ..terms import Value
from .rounds import Moment

_MOST_WITNESSES_TRIED = 100


@dataclass(frozen=True)
class Scope:
    knowledge: Knowledge
    place: Place
    env: Env = field(default_factory=dict)
    # Within a recursive derivation. Of the ways in which something is true, one that was true by then is chosen.
    moment: Moment | None = None
    _compiled: dict[t.Term, Evaluate] = field(default_factory=dict)

    def at(self, term: t.Term) -> Place:
        return Place(self.place.source, term.span)

    def unbound(self, variables: Iterable[t.Variable]) -> list[t.Variable]:
        return [each for each in variables if each not in self.env]

    def choices(self, variables: Iterable[t.Variable]) -> list[t.Variable]:
        """All but those that always range over the one empty tuple, since nobody reads a `Bool` as a variable."""
        types = self.knowledge.specification.types
        return [each for each in variables if types[each.type].shape != () or types[each.type].is_restricted]

    def settled(self, variables: Sequence[t.Variable]) -> "Scope":
        """With each variable bound that leaves no choice."""
        choices = self.choices(variables)
        return replace(self, env=self.env | {each: () for each in variables if each not in choices})

    def value(self, term: t.Term) -> Value:
        """None if it has none, and the MissingInput if it meets one."""
        if term not in self._compiled:
            self._compiled[term] = Compiler(self.knowledge, self.place).term(term)
        try:
            return self._compiled[term](dict(self.env))
        except MissingInput as missing:
            return missing

    def is_met(self, condition: t.Term) -> bool:
        return self.value(condition) is True

    def was_met(self, condition: t.Term) -> bool:
        with self.moment.revisited() if self.moment else nullcontext():
            return self.is_met(condition)

    def bindings(self, variables: Iterable[t.Variable], conditions: Iterable[t.Term], most: int) -> list["Scope"]:
        """The first that meet every condition."""
        joiner, found = Compiler(self.knowledge, self.place).joiner, list[Scope]()
        variables, wanted = self.unbound(variables), t.conjuncts(conditions)
        unsure = [each for each in wanted if joiner.may_lack_input([], [each])]

        def keep(env: Env) -> bool:
            scope = self._with(variables, env)
            found.extend([scope] if all(map(scope.is_met, unsure)) else [])
            return len(found) >= most

        problem = problem_of(variables, (each for each in wanted if each not in unsure))
        with suppress(MissingInput):  # An open type of which nothing is known gives no binding.
            joiner.solutions(problem, keep)(dict(self.env))
        return found

    def _with(self, variables: Iterable[t.Variable], env: Env) -> "Scope":
        """A search leaves the variables of inner binders behind, and those must stay unbound."""
        return replace(self, env=self.env | {each: env[each] for each in variables})

    def witness(self, variables: Sequence[t.Variable], conditions: Sequence[t.Term]) -> "Scope | None":
        """A binding that meets the conditions now, and met them at the moment."""
        if self.moment is None:
            return next(iter(self.bindings(variables, conditions, 1)), None)
        for most in (1, _MOST_WITNESSES_TRIED):
            with self.moment.revisited():
                found = self.bindings(variables, conditions, most)
            if witness := next((each for each in found if all(map(each.is_met, conditions))), None):
                return witness
        return None

    def matches(self, term: t.Term, instances: Collection[Value]) -> "Iterator[tuple[Value, Scope]] | None":
        """Each instance that the term can be, in or out of range. None if a binding cannot be read off an instance."""
        variables = self.unbound(t.free_in(term))
        planner = Planner(self.knowledge.specification, Problem(tuple(variables), (), frozenset(variables)))
        if not planner.given(term):
            return None
        self.knowledge.meter.spend(len(instances), self.place)
        fits, env = Compiler(self.knowledge, self.place).joiner.chain(planner.plan(), lambda _: True), dict(self.env)

        def each_match() -> Iterator[tuple[Value, Scope]]:
            for env[GIVEN] in instances:
                if fits(env):
                    yield env[GIVEN], self._with(variables, env)

        return each_match()


def equality(term: t.Term, value: Value) -> t.Term:
    return t.Compare("==", term, t.Literal(value, term.span), term.span)


def is_implicit(term: t.Binder) -> bool:
    """The `Exists` that S7 puts around free variables."""
    return term.span == term.body.span


def opened(conditions: Sequence[t.Term]) -> tuple[tuple[t.Variable, ...], Sequence[t.Term]]:
    """The free variables of a condition as it is written, and the rest of it."""
    match conditions:
        case [t.Binder("Exists") as only] if is_implicit(only):
            return only.variables, [only.body]
    return (), conditions
