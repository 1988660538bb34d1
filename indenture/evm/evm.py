"""What the engine needs of an EVM."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple, Protocol

from indenture.ir.engine import TRANSACTION_GAS as TRANSACTION_GAS

# A getter is read by a call, which is no transaction. Nodes allow a call a block's gas or more.
CALL_GAS = 30_000_000
# Parties have unlimited funds: this is more than any scenario can spend.
FUNDS = 2**200
ZERO_ADDRESS = "0x" + "00" * 20


def key_of(index: int) -> bytes:
    """Of an account of an EVM in this process. eth-tester has the same ones."""
    return (index + 1).to_bytes(32)


@cache
def address_of(index: int) -> str:
    from eth_keys.datatypes import PrivateKey

    return str(PrivateKey(key_of(index)).public_key.to_address())


def plain_accounts(count: int) -> list[str]:
    return [address_of(index) for index in range(count)]


class TokenAddress(NamedTuple):
    address: str
    id: int | None  # Of a unique token.


@dataclass(frozen=True, slots=True)
class Message:
    sender: str
    to: str | None  # None to create a contract.
    data: bytes
    value: int = 0


@dataclass(frozen=True, slots=True)
class Log:
    address: str
    topics: tuple[bytes, ...]
    data: bytes


@dataclass(frozen=True, slots=True)
class Receipt:
    gas: int | None  # None from an EVM whose count is not a chain's.
    fee: int
    logs: tuple[Log, ...]
    created: str | None
    revert: bytes | None  # None if it succeeded; empty if it failed without a reason.
    is_out_of_gas: bool = False  # That is why it failed.


def is_exhausted(gas_used: int, limit: int, revert: bytes) -> bool:
    """True if a transaction that failed had run out of gas.

    If an inner call runs out, its caller still has a 64th of the gas (EIP-150), and reverts with no reason.
    """
    return gas_used >= limit or (not revert and gas_used >= limit * 15 // 16)


class Reverted(Exception):
    def __init__(self, data: bytes) -> None:
        self.data = data


def revert_of(call: Callable[[Message], bytes], message: Message) -> bytes | None:
    """None if the message would succeed."""
    try:
        call(message)
    except Reverted as reverted:
        return reverted.data
    return None


class Evm(Protocol):
    """A chain with funded accounts, whose clock stands still until `time` is set."""

    time: int
    chain_id: int

    @property
    def accounts(self) -> Sequence[str]: ...

    def send(self, message: Message) -> Receipt:
        """Send a transaction, which has `TRANSACTION_GAS`."""

    def call(self, message: Message) -> bytes:
        """What the message would return now. It changes nothing, and raises Reverted."""

    def balance(self, address: str) -> int: ...

    def set_code(self, address: str, code: bytes) -> None:
        """A rewinding need not undo it."""

    def snapshot(self) -> object: ...

    def rewind(self, snapshot: Any) -> None:
        """Each snapshot is good for one rewinding, the latest first. The clock is left as it is."""
