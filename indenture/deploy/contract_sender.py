"""Sending one command's transactions to a deal's contract, and reporting them in that contract's words."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from indenture.evm.rpc.chains import TEST_CHAINS
from indenture.frontend.interface.live import Snapshot
from indenture.ir.steps import SETTLE, Step
from indenture.support.diagnostics import ChainError

from .client import ContractClient
from .keys import Keys
from .log_decoder import LogDecoder
from .refusals import Refused, refusal_of
from .results import Sending, SendResult, Transaction
from .sender import TransactionSender, cost_of


class ContractSender(TransactionSender):
    def __init__(self, client: ContractClient, sending: Sending, step: Step = SETTLE, keys: Keys | None = None) -> None:
        """A refusal is put in the words of `step`."""
        super().__init__(client.node, client.recorded.file, sending, keys)
        self.client = client
        self._step = step

    def who(self, address: str) -> str:
        return self.client.recorded.who(address)

    def refusal(self, revert: bytes) -> Refused:
        return refusal_of(revert, self.client.recorded, self._step)

    def run(self, work: Callable[[], str | None]) -> SendResult:
        """Do a command's work, and report it. `work` sends, raises Refused, or returns why nothing needs sending."""
        if self.node.chain_id not in TEST_CHAINS:
            for warning in self.client.recorded.warnings:
                self.say(f"Before you decide: {warning.message}.")
        refused = None
        try:
            reason = work()
        except Refused as raised:
            refused = raised
            reason = raised.reason
        client = self.client.reloaded()
        result = SendResult(
            status="rejected" if refused else "ok",
            cause=refused.cause if refused else None,
            reason=reason,
            record=str(client.recorded.file.path),
            language=client.record.source.language,
            chain_id=self.node.chain_id,
            address=client.record.address,
            factory=client.record.factory,
            transactions=self._transactions(client),
            diagnostics=client.recorded.warnings,
        )
        if client.record.address is not None and result.cause != "mismatch":
            result = _with_standing(result, client)
        self.outbox.acknowledge()
        return result

    def _transactions(self, client: ContractClient) -> tuple[Transaction, ...]:
        decoder = LogDecoder(client)
        transactions = []
        for mined in self.mined:
            receipt = mined.receipt
            block = receipt.block_number or 0
            transaction = decoder.transaction(
                receipt.transaction_hash, block, mined.time, mined.message, receipt.logs, mined.purpose
            )
            transactions.append(replace(transaction, **cost_of(mined)))
        return tuple(transactions)


def _with_standing(result: SendResult, client: ContractClient) -> SendResult:
    """Add how the contract now stands."""
    states = [each.state for each in result.transactions if each.state]
    snapshot = Snapshot(state=states[-1] if states else None)
    with suppress(ChainError):  # To fail now would invite the user to send it all again.
        result = replace(result, awaiting=client.awaiting(client.getters()))
        snapshot = client.snapshot(snapshot.state)
    return replace(
        result,
        possessors=dict(snapshot.shares),
        verdict=snapshot.verdict.details if snapshot.verdict else None,
        summary=tuple(client.recorded.view.after_sending(snapshot)),
    )
