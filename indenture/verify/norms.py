"""Scenarios for a contract of relations. It accepts nearly every call, so values are drawn to meet one another."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random

from indenture.ir import nodes as ir
from indenture.ir.steps import Argument, Call
from indenture.ir.values import MAX_TEXT_BYTES, NUMBER_RANGE, EnumType, Row, Type, Value, ValueType
from indenture.simulator.machine import Configuration

from .generation import LONGEST_RUN, TRIES, Generator, Move, Playbook

GUESTS = ("Key1", "Key2", "Key3")

# The last two are hashed on chain, and differ only after the bytes that a word holds.
_SYMBOLS = ("Ann", "Bo", "Cy", "", 'Zoë \\ "🙂"', "x" * 31, "x\0", "x" * 31 + "a", "x" * 31 + "b")
_EDGES: dict[ValueType, tuple[Value, ...]] = {
    Type.INTEGER: (NUMBER_RANGE[0], NUMBER_RANGE[-1], 2**64, -1),
    Type.SYMBOL: (*_SYMBOLS, "x" * (MAX_TEXT_BYTES + 1)),
}


class NormGenerator(Generator):
    def __init__(self, playbook: Playbook, random: Random) -> None:
        super().__init__(playbook, random)
        self._administrator = self.contract.roles[0].name
        self._allow = next(e for e in self.contract.transitions if any(p.type is Type.ACCOUNT for p in e.parameters))
        self._keeping = [each for each in self.contract.transitions if each.number > self._allow.number]
        self._about_instances = [each for each in self.contract.transitions if each.number < self._allow.number]

    def run(self, current: Configuration) -> Iterator[Move]:
        for _ in range(LONGEST_RUN * 3 // 2):
            for move in self._moves(current):
                self.covered |= self.book.items.of(move[2])
                current = move[1]
                yield move

    def _moves(self, current: Configuration) -> list[Move]:
        """A batch is opened now and then, and does not stay open for long."""
        is_gathering = any(self.contract.relations_by_name[name].is_scratch for name in current.relations)
        if not self._about_instances or self._chance(0.4 if is_gathering else 0.1):
            transition = self.random.choices(
                [self._allow, *self._keeping], (1, 1, 6, 1) if is_gathering else (2, 4, 2, 1)
            )[0]
            return self._taken(self._drawn(transition, current), current)
        tries = [
            self._taken(self._drawn(self.random.choice(self._about_instances), current), current) for _ in range(TRIES)
        ]
        return max(tries, key=lambda moves: self._worth(moves[-1], current)) if self._chance(0.8) else tries[0]

    def _worth(self, move: Move, before: Configuration) -> tuple[bool, bool]:
        return bool(self.book.items.of(move[2]) - self.covered), move[1].relations != before.relations

    def _taken(self, call: Call, current: Configuration) -> list[Move]:
        """An actor is given an account before it first acts, and only seldom does someone else call."""
        moves, caller = list[Move](), self._administrator
        if self.contract.transitions_by_name[call.name][0].actor:
            actor, accounts = call.arguments[0][Type.SYMBOL], current.relations.get(str(self.contract.accounts), ())
            caller = next((str(account) for name, account in accounts if name == actor and account in GUESTS), "")
            if not caller:
                caller = self.random.choice([each for each in GUESTS if each != actor])
                values: tuple[Argument, ...] = {Type.SYMBOL: actor}, {Type.ACCOUNT: caller}, {Type.BOOL: True}
                moves += filter(None, [self._tried(Call(self._administrator, self._allow.name, values), current)])
        if self._chance(0.05):
            caller = self.random.choice(
                [each for each in GUESTS if each not in call.arguments[0].values()] if call.arguments else GUESTS
            )
        return [*moves, *filter(None, [self._tried(replace(call, caller=caller), moves[-1][1] if moves else current)])]

    def _drawn(self, transition: ir.Transition, current: Configuration) -> Call:
        """Most values come from a few rows that are stored, so that they belong together."""
        stored = [(self.contract.relations_by_name[name], rows) for name, rows in current.relations.items()]
        chosen = [(each, self.random.choice(rows)) for each, rows in self.random.sample(stored, len(stored))]
        known = [(column, value) for each, row in chosen for column, value in zip(each.columns, row, strict=True)]
        return Call("", transition.name, tuple({each.type: self._value(each, known)} for each in transition.parameters))

    def _value(self, parameter: ir.Parameter, known: list[tuple[ir.Parameter, Value]]) -> Value:
        type_, random = parameter.type, self.random
        if isinstance(type_, EnumType) or type_ is Type.BOOL:
            members: Row = type_.members if isinstance(type_, EnumType) else (True, False)
            return members[0] if self._chance(0.6) else random.choice(members)
        if type_ is Type.ACCOUNT:
            return random.choice(GUESTS)
        if self._chance(0.03):
            return random.choice(_EDGES[type_])
        alike = [value for column, value in known if column.type is type_]
        named = [value for column, value in known if (column.name, column.type) == (parameter.name, type_)]
        if named and self._chance(0.6):
            return named[0]
        constants = self.book.values.constants.get(type_, [])
        pools = [pool for pool in (alike, constants, constants) if pool]
        if pools and self._chance(0.75):
            value = random.choice(random.choice(pools))
            near = value + random.choice((0, 0, 0, 1, -1)) if isinstance(value, int) else value
            return near if not isinstance(near, int) or near in NUMBER_RANGE else value
        return random.randint(-1, 6) if type_ is Type.INTEGER else random.choice(_SYMBOLS[:3])
