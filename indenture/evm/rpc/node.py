"""What is asked of a node."""

import re
from contextlib import suppress
from functools import cache, cached_property
from typing import Any

from pydantic import TypeAdapter

from ..evm import Message, Reverted
from .connection import Connection, Rejected
from .responses import Data, Header, MinedReceipt, Quantity, Transaction

Block = int | str

_FAILURES_OF_CODE = re.compile(r"revert|opcode|EVM error|out of gas|VM Exception|execution error", re.IGNORECASE)


@cache
def _adapter(shape: Any) -> TypeAdapter[Any]:
    return TypeAdapter(shape)


def as_json(message: Message) -> dict[str, Any]:
    target = {} if message.to is None else {"to": message.to}
    return {"from": message.sender, **target, "data": f"0x{message.data.hex()}", "value": hex(message.value)}


def _tag(block: Block) -> str:
    return hex(block) if isinstance(block, int) else block


def _revert_in(rejected: Rejected) -> bytes | None:
    """Clients put the bytes of an error in `data`, in `data.data`, or after a word."""
    data = rejected.data.get("data") if isinstance(rejected.data, dict) else rejected.data
    if isinstance(data, str) and (found := re.fullmatch(r"(?:\w+ )?0x((?:[0-9a-fA-F]{2})*)", data)):
        return bytes.fromhex(found[1])
    return b"" if _FAILURES_OF_CODE.search(rejected.message) else None


class Node(Connection):
    def ask(self, shape: Any, method: str, *parameters: Any) -> Any:
        answer = self.request(method, *parameters)
        try:
            return _adapter(shape).validate_python(answer)
        except (ValueError, TypeError):
            raise self.not_understood(method) from None

    def quantity(self, method: str, *parameters: Any) -> int:
        return int(self.ask(Quantity, method, *parameters))

    @cached_property
    def chain_id(self) -> int:
        return self.quantity("eth_chainId")

    def header(self, block: Block = "latest") -> Header:
        header: Header = self.ask(Header, "eth_getBlockByNumber", _tag(block), False)
        return header

    def head(self) -> int:
        return self.quantity("eth_blockNumber")

    @cached_property
    def next_block(self) -> str:
        """An idle development chain's latest block can be days old, and deadlines count from the next one."""
        with suppress(Rejected):
            if self.request("eth_getBlockByNumber", "pending", False):
                return "pending"
        return "latest"

    def time(self) -> int:
        return max(self.header(block).timestamp for block in {"latest", self.next_block})

    def code(self, address: str) -> bytes:
        return bytes(self.ask(Data, "eth_getCode", address, "latest"))

    def balance(self, address: str) -> int:
        return self.quantity("eth_getBalance", address, "latest")

    def nonce(self, address: str, block: Block) -> int:
        return self.quantity("eth_getTransactionCount", address, _tag(block))

    def transaction(self, hash_: str) -> Transaction | None:
        found: Transaction | None = self.ask(Transaction | None, "eth_getTransactionByHash", hash_)
        return found

    def receipt(self, hash_: str) -> MinedReceipt | None:
        found: MinedReceipt | None = self.ask(MinedReceipt | None, "eth_getTransactionReceipt", hash_)
        return found if found and found.block_number is not None else None

    def call(self, message: Message, block: Block | None = None) -> bytes:
        """As of the next block, unless one is given: some nodes have it, but run no code on it. Raises Reverted."""
        if block is None:
            with suppress(Rejected):
                return self.call(message, self.next_block)
        return bytes(self._execute(Data, "eth_call", message, _tag("latest" if block is None else block)))

    def estimate(self, message: Message) -> int:
        with suppress(Rejected):
            return int(self._execute(Quantity, "eth_estimateGas", message, self.next_block))
        return int(self._execute(Quantity, "eth_estimateGas", message))

    def _execute(self, shape: Any, method: str, message: Message, *block: str) -> Any:
        try:
            return self.ask(shape, method, as_json(message), *block)
        except Rejected as rejected:
            if (revert := _revert_in(rejected)) is None:
                raise
            raise Reverted(revert) from None
