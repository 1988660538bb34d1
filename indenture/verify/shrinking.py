"""Making a failing case short."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from indenture.ir.observations import Refusal
from indenture.ir.steps import Agree, Argument, Call, Step, Wait
from indenture.ir.values import ONE, Type, Value, ValueType
from indenture.simulator.machine import Configuration, take

from .comparison import SOURCE_AND_SIMULATOR, Difference, Subject, replay
from .coverage import Item

Part = TypeVar("Part")

_LONG = 30  # Steps.
_PLAIN: dict[ValueType, Value] = {Type.NUMBER: ONE, Type.TIME: 86_400, Type.TEXT: "a"}


def ddmin(parts: Sequence[Part], still_fails: Callable[[list[Part]], bool], keep: int = 0) -> list[Part]:
    """Drop long stretches, then short ones, until no one part can go. The first `keep` stay."""
    kept = list(parts)
    length = max(1, len(parts) // 2)
    while True:
        before = len(kept)
        start = keep
        while start < len(kept):
            shorter = kept[:start] + kept[start + length :]
            if still_fails(shorter):
                kept = shorter
            else:
                start += 1 if length == 2 else length
        if length == 1 and len(kept) == before:
            return kept
        length = (length + 1) // 2


def shrink(subject: Subject, difference: Difference, evm: str) -> Difference:
    """Find fewer steps, and then plainer values, on which the same two sides differ."""
    if difference.sides != SOURCE_AND_SIMULATOR:
        return _Shrinker(subject, difference, evm).shrink()
    # The search needs no EVM. The report does, to show what the bytecode does.
    shortest = _Shrinker(subject, difference, None).shrink()
    found = replay(subject, shortest.steps, evm)
    if found is None or found.sides != difference.sides:
        return difference
    return found


class _Shrinker:
    def __init__(self, subject: Subject, difference: Difference, evm: str | None) -> None:
        self._subject = subject
        self._evm = evm
        self._best = difference
        self._ending = _ending(subject, difference.steps)
        self._passing: set[str] = set()  # In a loop many steps are alike, and dropping any gives the same scenario.

    def shrink(self) -> Difference:
        ddmin(self._best.steps, self._still_fails, keep=1)
        index = 0
        while index < len(self._best.steps):
            self._simplify(index)
            index += 1
        ddmin(self._best.steps, self._still_fails, keep=1)
        return self._best

    def _simplify(self, index: int) -> None:
        """Try to make each value of one step plain, keeping those changes that leave the difference."""
        for variant in range(len(list(_plainer(self._best.steps[index])))):
            steps = self._best.steps
            if index >= len(steps):
                return
            step = self._subject.codec.normalize(list(_plainer(steps[index]))[variant])
            if step is not None and step != steps[index]:
                self._still_fails([*steps[:index], step, *steps[index + 1 :]])

    def _still_fails(self, steps: list[Step]) -> bool:
        key = repr(steps)
        if key in self._passing:
            return False
        found = replay(self._subject, steps, self._evm) if self._is_promising(steps) else None
        if found is None or found.sides != self._best.sides:
            self._passing.add(key)
            return False
        self._best = found
        self._ending = _ending(self._subject, found.steps)
        return True

    def _is_promising(self, steps: list[Step]) -> bool:
        """A long scenario is slow to compare, so it is compared only if it still ends as the best one does."""
        return len(steps) <= _LONG or _ending(self._subject, steps) == self._ending


def _ending(subject: Subject, steps: Sequence[Step]) -> tuple[Refusal | None, set[Item]]:
    """Take the steps on the simulator. Return the last one's refusal, and the clauses and branches that it ran."""
    current = Configuration(clock=subject.start)
    for step in steps:
        current, outcome = take(subject.contract, current, step)
    return outcome.refusal, subject.generator_context.items.of(outcome)


def _plain(argument: Argument) -> Argument:
    type_ = next(iter(argument))
    return {type_: _PLAIN[type_]} if type_ in _PLAIN else argument


def _plainer(step: Step) -> Iterator[Step]:
    """Give the step with each of its values in turn made plain."""
    if isinstance(step, Agree):
        yield from (Agree({**step.terms, name: _plain(value)}) for name, value in step.terms.items())
    elif isinstance(step, Wait):
        yield replace(step, settle=True)
    elif isinstance(step, Call):
        for index, argument in enumerate(step.arguments):
            yield replace(step, arguments=(*step.arguments[:index], _plain(argument), *step.arguments[index + 1 :]))
        for index in range(len(step.amounts)):
            yield replace(step, amounts=(*step.amounts[:index], ONE, *step.amounts[index + 1 :]))
