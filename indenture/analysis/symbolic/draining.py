"""Whether, from every configuration in a situation, some steps reach a goal, such as an empty contract.

Each run that can reach it becomes a plan: what the parties choose is written in terms of what they are given, which
leaves a plain condition for when the plan works. The situation drains once no configuration escapes every plan.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from .exploring import search
from .measures import Measure
from .situations import Situation, Turn
from .solver import Path
from .steps import Machine, Rules
from .terms import ZERO, Fact, Model, Term, Unknown, above, at_least, constant, cost_of, equal, quotient, term

_UNITS = 12_000
_MOST_RUNS = 70
_PLANS_FOR_ONE_RUN = 4


@dataclass
class Drainage:
    machine: Machine
    rules: Rules
    distance: Callable[[Situation], int | None]  # A guess at the steps to the goal; None only if there is no way.
    # Lowering it from zero or above will do as well, since that cannot go on for ever.
    measure: Measure | None = None
    callers: set[str] = field(default_factory=set)  # Who acts in the plans.

    def stuck_in(self, whole: Situation) -> Situation | None:
        """Some configurations that no plan was found for; None if it is proved that there are none."""
        if self.machine.held(whole) == ZERO:
            return None
        return next(filter(None, map(self._escaping, self._after_any_wait(whole))), None)

    def _after_any_wait(self, whole: Situation) -> Iterator[Situation]:
        """Where a deadline is due at once there is none, since the situations after it stand for it."""
        for situation, rivals in self.machine.with_rivals(whole):
            if later := self.machine.later(situation, rivals, "wait"):
                waited, delay = later
                yield replace(waited, loose=frozenset(), turns=(*waited.turns, Turn(waited.clock, 0, chosen=(delay,))))

    def _cost(self, situation: Situation) -> float | None:
        steps = self.distance(situation)
        return None if steps is None else len(situation.turns) + 1.5 * steps

    def _escaping(self, start: Situation) -> Situation | None:
        solver, escapes = self.machine.solver, [[above(self.machine.held(start))]]
        if (model := solver.solution(start.path, escapes)) is None:
            return None
        with solver.budget.at_most(_UNITS):
            for run in islice(search(self.machine, [start], self.rules, self._cost), 1, _MOST_RUNS):
                for plan in self._plans(start, run, escapes):
                    escapes.append([~fact for fact in plan])
                    self.callers.update(turn.caller for turn in run.turns[len(start.turns) :] if turn.caller)
                    if (escaped := solver.solution(start.path, escapes)) is None:
                        return None
                    model = escaped
        reasons = (next((fact for fact in choice if fact.holds(model)), choice[0]) for choice in escapes)
        return replace(start, path=Path((*start.path.facts, *reasons), model))

    def _plans(self, start: Situation, run: Situation, escapes: list[list[Fact]]) -> Iterator[list[Fact]]:
        """Each is for some configuration that has escaped so far."""
        solver, goals = self.machine.solver, [[equal(self.machine.held(run))]]
        if self.measure is not None:
            # A deadline that fired at once could put it up again.
            none_due = (~equal(each.deadline, run.clock) for each in run.timers)
            goals.append([at_least(self.measure(start)), above(self.measure(start), self.measure(run)), *none_due])
        chosen = [each for turn in run.turns[len(start.turns) :] for each in turn.chosen]
        for ending in filter(None, (solver.assume(run.path, *goal) for goal in goals)):
            conditions = ending.facts[len(start.path.facts) :]
            for _ in range(_PLANS_FOR_ONE_RUN):
                if (example := solver.solution(ending, escapes)) is None:
                    break
                solver.budget.spend((len(conditions) + 4 * cost_of(conditions)) * len(chosen))
                yield _plan(conditions, chosen, example)


def _plan(conditions: Sequence[Fact], chosen: Sequence[Unknown], example: Model) -> list[Fact]:
    """The conditions with each choice made. Any way of choosing is sound; one that suits the example is useful."""
    facts = [*conditions, *(bound for each in chosen for bound in each.bounds())]
    for unknown in reversed(chosen):
        facts = [fact for fact in facts if fact.term.parts or not fact.holds({})]
        for candidate in (*_candidates(unknown, facts), constant(unknown.value(example))):
            values = {unknown.name: candidate}
            made = [fact.substituted(values) for fact in facts]
            if all(fact.holds(example) for fact, old in zip(made, facts, strict=True) if fact != old):
                break
        facts = made
    return facts


def _candidates(unknown: Unknown, facts: Sequence[Fact]) -> Iterator[Term]:
    """Where each fact is just met: equalities first, and then zero, which suits a delay or a payment best."""
    for relation in ("==", "zero", ">=", "!="):
        yield from [ZERO] if relation == "zero" else ()
        for fact in (each for each in facts if each.relation == relation):
            times = next((times for atom, times in fact.term.parts if atom.name == unknown.name), 0)
            rest = fact.term - term(unknown).times(times)
            if times and unknown.name not in rest.atoms:
                root = quotient(rest, constant(-times))
                yield from (
                    root + constant(nudge)
                    for nudge in ((1,) if relation == "!=" else (0, 1, -1) if abs(times) > 1 else (0,))
                )
