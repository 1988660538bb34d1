"""A refusal in the contract's own words. Every engine gives the same refusal, so all give the same words."""

from collections.abc import Iterable
from itertools import islice

from indenture.frontend.hints import nearest
from indenture.frontend.interface.module import Module
from indenture.ir import nodes as ir
from indenture.ir.observations import Cause, LogEntry, Performed, Refusal, TimerFailed
from indenture.ir.steps import SETTLE, Call, Step, is_payable
from indenture.ir.values import MAX_TEXT_BYTES, Type, decimal
from indenture.support.text import listed, shortened

_PLAIN = {
    Cause.NOT_AGREED: "the parties have not agreed yet",
    Cause.ALREADY_AGREED: "the parties have already agreed",
    Cause.OVERFLOW: "a number or a time grows too large",
    Cause.DIVISION_BY_ZERO: "a number is divided by zero",
    Cause.INEXACT: "a product or a quotient needs more than 18 decimals, and nothing is rounded silently",
    Cause.ONLY_ONE_TOKEN: "there is only one of that token, and the contract has it",
    Cause.TEXT_TOO_LONG: f"a text is longer than {MAX_TEXT_BYTES:,} bytes",
}
_MOST_NAMES_COMPARED = 100


def explain(refusal: Refusal, contract: ir.Contract, step: Step, module: Module | None = None) -> str:
    """Say why a step is refused: in the language's own words if the module has any, and else in the IR's."""
    if module is not None and (reason := module.explain(refusal, step)):
        return reason
    match refusal, step:
        case Refusal(Cause.BAD_TERMS | Cause.REFUSED, (problem,)), _:
            return str(problem)
        case Refusal(Cause.CANNOT_MOVE, (int(amount), int(held))), _:
            return f"{decimal(amount)} cannot be moved from an asset that has {decimal(held)}"
        case Refusal(Cause.GUARD_FAILED, (int(number),)), _:
            return _guard_failed(contract, number)
        case Refusal(Cause.WRONG_STATE, (state,)), Call(name=name):
            return f"`{name}` is not allowed in state {state}"
        case Refusal(Cause.WRONG_PARTY), Call(caller, name, arguments) if contract.transitions_by_name[name][0].actor:
            return f"{caller} has no account that is allowed to act for {arguments[0][Type.SYMBOL]}"
        case Refusal(Cause.WRONG_PARTY), Call(caller, name):
            return f"{caller} may not call `{name}`"
        case Refusal(Cause.NO_SUCH_FUNCTION), Call() as call:
            return _no_such_function(contract, call)
    return _PLAIN[refusal.cause]


def deadlines(log: Iterable[LogEntry], contract: ir.Contract) -> list[dict[str, int | str | None]]:
    """The line of each timer that fired, and why it failed if it did."""
    timers = contract.timers_by_number
    return [
        {
            "line": timers[entry.clause].span.line,
            "failure": explain(entry.refusal, contract, SETTLE) if isinstance(entry, TimerFailed) else None,
        }
        for entry in log
        if isinstance(entry, Performed | TimerFailed) and entry.clause in timers
    ]


def quoted(expr: ir.Expr, contract: ir.Contract, length: int = 60) -> str:
    return shortened(" ".join(contract.source.excerpt(expr.span).split()), length)


def _guard_failed(contract: ir.Contract, number: int) -> str:
    clause = contract.clauses[number]
    assert isinstance(clause, ir.Transition) and clause.guard is not None
    return f"`{quoted(clause.guard, contract)}` on line {clause.guard.span.line} does not hold"


def _no_such_function(contract: ir.Contract, call: Call) -> str:
    if call.name not in contract.transitions_by_name:
        near = nearest(call.name, islice(contract.transitions_by_name, _MOST_NAMES_COMPARED))
        return f"the contract has no function `{call.name}`" + (f"; did you mean `{near}`?" if near else "")
    if any(amount < 0 for amount in call.amounts):
        return "an amount cannot be negative"
    for transition in contract.transitions_by_name[call.name]:
        for token, amount in zip(transition.kinds, call.amounts, strict=False):
            if token and not is_payable(amount, token):
                limit = "is one indivisible token" if token.is_unique else f"has {token.decimals} decimals"
                return f"{decimal(amount)} cannot be paid: `{token.name}` {limit}"
    forms = dict.fromkeys(_form(transition) for transition in contract.transitions_by_name[call.name])
    return f"the call does not fit {listed(list(forms), 'or')}"


def _form(transition: ir.Transition) -> str:
    values = ", ".join(parameter.type.value for parameter in transition.parameters)
    return f"`{transition.name}({values})[{', '.join('amount' for _ in transition.assets)}]`"
