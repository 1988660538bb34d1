"""What the engine needs of an EVM."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol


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
    gas: int
    fee: int
    logs: tuple[Log, ...]
    created: str | None
    revert: bytes | None  # None if it succeeded; empty if it failed without a reason.


class Reverted(Exception):
    def __init__(self, data: bytes) -> None:
        self.data = data


class Evm(Protocol):
    """A chain with funded accounts, whose clock stands still until `time` is set."""

    time: int

    @property
    def accounts(self) -> Sequence[str]: ...

    def send(self, message: Message) -> Receipt: ...

    def call(self, message: Message) -> bytes:
        """What the message would return now. It changes nothing, and raises Reverted."""

    def balance(self, address: str) -> int: ...
