"""Sending transactions: each is simulated, priced, shown, confirmed if need be, and only then sent."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from indenture.evm.evm import Message, Reverted, revert_of
from indenture.evm.rpc.chains import TEST_CHAINS, chain_in_words
from indenture.evm.rpc.costs import Quote, quote, require_funds
from indenture.evm.rpc.node import Node
from indenture.ir.values import decimal
from indenture.support.diagnostics import ChainError, UsageError
from indenture.support.text import visible

from .keys import Keys
from .outbox import Mined, Outbox
from .records import BaseRecordFile
from .refusals import Refused
from .results import Sending


def keys_for(node: Node, sending: Sending) -> Keys:
    return Keys(node, None if sending.keystore is None else Path(sending.keystore), sending.password)


def say(sending: Sending, line: str) -> None:
    if sending.say is not None:
        sending.say(visible(line))


def confirm(node: Node, sending: Sending, question: str, verb: str, otherwise: str) -> None:
    """Ask the user, unless the chain is known to be for testing. Raises UsageError if there is no yes."""
    chain = chain_in_words(node.chain_id)
    if node.chain_id in TEST_CHAINS or sending.yes:
        return
    if sending.ask is None:
        raise UsageError(f"{chain} may hold real money, and there is no terminal to ask; give --yes to {verb} there")
    if not sending.ask(f"On {chain} {question}"):
        raise UsageError(otherwise)


def cost_of(mined: Mined) -> dict[str, Any]:
    """Give what a transaction cost, as fields of a `Transaction`."""
    gas = mined.receipt.gas_used
    price = mined.receipt.effective_gas_price
    return {"gas": gas, "fee": None if price is None else decimal(gas * price), "resumed": mined.resumed}


class TransactionSender:
    def __init__(self, node: Node, file: BaseRecordFile[Any], sending: Sending, keys: Keys | None = None) -> None:
        if not 0 <= sending.timeout < float("inf"):
            raise UsageError("the timeout is a number of seconds, from 0 up")
        self.node = node
        self.sending = sending
        self.keys = keys or keys_for(node, sending)
        self.outbox = Outbox(node, file, self.keys, sending.timeout, self.say)
        self.mined: list[Mined] = []
        self._has_named_the_chain = False

    def say(self, line: str) -> None:
        say(self.sending, line)

    def resume(self, messages: Iterable[Message]) -> bool:
        mined = self.outbox.resume(messages)
        if mined is not None:
            self._note(mined)
        return mined is not None

    def simulate(self, message: Message) -> bytes | None:
        """The revert, if there would be one. A node will not simulate a payment that the sender cannot make."""
        require_funds(self.node, message.sender, self.who(message.sender), message.value)
        return revert_of(self.node.call, message)

    def who(self, address: str) -> str:
        return address

    def refusal(self, revert: bytes) -> Refused:
        return Refused("reverted", f"it reverts with {f'0x{revert[:36].hex()}' if revert else 'no reason'}")

    def send(self, purpose: str, message: Message) -> None:
        if (revert := self.simulate(message)) is not None:
            raise self.refusal(revert)
        try:
            cost = quote(self.node, self.node.estimate(message))
        except Reverted as reverted:
            raise self.refusal(reverted.data) from None
        who = self.who(message.sender)
        require_funds(self.node, message.sender, who, message.value + cost.most)
        self.keys.require(message.sender, who)
        self._announce(purpose, message, cost)
        self._note(self.outbox.send(purpose, message, cost))

    def _announce(self, purpose: str, message: Message, cost: Quote) -> None:
        chain = chain_in_words(self.node.chain_id)
        if not self._has_named_the_chain:
            self.say(f"On {chain}, as {self.who(message.sender)}.")
            self._has_named_the_chain = True
        paying = f" It also pays {decimal(message.value)} ether." if message.value else ""
        self.say(f"`{purpose}` costs {cost}.{paying}")
        confirm(self.node, self.sending, "this may spend real money. Send it?", "send", f"`{purpose}` was not sent")

    def _note(self, mined: Mined) -> None:
        """Keep a mined transaction. If the chain changed after the simulation and it failed, raise Refused."""
        self.mined.append(mined)
        if not mined.receipt.status:
            try:
                revert = revert_of(lambda message: self.node.call(message, mined.receipt.block_number), mined.message)
            except ChainError:
                revert = None
            refused = self.refusal(revert or b"")
            raise Refused(refused.cause, f"it was mined, and failed there: {refused.reason}")
