"""The evaluator on the source, as a check of the lowering: after each step it must say what the views say."""

import math
from collections import Counter
from fractions import Fraction
from typing import Any, NamedTuple

from indenture.frontend.recursion import raised_recursion_limit
from indenture.ir.observations import Observation
from indenture.ir.steps import Agree, Call, Step, Wait

from .lowering.dispatching import BEHIND
from .lowering.exploring import Exploration
from .lowering.reading import action_of, breach_stage, scope_of
from .lowering.stages import BEGAN, NEVER, RuleStage
from .lowering.views import BLAMED_VIEW, DUE_BY_VIEW, IS_OPEN_VIEW, OUTCOME_VIEW, REASON_VIEW
from .meaning.contracts import Duty, Event, Interpreter, Run, breach_of, threads_within
from .meaning.values import FULFILLED, Failure, Lazy, Value, normal
from .terms import Rule


class _Standing(NamedTuple):
    outcome: str
    party: object
    reason: object
    cause: Rule | None
    duties: Counter[tuple[Rule, str | None, int | None]]  # Each with its deadline, in seconds after the last consent.

    def __str__(self) -> str:
        blame = f" by {self.party}" * (self.party is not None) + f" because {self.reason}" * (self.reason is not None)
        cause = f" after line {self.cause.heading.line}" if self.cause else ""
        duties = [f"{party} on line {rule.heading.line} until {due}s" for rule, party, due in self.duties.elements()]
        return f"the outcome is {self.outcome}{blame}{cause}, with {', '.join(duties) or 'no rule'} open"


class Opinion:
    """A step that the contract refuses is passed over: only the source has no bound on numbers, and is lazy."""

    def __init__(self, found: Exploration, interpreter: Interpreter, unit: int) -> None:
        self._found, self._it, self._unit, self._seconds = found, interpreter, unit, 0
        self._run: Run | None = None
        self._parties: dict[str, Lazy] = {}
        self._failure: Failure | None = None
        self._is_excused = False

    def follow(self, step: Step, is_accepted: bool) -> None:
        self._seconds += step.seconds if isinstance(step, Wait) and self._run else 0
        if is_accepted and not self._is_excused:
            self._it.start_afresh()
            try:
                with raised_recursion_limit():
                    self._take(step)
            except Failure as failure:
                self._failure, self._is_excused = failure, failure.code != "run-time"

    def _take(self, step: Step) -> None:
        entry, cast = self._found.entry, self._found.cast
        time = normal(entry.start + Fraction(self._seconds, self._unit))
        if isinstance(step, Agree):
            terms = {name: argument[cast.terms.types[name]] for name, argument in step.terms.items()}
            scope = scope_of(cast, entry.parameters, terms)
            self._parties = {each.name: cast.value_of(each, terms) for each in cast.parties.values()}
            self._run = Run(self._it, self._it.delay(entry.body, scope), time)
        elif self._run and isinstance(step, Call):
            self._run.offer(Event(time, self._parties[step.caller], action_of(step, cast)))
        elif self._run and isinstance(step, Wait) and step.settle:
            self._run.offer(Event(time))

    def dispute(self, seen: Observation) -> str | None:
        """A contract that has more deadlines to notice than one transaction can is no longer compared."""
        self._is_excused |= bool(seen.variables.get(BEHIND.name))
        if self._is_excused or self._failure or self._run is None:
            return None if self._is_excused or not self._failure else f"the step fails: {self._failure.message}"
        ours = self._by_the_text(self._run)
        return None if ours == self._by_the_views(seen) else str(ours)

    def _role(self, party: Value) -> str | None:
        found = None if party is None else self._found.cast.party_like(party)
        return found.name if found else None

    def _by_the_text(self, run: Run) -> _Standing:
        start, states = self._found.entry.start, [each.state for each in threads_within(run.root)]
        duties = Counter(
            (
                each.rule,
                self._role(each.party),
                None if each.deadline is None else math.floor((each.deadline - start) * self._unit),
            )
            for each in states
            if isinstance(each, Duty)
        )
        if broken := breach_of(run.root):
            return _Standing(
                "breach", self._role(broken.party), broken.reason, broken.turn and broken.turn.duty.rule, duties
            )
        return _Standing("fulfilled" if run.root.state is FULFILLED else "pending", None, None, None, duties)

    def _by_the_views(self, seen: Observation) -> _Standing:
        views: dict[str, Any] = dict(seen.views)
        began, stage = int(seen.variables[BEGAN.name]), breach_stage(seen, self._found)
        duties = Counter[tuple[Rule, str | None, int | None]](
            (each.rule, each.party, None if (due := views[DUE_BY_VIEW][each.name]) == NEVER else due - began)
            for each in self._found.stages.values()
            if isinstance(each, RuleStage) and views[IS_OPEN_VIEW][each.name]
        )
        party = views[BLAMED_VIEW] if stage and stage.party is not None else None
        reason = views[REASON_VIEW] if stage and stage.reason else None
        return _Standing(
            views[OUTCOME_VIEW], party, reason, stage.origin.stage.rule if stage and stage.origin else None, duties
        )
