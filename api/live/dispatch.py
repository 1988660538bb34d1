"""One command's transactions: each is simulated, priced, shown, confirmed if need be, and only then sent."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...chain.evm import Message, Reverted, revert_of
from ...chain.live.chains import TEST_CHAINS, chain_in_words
from ...chain.live.costs import Quote, quote, require_funds
from ...chain.live.keys import Keys
from ...chain.live.outbox import Mined, Outbox
from ...ir.diagnostics import ChainError, UsageError
from ...ir.steps import SETTLE, Step
from ...ir.text import visible
from ...ir.values import decimal
from ..amounts import shares
from .deployment import Deployment
from .refusals import Refused, refusal_of
from .results import Sending, SendResult, Transaction
from .story import Storyteller


class Dispatch:
    def __init__(self, deployment: Deployment, sending: Sending, step: Step = SETTLE) -> None:
        """A refusal is put in the words of `step`."""
        if not 0 <= sending.timeout < float("inf"):
            raise UsageError("the timeout is a number of seconds, from 0 up")
        self.deployment, self.node, self.sending, self.step = deployment, deployment.node, sending, step
        self.keys = Keys(self.node, None if sending.keystore is None else Path(sending.keystore), sending.password)
        self.outbox = Outbox(self.node, deployment.file, self.keys, sending.timeout, self.say)
        self.mined: list[Mined] = []
        self._has_named_the_chain = False

    def say(self, line: str) -> None:
        if self.sending.say is not None:
            self.sending.say(visible(line))

    def carry_out(self, work: Callable[[], str | None], **more: Any) -> SendResult:
        """`work` sends, raises Refused, or returns why there is nothing to send."""
        try:
            ending: dict[str, Any] = {"reason": work()}
        except Refused as refused:
            ending = {"status": "rejected", "cause": refused.cause, "reason": refused.reason}
        deployment = self.deployment
        deployment.record = deployment.file.read()
        result = SendResult(
            record=str(deployment.file.path),
            language=deployment.program.language,
            chain_id=self.node.chain_id,
            address=deployment.record.address,
            **ending,
            **more,
        )
        result = replace(result, transactions=self._told())
        if deployment.record.address is not None and result.cause != "mismatch":
            with suppress(ChainError):  # To fail now would invite the user to send it all again.
                getters = deployment.getters()
                result = replace(result, awaiting=deployment.awaiting(getters), possessors=shares(getters.title()))
                result = replace(result, verdict=deployment.verdict())
        self.outbox.acknowledge()
        return result

    def _told(self) -> tuple[Transaction, ...]:
        teller = Storyteller(self.deployment)
        return tuple(
            replace(
                teller.tell(receipt.transaction_hash, receipt.block_number or 0, time, message, receipt.logs, purpose),
                gas=receipt.gas_used,
                fee=None
                if receipt.effective_gas_price is None
                else decimal(receipt.gas_used * receipt.effective_gas_price),
                resumed=resumed,
            )
            for purpose, message, receipt, time, resumed in self.mined
        )

    def resume(self, messages: Iterable[Message]) -> bool:
        mined = self.outbox.resume(messages)
        if mined is not None:
            self._note(mined)
        return mined is not None

    def simulate(self, message: Message) -> bytes | None:
        """The revert, if there would be one. A node will not simulate a payment that the sender cannot make."""
        require_funds(self.node, message.sender, self.deployment.who(message.sender), message.value)
        return revert_of(self.node.call, message)

    def refusal(self, revert: bytes) -> Refused:
        return refusal_of(revert, self.deployment, self.step)

    def send(self, purpose: str, message: Message) -> None:
        if (revert := self.simulate(message)) is not None:
            raise self.refusal(revert)
        try:
            cost = quote(self.node, self.node.estimate(message))
        except Reverted as reverted:
            raise self.refusal(reverted.data) from None
        who = self.deployment.who(message.sender)
        require_funds(self.node, message.sender, who, message.value + cost.most)
        self.keys.require(message.sender, who)
        self._announce(purpose, message, cost)
        self._note(self.outbox.send(purpose, message, cost))

    def _announce(self, purpose: str, message: Message, cost: Quote) -> None:
        chain = chain_in_words(self.node.chain_id)
        if not self._has_named_the_chain:
            self.say(f"On {chain}, as {self.deployment.who(message.sender)}.")
            self._has_named_the_chain = True
        paying = f" It also pays {decimal(message.value)} ether." if message.value else ""
        self.say(f"`{purpose}` costs {cost}.{paying}")
        if self.node.chain_id in TEST_CHAINS or self.sending.yes:
            return
        if self.sending.ask is None:
            raise UsageError(f"{chain} may hold real money, and there is no terminal to ask; give --yes to send there")
        if not self.sending.ask(f"On {chain} this may spend real money. Send it?"):
            raise UsageError(f"`{purpose}` was not sent")

    def _note(self, mined: Mined) -> None:
        """The chain can change between the simulation and the block. The same call then gives the reason."""
        self.mined.append(mined)
        if not mined.receipt.status:
            try:
                revert = revert_of(lambda message: self.node.call(message, mined.receipt.block_number), mined.message)
            except ChainError:
                revert = None
            refused = self.refusal(revert or b"")
            raise Refused(refused.cause, f"it was mined, and failed there: {refused.reason}")
