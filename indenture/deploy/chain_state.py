"""What a contract has stored, as the simulator's configuration, and what its overdue deadlines will do to that."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

from indenture.evm.getters import Getters
from indenture.ir.observations import Branch, LogEntry, Purse
from indenture.ir.steps import SETTLE
from indenture.runner.refusals import deadlines, explain
from indenture.simulator.machine import Configuration, observed, settle, take

from .recorded_contract import RecordedContract


@dataclass(frozen=True)
class Settled:
    """How a contract will stand once the deadlines that have passed have fired."""

    configuration: Configuration
    log: list[LogEntry]
    due: list[dict[str, Any]]  # The `line` of each of those deadlines, and its `failure` or None.


def read_configuration(
    recorded: RecordedContract, getters: Getters, now: int, received: Counter[Purse]
) -> Configuration:
    """Read the storage. Tables and unnamed variables are read only if a deadline, a guard or a view may need them."""
    contract = recorded.contract
    purses = [Purse(role.name, token) for role in contract.roles for token in contract.kinds]
    stored = Configuration(
        clock=now,
        agreed_at=getters.view("agreedAt") if recorded.translation.abi.has("agreedAt") else 0,
        state=getters.state(),
        holdings={each.name: getters.named(each.name) for each in contract.holdings},
        received={purse: received[purse] for purse in purses},
        title=getters.title(),
    )
    if stored.state is None:
        return stored
    has_guards = any(each.guard is not None for each in contract.transitions)
    needs_all = contract.can_settle or has_guards or bool(contract.relations or contract.views)
    variables = [each for each in contract.variables if needs_all or not each.name.startswith("_")]
    return replace(
        stored,
        variables={each.name: getters.variable(each) for each in variables},
        tables={each.name: getters.entries(each) for each in contract.tables if needs_all},
        timers=getters.pending_timers(),
        relations=getters.relations(),
    )


def once_settled(recorded: RecordedContract, stored: Configuration) -> Settled:
    """Have the simulator fire the deadlines that have passed."""
    contract = recorded.contract
    if contract.settling is None:
        current, progress = settle(contract, stored)
        fired = [entry for entry in progress if not isinstance(entry, Branch)]
        return Settled(current, fired, deadlines(fired, contract))
    if stored.state is None:
        return Settled(stored, [], [])
    current, outcome = take(contract, stored, SETTLE)
    lines = recorded.view.overdue(observed(contract, stored), stored.clock)
    if lines is None:
        lines = [contract.settling.span.line] if outcome.refusal or current != stored else []
    if not lines:
        return Settled(stored, [], [])
    failure = explain(outcome.refusal, contract, SETTLE) if outcome.refusal else None
    return Settled(current, [], [{"line": line, "failure": failure} for line in lines])
