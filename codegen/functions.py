"""The parts of each clause's function, ready for a template to lay out."""

from collections.abc import Iterable
from dataclasses import dataclass

from indenture.ir import nodes as ir
from indenture.ir.deadlines import can_fail, is_final
from indenture.ir.overloads import pre_empts
from indenture.ir.values import Type
from indenture.support.text import visible

from .entries import Entry
from .escaping import quotation
from .payments import Payments, write_payments
from .statements import BodyWriter, Context


@dataclass(frozen=True)
class Test:
    holds: str
    fails: str


@dataclass(frozen=True)
class TransitionCode:
    number: int
    lines: str
    quotation: list[str]
    note: str
    parameters: list[str]  # Declarations of its values, then of its assets.
    symbols: list[str]  # Lines that turn the caller's strings into them.
    values: list[str]
    assets: list[str]
    payments: Payments
    unused: list[str]
    state: Test
    caller: Test
    admitting: list[str]  # Refuses for the state or the caller, in a function that is this clause's alone.
    pre_empted: list[tuple[int, str]]  # Each earlier clause of other types that would take the call, and when.
    guard_fails: str | None
    body: list[str]
    payouts: list[str]


@dataclass(frozen=True)
class EntryCode:
    name: str
    parameters: list[str]
    arguments: list[str]
    payments: Payments
    texts: list[str]
    transitions: list[TransitionCode]
    state: Test  # Of any of its transitions.
    pays: bool


@dataclass(frozen=True)
class TimerCode:
    number: int
    lines: str
    quotation: list[str]
    state: str
    deadline: str
    can_fail: bool
    ending: str | None  # The state that it leads to, if every call is then refused.
    body: list[str]


def write_entry(entry: Entry, context: Context, timers_pay: bool) -> EntryCode:
    transitions = [_write_transition(each, context, not entry.transitions[1:]) for each in entry.transitions]
    first = transitions[0]
    texts = [name for name, type_ in zip(first.values, entry.types, strict=True) if type_ is Type.TEXT]
    context.helpers.update(["_limit"] if texts else [])
    states = dict.fromkeys(state for transition in entry.transitions for state in transition.states)
    return EntryCode(
        name=context.names.entries[entry],
        parameters=first.parameters[: len(first.values)] + first.payments.parameters,
        arguments=first.values + first.assets,
        payments=first.payments,
        texts=texts,
        transitions=transitions,
        state=_one_of("state", map(context.state, states)),
        pays=not context.contract.pays_at_once and (timers_pay or bool(context.purses(*entry.transitions))),
    )


def _write_transition(transition: ir.Transition, context: Context, is_alone: bool) -> TransitionCode:
    writer = BodyWriter(context, transition)
    scope, (declarations, symbols) = writer.scope, writer.from_texts(transition.parameters, "_keep")
    state, caller = _in_states(transition.states, context), _callers(transition, writer)
    return TransitionCode(
        number=transition.number,
        lines=_lines_of(transition),
        quotation=[] if transition.note else quotation(context.contract.source, transition.span),
        note=visible(transition.note),
        parameters=[
            *declarations,
            *(context.names.declaration(Type.NUMBER, scope[asset.name]) for asset in transition.assets),
        ],
        symbols=symbols,
        values=[scope[each.name] for each in transition.parameters],
        assets=[scope[asset.name] for asset in transition.assets],
        payments=write_payments(transition.assets, writer),
        unused=writer.unused(transition),
        state=state,
        caller=caller,
        admitting=_admitting(transition, state, caller, writer) if is_alone else [],
        pre_empted=_pre_empted(transition, context),
        guard_fails=None if transition.guard is None else writer.expressions.negated(transition.guard),
        body=writer.clause(transition),
        payouts=writer.payouts(transition),
    )


def _admitting(transition: ir.Transition, state: Test, caller: Test, writer: BodyWriter) -> list[str]:
    """The usual clause has one state and one caller, and all such share the code that tests them."""
    context, call = writer.context, writer.expressions.call
    if state.fails and len(transition.states) == 1:
        lines = [f"{call('_requireState', context.state(transition.states[0]))};"]
    else:
        lines = ["_prepare();"] * context.prepares
        lines += [f"if ({state.fails}) revert WrongState(state);"] if state.fails else []
    if len(transition.callers) == 1:
        return [*lines, f"{call(f'_only_{context.names.globals[transition.callers[0]]}')};"]
    return [*lines, f"if ({caller.fails}) revert WrongParty(msg.sender);"]


def _callers(transition: ir.Transition, writer: BodyWriter) -> Test:
    if transition.actor is None:
        return _one_of("msg.sender", (writer.scope[caller] for caller in transition.callers))
    expressions = writer.expressions
    expressions.helpers.add("_key/2")
    key = f"_key({writer.scope[transition.actor]}, {expressions.call('_accountWord', 'msg.sender')})"
    has = expressions.call("_has", expressions.relation(str(writer.context.contract.accounts)), key)
    return Test(has, f"!{has}")


def _pre_empted(transition: ir.Transition, context: Context) -> list[tuple[int, str]]:
    """Without this, a caller could reach by its types a clause that the text never chooses."""
    tests = []
    for earlier in context.contract.transitions_by_name[transition.name]:
        if earlier.number < transition.number and pre_empts(earlier, transition):
            state = _one_of("state", map(context.state, earlier.states))
            caller = _one_of("msg.sender", (context.names.values[role] for role in earlier.callers))
            tests.append((earlier.number, f"{state.holds} && {caller.holds}"))
            context.helpers.add("EarlierClauseApplies")
    return tests


def write_settling(clause: ir.Transition, context: Context) -> dict[str, object]:
    return {"note": visible(clause.note), "body": BodyWriter(context, clause).clause(clause)}


def write_timer(timer: ir.Timer, context: Context) -> TimerCode:
    writer = BodyWriter(context, timer)
    return TimerCode(
        number=timer.number,
        lines=_lines_of(timer),
        quotation=quotation(context.contract.source, timer.span),
        state=context.state(timer.state),
        deadline=context.names.deadlines[timer.number],
        can_fail=can_fail(timer, context.contract),
        ending=context.state(timer.target) if is_final(timer, context.contract) else None,
        body=[*writer.clause(timer), *writer.payouts(timer)],
    )


def _in_states(states: tuple[str, ...], context: Context) -> Test:
    contract = context.contract
    if len(states) == len(contract.states) and not any(role.consents for role in contract.roles):
        return Test("true", "")
    return _one_of("state", map(context.state, states))


def _one_of(subject: str, choices: Iterable[str]) -> Test:
    listed = list(choices)
    holds = " || ".join(f"{subject} == {choice}" for choice in listed) or "false"
    fails = " && ".join(f"{subject} != {choice}" for choice in listed) or "true"
    return Test(f"({holds})" if len(listed) > 1 else holds, fails)


def _lines_of(clause: ir.Clause) -> str:
    first, last = clause.span.line, clause.span.end_line
    return f"line {first}" if first == last else f"lines {first}-{last}"
