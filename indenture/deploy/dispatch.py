"""One command's transactions to a deal's contract, told in that contract's words."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from indenture.frontend.wording.amounts import shares
from indenture.ir.steps import SETTLE, Step
from indenture.support.diagnostics import ChainError

from .deployment import Deployment
from .history import LogDecoder
from .keys import Keys
from .outbox import Mined
from .refusals import Refused, refusal_of
from .results import Sending, SendResult, Transaction
from .sender import TransactionSender, cost_of


class Dispatch(TransactionSender):
    def __init__(self, deployment: Deployment, sending: Sending, step: Step = SETTLE, keys: Keys | None = None) -> None:
        """A refusal is put in the words of `step`."""
        super().__init__(deployment.node, deployment.file, sending, keys)
        self.deployment, self.step = deployment, step

    def who(self, address: str) -> str:
        return self.deployment.who(address)

    def refusal(self, revert: bytes) -> Refused:
        return refusal_of(revert, self.deployment, self.step)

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
            language=deployment.language.name,
            chain_id=self.node.chain_id,
            address=deployment.record.address,
            factory=deployment.factory,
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
        teller = LogDecoder(self.deployment)

        def told(mined: Mined) -> Transaction:
            purpose, message, receipt, time, _ = mined
            return teller.tell(
                receipt.transaction_hash, receipt.block_number or 0, time, message, receipt.logs, purpose
            )

        return tuple(replace(told(each), **cost_of(each)) for each in self.mined)
