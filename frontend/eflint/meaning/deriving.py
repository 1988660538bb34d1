"""Derivation (D6 to D8): a component to its least fixed point, or one instance from its type's rules."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from .. import planning
from .. import terms as t
from ..mistakes import Place
from ..planning import Planner, Problem, alternatives, problem_of
from ..specification import Component
from ..terms import Value
from .closures import Compiler
from .extents import Extent, ExtentOwner
from .joins import GIVEN, Env, Run
from .limits import MissingInput
from .relations import Relation


def decider(extent: Extent) -> Callable[[Value], bool] | None:
    """None unless each rule's variables can be read off an instance, and the rules read only lower types."""
    knowledge, name = extent.knowledge, extent.type.name
    specification, runs = knowledge.specification, []
    if specification.components[name].is_recursive or specification.may_lack_input(specification.reads[name]):
        return None
    for rule in extent.type.rules:
        head, guards = t.unguarded(rule.body)
        has_value = [] if specification.is_total(head) else [t.Compare("==", head, head, head.span)]
        planner = Planner(specification, problem_of(rule.variables, [*guards, *has_value]))
        if not planner.given(head):
            return None
        runs.append(Compiler(knowledge, rule.place).joiner.chain(planner.plan(), lambda _: True))

    def decide(instance: Value) -> bool:
        for run in runs:
            if run({GIVEN: instance}):
                return _is_admitted(extent, instance)
        return False

    return decide


def _is_admitted(extent: Extent, instance: Value) -> bool:
    return extent.is_well_formed(instance) and (not extent.type.conditions or extent.meets_conditions(instance))


class Derivation:
    """Of a stratified component. After the first round, a rule is joined only against what is new, if it can be."""

    def __init__(self, knowledge: ExtentOwner, component: Component) -> None:
        self._knowledge, self._specification, self._component = knowledge, knowledge.specification, component
        self._own = {name: knowledge.extents[name] for name in component.members}
        self._found: dict[Extent, dict[Value, None]] = {}  # In this round.
        self._count = 0
        self._first: list[Run] = []
        self._every_round: list[Run] = []
        self._from_new: dict[Extent, list[Run]] = {each: [] for each in self._own.values()}
        for extent in self._own.values():
            for rule in extent.type.rules:
                self._compile(extent, rule)

    def run(self) -> None:
        extents = self._own.values()
        for each in extents:
            each.known = Relation((instance, 0) for instance in each.plus.items)
        # What a condition is asked within this is not asked by whoever wanted the derivation.
        asking, self._knowledge.asking = self._knowledge.asking, set()
        try:
            self._rounds()
        except BaseException:
            for each in extents:
                each.forget()
            raise
        finally:
            self._knowledge.asking, self._found = asking, {}

    def _rounds(self) -> None:
        self._found, self._count, number = {}, 0, 0
        for run in self._first:
            run({})
        while new := self._found:
            self._found, number = {}, number + 1
            for extent, instances in new.items():
                extent.version += self._component.is_recursive
                for instance in instances:
                    extent.known.add(instance, number)  # type: ignore[union-attr]
            for run in self._every_round:
                run({})
            for extent, instances in new.items():
                for run in self._from_new[extent]:
                    for instance in instances:
                        run({GIVEN: instance})

    def _compile(self, extent: Extent, rule: t.Clause) -> None:
        compiler, (head, guards) = Compiler(self._knowledge, rule.place), t.unguarded(rule.body)
        if self._specification.may_lack_input(self._specification.reads[extent.type.name]):
            yielding = self._warning(self._yielding(extent, rule.place, compiler.term(rule.body)), rule.place)
            run = compiler.joiner.solutions(problem_of(rule.variables, []), yielding, in_order=True)
            self._first.append(self._warning(run, rule.place))
            self._every_round += self._first[-1:] * self._component.is_recursive
            return
        variables, yielding = set(rule.variables), self._yielding(extent, rule.place, compiler.term(head))

        def is_worth(term: t.Term) -> bool:
            return bool(t.free_in(term) & variables) or self._reads_own([term])

        for problem in alternatives(problem_of(rule.variables, guards), self._specification, is_worth):
            plan = Planner(self._specification, problem).plan()
            self._first.append(_until_the_head_is_fixed(compiler, plan, head, yielding))
            seeded = list(self._seeded(extent, head, problem)) if self._component.is_recursive else []
            if None in (plan for _, plan in seeded):
                self._every_round.append(self._first[-1])
                continue
            for name, from_new in seeded:
                self._from_new[self._own[name]].append(
                    _until_the_head_is_fixed(compiler, from_new or [], head, yielding)
                )

    def _reads_own(self, terms: Sequence[t.Term], questions: Sequence[tuple[str, str]] = ()) -> bool:
        return not self._own.keys().isdisjoint(self._specification.reads_of(terms, questions))

    def _seeded(
        self, extent: Extent, head: t.Term, problem: Problem
    ) -> Iterator[tuple[str, list[planning.Move] | None]]:
        """A plan for each place where a new instance can come in; None for a place that no plan can start from."""
        types = self._specification.types
        ranging = [each for each in problem.variables if each.type in self._own and not types[each.type].is_finite]
        tests = [each for each in problem.conditions if isinstance(each, t.Test) and each.word == "Holds"]
        tests = [each for each in tests if each.type in self._own]
        others = [*(each for each in problem.conditions if each not in tests), *(each.operand for each in tests), head]
        forms = [("form", name) for name in (extent.type.name, *(each.type for each in tests))]
        forms += [("range", each.type) for each in problem.variables if each not in ranging]
        if self._reads_own([*others, *(each.body for each in extent.type.conditions)], forms):
            yield "", None
        for name, term in [
            *((each.type, t.Use(each, head.span)) for each in ranging),
            *((e.type, e.operand) for e in tests),
        ]:
            is_true = frozenset([term.variable] if isinstance(term, t.Use) and term.variable.type == name else [])
            planner = Planner(self._specification, replace(problem, unranged=is_true.intersection(ranging)))
            yield name, planner.plan() if planner.given(term) else None

    def _yielding(self, extent: Extent, place: Place, head: Callable[[Env], Value]) -> Run:
        """It returns true, since one binding is enough for an instance."""
        minus, meter, is_picky = extent.minus.items, self._knowledge.meter, extent.type.is_restricted
        is_picky = is_picky or bool(extent.type.conditions)

        def yielding(env: Env) -> bool:
            instance = head(env)
            if instance is None or instance in extent.known.items or instance in minus:  # type: ignore[union-attr]
                return True
            if instance not in self._found.get(extent, ()) and (not is_picky or _is_admitted(extent, instance)):
                self._found.setdefault(extent, {})[instance] = None
                self._count += 1
                if self._count > meter.limit:
                    raise meter.exceeded(f"derives more than {meter.limit:,} instances of `{extent.type.name}`", place)
            return True

        return yielding

    def _warning(self, run: Run, place: Place) -> Run:
        def warning(env: Env) -> None:
            try:
                run(env)
            except MissingInput as missing:
                self._knowledge.warn_of(missing, place)

        return warning


def _until_the_head_is_fixed(compiler: Compiler, plan: list[planning.Move], head: t.Term, yielding: Run) -> Run:
    """Every binding of the head's variables, and for each only one of the rest."""
    needed = t.free_in(head)
    cut = max(
        (at + 1 for at, move in enumerate(plan) if needed.intersection(planning.variables_bound_by(move))), default=0
    )
    rest = compiler.joiner.chain(plan[cut:], yielding)
    return compiler.joiner.chain(plan[:cut], lambda env: rest(env) and False)
