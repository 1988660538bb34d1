"""py-evm driven directly, with no blocks, signatures or fees. It stands in where pyrevm is not installed."""

from collections.abc import Mapping, Sequence
from typing import Any

from eth._utils.address import generate_contract_address
from eth.abc import ComputationAPI
from eth.constants import BLANK_ROOT_HASH, CREATE_CONTRACT_ADDRESS, ZERO_ADDRESS, ZERO_HASH32
from eth.db.atomic import AtomicDB
from eth.exceptions import Revert
from eth.vm.execution_context import ExecutionContext
from eth.vm.forks.cancun.state import CancunState
from eth.vm.message import Message as VmMessage

from .evm import CALL_GAS, FUNDS, TRANSACTION_GAS, Log, Message, Receipt, Reverted, is_exhausted, plain_accounts


def _raw(address: str) -> Any:
    return bytes.fromhex(address[2:])


class PyEvm:
    chain_id = 1

    def __init__(self, accounts: int, time: int, gas: int = TRANSACTION_GAS) -> None:
        self._gas = gas
        self.time = time
        self.accounts: Sequence[str] = plain_accounts(accounts)
        self._database = AtomicDB()
        self._state = CancunState(self._database, self._context(), BLANK_ROOT_HASH)
        for account in self.accounts:
            self._state.set_balance(_raw(account), FUNDS)

    def send(self, message: Message) -> Receipt:
        gas = self._gas - _intrinsic_gas(message)
        computation = self._execute(message, gas)
        self._state.lock_changes()
        self._state.clear_transient_storage()
        if computation.is_error:
            revert = _reason(computation)
            return Receipt(None, 0, (), None, revert, is_exhausted(computation.get_gas_used(), gas, revert))
        logs = tuple(
            Log(f"0x{address.hex()}", tuple(topic.to_bytes(32) for topic in topics), data)
            for address, topics, data in computation.get_log_entries()
        )
        return Receipt(
            None, 0, logs, f"0x{computation.msg.storage_address.hex()}" if message.to is None else None, None
        )

    def call(self, message: Message) -> bytes:
        before = self._state.snapshot()
        computation = self._execute(message, CALL_GAS)
        self._state.revert(before)
        if computation.is_error:
            raise Reverted(_reason(computation))
        return computation.output

    def balance(self, address: str) -> int:
        return self._state.get_balance(_raw(address))

    def set_code(self, address: str, code: bytes) -> None:
        self._state.set_code(_raw(address), code)

    def load_account(self, address: str, balance: int, nonce: int, code: bytes, storage: Mapping[int, int]) -> None:
        """Set up an account as if earlier transactions had left it so."""
        account = _raw(address)
        self._state.set_balance(account, balance)
        self._state.set_nonce(account, nonce)
        self._state.set_code(account, code)
        for key, value in storage.items():
            self._state.set_storage(account, key, value)
        self._state.lock_changes()

    def snapshot(self) -> object:
        self._state.persist()
        return self._state.state_root

    def rewind(self, snapshot: Any) -> None:
        self._state = CancunState(self._database, self._context(), snapshot)

    def _context(self) -> ExecutionContext:
        number: Any = 1
        return ExecutionContext(ZERO_ADDRESS, self.time, number, 0, ZERO_HASH32, self._gas, (), self.chain_id, 0, 0)

    def _execute(self, message: Message, gas: int) -> ComputationAPI:
        state, sender = self._state, _raw(message.sender)
        if state.execution_context.timestamp != self.time:
            state.execution_context = self._context()
        origin = state.get_transaction_context_class()(gas_price=0, origin=sender)
        state.mark_address_warm(sender)
        if message.to is not None:
            to = _raw(message.to)
            state.mark_address_warm(to)
            call = VmMessage(gas, to, sender, message.value, message.data, state.get_code(to))
            return state.computation_class.apply_message(state, call, origin)
        address = generate_contract_address(sender, state.get_nonce(sender))
        state.increment_nonce(sender)
        creation = VmMessage(
            gas, CREATE_CONTRACT_ADDRESS, sender, message.value, b"", message.data, create_address=address
        )
        return state.computation_class.apply_create_message(state, creation, origin)


def _intrinsic_gas(message: Message) -> int:
    """What a transaction pays before any code runs (EIP-2028 and EIP-3860)."""
    zeros = message.data.count(0)
    gas = 21_000 + 4 * zeros + 16 * (len(message.data) - zeros)
    if message.to is None:
        gas += 32_000 + 2 * ((len(message.data) + 31) // 32)
    return gas


def _reason(computation: ComputationAPI) -> bytes:
    return computation.output if isinstance(computation.error, Revert) else b""
