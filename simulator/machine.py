"""What a step does. `take` is a pure function from one configuration to the next."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import groupby
from operator import attrgetter
from typing import Any

from indenture.ir import nodes as ir
from indenture.ir.observations import (
    Branch,
    Cause,
    LogEntry,
    Observation,
    Outcome,
    PendingTimer,
    Performed,
    Purse,
    Refusal,
    TimerFailed,
)
from indenture.ir.steps import Agree, Call, Step, Wait, read_arguments, read_terms
from indenture.ir.values import MAX_TEXT_BYTES, ONE, EnumType, Row, Type, Value

from .arithmetic import Refused
from .budget import BUDGET
from .expressions import evaluate
from .relations import Relations
from .statements import Draft, execute

by_deadline = attrgetter("deadline")


@dataclass(frozen=True, slots=True)
class Configuration:
    clock: int
    agreed_at: int = 0
    state: str | None = None  # None until the parties agree.
    variables: Mapping[str, Value] = field(default_factory=dict)
    holdings: Mapping[str, int] = field(default_factory=dict)
    received: Mapping[Purse, int] = field(default_factory=dict)
    timers: tuple[PendingTimer, ...] = ()  # By deadline, then in the order of scheduling.
    tables: Mapping[str, Mapping[Value, Value]] = field(default_factory=dict)
    title: Mapping[str, int] = field(default_factory=dict)
    relations: Mapping[str, tuple[Row, ...]] = field(default_factory=dict)


Progress = tuple[Configuration, list[LogEntry | Branch]]


def take(contract: ir.Contract, before: Configuration, step: Step) -> tuple[Configuration, Outcome]:
    """A refused step changes nothing, its own settling included. Time passes all the same."""
    if isinstance(step, Wait) and before.state is not None:
        before = replace(before, clock=before.clock + step.seconds)
    try:
        if isinstance(step, Agree):
            after, log = agree(contract, before, step)
        elif before.state is None:
            raise Refused(Cause.NOT_AGREED)
        elif isinstance(step, Call):
            after, log = call(contract, before, step)
        else:
            after, log = settle(contract, before) if step.settle else (before, [])
    except Refused as refused:
        return before, Outcome(refused.refusal)
    gains = {purse: total - before.received.get(purse, 0) for purse, total in after.received.items()}
    entries = tuple(entry for entry in log if not isinstance(entry, Branch))
    branches = tuple(entry for entry in log if isinstance(entry, Branch))
    return after, Outcome(None, entries, {purse: gain for purse, gain in gains.items() if gain}, branches=branches)


def agree(contract: ir.Contract, before: Configuration, step: Agree) -> Progress:
    if before.state is not None:
        raise Refused(Cause.ALREADY_AGREED)
    terms = read_terms(step, contract)
    if isinstance(terms, Refusal):
        raise Refused(terms.cause, *terms.details)
    refuse_long_texts(terms.values())

    blank = Configuration(
        clock=before.clock,
        agreed_at=before.clock,
        state=contract.initial_state,
        holdings={holding.name: 0 for holding in contract.holdings},
        received={Purse(role.name, token): 0 for role in contract.roles for token in contract.kinds},
        tables={table.name: {} for table in contract.tables},
        title={contract.title.holders.members[0]: contract.title.whole} if contract.title else {},
    )
    draft = draft_of(contract, blank, now=before.clock)
    for variable in contract.variables:
        initial = variable.initial
        draft.variables[variable.name] = terms[variable.name] if initial is None else evaluate(initial, draft)
    execute(contract.opening, draft)
    return adopted(draft, blank), [*draft.branches, *draft.notices, Performed(ir.AGREEMENT, contract.initial_state)]


def call(contract: ir.Contract, before: Configuration, step: Call) -> Progress:
    """Timers go first, so a deadline beats a call in the same second."""
    settled, fired = fire_due_timers(contract, before)
    transition, draft = choose(contract, settled, step)
    after, log = perform(transition, draft, settled)
    refuse_a_second_unique_token(contract, settled, zip(transition.kinds, step.amounts, strict=True))
    return after, fired + log


def refuse_a_second_unique_token(
    contract: ir.Contract, settled: Configuration, payments: Iterable[tuple[ir.Token | None, int]]
) -> None:
    """Parties have unlimited funds, but nobody can pay in the one token that the contract holds."""
    if any(token.is_unique for token in contract.tokens):
        amounts = [*payments, *((holding.token, settled.holdings[holding.name]) for holding in contract.holdings)]
        for unique in (token for token in contract.tokens if token.is_unique):
            if sum(amount for token, amount in amounts if token == unique) > ONE:
                raise Refused(Cause.ONLY_ONE_TOKEN)


def choose(contract: ir.Contract, current: Configuration, step: Call) -> tuple[ir.Transition, Draft]:
    """The first transition that fits the call, starts in this state, admits the caller, and whose guard holds."""
    fitting = [
        (transition, values)
        for transition in contract.transitions_by_name.get(step.name, ())
        if (values := read_arguments(step, [each.type for each in transition.parameters], transition.kinds)) is not None
    ]
    if not fitting:
        raise Refused(Cause.NO_SUCH_FUNCTION)
    refuse_long_texts(value for _, values in fitting for value in values)
    in_state = [(transition, values) for transition, values in fitting if current.state in transition.states]
    if not in_state:
        raise Refused(Cause.WRONG_STATE, str(current.state))
    admitted = [
        (transition, values)
        for transition, values in in_state
        if admits(contract, current, transition, step.caller, values)
    ]
    if not admitted:
        raise Refused(Cause.WRONG_PARTY)

    for transition, values in admitted:
        draft = draft_of(contract, current, now=current.clock)
        draft.tokens, draft.caller = contract.tokens_in(transition), step.caller
        draft.locals.update(zip((parameter.name for parameter in transition.parameters), values, strict=True))
        draft.assets.update(zip((asset.name for asset in transition.assets), step.amounts, strict=True))
        if transition.guard is None or evaluate(transition.guard, draft):
            return transition, draft
    raise Refused(Cause.GUARD_FAILED, admitted[0][0].number)


def admits(contract: ir.Contract, current: Configuration, transition: ir.Transition, caller: str, values: Row) -> bool:
    if transition.actor is None:
        return caller in transition.callers
    actor = values[[each.name for each in transition.parameters].index(transition.actor)]
    return (actor, caller) in current.relations.get(str(contract.accounts), ())


def settle(contract: ir.Contract, current: Configuration) -> Progress:
    """Only a contract's own clause for settling can refuse."""
    if contract.settling is None:
        return fire_due_timers(contract, current)
    return perform(contract.settling, draft_of(contract, current, now=current.clock), current)


def fire_due_timers(contract: ir.Contract, current: Configuration) -> Progress:
    """Visit each deadline up to the clock, earliest first."""
    log: list[LogEntry | Branch] = []
    end = bisect_right(current.timers, current.clock, key=by_deadline)
    due, later = current.timers[:end], current.timers[end:]
    unfired: list[PendingTimer] = []
    for _, instant in groupby(due, by_deadline):
        waiting = list(instant)
        # Firing changes the state and may enable an earlier timer of this instant, so look again from the start.
        while enabled := first_enabled(contract, waiting, current):
            waiting.remove(enabled)
            current, entries = fire(contract, contract.timers_by_number[enabled.clause], enabled.deadline, current)
            log += entries
        unfired += waiting
    # A timer that found the wrong state lapses once the clock has moved on. Until then a call may still enable it.
    still_pending = unfired[bisect_left(unfired, current.clock, key=by_deadline) :]
    return replace(current, timers=(*still_pending, *later)), log


def first_enabled(contract: ir.Contract, waiting: list[PendingTimer], current: Configuration) -> PendingTimer | None:
    return next((each for each in waiting if contract.timers_by_number[each.clause].state == current.state), None)


def fire(contract: ir.Contract, timer: ir.Timer, deadline: int, current: Configuration) -> Progress:
    """A timer that fails is undone and logged, and the contract goes on."""
    try:
        return perform(timer, draft_of(contract, current, now=deadline), current)
    except Refused as refused:
        return current, [TimerFailed(timer.number, refused.refusal)]


def perform(clause: ir.Clause, draft: Draft, current: Configuration) -> Progress:
    """Run the body on the draft, adopt what it did, and enter the target state."""
    execute(clause.body, draft)
    state = clause.target or str(current.state)
    return replace(adopted(draft, current), state=state), [
        *draft.branches,
        *draft.notices,
        Performed(clause.number, state),
    ]


def draft_of(contract: ir.Contract, current: Configuration, now: int) -> Draft:
    return Draft(
        functions=contract.functions_by_name,
        now=now,
        agreed_at=current.agreed_at,
        variables=dict(current.variables),
        tables={name: dict(table) for name, table in current.tables.items()},
        relations=Relations(current.relations),
        assets=dict(current.holdings),
        title=dict(current.title),
        received=dict(current.received),
        tokens=contract.tokens_in(None),
        budget=BUDGET.get(),
    )


def adopted(draft: Draft, current: Configuration) -> Configuration:
    timers = current.timers
    if draft.scheduled:
        timers = tuple(sorted((*timers, *draft.scheduled), key=by_deadline))  # Ties keep their order.
    return replace(
        current,
        variables=draft.variables,
        tables=draft.tables,
        relations=draft.relations.to_store() if draft.relations else current.relations,
        holdings={name: draft.assets[name] for name in current.holdings},
        title={holder: share for holder, share in draft.title.items() if share},
        received=draft.received,
        timers=timers,
    )


def refuse_long_texts(values: Iterable[Value]) -> None:
    if any(isinstance(value, str) and len(value.encode()) > MAX_TEXT_BYTES for value in values):
        raise Refused(Cause.TEXT_TOO_LONG)


def observed(contract: ir.Contract, now: Configuration) -> Observation:
    views = {view.name: answer(view, draft_of(contract, now, now.clock)) for view in contract.views if now.state}
    stored = now.state, now.variables, now.holdings, now.received, now.timers, now.tables, now.title
    return Observation(*stored, views, now.relations)


def ask(contract: ir.Contract, now: Configuration, query: str, arguments: Row) -> Value | Refusal:
    try:
        result = draft_of(contract, now, now.clock).invoke(query, list(arguments))
    except Refused as refused:
        return refused.refusal
    assert result is not None
    return result


def answer(view: ir.Function, draft: Draft) -> Any:
    match view.parameters:
        case (ir.Parameter(type=EnumType(members=members)),):
            return {member: draft.invoke(view.name, [member]) for member in members}
    return draft.invoke(view.name, [])


class Simulator:
    """`take` as an engine, which remembers the configuration between steps."""

    deploy_gas = None

    def __init__(self, contract: ir.Contract, start: int) -> None:
        self.contract = contract
        self.current = Configuration(clock=start)
        self.accounts: set[Value] = set()  # Each that has called, or has been named in a call.

    def take(self, step: Step) -> Outcome:
        if isinstance(step, Call):
            self.accounts |= {step.caller, *(each[Type.ACCOUNT] for each in step.arguments if Type.ACCOUNT in each)}
        self.current, outcome = take(self.contract, self.current, step)
        return outcome

    def observe(self) -> Observation:
        return observed(self.contract, self.current)

    def title(self) -> Mapping[str, int]:
        return self.current.title

    def rows(self, relation: str) -> tuple[Row, ...]:
        return self.current.relations.get(relation, ())

    def variable(self, name: str) -> Value:
        return self.current.variables[name]

    def ask(self, query: str, arguments: Row) -> Value | Refusal:
        return ask(self.contract, self.current, query, arguments)
