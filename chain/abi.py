"""Encoding calls and decoding answers, logs and custom errors, by a contract's ABI."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from eth_abi.abi import decode, encode
from eth_utils.abi import get_abi_input_types, get_abi_output_types
from eth_utils.crypto import keccak


class Decoded(NamedTuple):
    """An event or an error. Its indexed arguments come first."""

    name: str
    arguments: tuple[Any, ...]


def _hash_of(item: Any) -> bytes:
    return keccak(text=f"{item['name']}({','.join(get_abi_input_types(item))})")


class Abi:
    """Generated contracts never overload a function, so a name is enough to find one."""

    def __init__(self, items: Sequence[Any]) -> None:
        self._constructor = next((get_abi_input_types(item) for item in items if item["type"] == "constructor"), [])
        self._functions = {
            item["name"]: (_hash_of(item)[:4], get_abi_input_types(item), get_abi_output_types(item))
            for item in items
            if item["type"] == "function"
        }
        self._events = {_hash_of(item): item for item in items if item["type"] == "event"}
        self._errors = {_hash_of(item)[:4]: item for item in items if item["type"] == "error"}

    def constructor_arguments(self, *arguments: Any) -> bytes:
        return encode(self._constructor, arguments)

    def call(self, function: str, *arguments: Any) -> bytes:
        selector, inputs, _ = self._functions[function]
        return selector + encode(inputs, arguments)

    def answer(self, function: str, data: bytes) -> Any:
        """What a function returned: its one result, or a tuple of several."""
        results = decode(self._functions[function][2], data)
        return results[0] if len(results) == 1 else results

    def event(self, topics: Sequence[bytes], data: bytes) -> Decoded:
        event = self._events[topics[0]]
        indexed = [each["type"] for each in event["inputs"] if each["indexed"]]
        others = [each["type"] for each in event["inputs"] if not each["indexed"]]
        return Decoded(event["name"], decode(indexed, b"".join(topics[1:])) + decode(others, data))

    def error(self, data: bytes) -> Decoded | None:
        error = self._errors.get(data[:4])
        return Decoded(error["name"], decode(get_abi_input_types(error), data[4:])) if error else None
