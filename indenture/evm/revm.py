"""pyrevm as an EVM. It keeps slots warm between transactions, so it gives no gas but that of the first."""

import re
from collections.abc import Sequence
from typing import Any

import pyrevm

from .evm import FUNDS, TRANSACTION_GAS, Log, Message, Receipt, Reverted, plain_accounts

_REVERT = re.compile(r"Revert \{ gas_used: \d+, output: 0x([0-9a-f]*) \}")


class RevmEvm:
    chain_id = 1

    def __init__(self, accounts: int, time: int, gas: int = TRANSACTION_GAS) -> None:
        self.time = time
        self.accounts: Sequence[str] = plain_accounts(accounts)
        self._evm = pyrevm.EVM(spec_id="CANCUN", gas_limit=gas)
        self._block_time = -1
        for account in self.accounts:
            self._evm.set_balance(account, FUNDS)

    def send(self, message: Message) -> Receipt:
        try:
            output = self._execute(message)
        except Reverted as reverted:
            return Receipt(None, 0, (), None, reverted.data)
        finally:
            self._evm.reset_transient_storage()  # pyrevm would keep it for the next transaction.
        result = self._evm.result
        assert result is not None
        logs = tuple(Log(log.address.lower(), tuple(log.data[0]), log.data[1]) for log in result.logs)
        is_creation = message.to is None
        return Receipt(result.gas_used if is_creation else None, 0, logs, output if is_creation else None, None)

    def call(self, message: Message) -> bytes:
        snapshot = self.snapshot()
        try:
            output = self._execute(message)
            return b"" if message.to is None else bytes(output)
        finally:
            self.rewind(snapshot)

    def balance(self, address: str) -> int:
        return self._evm.get_balance(address)

    def set_code(self, address: str, code: bytes) -> None:
        balance = self.balance(address)
        self._evm.insert_account_info(address, pyrevm.AccountInfo(code=code or None))
        self._evm.set_balance(address, balance)

    def snapshot(self) -> object:
        return self._evm.snapshot()

    def rewind(self, snapshot: Any) -> None:
        self._evm.revert(snapshot)

    def _execute(self, message: Message) -> Any:
        if self._block_time != self.time:
            self._evm.set_block_env(pyrevm.BlockEnv(timestamp=self.time))
            self._block_time = self.time
        try:
            if message.to is None:
                return self._evm.deploy(message.sender, message.data, message.value)
            return self._evm.message_call(message.sender, message.to, message.data, message.value)
        except RuntimeError as failure:
            # pyrevm gives a revert's data only in the text of its error.
            reverted = _REVERT.match(str(failure))
            if not reverted and not str(failure).startswith("Halt"):
                raise
            raise Reverted(bytes.fromhex(reverted[1]) if reverted else b"") from None
