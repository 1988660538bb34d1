"""Paying a party that is a contract, or that a token blocks. No scenario can ask for that, so it is tried aside."""

from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager

from eth_utils.crypto import keccak

from indenture.ir import nodes as ir
from indenture.ir.engine import EngineFault

from .engine import EvmEngine
from .evm import ZERO_ADDRESS, Message

_REFUSES = bytes.fromhex("5f5ffd")  # revert(0, 0)


def _calling_back_with(data: bytes) -> bytes:
    """The code of a payee that takes a payment only if the payer's lock refuses this call."""
    size = f"61{len(data):04x}"
    code = (
        f"{size}61002b5f39"  # codecopy(0, 43, size)
        f"6004{size}{size}5f5f335af150"  # pop(call(gas(), caller(), 0, 0, size, size, 4))
        f"{size}5160e01c63{keccak(b'Reentered()')[:4].hex()}14"  # eq(shr(224, mload(size)), Reentered.selector)
        "602957"  # jumpi(41)
        "5f5ffd"  # revert(0, 0)
        "5b00"  # 41: stop()
    )
    return bytes.fromhex(code) + data


class PayoutTrial:
    """It leaves the EVM as it found it."""

    def __init__(self, engine: EvmEngine, token: ir.Token | None, entries: Mapping[str, bytes]) -> None:
        """`entries` has a call of each function that writes, by its name."""
        self.engine, self.token, self.entries = engine, token, entries
        self.evm, self.ledger, self.outsider = engine.evm, engine.ledger, engine.outsider

    def attempt(self, message: Message) -> bool:
        """False if the message pays no party but its sender, who cannot have code. Raises EngineFault."""
        others = [party for party in self.engine.addresses.values() if party != message.sender]
        with self._aside():
            paid = self._gains(message, others)
        for payee, amount in paid.items():
            self._refusing(message, payee, amount)
        for payee, amount in list(paid.items())[:1] if self.token is None else ():
            self._calling_back(message, payee, amount)
        return bool(paid)

    def _refusing(self, message: Message, payee: str, amount: int) -> None:
        with self._aside():
            with self._unable_to_receive(payee):
                _require(self.evm.send(message).revert is None, "a payee that refuses its payment blocks this step")
            _require(self._credit(payee) == amount, "a payment that is refused in this step is not credited in full")
            with self._aside(), self._unable_to_receive(self.outsider):
                for nowhere in (self.outsider, ZERO_ADDRESS):
                    refusal = self.evm.send(self._withdrawal(payee, nowhere)).revert
                    _require(
                        refusal is not None, "a credit is lost if it is withdrawn to an address that cannot use it"
                    )
            taken = self._gains(self._withdrawal(payee, self.outsider), [self.outsider])
            _require(taken == {self.outsider: amount}, "a withdrawal does not send exactly the credit")
            _require(self._credit(payee) == 0, "a credit stands after it is withdrawn")

    def _calling_back(self, message: Message, payee: str, amount: int) -> None:
        for name, data in self.entries.items():
            with self._aside(), self._as_contract(payee, _calling_back_with(data)):
                is_paid = self._gains(message, [payee]) == {payee: amount}
                _require(is_paid, f"a payee can call back in to `{name}` during this step")

    def _gains(self, message: Message, accounts: list[str]) -> dict[str, int]:
        before = {account: self.ledger.balance(account, self.token) for account in accounts}
        self.evm.send(message)
        after = {account: self.ledger.balance(account, self.token) for account in accounts}
        return {account: after[account] - had for account, had in before.items() if after[account] != had}

    def _credit(self, payee: str) -> int:
        return self.engine.getters.credit(payee, self.token)

    def _withdrawal(self, payee: str, to: str) -> Message:
        return Message(payee, self.engine.address, self.engine.translation.withdrawal(self.token, to))

    def _unable_to_receive(self, account: str) -> AbstractContextManager[None]:
        return self._as_contract(account, _REFUSES) if self.token is None else self._blocked(account, self.token)

    @contextmanager
    def _blocked(self, account: str, token: ir.Token) -> Iterator[None]:
        self.ledger.set_blocked(account, token, True)
        yield
        self.ledger.set_blocked(account, token, False)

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
        raise EngineFault(otherwise)
