"""`status`. What is stored comes from the chain; the simulator then fires the deadlines that nobody has settled."""

from collections import Counter
from dataclasses import replace
from typing import Any

from indenture.driver.deals.values import Date
from indenture.evm.getters import Getters
from indenture.frontend.interface.actions import Action
from indenture.frontend.wording.amounts import itemised, name_of, printed_as
from indenture.ir import nodes as ir
from indenture.ir.observations import Branch, LogEntry, Notice, Outcome, Purse
from indenture.ir.steps import SETTLE
from indenture.ir.values import decimal
from indenture.ir.walk import walk_contract
from indenture.runner.open_clauses import actions_in, open_to_parties, overdue, pending_deadlines
from indenture.runner.refusals import deadlines, explain
from indenture.simulator.machine import Configuration, observed, settle, take
from indenture.support.text import listed

from .deal_on_chain import deal_on_chain, difference
from .deployment import Deployment
from .history import LogDecoder, logs_until
from .results import StatusResult

# One is enough unless the node caps its searches. Past this many, totals and notices are left to `history`.
MOST_LOG_REQUESTS = 40


def status(deployment: Deployment) -> StatusResult:
    contract, node = deployment.contract, deployment.node
    block, now = node.head(), node.time()
    getters, past = deployment.getters(block), _past(deployment, block)
    received, logged = past or (Counter(), [])
    stored = _stored(deployment, getters, now, received)
    on_chain = deal_on_chain(deployment, getters, has_begun=stored.state is not None).tables()
    if found := difference(on_chain, deployment.deal.tables(), "on the chain", "in the record"):
        raise deployment.file.damaged(found)
    current, fired, due = _once_settled(deployment, stored)
    log = [*logged, *fired]
    result = deployment.module.result(
        observed(contract, current), [entry for entry in log if isinstance(entry, Notice)]
    )
    return StatusResult(
        name=deployment.record.interface.contract,
        language=deployment.language.name,
        chain_id=node.chain_id,
        address=deployment.address,
        block=block,
        time=now,
        parties=deployment.deal.parties,
        awaiting=deployment.awaiting(getters),
        unfinished=[each.purpose for each in deployment.record.transactions if each.status == "pending"],
        stored_state=stored.state,
        due=due,
        state=current.state,
        result=result if past else result | dict.fromkeys({"received", "notices"} & set(result)),
        fields=_fields(deployment, current) if current.state else on_chain["terms"],
        holdings=[
            {
                "asset": None if each.stranded else each.name,
                "amount": decimal(current.holdings[each.name]),
                "token": name_of(each.token),
            }
            for each in contract.holdings
        ],
        payouts=itemised(current.received) if past else None,
        credits=itemised(_credits(deployment, getters)),
        deadlines=pending_deadlines(contract, current),
        actions=_actions(deployment, current, result),
    )


def _actions(deployment: Deployment, current: Configuration, result: dict[str, Any]) -> list[Action]:
    if deployment.contract.accounts:
        return [Action(**each, guard=None, not_before=None, before=None) for each in result["enabled"] or ()]
    if deployment.contract.settling:
        return open_to_parties(result["traces"][0])
    return actions_in(deployment.contract, deployment.module.codec, current)


def _once_settled(
    deployment: Deployment, stored: Configuration
) -> tuple[Configuration, list[LogEntry], list[dict[str, Any]]]:
    """Also what that would log, and each deadline that has passed."""
    contract = deployment.contract
    if contract.settling is None:
        current, progress = settle(contract, stored)
        fired = [entry for entry in progress if not isinstance(entry, Branch)]
        return current, fired, deadlines(fired, contract)
    lines = overdue(deployment.module.result(observed(contract, stored), ())["traces"][0], stored.clock)
    current, outcome = take(contract, stored, SETTLE) if lines else (stored, Outcome())
    failure = outcome.refusal and explain(outcome.refusal, contract, SETTLE)
    return current, [], [{"line": line, "failure": failure} for line in lines]


def _past(deployment: Deployment, block: int) -> tuple[Counter[Purse], list[LogEntry]] | None:
    """What has been paid out or credited, and what has been logged."""
    if not any(isinstance(node, ir.Move | ir.Notify) for node in walk_contract(deployment.contract)):
        return Counter(), []
    if (logs := logs_until(deployment, block, MOST_LOG_REQUESTS)) is None:
        return None
    teller = LogDecoder(deployment)
    events = teller.events(logs)
    return teller.sums(events, "Paid") + teller.sums(events, "Credited"), list(deployment.translation.log(events))


def _stored(deployment: Deployment, getters: Getters, now: int, received: Counter[Purse]) -> Configuration:
    """Variables that the text does not name, and tables, are read only if a deadline or a guard could need them."""
    contract = deployment.contract
    stored = Configuration(
        clock=now,
        agreed_at=getters.view("agreedAt") if deployment.abi.has("agreedAt") else 0,
        state=getters.state(),
        holdings={each.name: getters.named(each.name) for each in contract.holdings},
        received={
            (purse := Purse(role.name, token)): received[purse] for role in contract.roles for token in contract.kinds
        },
        title=getters.title(),
    )
    if stored.state is None:
        return stored
    needs_all = (
        contract.can_settle or bool(contract.relations) or any(each.guard is not None for each in contract.transitions)
    )
    return replace(
        stored,
        variables={
            each.name: getters.variable(each)
            for each in contract.variables
            if needs_all or not each.name.startswith("_")
        },
        tables={each.name: getters.entries(each) for each in contract.tables if needs_all},
        timers=getters.pending_timers(),
        relations=getters.relations(),
    )


def _fields(deployment: Deployment, current: Configuration) -> dict[str, str]:
    """A term that still has the date that the deal gave it is shown as that."""
    deal, fields = deployment.deal, {}
    for variable in (each for each in deployment.contract.variables if not each.name.startswith("_")):
        value = current.variables[variable.name]
        is_dealt = (
            isinstance(date := deal.terms.get(variable.name), Date) and value == date.since_1970 - current.agreed_at
        )
        fields[variable.name] = (
            f"{deal.tables()['terms'][variable.name]} UTC" if is_dealt else printed_as(variable.type, value)
        )
    return fields


def _credits(deployment: Deployment, getters: Getters) -> dict[Purse, int]:
    """A credit belongs to an address, so roles that share one share it."""
    return {
        Purse(listed(deployment.roles_of(address)), token): getters.credit(address, token)
        for address in dict.fromkeys(deployment.deal.parties.values())
        for token in deployment.contract.kinds
    }
