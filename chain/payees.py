"""Paying a party that is a contract. No scenario can ask for that, so a paying transaction is tried aside."""

from collections.abc import Iterator
from contextlib import contextmanager

from eth_utils.crypto import keccak

from ..ir.engine import Misbehaviour
from .abi import Abi
from .evm import Evm, Message
from .safeguards import ZERO_ADDRESS

_REFUSES = bytes.fromhex("5f5ffd")  # revert(0, 0)

# It takes a payment only if the payer's lock refuses a call back.
_CALLS_BACK = bytes.fromhex(
    f"63{keccak(b'withdraw(address)')[:4].hex()}5f52"  # mstore(0, withdraw.selector)
    "600460406024601c5f335af150"  # pop(call(gas(), caller(), 0, 28, 36, 64, 4))
    f"60405160e01c63{keccak(b'Reentered()')[:4].hex()}14"  # eq(shr(224, mload(64)), Reentered.selector)
    "602657"  # jumpi(38)
    "5f5ffd"  # revert(0, 0)
    "5b00"  # 38: stop()
)


class PayoutTrial:
    """It leaves the EVM as it found it."""

    def __init__(self, evm: Evm, abi: Abi, address: str, outsider: str) -> None:
        self.evm, self.abi, self.address, self.outsider = evm, abi, address, outsider

    def attempt(self, message: Message, parties: list[str]) -> bool:
        """False if the message pays no party but its sender, who cannot have code. Raises Misbehaviour."""
        others = [party for party in parties if party != message.sender]
        with self._aside():
            paid = self._gains(message, others)
        for payee, amount in paid.items():
            self._refusing(message, payee, amount)
            self._calling_back(message, payee, amount)
        return bool(paid)

    def _refusing(self, message: Message, payee: str, amount: int) -> None:
        with self._aside():
            with self._as_contract(payee, _REFUSES):
                _require(self.evm.send(message).revert is None, "a payee that refuses its payment blocks this step")
            _require(self._credit(payee) == amount, "a payment that is refused in this step is not credited in full")
            with self._aside(), self._as_contract(self.outsider, _REFUSES):
                for nowhere in (self.outsider, ZERO_ADDRESS):
                    refusal = self.evm.send(self._withdrawal(payee, nowhere)).revert
                    _require(
                        refusal is not None, "a credit is lost if it is withdrawn to an address that cannot use it"
                    )
            taken = self._gains(self._withdrawal(payee, self.outsider), [self.outsider])
            _require(taken == {self.outsider: amount}, "a withdrawal does not send exactly the credit")
            _require(self._credit(payee) == 0, "a credit stands after it is withdrawn")

    def _calling_back(self, message: Message, payee: str, amount: int) -> None:
        with self._aside(), self._as_contract(payee, _CALLS_BACK):
            _require(self._gains(message, [payee]) == {payee: amount}, "a payee can call back in during this step")

    def _gains(self, message: Message, accounts: list[str]) -> dict[str, int]:
        before = {account: self.evm.balance(account) for account in accounts}
        self.evm.send(message)
        return {account: gain for account, had in before.items() if (gain := self.evm.balance(account) - had)}

    def _credit(self, payee: str) -> object:
        return self.abi.answer("credit", self.evm.call(Message(payee, self.address, self.abi.call("credit", payee))))

    def _withdrawal(self, payee: str, to: str) -> Message:
        return Message(payee, self.address, self.abi.call("withdraw", to))

    @contextmanager
    def _as_contract(self, account: str, code: bytes) -> Iterator[None]:
        self.evm.set_code(account, code)
        try:
            yield
        finally:
            self.evm.set_code(account, b"")

    @contextmanager
    def _aside(self) -> Iterator[None]:
        snapshot = self.evm.snapshot()
        try:
            yield
        finally:
            self.evm.rewind(snapshot)


def _require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise Misbehaviour(otherwise)
