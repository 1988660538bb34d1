"""Scenarios from the IR. Steps are tried on the simulator, so most are accepted, and those that cover more win."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from random import Random

from indenture.frontend.interface.codec import ScenarioCodec
from indenture.ir import nodes as ir
from indenture.ir.observations import Cause, Outcome
from indenture.ir.steps import SETTLE, Agree, Argument, Call, Step, Wait
from indenture.ir.values import CLOCK_RANGE, NUMBER_RANGE, ONE, TIME_RANGE, Type, Value, ValueType, is_value_of, zero_of
from indenture.ir.walk import walk_clause, walk_contract, walk_through_calls
from indenture.simulator.machine import Configuration, draft_of, settle, take
from indenture.simulator.statements import Draft

from .coverage import Item, Items
from .solving import NOW, Boundary, boundaries, root
from .values import Values

OUTSIDER = "Outsider"
LONGEST_RUN = 24
TRIES = 5
_STEPS_AFTER_THE_END = 2
_MIDWAY = (Cause.OVERFLOW, Cause.DIVISION_BY_ZERO, Cause.CANNOT_MOVE, Cause.INEXACT)

Move = tuple[Step, Configuration, Outcome]


class Playbook:
    """What is worked out once for a contract."""

    def __init__(self, contract: ir.Contract, codec: ScenarioCodec, unit: int) -> None:
        self.contract, self.codec, self.unit = contract, codec, unit
        self.values, self.items = Values(contract, unit), Items(contract)
        self.boundaries = {
            each.number: boundaries(walk_through_calls(each.body, contract) if contract.settling else walk_clause(each))
            for each in contract.transitions
        }
        self.keeps_time = any(isinstance(node, ir.Now | ir.Schedule) for node in walk_contract(contract))
        roles = [role.name for role in contract.roles]
        self.callers = [*roles, OUTSIDER if OUTSIDER not in roles else f"{OUTSIDER}{len(roles)}"]
        self.edge_terms: list[dict[str, Argument]] = [
            {term.name: {type_: edge}}
            for type_, greatest in ((Type.TIME, TIME_RANGE[-1]), (Type.NUMBER, NUMBER_RANGE[-1]))
            for term in contract.terms
            if term.type is type_
            for edge in (0, greatest)
        ]
        self.in_state = {
            state: [each for each in contract.transitions if state in each.states] for state in contract.states
        }


class Generator:
    """It steers by what its own runs have covered, so its scenarios depend on nothing but its seed."""

    def __init__(self, playbook: Playbook, random: Random) -> None:
        self.book, self.contract, self.random = playbook, playbook.contract, random
        self.covered: set[Item] = set()
        self._failures: set[tuple[int, Cause]] = set()

    def _chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def agreement(self, start: Configuration, batch: int = 0, deal: Agree | None = None) -> Move:
        """Of a few sets of terms, one under which something can be done at once; now and then, any.

        Every other batch holds one term at zero or at its greatest, until each has been. Every fourth takes the
        terms of the deal, if there is one.
        """
        if deal is not None and batch % 4 == 0 and (move := self._tried(deal, start)):
            return move
        edges = self.book.edge_terms
        held = edges[batch // 2] if batch % 2 and batch // 2 < len(edges) else {}
        drafts = (Agree({**self._terms(is_plain=bool(held)).terms, **held}) for _ in range(TRIES))
        moves = [move for terms in drafts if (move := self._tried(terms, start)) and not move[2].refusal]
        if not moves:
            blank = Agree(
                {
                    term.name: {term.type: self.book.values.ordinary(term.type, self.random)}
                    for term in self.contract.terms
                }
            )
            return (blank, *take(self.contract, start, blank))
        return (
            moves[0]
            if self._chance(0.3) or self.contract.accounts
            else max(moves, key=lambda move: self._can_act(move[1]))
        )

    def _can_act(self, current: Configuration) -> bool:
        return self._accepted(current, or_failing=False) is not None

    def _terms(self, is_plain: bool = False) -> Agree:
        oddity = 0 if is_plain else self.random.choice((0, 0, 0, 0.4))

        def value(type_: ValueType) -> Value:
            if not self._chance(oddity):
                return self.book.values.ordinary(type_, self.random)
            return zero_of(type_) if self._chance(0.4) else self.book.values.extreme(type_, self.random)

        return Agree({term.name: {term.type: value(term.type)} for term in self.contract.terms})

    def run(self, current: Configuration) -> Iterator[Move]:
        """Each step, with the simulator's configuration and outcome after it."""
        patience, mischief = _STEPS_AFTER_THE_END, self.random.choice((0.1, 0.25, 0.4))
        hurry = self.random.choice((0.05, 0.2, 0.4)) * self.book.keeps_time
        for _ in range(LONGEST_RUN):
            move = self._next(current, mischief, hurry)
            if move is None:
                patience -= 1
                move = self._tried(self._mischief(current), current)
            if move is not None:
                self.covered |= self.book.items.of(move[2])
                current = move[1]
                yield move
            if not patience:
                break
        if self.contract.can_settle and (move := self._tried(SETTLE, current)):
            self.covered |= self.book.items.of(move[2])
            yield move

    def _next(self, current: Configuration, mischief: float, hurry: float) -> Move | None:
        if self._chance(mischief):
            return self._tried(self._mischief(current), current) or self._accepted(current)
        accepted = None if self._chance(hurry) else self._accepted(current)
        if accepted is None and self.book.keeps_time and (waiting := self._wait(current)):
            return self._tried(waiting, current)
        return accepted or self._accepted(current)

    def _tried(self, step: Step | None, current: Configuration) -> Move | None:
        step = step and self.book.codec.normalize(step)
        return (step, *take(self.contract, current, step)) if step else None

    def _settled(self, current: Configuration) -> Configuration:
        return (
            settle(self.contract, current)[0]
            if current.timers and current.timers[0].deadline <= current.clock
            else current
        )

    def _accepted(self, current: Configuration, or_failing: bool = True) -> Move | None:
        """With `or_failing`, a call that fails midway will do, the first time that its clause fails so."""
        settled, best = self._settled(current), None
        possible = self.book.in_state[str(settled.state)]
        new = [transition for transition in possible if transition.number not in self.covered]
        for attempt in range(2 * TRIES if possible else 0):
            transition = self.random.choice(new if new and attempt < 3 and self._chance(0.7) else possible)
            move = self._tried(self._call(transition, settled), current)
            if or_failing and move is not None and self._is_new_failure(transition, move[2]):
                return move
            if move is not None and move[2].refusal is None:
                if self.book.items.of(move[2]) - self.covered:
                    return move
                best = best or move
            if best is not None and (attempt >= 1 or len(self.covered) == len(self.book.items.lines)):
                break
        return best

    def _is_new_failure(self, transition: ir.Transition, outcome: Outcome) -> bool:
        if outcome.refusal is None or outcome.refusal.cause not in _MIDWAY:
            return False
        known = len(self._failures)
        self._failures.add((transition.number, outcome.refusal.cause))
        return len(self._failures) > known

    # Calls

    def _call(
        self,
        transition: ir.Transition,
        settled: Configuration,
        met: list[Boundary] | None = None,
        offsets: tuple[int, ...] = (0, 0, 0, 1, -1),
    ) -> Call:
        """Each number starts ordinary, and is then likely to be moved to where one of the clause's tests tips over."""
        draft = draft_of(self.contract, settled, settled.clock)
        numeric: list[tuple[str, ValueType, Callable[[int], None]]] = []
        for parameter in transition.parameters:
            seen = (settled.variables[each.name] for each in self.contract.variables if each.type == parameter.type)
            draft.locals[parameter.name] = self.book.values.ordinary(parameter.type, self.random, seen)
            numeric += [(parameter.name, parameter.type, partial(draft.locals.__setitem__, parameter.name))]
        for asset in transition.assets:
            draft.assets[asset.name] = abs(int(self.book.values.ordinary(Type.NUMBER, self.random)))
            numeric += [(asset.name, Type.NUMBER, partial(draft.assets.__setitem__, asset.name))]
        for name, type_, setting in self.random.sample(numeric, len(numeric)):
            if type_ in (Type.NUMBER, Type.TIME) and self._chance(0.75):
                self._to_boundary(met or self.book.boundaries[transition.number], name, type_, setting, draft, offsets)
        arguments = tuple({each.type: draft.locals[each.name]} for each in transition.parameters)
        amounts = tuple(self._in_kind(draft.assets[asset.name], asset.token) for asset in transition.assets)
        return Call(self.random.choice(transition.callers), transition.name, arguments, amounts)

    def _in_kind(self, amount: int, token: ir.Token | None) -> int:
        """An amount just past a boundary stays past it as often as not."""
        if token is None:
            return amount
        if token.is_unique:
            return ONE * self._chance(0.85)
        return amount - amount % (token.grain * self.random.choice((1, -1)))

    def _to_boundary(
        self,
        candidates: list[Boundary],
        name: str,
        type_: ValueType,
        setting: Callable[[int], None],
        draft: Draft,
        offsets: tuple[int, ...],
    ) -> None:
        relevant = [each for each in candidates if name in each.unknowns]
        value, scale = (
            int(draft.assets.get(name, draft.locals.get(name, 0))),
            ONE if type_ is Type.NUMBER else self.book.unit,
        )
        found = root(self.random.choice(relevant), draft, setting, value, scale) if relevant else None
        if found is not None:
            found += self.random.choice(offsets) * self.random.choice((1, 1, scale, value // 2))
        setting(found if found is not None and is_value_of(type_, found) else value)

    def _mischief(self, current: Configuration) -> Step | None:
        """A wrong caller or state, a value just past a boundary or at an edge, or a second agreement."""
        if not self.contract.transitions or self._chance(0.03):
            return self._terms()
        settled, kind = self._settled(current), self.random.randrange(5)
        possible = self.book.in_state[str(settled.state)]
        transition = self.random.choice(possible if possible and kind else self.contract.transitions)
        call = self._call(transition, settled, None, (1, -1) if kind == 2 else (0, 0, 1, -1))
        if kind == 1 or (kind > 1 and not call.arguments and not call.amounts):
            return replace(call, caller=self.random.choice(self.book.callers))
        return self._at_an_edge(call) if kind > 2 else call

    def _at_an_edge(self, call: Call) -> Call:
        arguments, amounts = list(call.arguments), list(call.amounts)
        index = self.random.randrange(len(arguments) + len(amounts))
        if index < len(arguments):
            type_ = next(iter(arguments[index]))
            arguments[index] = {type_: self.book.values.extreme(type_, self.random)}
        else:
            edge: Value = self.book.values.extreme(Type.NUMBER, self.random)
            amounts[index - len(arguments)] = int(edge)
        return replace(call, arguments=tuple(arguments), amounts=tuple(amounts))

    # Time

    def _wait(self, current: Configuration) -> Wait | None:
        """To just before, at or after a deadline or a time that a guard names. Often nobody settles."""
        instants = [timer.deadline for timer in current.timers if timer.deadline >= current.clock][:4]
        instants += [each for each in self._guarded_times(current) if each >= current.clock]
        if not instants:
            is_stuck = bool(current.timers) or not self._chance(0.2)
            return SETTLE if current.timers else None if is_stuck else Wait(self.random.choice((1, self.book.unit)))
        target = self.random.choice([min(instants), *instants]) + self.random.choice(
            (-1, -1, 0, 0, 0, 1, 1, self.book.unit)
        )
        target = max(target, current.clock)
        return Wait(target - current.clock, settle=self._chance(0.4)) if target in CLOCK_RANGE else None

    def _guarded_times(self, current: Configuration) -> Iterator[int]:
        for transition in self.book.in_state[str(current.state)]:
            for boundary in self.book.boundaries[transition.number]:
                if NOW in boundary.unknowns:
                    draft = draft_of(self.contract, current, current.clock)
                    if (
                        found := root(boundary, draft, partial(setattr, draft, "now"), current.clock, self.book.unit)
                    ) is not None:
                        yield found
