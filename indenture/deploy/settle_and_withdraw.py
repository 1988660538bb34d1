"""`settle` and `withdraw`."""

import time
from collections import Counter

from indenture.driver.deals.document import BadValue
from indenture.driver.deals.values import read_address
from indenture.evm.evm import Message
from indenture.frontend.wording.amounts import in_words, name_of
from indenture.ir import nodes as ir
from indenture.ir.observations import Cause, Refusal
from indenture.ir.steps import SETTLE
from indenture.ir.values import decimal
from indenture.support.diagnostics import UsageError

from .chain_state import once_settled, read_configuration
from .client import ContractClient
from .contract_sender import ContractSender
from .due_on_chain import may_be_due_on_chain
from .log_decoder import LogDecoder
from .refusals import Refused, in_its_words
from .results import Sending, SendResult


def settle(client: ContractClient, party: str | None, sending: Sending) -> SendResult:
    sender = ContractSender(client, sending)
    payer = client.recorded.address_of(party) if party else None
    return sender.run(lambda: _settle(sender, payer))


def _settle(sender: ContractSender, payer: str | None) -> str | None:
    client = sender.client
    if not client.abi.has("settle"):
        return "this contract has no deadlines"
    begun = {each.sender for each in client.record.transactions if each.status == "pending"}
    is_resumed = sender.resume(client.message(address, "settle") for address in sorted(begun))
    if not is_resumed and not _may_be_due(client):
        return "no deadline is due"
    while not sender.mined or _has_paused(sender):
        address = payer or sender.keys.any_address(client.recorded.deal.parties.values())
        sender.send("settle", client.message(address, "settle"))
    return None


def _may_be_due(client: ContractClient) -> bool:
    recorded = client.recorded
    getters = client.getters()
    state = getters.state()
    if state is None:
        raise in_its_words(Refusal(Cause.NOT_AGREED), recorded, SETTLE)
    now = client.node.time()
    if client.node.next_block != "pending":
        # A node that mines on demand may not say what time its next block will have, so the local clock counts too.
        now = max(now, int(time.time()))
    if not recorded.is_confirmed:
        return may_be_due_on_chain(client, now)
    if recorded.contract.settling is not None:
        return bool(once_settled(recorded, read_configuration(recorded, getters, now, Counter())).due)
    timers = recorded.contract.timers_by_number
    return any(each.deadline <= now and timers[each.clause].state == state for each in getters.pending_timers())


def _has_paused(sender: ContractSender) -> bool:
    """True if the last transaction stopped before it had fired every deadline."""
    events = LogDecoder(sender.client).events(sender.mined[-1].receipt.logs)
    return any(event.name == "SettlePaused" for event in events)


def withdraw(client: ContractClient, party: str, to: str | None, sending: Sending) -> SendResult:
    sender = ContractSender(client, sending)
    payee = client.recorded.address_of(party)
    try:
        destination = payee if to is None else read_address(to)
    except BadValue as bad:
        raise UsageError(f"the address to withdraw to {bad.message}") from None

    def withdraw_every_kind() -> None:
        """A kind of asset that cannot be delivered does not hold up the others."""
        refusals = []
        for token in filter(client.recorded.translation.may_credit, client.recorded.contract.kinds):
            try:
                _withdraw(sender, token, payee, destination)
            except Refused as refused:
                refusals.append(refused)
        if refusals:
            raise refusals[0]
        if not sender.mined:
            raise Refused("no-credit", f"{party} has no credit to withdraw")

    return sender.run(withdraw_every_kind)


def _withdraw(sender: ContractSender, token: ir.Token | None, payee: str, destination: str) -> None:
    client = sender.client
    message = Message(payee, client.address, client.recorded.translation.withdrawal(token, destination))
    if sender.resume([message]):
        return
    credit = client.getters().credit(payee, token)
    if credit:
        sender.send(f"withdraw {in_words(decimal(credit), name_of(token))}", message)
