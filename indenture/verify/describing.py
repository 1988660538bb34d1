"""An outcome and an observation as JSON, in the text's names."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from indenture.ir import nodes as ir
from indenture.ir.observations import Cause, Notice, Observation, Outcome, Performed, Purse, Refusal, Reported
from indenture.ir.values import Type, Value, ValueType, decimal


def described(contract: ir.Contract, outcome: Outcome, seen: Observation) -> dict[str, Any]:
    types = {each.name: each.type for each in (*contract.variables, *contract.tables)}  # type: ignore[attr-defined]
    whole = contract.title.whole if contract.title else 1
    return {
        "status": "rejected" if outcome.refusal else "ok",
        "reason": outcome.refusal and _reason(outcome.refusal),
        "state": seen.state,
        "variables": {name.lstrip("_"): _value(types[name], value) for name, value in seen.variables.items()},
        "assets": _amounts(seen.holdings),
        "received": _amounts({_purse(purse): amount for purse, amount in seen.received.items()}),
        "notices": [[entry.role, entry.text] for entry in outcome.log if isinstance(entry, Notice)],
        "log": [_entry(entry) for entry in outcome.log],
        "timers": [{"clause": timer.clause, "deadline": timer.deadline} for timer in seen.timers],
        "tables": {
            name.lstrip("_"): {key: _value(types[name], each) for key, each in table.items()}
            for name, table in seen.tables.items()
        },
        "title": {holder: str(Fraction(share, whole)) for holder, share in seen.title.items()},
        "views": {name.lstrip("_"): answer for name, answer in seen.views.items()},
        "relations": {name: [list(row) for row in rows] for name, rows in seen.relations.items()},
        "answers": {
            f"{query}{list(row)}": _reason(answer) if isinstance(answer, Refusal) else answer
            for (query, row), answer in seen.answers.items()
        },
    }


def _reason(refusal: Refusal) -> str:
    details = (decimal(int(each)) if refusal.cause is Cause.CANNOT_MOVE else str(each) for each in refusal.details)
    return " ".join([refusal.cause.value, *details])


def _entry(entry: Any) -> str:
    if isinstance(entry, Reported):
        return f"{entry.log}{list(entry.row)}"
    if isinstance(entry, Performed):
        return f"clause {entry.clause} leads to {entry.state}"
    return (
        f"{entry.role} is told"
        if isinstance(entry, Notice)
        else f"clause {entry.clause} fails: {_reason(entry.refusal)}"
    )


def _purse(purse: Purse) -> str:
    return f"{purse.role} ({purse.token.name})" if purse.token else purse.role


def _amounts(amounts: Mapping[str, int]) -> dict[str, str]:
    return {name.lstrip("_"): decimal(amount) for name, amount in amounts.items()}


def _value(type_: ValueType, value: Value) -> Value:
    return decimal(int(value)) if type_ is Type.NUMBER else f"{value}s" if type_ is Type.TIME else value
