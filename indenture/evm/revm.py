"""pyrevm as an EVM.

pyrevm never ends a transaction, so a slot that was used once stays warm, and later transactions pay too little for it.
A receipt therefore has no gas, except that of a creation. A transaction that might pass the cap at a chain's prices is
tried on py-evm, which charges them.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import pyrevm

from .evm import CALL_GAS, FUNDS, TRANSACTION_GAS, Evm, Log, Message, Receipt, Reverted, is_exhausted, plain_accounts

# pyrevm gives these only as text.
_REVERT = re.compile(r"Revert \{ gas_used: (\d+), output: 0x([0-9a-f]*) \}")
_HALT = re.compile(r"Halt \{ reason: (\w+).*gas_used: (\d+)")
_SLOT = re.compile(r"StorageChange \{ address: (0x[0-9a-f]{40}), key: (\d+)")

# The widest gap in price: to change a slot costs the first here, and the second in a new transaction (EIP-2929).
_WARM_ACCESS = 100
_COLD_WRITE = 5_000


class _Failed(Reverted):
    def __init__(self, data: bytes, gas_used: int, is_out_of_gas: bool) -> None:
        super().__init__(data)
        self.gas_used = gas_used
        self.is_out_of_gas = is_out_of_gas


class RevmEvm:
    chain_id = 1

    def __init__(self, accounts: int, time: int, gas: int = TRANSACTION_GAS) -> None:
        self.time = time
        self.accounts: Sequence[str] = plain_accounts(accounts)
        self._gas = gas
        self._evm = pyrevm.EVM(spec_id="CANCUN", gas_limit=max(gas, CALL_GAS))
        self._block_time = -1
        for account in self.accounts:
            self._evm.set_balance(account, FUNDS)

    def send(self, message: Message) -> Receipt:
        before = self._evm.snapshot()
        receipt, gas_used = self._transact(message)
        if message.to is None or receipt.is_out_of_gas or not self._may_exceed_the_cap(gas_used):
            self._evm.commit()
            return receipt
        self._evm.revert(before)
        exact = self._copy_to_pyevm().send(message)
        if exact.revert is not None:
            return exact
        return self._transact(message)[0]

    def call(self, message: Message) -> bytes:
        before = self._evm.snapshot()
        try:
            output = self._execute(message, CALL_GAS)
            return b"" if message.to is None else bytes(output)
        finally:
            self._evm.revert(before)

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

    def _may_exceed_the_cap(self, gas_used: int) -> bool:
        """True if a transaction that costs this much here could need more than the cap on a chain."""
        before_refunds = gas_used * 5 // 4
        if before_refunds * (_COLD_WRITE // _WARM_ACCESS) <= self._gas:
            return False
        warm = len(self._warm_slots()) + len(self._evm.journal_state)
        return before_refunds + warm * _COLD_WRITE > self._gas

    def _warm_slots(self) -> set[tuple[str, int]]:
        """List every slot that has been read or written, by its address and key."""
        return {(address, int(key)) for address, key in _SLOT.findall(self._evm.journal_str)}

    def _copy_to_pyevm(self) -> Evm:
        from .pyevm import PyEvm

        storage: defaultdict[str, dict[int, int]] = defaultdict(dict)
        for address, key in self._warm_slots():
            storage[address][key] = self._evm.storage(address, key)
        copy = PyEvm(0, self.time, self._gas)
        for address, account in (self._evm.db_accounts | self._evm.journal_state).items():
            code = self._evm.get_code(address)
            if code is None or code == b"\0":  # pyrevm pads empty code with a STOP.
                code = b""
            copy.load_account(address, account.balance, account.nonce, code, storage[address.lower()])
        return copy

    def _transact(self, message: Message) -> tuple[Receipt, int]:
        """Run a transaction. Return its receipt, and the gas that pyrevm counted."""
        try:
            output = self._execute(message, self._gas)
        except _Failed as failed:
            return Receipt(None, 0, (), None, failed.data, failed.is_out_of_gas), failed.gas_used
        finally:
            self._evm.reset_transient_storage()  # pyrevm would keep it for the next transaction.
        result = self._evm.result
        assert result is not None
        logs = tuple(Log(log.address.lower(), tuple(log.data[0]), log.data[1]) for log in result.logs)
        if message.to is None:
            return Receipt(result.gas_used, 0, logs, output, None), result.gas_used
        return Receipt(None, 0, logs, None, None), result.gas_used

    def _execute(self, message: Message, gas: int) -> Any:
        if self._block_time != self.time:
            self._evm.set_block_env(pyrevm.BlockEnv(timestamp=self.time))
            self._block_time = self.time
        try:
            if message.to is None:
                return self._evm.deploy(message.sender, message.data, message.value, gas)
            return self._evm.message_call(message.sender, message.to, message.data, message.value, gas)
        except RuntimeError as failure:
            if reverted := _REVERT.match(str(failure)):
                gas_used = int(reverted[1])
                data = bytes.fromhex(reverted[2])
                raise _Failed(data, gas_used, is_exhausted(gas_used, gas, data)) from None
            if halted := _HALT.match(str(failure)):
                raise _Failed(b"", int(halted[2]), halted[1] == "OutOfGas") from None
            raise
