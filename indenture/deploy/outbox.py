"""Sending a transaction so that it is sent once, whatever is killed or times out."""

import re
import time
from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from eth_utils.address import to_checksum_address
from eth_utils.crypto import keccak

from indenture.evm.creation import clone_in
from indenture.evm.evm import Message
from indenture.evm.rpc.connection import Rejected
from indenture.evm.rpc.costs import Quote
from indenture.evm.rpc.node import Node, as_json
from indenture.evm.rpc.responses import Body, Hash, MinedReceipt, Transaction
from indenture.support.diagnostics import ChainError
from indenture.support.files import sha256

from .keys import Keys
from .records import CREATION, BaseRecord, BaseRecordFile, Sent

_FIRST_POLL, _LONGEST_POLL = 0.05, 2.0
# After any other error, such as a gateway's time-out, the transaction may yet have got through.
_DEFINITE_REFUSALS = re.compile(
    r"insufficient funds|underpriced|intrinsic gas|exceeds|base fee|denied|user reject", re.IGNORECASE
)


class Mined(NamedTuple):
    purpose: str
    message: Message
    receipt: MinedReceipt
    time: int
    resumed: bool


class _Displaced(Exception):
    """Another transaction was mined with the nonce, so this one never will be."""


def _intent(message: Message) -> str:
    return sha256(f"{message.sender} {message.to} {message.data.hex()} {message.value}".encode())


def _named(sent: Sent) -> str:
    return f"transaction {sent.hash or f'number {sent.nonce}'}"


def _pending(record: BaseRecord, intent: str) -> Sent | None:
    return next((each for each in record.transactions if each.status == "pending" and each.intent == intent), None)


@dataclass
class Outbox:
    node: Node
    file: BaseRecordFile[Any]
    keys: Keys
    timeout: float
    say: Callable[[str], None]
    _unreported: list[Sent] = field(default_factory=list)

    def acknowledge(self) -> None:
        """What has been mined stays pending until now, so a command that is killed before it reports still resumes."""
        while self._unreported:
            self._save(sent := self._unreported.pop(), sent)

    def resume(self, messages: Iterable[Message]) -> Mined | None:
        """Finish one of these that an earlier command began. None if none was begun, or it is not on its way."""
        self.acknowledge()
        record = self.file.read()
        for message in messages:
            if (sent := _pending(record, _intent(message))) and self._is_on_its_way(sent):
                self.say(f"Resuming {_named(sent)}, which was sent earlier.")
                try:
                    return self._finish(sent, message, resumed=True)
                except _Displaced:
                    self.say("Another transaction took its place, so it never ran.")
        return None

    def _is_on_its_way(self, sent: Sent) -> bool:
        is_known = sent.hash is not None and self.node.transaction(sent.hash) is not None
        return is_known or self.node.nonce(sent.sender, "pending") > sent.nonce

    def send(self, purpose: str, message: Message, quote: Quote) -> Mined:
        self.acknowledge()
        with self.file.locked():  # Until the node has counted the nonce, another command would be given it too.
            sent = self._begin(purpose, message, quote)
        try:
            return self._finish(sent, message, resumed=False)
        except _Displaced:
            raise ChainError("another transaction of that account took this one's place, so it never ran") from None

    def _begin(self, purpose: str, message: Message, quote: Quote) -> Sent:
        """A message that was begun, and that the node has never heard of, goes again with its first nonce."""
        with self.file.editing() as record:
            earlier = _pending(record, _intent(message))
            if purpose == CREATION and record.creation is not earlier:
                raise self.file.taken()
            nonce = earlier.nonce if earlier else self.node.nonce(message.sender, "pending")
            numbers = {"chainId": self.node.chain_id, "nonce": nonce, "gas": quote.limit, **quote.fees}
            transaction = as_json(message) | {key: hex(number) for key, number in numbers.items()}
            raw = self.keys.sign(transaction)
            sent = Sent(
                purpose=purpose,
                status="pending",
                hash=None if raw is None else f"0x{keccak(raw).hex()}",
                sender=message.sender,
                nonce=nonce,
                intent=_intent(message),
                block=earlier.block if earlier else self.node.head(),
            )
            record.transactions = [*(each for each in record.transactions if each is not earlier), sent]
        return self._broadcast(sent, transaction, raw, is_first=earlier is None)

    def _broadcast(self, sent: Sent, transaction: dict[str, Any], raw: bytes | None, is_first: bool) -> Sent:
        method, argument = ("eth_sendRawTransaction", f"0x{raw.hex()}") if raw else ("eth_sendTransaction", transaction)
        try:
            hash_ = self.node.ask(Hash, method, argument)
        except Rejected as rejected:
            if self._is_on_its_way(sent):  # A first try got through, though its answer did not.
                return sent
            if not (is_first and _DEFINITE_REFUSALS.search(rejected.message)):
                raise self._unfinished(sent, rejected) from None
            self._save(sent, None)
            raise
        except ChainError as failure:
            raise self._unfinished(sent, failure) from None
        if sent.hash is None:
            self._save(sent, sent := sent.model_copy(update={"hash": hash_}))
        self.say(f"Sent transaction {sent.hash}.")
        return sent

    def _finish(self, sent: Sent, message: Message, resumed: bool) -> Mined:
        try:
            receipt = self._wait(sent, message)
            if receipt is None:
                stuck = f"if its fee is too low, send the same from a wallet with the nonce {sent.nonce}"
                raise ChainError(f"it is not in a block after {self.timeout:g} seconds; {stuck}")
            mined_at, created = (
                self.node.header(receipt.block_number or 0).timestamp,
                self._created_by(receipt, sent, message),
            )
        except _Displaced:
            self._save(sent, None)
            raise
        except ChainError as failure:
            raise self._unfinished(sent, failure) from None
        status = "confirmed" if receipt.status else "failed"
        mined = sent.model_copy(
            update={"status": status, "hash": receipt.transaction_hash, "block": receipt.block_number}
        )
        if created:
            self._save(sent, mined, **created)
        else:
            self._unreported.append(mined)
        return Mined(sent.purpose, message, receipt, mined_at, resumed)

    def _created_by(self, receipt: MinedReceipt, sent: Sent, message: Message) -> dict[str, str]:
        """One machine behind a URL may have the receipt before another has the code."""
        clone = clone_in(receipt.logs, message.to) if sent.purpose == CREATION and message.to else None
        if not receipt.status or not (address := to_checksum_address(clone) if clone else receipt.contract_address):
            return {}
        for pause in (0.1, 0.5, 2, 0):
            if code := self.node.code(address):
                return {"address": address, "code_sha256": sha256(code)}
            time.sleep(pause)
        raise ChainError("the node does not show the contract's code")

    def _wait(self, sent: Sent, message: Message) -> MinedReceipt | None:
        """A wallet may have sent the same message again at a higher price, and that will do."""
        end, pause, hash_ = time.monotonic() + self.timeout, _FIRST_POLL, sent.hash
        while not (hash_ and (receipt := self.node.receipt(hash_))):
            holder = self._mined_with_the_nonce(sent)
            if holder is not None and holder.message != message:
                raise _Displaced
            if holder is not None and holder.hash != hash_:
                hash_ = holder.hash
            elif time.monotonic() >= end:
                return None
            else:
                time.sleep(pause := min(2 * pause, _LONGEST_POLL, max(0, end - time.monotonic())))
        return receipt

    def _mined_with_the_nonce(self, sent: Sent) -> Transaction | None:
        """A spent nonce and no receipt prove nothing on a node that lags, so the transaction itself is looked for."""
        node = self.node
        if node.nonce(sent.sender, "latest") <= sent.nonce:
            return None
        blocks = range(sent.block, node.head() + 1)
        at = bisect_left(blocks, True, key=lambda block: node.nonce(sent.sender, block) > sent.nonce)
        body: Body | None = node.ask(Body | None, "eth_getBlockByNumber", hex(sent.block + at), True)
        mined = body.transactions if body else []
        return next((each for each in mined if (each.sender, each.nonce) == (sent.sender, sent.nonce)), None)

    def _save(self, old: Sent, new: Sent | None, **fields: Any) -> None:
        with self.file.editing() as record:
            others = [each for each in record.transactions if (each.intent, each.nonce) != (old.intent, old.nonce)]
            record.transactions = [*others, *([new] if new else [])]
            for key, value in fields.items():
                setattr(record, key, value)

    def _unfinished(self, sent: Sent, why: object) -> ChainError:
        return ChainError(
            f"{_named(sent)} has gone out, or may have, and is saved in {self.file.path}. Run the same command "
            f"again to resume; nothing will be sent twice. For now, {why}"
        )
