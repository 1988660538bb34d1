"""A development node as an EVM for `run`. Parties are new accounts, so the node's own keep their ether and nonces."""

import os
from collections.abc import Sequence
from contextlib import suppress
from time import sleep
from typing import Any, Self

from eth_utils.address import to_checksum_address

from indenture.ir.engine import TRANSACTION_GAS
from indenture.support.diagnostics import ChainError, UsageError

from ..evm import FUNDS, Log, Message, Receipt, is_exhausted, revert_of
from .chains import require_cancun
from .connection import Rejected
from .node import Node, as_json
from .responses import Hash, MinedReceipt

_PAUSES = tuple(0.002 * 2**doubling for doubling in range(14))


class DevelopmentNode:
    """anvil answers to Hardhat's names for these methods too."""

    def __init__(self, url: str) -> None:
        self._node = Node(url)
        self.name, self.chain_id = self._node.name, self._node.chain_id
        self.accounts: Sequence[str] = []
        self.time = self._node.time()
        self._next_time: int | None = None
        self._require_control()
        require_cancun(self._node)
        self._gas = min(TRANSACTION_GAS, self._node.header().gas_limit)

    def _require_control(self) -> None:
        try:
            mines_at_once = self._node.request("hardhat_getAutomine")
        except Rejected:
            message = f"{self.name} is not a development node such as anvil, whose clock a scenario can move"
            raise UsageError(f"{message}; use `deploy` and `call` there") from None
        if not mines_at_once:
            raise UsageError(f"the node at {self.name} must mine each transaction at once: start it with no block time")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(ChainError):
            for account in self.accounts:
                self._node.request("hardhat_stopImpersonatingAccount", account)

    def start(self, accounts: int, time: int) -> Self:
        self.time, self.accounts = time, [to_checksum_address(os.urandom(20)) for _ in range(accounts)]
        for account in self.accounts:
            self._node.request("hardhat_impersonateAccount", account)
            self._node.request("hardhat_setBalance", account, hex(FUNDS))
        return self

    def _set_the_clock(self) -> None:
        if self._next_time != self.time:
            self._node.request("evm_setNextBlockTimestamp", self.time)
            self._next_time = self.time

    def send(self, message: Message) -> Receipt:
        """A receipt has no reason, so the message is first tried as a call."""
        node, revert = self._node, revert_of(self.call, message)
        nonce, self._next_time = node.nonce(message.sender, "latest"), None
        receipt = self._receipt(self._submit(as_json(message) | {"gas": hex(self._gas), "nonce": hex(nonce)}))
        if receipt is None or node.header(receipt.block_number or 0).timestamp != self.time:
            raise ChainError(f"the node at {self.name} did not mine a step at its time; is something else using it?")
        # The call had the node's own allowance of gas. If only the transaction failed, it had too little.
        lacked_gas = not receipt.status and (revert is None or is_exhausted(receipt.gas_used, self._gas, revert))
        if lacked_gas and self._gas < TRANSACTION_GAS:
            raise ChainError(f"a step needs more than the {self._gas:,} gas that a block of {self.name} has")
        return Receipt(
            gas=receipt.gas_used,
            fee=receipt.gas_used * (receipt.effective_gas_price or 0),
            logs=tuple(Log(log.address, tuple(log.topics), log.data) for log in receipt.logs),
            created=receipt.contract_address if receipt.status else None,
            revert=None if receipt.status else revert or b"",
            is_out_of_gas=lacked_gas,
        )

    def _submit(self, transaction: dict[str, Any]) -> str:
        """Hardhat mines a transaction that fails, and gives its hash in an error."""
        try:
            return str(self._node.ask(Hash, "eth_sendTransaction", transaction))
        except Rejected as rejected:
            if not (isinstance(rejected.data, dict) and "txHash" in rejected.data):
                raise
            return str(rejected.data["txHash"])

    def _receipt(self, hash_: str) -> MinedReceipt | None:
        """anvil answers before it has mined."""
        for pause in _PAUSES:
            if receipt := self._node.receipt(hash_):
                return receipt
            sleep(pause)
        return None

    def call(self, message: Message) -> bytes:
        self._set_the_clock()
        return self._node.call(message, "pending")

    def balance(self, address: str) -> int:
        return self._node.balance(address)

    def set_code(self, address: str, code: bytes) -> None:
        self._node.request("hardhat_setCode", address, f"0x{code.hex()}")

    def snapshot(self) -> object:
        return self._node.request("evm_snapshot")

    def rewind(self, snapshot: Any) -> None:
        self._node.request("evm_revert", snapshot)
        self._next_time = None
