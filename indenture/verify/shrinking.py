"""Making a failing case short."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from indenture.ir.steps import Agree, Argument, Call, Step, Wait
from indenture.ir.values import ONE, Type, Value, ValueType

from .comparison import Difference, Subject, replay

Part = TypeVar("Part")

_PLAIN: dict[ValueType, Value] = {Type.NUMBER: ONE, Type.TIME: 86_400, Type.TEXT: "a"}


def ddmin(parts: Sequence[Part], still_fails: Callable[[list[Part]], bool], keep: int = 0) -> list[Part]:
    """Drop long stretches, then short ones, until no one part can go. The first `keep` stay."""
    kept, length = list(parts), max(1, len(parts) // 2)
    while True:
        before, start = len(kept), keep
        while start < len(kept):
            if still_fails(shorter := kept[:start] + kept[start + length :]):
                kept = shorter
            else:
                start += 1 if length == 2 else length
        if length == 1 and len(kept) == before:
            return kept
        length = (length + 1) // 2


def shrink(subject: Subject, difference: Difference, evm: str) -> Difference:
    """Fewer steps, then plainer values."""
    best = difference

    def still_fails(steps: list[Step]) -> bool:
        nonlocal best
        found = replay(subject, steps, evm)
        best = found or best
        return found is not None

    ddmin(difference.steps, still_fails, keep=1)
    index = 0
    while index < len(best.steps):
        for variant in range(sum(1 for _ in _plainer(best.steps[index]))):
            plainer = list(_plainer(best.steps[index]))[variant] if index < len(best.steps) else None
            if (step := plainer and subject.codec.normalize(plainer)) and step != best.steps[index]:
                still_fails([*best.steps[:index], step, *best.steps[index + 1 :]])
        index += 1
    ddmin(best.steps, still_fails, keep=1)
    return best


def _plain(argument: Argument) -> Argument:
    type_ = next(iter(argument))
    return {type_: _PLAIN[type_]} if type_ in _PLAIN else argument


def _plainer(step: Step) -> Iterator[Step]:
    """The step with each of its values in turn made plain."""
    if isinstance(step, Agree):
        yield from (Agree({**step.terms, name: _plain(value)}) for name, value in step.terms.items())
    elif isinstance(step, Wait):
        yield replace(step, settle=True)
    elif isinstance(step, Call):
        for index, argument in enumerate(step.arguments):
            yield replace(step, arguments=(*step.arguments[:index], _plain(argument), *step.arguments[index + 1 :]))
        for index in range(len(step.amounts)):
            yield replace(step, amounts=(*step.amounts[:index], ONE, *step.amounts[index + 1 :]))
