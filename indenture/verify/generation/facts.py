"""Runs of a contract of relations. It accepts nearly every call, so values are drawn to meet one another."""

from collections.abc import Iterator
from dataclasses import astuple, replace
from random import Random

from indenture.ir import nodes as ir
from indenture.ir.steps import Argument, Call
from indenture.ir.values import NUMBER_RANGE, EnumType, Row, Type, Value
from indenture.simulator.machine import Configuration

from .context import GeneratorContext, TakenStep
from .generator import TRIES, Generator
from .values import GUESTS

_RUN_LENGTH = 36

Cell = tuple[ir.Parameter, Value]  # A value of a stored row, with its column.


class FactGenerator(Generator):
    def __init__(self, context: GeneratorContext, random: Random) -> None:
        super().__init__(context, random)
        self._grant = context.hints.grant
        self._batching = context.hints.batching
        housekeeping = [self._grant]
        if self._batching is not None:
            housekeeping += astuple(self._batching)
        self._statements = [each for each in self.contract.transitions if each.name not in housekeeping]

    def run(self, current: Configuration, length: int = _RUN_LENGTH) -> Iterator[TakenStep]:
        for _ in range(length):
            for taken in self._next_steps(current):
                current = taken.after
                yield self.record(taken)

    def long_run(self, current: Configuration) -> Iterator[TakenStep]:
        """No loop needs to be gone round, since a call can state the fact that it would end in."""
        return self.run(current)

    def _next_steps(self, current: Configuration) -> list[TakenStep]:
        """Choose a call, mostly the best of a few. It comes after the step that gives its actor an account."""
        is_gathering = any(self.contract.relations_by_name[name].is_scratch for name in current.relations)
        weights = self._housekeeping_weights(is_gathering)
        if weights and (not self._statements or self.chance(0.4 if is_gathering else 0.1)):
            [name] = self.random.choices(list(weights), list(weights.values()))
            return self._steps_of(self.contract.transitions_by_name[name][0], current)
        if not self._statements:
            return []
        best: list[TakenStep] = []
        for _ in range(TRIES if self.chance(0.8) else 1):
            steps = self._steps_of(self.random.choice(self._statements), current)
            if steps and self.covers_more(steps[-1]):
                return steps
            if not best or (_changes_rows(steps, current) and not _changes_rows(best, current)):
                best = steps
        return best

    def _housekeeping_weights(self, is_gathering: bool) -> dict[str, int]:
        """Weigh the transitions that state no fact. A batch is opened now and then, and does not stay open long."""
        weights = {}
        if self._grant is not None:
            weights[self._grant] = 1 if is_gathering else 2
        if self._batching is not None:
            weights[self._batching.open] = 1 if is_gathering else 4
            weights[self._batching.commit] = 6 if is_gathering else 2
            weights[self._batching.abandon] = 1
        return weights

    def _steps_of(self, transition: ir.Transition, current: Configuration) -> list[TakenStep]:
        """Call a transition. An actor is given an account before it first acts, and seldom does someone else call."""
        cells = self._some_cells(current)
        arguments = tuple({each.type: self._value(each, cells)} for each in transition.parameters)
        steps = []
        if transition.actor is None:
            caller = self.random.choice(transition.callers)
        else:
            position = [each.name for each in transition.parameters].index(transition.actor)
            actor = arguments[position][Type.SYMBOL]
            accounts = [str(account) for name, account in self._accounts(current) if name == actor]
            caller = self.random.choice(accounts or [each for each in GUESTS if each != actor])
            if not accounts and (granted := self.attempt(self._grant_to(actor, caller), current)):
                steps.append(granted)
                current = granted.after
        call = Call(caller, transition.name, arguments)
        if self.chance(0.06):
            call = self._by_anyone(call)
        if taken := self.attempt(call, current):
            steps.append(taken)
        return steps

    def _accounts(self, current: Configuration) -> tuple[Row, ...]:
        if self.contract.accounts is None:
            return ()
        return current.relations.get(self.contract.accounts, ())

    def _grant_to(self, actor: Value, account: str) -> Call | None:
        if self._grant is None:
            return None
        arguments: tuple[Argument, ...] = ({Type.SYMBOL: actor}, {Type.ACCOUNT: account}, {Type.BOOL: True})
        return Call(self.contract.transitions_by_name[self._grant][0].callers[0], self._grant, arguments)

    def _by_anyone(self, call: Call) -> Call:
        """Change the caller. A scenario gives an actor the account of its own name, so that one is left out."""
        named = {value for argument in call.arguments for value in argument.values()}
        callers = [each for each in (*GUESTS, *(role.name for role in self.contract.roles)) if each not in named]
        return replace(call, caller=self.random.choice(callers)) if callers else call

    def _some_cells(self, current: Configuration) -> list[Cell]:
        """Draw one row of each relation. Values that come from a few rows are likely to belong together."""
        cells: list[Cell] = []
        for name in self.random.sample(list(current.relations), len(current.relations)):
            row = self.random.choice(current.relations[name])
            cells += zip(self.contract.relations_by_name[name].columns, row, strict=True)
        return cells

    def _value(self, parameter: ir.Parameter, cells: list[Cell]) -> Value:
        type_ = parameter.type
        if isinstance(type_, EnumType) or type_ is Type.BOOL:
            members: Row = type_.members if isinstance(type_, EnumType) else (True, False)
            return members[0] if self.chance(0.6) else self.random.choice(members)
        if type_ is Type.ACCOUNT:
            return self.random.choice(GUESTS)
        if self.chance(0.03):
            return self.book.values.extreme(type_, self.random)
        of_its_type = [(column, value) for column, value in cells if column.type is type_]
        of_its_name = [value for column, value in of_its_type if column.name == parameter.name]
        if of_its_name and self.chance(0.6):
            return of_its_name[0]
        constants = self.book.values.constants.get(type_, [])
        pools = [pool for pool in ([value for _, value in of_its_type], constants, constants) if pool]
        if pools and self.chance(0.75):
            return self._near(self.random.choice(self.random.choice(pools)))
        return self.book.values.fresh(type_, self.random)

    def _near(self, value: Value) -> Value:
        if not isinstance(value, int):
            return value
        near = value + self.random.choice((0, 0, 0, 1, -1))
        return near if near in NUMBER_RANGE else value


def _changes_rows(steps: list[TakenStep], before: Configuration) -> bool:
    return bool(steps) and steps[-1].after.relations != before.relations
