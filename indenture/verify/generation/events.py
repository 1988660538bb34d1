"""Runs of a contract that accepts every call of a party, and ignores one that does not apply."""

from collections.abc import Iterator
from random import Random

from indenture.ir import nodes as ir
from indenture.simulator.machine import Configuration, take

from .context import GeneratorContext, TakenStep
from .generator import TRIES, Generator
from .solving import Boundary

_MOST_CHOICES = 60


class EventGenerator(Generator):
    """Being accepted is no sign that a call matters here, so a useful call is one that changes something."""

    def __init__(self, context: GeneratorContext, random: Random) -> None:
        super().__init__(context, random)
        self._choices = [(each, caller) for each in self.contract.transitions for caller in each.callers]

    def useful_call(self, current: Configuration, or_failing: bool = True) -> TakenStep | None:
        best = None
        for transition, caller in self.random.sample(self._choices, min(len(self._choices), _MOST_CHOICES)):
            for taken in self._trials(transition, caller, current):
                if or_failing and self.is_new_failure(transition, taken.outcome):
                    return self._as_written(taken, current) or best
                if taken.after != current:
                    if self.covers_more(taken):
                        return self._as_written(taken, current) or best
                    best = best or self._as_written(taken, current)
                    if len(self.covered) == len(self.book.items.lines):
                        break
            if best is not None and self.chance(0.6):
                break
        return best

    def calls_with_an_effect(self, transition: ir.Transition, current: Configuration) -> Iterator[TakenStep]:
        for caller in 2 * transition.callers:  # Twice, since a loop is lost if one round of it is missed.
            for taken in self._trials(transition, caller, current):
                if taken.after != current and (written := self._as_written(taken, current)):
                    yield written

    def times_that_calls_test(self, current: Configuration) -> list[int]:
        """A call tests the deadlines of rules that are not in force too. Settling shows those that matter."""
        if self.contract.settling is None:
            return super().times_that_calls_test(current)
        return []

    def _trials(self, transition: ir.Transition, caller: str, current: Configuration) -> Iterator[TakenStep]:
        """Try a call, and then again at the boundaries of the conditions that it met, while they ask for its caller."""
        met: list[Boundary] = []
        for _ in range(TRIES):
            call = self.calls.make(transition, current, caller=caller, boundaries=met)
            taken = TakenStep(call, *take(self.contract, current, call))
            yield taken
            conditions = self.book.conditions_met(taken.outcome)
            if not transition.parameters or not any(caller in each.senders for each in conditions):
                return
            met = [boundary for each in conditions for boundary in each.boundaries]

    def _as_written(self, taken: TakenStep, current: Configuration) -> TakenStep | None:
        """Put a trial in the form that a scenario can write. That is slow, so it is done only for those chosen."""
        written = self.book.codec.normalize(taken.step)
        if written is None:
            return None
        if written == taken.step:
            return taken
        return TakenStep(written, *take(self.contract, current, written))
