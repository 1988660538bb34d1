"""What can come next from a situation: a call before every deadline of its state, or the first of those deadlines."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from indenture.ir import nodes as ir
from indenture.ir.overloads import compete, pre_empts, signature
from indenture.ir.states import reachable, successors_in
from indenture.ir.values import ONE, EnumType, Type, ValueType
from indenture.ir.walk import Node
from indenture.simulator.machine import Configuration

from .execution import Execution, Fork, Numbering
from .situations import Event, Kind, Pending, Situation, Turn, Watcher
from .solver import Path, Solver
from .terms import ZERO, Fact, Term, Unknown, above, at_least, constant, equal, term, total


@dataclass(frozen=True)
class Rules:
    """Which steps count."""

    idle: str | None = None  # A role that never acts.
    # To show that something can be done, leave out calls that an earlier function of other types might take.
    only_sure: bool = False
    never_scheduling: frozenset[int] = frozenset()
    at_once: bool = False  # No time passes, and then those timers may be set after all, for a later second.


class Machine:
    def __init__(self, contract: ir.Contract, solver: Solver, unit: int) -> None:
        self.contract, self.solver, self.unit, self.numbering = contract, solver, unit, Numbering()
        self.unknown_nodes: list[Node] = []  # Those at which an execution gave up.
        self._successors = successors_in(contract)
        self._ahead: dict[str, set[str]] = {}

    @cached_property
    def in_state(self) -> Mapping[str, list[ir.Transition]]:
        found: dict[str, list[ir.Transition]] = {state: [] for state in self.contract.states}
        for transition in self.contract.transitions:
            for state in transition.states:
                found[state].append(transition)
        return found

    def can_return_to(self, timer: int, state: str) -> bool:
        if state not in self._ahead:
            self._ahead[state] = reachable(state, self._successors)
            self.solver.budget.spend(len(self._ahead[state]) // 5)
        return self.contract.timers_by_number[timer].state in self._ahead[state]

    def unknown(self, name: str, type_: ValueType, is_natural: bool = False) -> Unknown:
        if isinstance(type_, EnumType) or type_ is Type.BOOL:
            return Unknown(name, 0, len(type_.members) - 1 if isinstance(type_, EnumType) else 1)
        if type_ is Type.TEXT:
            return Unknown(name, step=-1, usual=-1)
        step = {Type.NUMBER: ONE, Type.INTEGER: 1}.get(type_, self.unit)
        return Unknown(name, 0 if is_natural else None, step=step, usual=step)

    def held(self, situation: Situation) -> Term:
        return total(situation.values[each.name] for each in self.contract.holdings if not each.stranded)

    def agreement(self, terms: Mapping[str, Term], agreed_at: Term, unset: frozenset[str]) -> list[Situation]:
        contract = self.contract
        values = {**terms, **{holding.name: ZERO for holding in contract.holdings}}
        start = Situation(contract.initial_state, values, agreed_at, agreed_at, Path())
        opening = [ir.Assign(each.name, each.initial, each.span) for each in contract.variables if each.initial]
        forks = self.execution_of(None, start).run((*opening, *contract.opening), [Fork(values, start.path)])
        return [replace(start, values=fork.values, path=fork.path, unset=unset) for fork in forks]

    def just(self, settled: Configuration) -> Situation:
        """The situation of one configuration."""
        number = self.numbering.number
        values = {each.name: number(each.type, settled.variables[each.name]) for each in self.contract.variables}
        return Situation(
            state=str(settled.state),
            values={name: constant(value) for name, value in (*values.items(), *settled.holdings.items())},
            clock=constant(settled.clock),
            agreed_at=constant(settled.agreed_at),
            path=Path(),
            timers=tuple(Pending(each.clause, constant(each.deadline)) for each in settled.timers),
        )

    def execution_of(self, clause: ir.Clause | None, start: Situation) -> Execution:
        return Execution(self.solver, self.numbering, self.contract, clause, start, self.unknown_nodes)

    def with_rivals(self, situation: Situation) -> list[tuple[Situation, list[int]]]:
        """Split so that each timer of the state has lapsed and is dropped, or is a rival. Gives the rivals' indexes."""
        timers = self.contract.timers_by_number
        cases: list[tuple[Path, tuple[Pending, ...]]] = [(situation.path, ())]
        for each in situation.timers:
            is_live = at_least(each.deadline, situation.clock)
            ways = (
                [([is_live], (each,)), ([~is_live], ())]
                if timers[each.clause].state == situation.state
                else [([], (each,))]
            )
            cases = [
                (narrower, kept + more)
                for path, kept in cases
                for facts, more in ways
                if (narrower := self.solver.assume(path, *facts)) is not None
            ]
        self.solver.budget.spend(len(situation.timers) * len(cases) // 2 + 3)
        return [
            (
                replace(situation, path=path, timers=kept),
                [at for at, each in enumerate(kept) if timers[each.clause].state == situation.state],
            )
            for path, kept in cases
        ]

    def later(
        self, situation: Situation, rivals: list[int], name: str, until_then: bool = False, at_once: bool = False
    ) -> tuple[Situation, Unknown] | None:
        """At any time before every rival or, with `until_then`, no later."""
        delay = Unknown(f"{name}{len(situation.turns)}", 0, step=self.unit)
        clock = situation.clock if at_once else situation.clock + term(delay)
        limits = ((at_least if until_then else above)(situation.timers[at].deadline, clock) for at in rivals)
        path = self.solver.assume(situation.path, *limits)
        return None if path is None else (replace(situation, clock=clock, path=path), delay)

    def successors(self, situation: Situation, rules: Rules, watcher: Watcher | None = None) -> Iterator[Situation]:
        return _Stepper(self, rules, watcher).successors(situation)


class _Stepper:
    def __init__(self, machine: Machine, rules: Rules, watcher: Watcher | None) -> None:
        self.machine, self.rules, self.watcher = machine, rules, watcher
        self.contract, self.solver = machine.contract, machine.solver

    def _notice(self, event: Event, situation: Situation, fact: Fact | None = None) -> None:
        if self.watcher is not None and self.watcher.wants(event, situation):
            path = situation.path if fact is None else self.solver.assume(situation.path, fact)
            if path is not None:
                self.watcher.notice(event, replace(situation, path=path))

    def successors(self, whole: Situation) -> Iterator[Situation]:
        transitions, timers = self.machine.in_state[whole.state], self.contract.timers_by_number
        loose = [timers[each] for each in sorted(whole.loose) if timers[each].state == whole.state]
        pending = [timers[each.clause] for each in whole.timers if timers[each.clause].state == whole.state]
        clauses: list[ir.Clause] = [*transitions, *pending, *loose]
        for clause in clauses:
            self._notice(Event(Kind.IN_ITS_STATE, clause.number), whole)
        for situation, rivals in self.machine.with_rivals(whole):
            if transitions and (later := self.machine.later(situation, rivals, "delay", at_once=self.rules.at_once)):
                for transition in transitions:
                    yield from self._calls(transition, *later)
            for at in rivals:
                yield from self._first_deadline(situation, rivals, at)
            if loose and (later := self.machine.later(situation, rivals, "delay", until_then=True)):
                for timer in loose:
                    yield from self._loose_deadline(timer, later[0], rivals, loose)

    # Calls

    def _calls(self, transition: ir.Transition, start: Situation, delay: Unknown) -> Iterator[Situation]:
        self._notice(Event(Kind.IN_TIME, transition.number), start)
        turn = self._choices(transition, start, delay)
        for caller, earlier in self._callers(transition, start.state):
            begun = replace(start, turns=(*start.turns, turn._replace(caller=caller)))
            paths = [start.path]
            for each in earlier:
                paths = [fork.path for path in paths for holds, fork in self._guard(each, begun, path) if not holds]
            for path in paths:
                self._notice(Event(Kind.FIRST, transition.number), begun)
                if allowed := [fork for holds, fork in self._guard(transition, begun, path) if holds]:
                    self._notice(Event(Kind.ALLOWED, transition.number), begun)
                    yield from self._perform(transition, begun, allowed)

    def _choices(self, transition: ir.Transition, start: Situation, delay: Unknown) -> Turn:
        prefix = f"t{len(start.turns)}c{transition.number}"
        values = [self.machine.unknown(f"{prefix}v{at}", each.type) for at, each in enumerate(transition.parameters)]
        grains = [token.grain if token else 1 for token in transition.kinds]
        units = [
            Unknown(f"{prefix}a{at}", 0, 1 if token and token.is_unique else None, ONE // grain, ONE // grain)
            for at, (token, grain) in enumerate(zip(transition.kinds, grains, strict=True))
        ]
        amounts = tuple(term(each).times(grain) for each, grain in zip(units, grains, strict=True))
        return Turn(start.clock, transition.number, None, tuple(map(term, values)), amounts, (delay, *values, *units))

    def _callers(self, transition: ir.Transition, state: str) -> Iterator[tuple[str, list[ir.Transition]]]:
        """One caller for each different list of earlier clauses whose guards must fail."""
        namesakes = self.contract.transitions_by_name[transition.name]
        self.solver.budget.spend(len(namesakes) * len(transition.callers) // 4 + 5)
        seen = set()
        for caller in (each for each in transition.callers if each != self.rules.idle):
            earlier = [
                each
                for each in namesakes
                if each.number < transition.number and state in each.states and caller in each.callers
            ]
            rival = compete if self.rules.only_sure else pre_empts
            alike = [each for each in earlier if signature(each) == signature(transition)]
            if (
                not any(rival(each, transition) for each in earlier)
                and (key := tuple(each.number for each in alike)) not in seen
            ):
                seen.add(key)
                yield caller, alike

    def _guard(self, transition: ir.Transition, begun: Situation, path: Path) -> list[tuple[bool, Fork]]:
        turn, execution = begun.turns[-1], self.machine.execution_of(transition, begun)
        names = [each.name for each in (*transition.parameters, *transition.assets)]  # type: ignore[attr-defined]
        fork = Fork({**begun.values, **dict(zip(names, turn.arguments + turn.amounts, strict=True))}, path)
        tested = execution.test(transition.guard, fork) if transition.guard else [(True, fork)]
        self._notice_divisions(transition, begun, execution)
        return tested

    def _only_one_of_each(self, transition: ir.Transition, begun: Situation) -> Iterator[Fact]:
        for unique in (token for token in transition.kinds if token and token.is_unique):
            paid = (
                amount
                for token, amount in zip(transition.kinds, begun.turns[-1].amounts, strict=True)
                if token == unique
            )
            held = (begun.values[each.name] for each in self.contract.holdings if each.token == unique)
            yield at_least(constant(ONE), total([*paid, *held]))

    # Deadlines

    def _first_deadline(self, situation: Situation, rivals: list[int], at: int) -> Iterator[Situation]:
        clause, deadline = situation.timers[at]
        self._notice(Event(Kind.IN_TIME, clause), situation)
        others = [(other, situation.timers[other]) for other in rivals if other != at]
        is_first = [(above if other < at else at_least)(each.deadline, deadline) for other, each in others]
        is_in_time = [equal(deadline, situation.clock)] if self.rules.at_once else []
        path = self.solver.assume(situation.path, *is_first, *is_in_time)
        if path is not None:
            timers = situation.timers[:at] + situation.timers[at + 1 :]
            begun = replace(
                situation, clock=deadline, path=path, timers=timers, turns=(*situation.turns, Turn(deadline, clause))
            )
            for other, each in others:
                if other > at and each.clause != clause:
                    self._notice(Event(Kind.TIES, clause, each.clause), begun, equal(each.deadline, deadline))
            yield from self._fire(self.contract.timers_by_number[clause], begun)

    def _loose_deadline(
        self, timer: ir.Timer, now: Situation, rivals: list[int], loose: list[ir.Timer]
    ) -> Iterator[Situation]:
        begun = replace(now, turns=(*now.turns, Turn(now.clock, timer.number)))
        self._notice(Event(Kind.IN_TIME, timer.number), begun)
        for other in {*(each.number for each in loose), *(now.timers[at].clause for at in rivals)} - {timer.number}:
            self._notice(Event(Kind.TIES, timer.number, other), begun)
            self._notice(Event(Kind.TIES, other, timer.number), begun)
        yield from self._fire(timer, begun)

    def _fire(self, timer: ir.Timer, begun: Situation) -> Iterator[Situation]:
        for kind in (Kind.FIRST, Kind.ALLOWED):
            self._notice(Event(kind, timer.number), begun)
        yield from self._perform(timer, begun, [Fork(begun.values, begun.path)])

    # Both

    def _perform(self, clause: ir.Clause, begun: Situation, forks: list[Fork]) -> Iterator[Situation]:
        """A call that fails changes nothing. A timer that fails is gone."""
        execution = self.machine.execution_of(clause, begun)
        limits = list(self._only_one_of_each(clause, begun)) if isinstance(clause, ir.Transition) else []
        completed = execution.run(clause.body, forks)
        self._notice_divisions(clause, begun, execution)
        for fork in completed:
            barred = [each.deadline for each in fork.scheduled if each.clause in self.rules.never_scheduling]
            path = self.solver.assume(fork.path, *limits, *(above(deadline, begun.clock) for deadline in barred))
            if path is not None and (self.rules.at_once or not barred):
                after = self._after(clause, begun, replace(fork, path=path))
                for event, fact in (*fork.events, (Event(Kind.COMPLETES, clause.number), None)):
                    self._notice(event, after, fact)
                yield after
        if isinstance(clause, ir.Timer):
            yield from (replace(begun, path=path) for path, _ in execution.failures)

    def _after(self, clause: ir.Clause, begun: Situation, fork: Fork) -> Situation:
        state, may_fire = clause.target or begun.state, self.machine.can_return_to
        self.solver.budget.spend(8 + len(begun.values) // 10 + len(begun.timers))
        return replace(
            begun,
            state=state,
            values={name: fork.values[name] for name in begun.values},
            path=fork.path,
            timers=tuple(each for each in begun.timers + fork.scheduled if may_fire(each.clause, state)),
            loose=frozenset(each for each in begun.loose if may_fire(each, state)),
            unset=begun.unset - fork.assigned,
        )

    def _notice_divisions(self, clause: ir.Clause, begun: Situation, execution: Execution) -> None:
        for path, division in execution.failures:
            if division is not None:
                self._notice(Event(Kind.DIVIDES_BY_ZERO, clause.number, span=division), replace(begun, path=path))
