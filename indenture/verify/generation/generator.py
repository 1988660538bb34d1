"""Runs of a contract that refuses the calls that do not apply. Steps that cover something new are preferred."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from random import Random

from indenture.ir import nodes as ir
from indenture.ir.observations import Cause, Outcome, Performed
from indenture.ir.steps import SETTLE, Agree, Argument, Call, Step, Wait
from indenture.ir.values import CLOCK_RANGE, Type, Value, ValueType, zero_of
from indenture.simulator.machine import Configuration, draft_of, settle, take

from ..coverage import Item
from .calls import BESIDE, ON_OR_BESIDE, CallMaker
from .context import GeneratorContext, TakenStep
from .long_runs import find_long_run
from .solving import NOW, Boundary, root

RUN_LENGTH = 24
TRIES = 5
_STEPS_AFTER_THE_END = 2
_STEPS_AFTER_A_LOOP = 4
_MOST_AGREEMENTS_DRAWN = 50
_DEADLINES_AHEAD = 4
# The causes for which a clause is refused after it has begun to run.
_MIDWAY = (Cause.OVERFLOW, Cause.DIVISION_BY_ZERO, Cause.CANNOT_MOVE, Cause.INEXACT, Cause.REFUSED)


class Generator:
    """Makes the agreement and the runs of one batch.

    It steers only by what its own runs have covered, so its scenarios depend on nothing but its seed.
    """

    def __init__(self, context: GeneratorContext, random: Random) -> None:
        self.book = context
        self.contract = context.contract
        self.random = random
        self.calls = CallMaker(context, random)
        self.covered: set[Item] = set()
        self.refused_agreement: TakenStep | None = None  # The first that `agreement` drew and passed over.
        self._failures: set[object] = set()
        self._fired_alone: set[int] = set()  # The timers that `_wait_for_a_new_timer` has fired.

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def attempt(self, step: Step | None, current: Configuration) -> TakenStep | None:
        """Take a step on the simulator, as a scenario would have it. None if no scenario can write it."""
        written = None if step is None else self.book.codec.normalize(step)
        if written is None:
            return None
        return TakenStep(written, *take(self.contract, current, written))

    def covers_more(self, taken: TakenStep) -> bool:
        return not self.book.items.of(taken.outcome) <= self.covered

    def record(self, taken: TakenStep) -> TakenStep:
        self.covered |= self.book.items.of(taken.outcome)
        return taken

    # The agreement

    def agreement(self, start: Configuration, batch: int = 0, deal: Agree | None = None) -> TakenStep:
        """Choose a batch's terms. The step is a refused one only if no terms were found that are accepted.

        Every fourth batch takes the deal's terms, if there is a deal. Every other batch holds one term at zero or at
        its greatest, until each term has been there.
        """
        if deal is not None and batch % 4 == 0 and (taken := self.attempt(deal, start)):
            return taken
        edges = self.book.edge_terms
        held = edges[batch // 2] if batch % 2 and batch // 2 < len(edges) else {}
        accepted = []
        for _ in range(TRIES if self.contract.terms else 1):
            terms = self._ordinary_terms() if held else self._terms()
            taken = self.attempt(Agree(terms | held), start)
            if taken is not None and taken.outcome.refusal is None:
                accepted.append(taken)
            elif self.refused_agreement is None:
                self.refused_agreement = taken
        if not accepted:
            return self._any_agreement(start)
        if len(accepted) == 1 or self.chance(0.3):
            return accepted[0]
        # Terms under which something can be done at once are the most useful.
        return next((each for each in accepted if self.useful_call(each.after, or_failing=False)), accepted[0])

    def _any_agreement(self, start: Configuration) -> TakenStep:
        for _ in range(_MOST_AGREEMENTS_DRAWN if self.contract.terms else 1):
            step = Agree(self._ordinary_terms())
            taken = self.attempt(step, start) or TakenStep(step, *take(self.contract, start, step))
            if taken.outcome.refusal is None:
                break
        return taken

    def _ordinary_terms(self) -> dict[str, Argument]:
        return {term.name: {term.type: self._term(term.type, 0)} for term in self.contract.terms}

    def _terms(self) -> dict[str, Argument]:
        """Draw terms, of which now and then several are zero or at an edge of their type."""
        edge_chance = self.random.choice((0, 0, 0, 0.4))
        return {term.name: {term.type: self._term(term.type, edge_chance)} for term in self.contract.terms}

    def _term(self, type_: ValueType, edge_chance: float) -> Value:
        if not self.chance(edge_chance):
            return self.book.values.ordinary(type_, self.random)
        if self.chance(0.4):
            return zero_of(type_)
        return self.book.values.extreme(type_, self.random)

    # Runs

    def run(self, current: Configuration, length: int = RUN_LENGTH) -> Iterator[TakenStep]:
        """Make the steps of a run. It ends early once nothing more can happen, after a few steps that should fail."""
        steps_after_the_end = 0
        doubtful_chance = self.random.choice((0.1, 0.25, 0.4))
        wait_chance = self.random.choice((0.05, 0.2, 0.4)) if self.book.keeps_time else 0
        earlier: list[Call] = []
        for _ in range(length):
            taken = None
            if self.chance(doubtful_chance):
                taken = self.attempt(self._doubtful_step(current, earlier), current)
            taken = taken or self._progress(current, wait_chance)
            if taken is None:
                steps_after_the_end += 1
                taken = self.attempt(self._doubtful_step(current, earlier), current)
            if taken is not None:
                if isinstance(taken.step, Call) and taken.outcome.refusal is None:
                    earlier.append(taken.step)
                current = taken.after
                yield self.record(taken)
            if steps_after_the_end == _STEPS_AFTER_THE_END:
                break
        if self.contract.can_settle and (taken := self.attempt(SETTLE, current)):
            yield self.record(taken)

    def long_run(self, current: Configuration) -> Iterator[TakenStep]:
        """Make a run that goes round a loop to its end. If the contract has no long loop, it is an ordinary run."""
        steps = find_long_run(self, current, RUN_LENGTH)
        if not steps:
            yield from self.run(current)
            return
        yield from map(self.record, steps)
        yield from self.run(steps[-1].after, _STEPS_AFTER_A_LOOP)

    def _progress(self, current: Configuration, wait_chance: float) -> TakenStep | None:
        """Make a useful call, or else wait. With the given chance, try waiting first."""
        if current.timers and self.chance(0.7) and (taken := self._wait_for_a_new_timer(current)):
            return taken
        if self.chance(wait_chance):
            return self.attempt(self._wait(current), current) or self.useful_call(current)
        taken = self.useful_call(current)
        if taken is None and self.book.keeps_time:
            return self.attempt(self._wait(current), current)
        return taken

    # Calls that should be accepted

    def settled(self, current: Configuration) -> Configuration:
        """Fire the timers that are due, as a call would."""
        if current.timers and current.timers[0].deadline <= current.clock:
            return settle(self.contract, current)[0]
        return current

    def useful_call(self, current: Configuration, or_failing: bool = True) -> TakenStep | None:
        """Find a call that is accepted. With `or_failing`, one that fails midway in a new way will do."""
        settled = self.settled(current)
        possible = self.book.in_state[str(settled.state)]
        if not possible:
            return None
        uncovered = [transition for transition in possible if transition.number not in self.covered]
        best = None
        for number in range(2 * TRIES):
            prefers_uncovered = bool(uncovered) and number < 3 and self.chance(0.7)
            transition = self.random.choice(uncovered if prefers_uncovered else possible)
            taken = self.attempt(self.calls.make(transition, settled), current)
            if taken is not None and or_failing and self.is_new_failure(transition, taken.outcome):
                return taken
            if taken is not None and taken.outcome.refusal is None:
                if self.covers_more(taken):
                    return taken
                best = best or taken
            if best is not None and (number >= 1 or len(self.covered) == len(self.book.items.lines)):
                break
        return best

    def calls_with_an_effect(self, transition: ir.Transition, current: Configuration) -> Iterator[TakenStep]:
        """Try a few calls of one transition, and give those that change something."""
        settled = self.settled(current)
        for _ in range(2 * TRIES if transition.parameters or transition.assets else 1):
            taken = self.attempt(self.calls.make(transition, settled), current)
            if taken is not None and taken.after != current:
                yield taken

    def is_new_failure(self, transition: ir.Transition, outcome: Outcome) -> bool:
        """True the first time that a transition fails midway for this cause."""
        refusal = outcome.refusal
        if refusal is None or refusal.cause not in _MIDWAY:
            return False
        failure = refusal if refusal.cause is Cause.REFUSED else (transition.number, refusal.cause)
        is_new = failure not in self._failures
        self._failures.add(failure)
        return is_new

    # Steps that a contract may well refuse

    def _doubtful_step(self, current: Configuration, earlier: list[Call]) -> Step | None:
        """Make a step that tests a refusal. `earlier` has the calls that this run has had accepted."""
        if not self.contract.transitions or self.chance(0.03):
            return Agree(self._terms())
        if self.chance(0.06):
            return self._long_wait(current)
        if earlier and self.chance(0.12):
            return self.random.choice([earlier[-1], *earlier])
        if self.chance(0.15) and (taken := self.useful_call(current, or_failing=False)):
            return self._by_another_caller(taken.step)
        return self._doubtful_call(self.settled(current))

    def _doubtful_call(self, settled: Configuration) -> Step:
        """Make a call in the wrong state, by the wrong caller, just past a boundary, or with an extreme value."""
        flaw = self.random.choice(("state", "caller", "boundary", "extreme", "extreme"))
        possible = self.book.in_state[str(settled.state)]
        if flaw == "state" or not possible:
            transition = self.random.choice(self.contract.transitions)
        else:
            transition = self.random.choice(possible)
        call = self.calls.make(transition, settled, offsets=BESIDE if flaw == "boundary" else ON_OR_BESIDE)
        if flaw == "state":
            return call
        if flaw == "caller" or not (call.arguments or call.amounts):
            return replace(call, caller=self.random.choice(self.book.callers))
        return self.calls.with_an_extreme_value(call) if flaw == "extreme" else call

    def _by_another_caller(self, call: Step) -> Step:
        assert isinstance(call, Call)
        return replace(call, caller=self.random.choice([each for each in self.book.callers if each != call.caller]))

    # Time

    def _wait_for_a_new_timer(self, current: Configuration) -> TakenStep | None:
        """Settle at the next deadline, if doing so at each deadline soon fires a timer that has not fired by itself.

        A timer that follows another fires only if no call comes between them, which seldom happens by chance.
        """
        waits: list[TakenStep] = []
        while len(waits) < _DEADLINES_AHEAD and any(each.clause not in self._fired_alone for each in current.timers):
            in_state = {timer.number for timer in self.contract.timers if timer.state == current.state}
            deadlines = [each.deadline for each in current.timers if each.clause in in_state]
            if not deadlines:
                break
            deadline = max(deadlines[0], current.clock)
            taken = self.attempt(Wait(deadline - current.clock), current) if deadline in CLOCK_RANGE else None
            if taken is None or taken.after == current:
                break
            waits.append(taken)
            fired = [entry.clause for entry in taken.outcome.log if isinstance(entry, Performed)]
            if len(fired) == 1 and fired[0] not in self._fired_alone:
                if len(waits) == 1:
                    self._fired_alone.add(fired[0])
                return waits[0]
            current = taken.after
        return None

    def _long_wait(self, current: Configuration) -> Wait | None:
        """Wait without regard to the IR's deadlines, since the text may have one that the IR lacks."""
        seconds = abs(int(self.book.values.ordinary(Type.TIME, self.random))) + self.random.choice((0, 1))
        if current.clock + seconds not in CLOCK_RANGE:
            return None
        return Wait(seconds, settle=self.chance(0.4))

    def _wait(self, current: Configuration) -> Wait | None:
        """Wait until just before, at or after one of the next instants. Often nobody settles."""
        instants = self.next_instants(current)
        if not instants:
            if current.timers:
                return SETTLE
            return Wait(self.random.choice((1, self.book.unit))) if self.chance(0.2) else None
        instant = self.random.choice([min(instants), *instants])
        offset = self.random.choice((-1, -1, 0, 0, 0, 1, 1, self.book.unit))
        target = max(instant + offset, current.clock)
        if target not in CLOCK_RANGE:
            return None
        return Wait(target - current.clock, settle=self.chance(0.4))

    def next_instants(self, current: Configuration) -> list[int]:
        """List the next deadlines, and the times to come that the contract compares with the clock."""
        deadlines = [timer.deadline for timer in current.timers if timer.deadline >= current.clock]
        return [*deadlines[:4], *self.times_that_calls_test(current), *self._times_that_settling_tests(current)]

    def times_that_calls_test(self, current: Configuration) -> list[int]:
        transitions = self.book.in_state[str(current.state)]
        boundaries = [boundary for each in transitions for boundary in self.book.boundaries[each.number]]
        return [time for time in self._times_at(boundaries, current) if time >= current.clock]

    def _times_that_settling_tests(self, current: Configuration) -> list[int]:
        """A time that has passed is given as the present, since it is still to be settled."""
        if self.contract.settling is None:
            return []
        _, outcome = take(self.contract, current, SETTLE)
        boundaries = [boundary for each in self.book.conditions_met(outcome) for boundary in each.boundaries]
        return [max(time, current.clock) for time in self._times_at(boundaries, current) if time in CLOCK_RANGE]

    def _times_at(self, boundaries: list[Boundary], current: Configuration) -> Iterator[int]:
        for boundary in boundaries:
            if NOW in boundary.unknowns:
                draft = draft_of(self.contract, current, current.clock)
                time = root(boundary, draft, partial(setattr, draft, "now"), current.clock, self.book.unit)
                if time is not None:
                    yield time
