"""Whether the holdings can always be emptied: by all the parties together, or by all but one.

A plan ignores loose timers. If one spoils it, the parties start again from wherever that leaves them, which is also in
the cover. That comes to an end if their plans set no more such timers; or if their plans take no time, and set none
for that same second.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from .sketch import Sketch
from .survey import Finished, Survey
from .symbolic.draining import Drainage
from .symbolic.exploring import ORDERS, Cover, Precision, search
from .symbolic.measures import Measure, measures_of
from .symbolic.situations import Situation
from .symbolic.steps import Rules
from .symbolic.terms import ZERO, equal
from .witnesses import Witness

_UNITS_TO_REFUTE = 12_000
_MOST_SUSPECTS = 3
_MOST_MEASURES = 5


@dataclass(frozen=True)
class Verdict:
    holds: bool | None  # None: undecided.
    witness: Witness | None = None  # After it, the holdings are proved never to be all empty.


# For a situation that drains under some rules, who acts in its plans. They still work without anyone else.
Plans = dict[tuple[int, Rules], set[str]]


class Liquidity:
    def __init__(self, sketch: Sketch, survey: Survey, idle: str | None = None, plans: Plans | None = None) -> None:
        self.sketch, self.survey, self.machine, self.budget = sketch, survey, survey.machine, survey.budget
        self.idle, self._plans = idle, {} if plans is None else plans
        self._steps_to_a_payout = sketch.steps_to_a_payout(idle)
        self._stuck: dict[tuple[int, Rules], Situation] = {}
        self._suspect_states: set[str] = set()

    def without(self, idle: str) -> "Liquidity":
        return Liquidity(self.sketch, self.survey, idle, self._plans)

    def verdict(self, units: int) -> Verdict:
        if self.sketch.always_drains(self.idle):
            return Verdict(True)
        for cover in self.survey.covers:
            if (verdict := self.by_cover(cover, units)).holds is not None:
                return verdict
        for order in ORDERS:
            with self.budget.at_most(units // 3):
                if witness := self._frozen_among(search(self.machine, self.survey.roots, Rules(), order)):
                    return Verdict(False, witness)
        return Verdict(None)

    def by_cover(self, cover: Finished, units: int) -> Verdict:
        loose = frozenset(each for situation in cover.situations for each in situation.loose)
        patient = Rules(self.idle, only_sure=True, never_scheduling=loose)
        for rules in [patient, replace(patient, at_once=True)] if loose else [patient]:
            with self.budget.at_most(units):
                if (verdict := self._under(rules, cover)).holds is not None:
                    return verdict
        for measure in measures_of(self.machine.contract)[:_MOST_MEASURES]:
            with self.budget.at_most(units // 2):
                if all(self._drains_or_lowers(measure, each, patient) for each in cover.situations):
                    return Verdict(True)
        return Verdict(None)

    def _under(self, rules: Rules, cover: Finished) -> Verdict:
        suspects = 0
        for situation in cover.situations:
            if (stuck := self._stuck_in(situation, rules)) is not None:
                if not rules.at_once and (witness := self._refutation(stuck)):
                    return Verdict(False, witness)
                self._suspect_states.add(situation.state)
                if (suspects := suspects + 1) == _MOST_SUSPECTS or rules.at_once:
                    break
        return Verdict(None if suspects else True)

    def _key(self, situation: Situation, rules: Rules) -> tuple[int, Rules]:
        """For a cover's situations, which live as long as this does. With no loose timer, any plan will do."""
        return id(situation), replace(rules, idle=None) if situation.loose else Rules(only_sure=True)

    def _has_plans(self, key: tuple[int, Rules]) -> bool:
        return key in self._plans and self.idle not in self._plans[key]

    def _stuck_in(self, situation: Situation, rules: Rules) -> Situation | None:
        key = self._key(situation, rules)
        if key not in self._stuck and not self._has_plans(key):
            drainage = Drainage(self.machine, replace(key[1], idle=self.idle), self._distance)
            if (stuck := drainage.stuck_in(situation)) is None:
                self._plans[key] = drainage.callers
            else:
                self._stuck[key] = stuck
        return self._stuck.get(key)

    def _drains_or_lowers(self, measure: Measure, situation: Situation, rules: Rules) -> bool:
        is_known = self._has_plans(self._key(situation, rules))
        return is_known or Drainage(self.machine, rules, self._distance, measure).stuck_in(situation) is None

    def _distance(self, situation: Situation) -> int | None:
        if self.machine.held(situation) == ZERO:
            return 0
        return self._steps_to_a_payout.get(
            situation.state, 1 if situation.turns[-1].clause in self.sketch.paying else None
        )

    def _frozen_among(self, situations: Iterable[Situation]) -> Witness | None:
        for situation in situations:
            if situation.state in self._suspect_states or not self._suspect_states:
                stuck = Drainage(self.machine, Rules(self.idle, only_sure=True), self._distance).stuck_in(situation)
                if witness := stuck and self._refutation(stuck):
                    return witness
        return None

    def _refutation(self, stuck: Situation) -> Witness | None:
        witness = self.survey.witnesses.of(stuck) if stuck.is_exact else None
        return witness if witness and self._is_frozen_after(witness) else None

    def _is_frozen_after(self, witness: Witness) -> bool:
        root = self.machine.just(witness.settled(self.machine.contract))
        if self.machine.held(root) == ZERO or witness.outcomes[-1].refusal:
            return False
        if root.state not in self._steps_to_a_payout:
            return True
        for precision in (Precision.WHEN_A_STATE_RETURNS, Precision.WHEN_A_CLAUSE_REPEATS, Precision.WITHOUT_DEADLINES):
            with self.budget.at_most(_UNITS_TO_REFUTE // 2):
                situations = Cover(self.machine, root, precision, Rules(self.idle)).situations()
                emptied = next(filter(self._may_be_empty, situations), None)
                if emptied is None or emptied.is_exact:
                    return emptied is None
        return False

    def _may_be_empty(self, situation: Situation) -> bool:
        return self.machine.solver.assume(situation.path, equal(self.machine.held(situation))) is not None
