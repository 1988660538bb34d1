"""`settle` and `withdraw`."""

import time

from indenture.driver.deals.document import BadValue
from indenture.driver.deals.values import read_address
from indenture.evm.evm import Message
from indenture.frontend.wording.amounts import in_words, name_of
from indenture.ir.observations import Cause, Refusal
from indenture.ir.steps import SETTLE
from indenture.ir.values import decimal
from indenture.runner.open_clauses import overdue
from indenture.runner.refusals import explain
from indenture.support.diagnostics import UsageError

from .deployment import Deployment
from .dispatch import Dispatch
from .history import LogDecoder
from .refusals import Refused
from .results import Sending, SendResult


def settle(deployment: Deployment, party: str | None, sending: Sending) -> SendResult:
    dispatch, named = Dispatch(deployment, sending), party and deployment.address_of(party)

    def work() -> str | None:
        if not deployment.contract.can_settle:
            return "this contract has no deadlines"
        begun = {each.sender for each in deployment.record.transactions if each.status == "pending"}
        is_resumed = dispatch.resume(deployment.message(sender, "settle") for sender in sorted(begun))
        if not is_resumed and not _may_be_due(deployment):
            return "no deadline is due"
        while not dispatch.mined or _has_paused(dispatch):
            sender = named or dispatch.keys.any_address(deployment.deal.parties.values())
            dispatch.send("settle", deployment.message(sender, "settle"))
        return None

    return dispatch.carry_out(work)


def _may_be_due(deployment: Deployment) -> bool:
    """A node that mines on demand may not say what time its next block will have, so the local clock counts too."""
    getters, node = deployment.getters(), deployment.node
    if (state := getters.state()) is None:
        raise Refused(Cause.NOT_AGREED.value, explain(Refusal(Cause.NOT_AGREED), deployment.contract, SETTLE))
    now = node.time() if node.next_block == "pending" else max(node.time(), int(time.time()))
    if verdict := deployment.verdict():
        return bool(overdue(verdict, now))
    timers = deployment.contract.timers_by_number
    return any(each.deadline <= now and timers[each.clause].state == state for each in getters.pending_timers())


def _has_paused(dispatch: Dispatch) -> bool:
    events = LogDecoder(dispatch.deployment).events(dispatch.mined[-1].receipt.logs)
    return any(event.name == "SettlePaused" for event in events)


def withdraw(deployment: Deployment, party: str, to: str | None, sending: Sending) -> SendResult:
    dispatch, sender = Dispatch(deployment, sending), deployment.address_of(party)
    try:
        destination = sender if to is None else read_address(to)
    except BadValue as bad:
        raise UsageError(f"the address to withdraw to {bad.message}") from None

    def work() -> None:
        """A kind that cannot be delivered does not hold up the others."""
        refusals = []
        for token in filter(deployment.translation.may_credit, deployment.contract.kinds):
            message = Message(sender, deployment.address, deployment.translation.withdrawal(token, destination))
            try:
                if not dispatch.resume([message]) and (credit := deployment.getters().credit(sender, token)):
                    dispatch.send(f"withdraw {in_words(decimal(credit), name_of(token))}", message)
            except Refused as refused:
                refusals.append(refused)
        if refusals or not dispatch.mined:
            raise refusals[0] if refusals else Refused("no-credit", f"{party} has no credit to withdraw")

    return dispatch.carry_out(work)
