"""Choosing the values of a call."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from random import Random

from indenture.ir import nodes as ir
from indenture.ir.steps import Call
from indenture.ir.values import ONE, Type, Value, ValueType, is_value_of
from indenture.simulator.machine import Configuration, draft_of
from indenture.simulator.statements import Draft

from .context import GeneratorContext
from .solving import Boundary, root

# How far from a boundary a value is put, in steps. One of these is drawn for each value.
MOSTLY_ON = (0, 0, 0, 1, -1)
ON_OR_BESIDE = (0, 0, 1, -1)
BESIDE = (1, -1)


class CallMaker:
    def __init__(self, context: GeneratorContext, random: Random) -> None:
        self._book = context
        self._contract = context.contract
        self._random = random
        self._scales: dict[ValueType, int] = {Type.NUMBER: ONE, Type.TIME: context.unit, Type.INTEGER: 1}

    def make(
        self,
        transition: ir.Transition,
        settled: Configuration,
        *,
        caller: str | None = None,
        boundaries: Sequence[Boundary] = (),
        offsets: Sequence[int] = MOSTLY_ON,
    ) -> Call:
        """Make a call. Each number starts ordinary, and is then likely to be moved to a boundary.

        The boundaries are the transition's own, unless some are given.
        """
        caller = caller or self._random.choice(transition.callers or self._book.callers)
        if not transition.parameters and not transition.assets:
            return Call(caller, transition.name)
        draft = self._draft_with_ordinary_values(transition, settled)
        unknowns = [(each.name, each.type) for each in transition.parameters if each.type in self._scales]
        unknowns += [(each.name, Type.NUMBER) for each in transition.assets]
        self._random.shuffle(unknowns)
        for name, type_ in unknowns:
            if self._random.random() < 0.75:
                self._move_to_boundary(
                    draft, name, type_, boundaries or self._book.boundaries[transition.number], offsets
                )
        arguments = tuple({each.type: draft.locals[each.name]} for each in transition.parameters)
        amounts = tuple(self._payable(draft.assets[each.name], each.token) for each in transition.assets)
        return Call(caller, transition.name, arguments, amounts)

    def with_an_extreme_value(self, call: Call) -> Call:
        """Put one of a call's values or amounts at an edge of its type."""
        arguments = list(call.arguments)
        amounts = list(call.amounts)
        index = self._random.randrange(len(arguments) + len(amounts))
        if index < len(arguments):
            type_ = next(iter(arguments[index]))
            arguments[index] = {type_: self._book.values.extreme(type_, self._random)}
        else:
            amounts[index - len(arguments)] = int(self._book.values.extreme(Type.NUMBER, self._random))
        return replace(call, arguments=tuple(arguments), amounts=tuple(amounts))

    def _draft_with_ordinary_values(self, transition: ir.Transition, settled: Configuration) -> Draft:
        draft = draft_of(self._contract, settled, settled.clock)
        for parameter in transition.parameters:
            draft.locals[parameter.name] = self._ordinary(parameter.type, settled)
        for asset in transition.assets:
            draft.assets[asset.name] = abs(int(self._ordinary(Type.NUMBER, settled)))
        return draft

    def _ordinary(self, type_: ValueType, settled: Configuration) -> Value:
        seen = (settled.variables[each.name] for each in self._contract.variables if each.type == type_)
        return self._book.values.ordinary(type_, self._random, seen)

    def _move_to_boundary(
        self, draft: Draft, name: str, type_: ValueType, boundaries: Sequence[Boundary], offsets: Sequence[int]
    ) -> None:
        relevant = [each for each in boundaries if name in each.unknowns]
        if not relevant:
            return
        before: Value = draft.assets[name] if name in draft.assets else draft.locals[name]
        assign = partial(_assign, draft, name)
        scale = self._scales[type_]
        found = root(self._random.choice(relevant), draft, assign, int(before), scale)
        if found is not None:
            found += self._random.choice(offsets) * self._random.choice((1, 1, scale, int(before) // 2))
        assign(found if found is not None and is_value_of(type_, found) else int(before))

    def _payable(self, amount: int, token: ir.Token | None) -> int:
        """Round an amount to the token's base unit, up or down, so that one just past a boundary may stay past it."""
        if token is None:
            return amount
        if token.is_unique:
            return ONE if self._random.random() < 0.85 else 0
        return amount - amount % (token.grain * self._random.choice((1, -1)))


def _assign(draft: Draft, name: str, value: int) -> None:
    if name in draft.assets:
        draft.assets[name] = value
    else:
        draft.locals[name] = value
