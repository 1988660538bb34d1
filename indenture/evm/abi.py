"""Encoding calls and decoding answers, logs and custom errors, by a contract's ABI."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from eth_abi.abi import encode
from eth_utils.abi import get_abi_input_types, get_abi_output_types
from eth_utils.crypto import keccak

from .abi_values import WORDS, decode_values, decoder_of, encode_values


class Decoded(NamedTuple):
    """A call, an event or an error. An event's indexed arguments come first."""

    name: str
    arguments: tuple[Any, ...]


def _hash_of(item: Any) -> bytes:
    return keccak(text=f"{item['name']}({','.join(get_abi_input_types(item))})")


def _event(item: Any) -> tuple[str, list[str], list[str]]:
    """Its name, and the types of its topics and of its data. The topic of anything longer than a word is its hash."""
    types = list(zip(get_abi_input_types(item), (each["indexed"] for each in item["inputs"]), strict=True))
    topics = [type_ if type_ in WORDS or type_ == "address" else "bytes32" for type_, is_indexed in types if is_indexed]
    return item["name"], topics, [type_ for type_, is_indexed in types if not is_indexed]


class Abi:
    """Generated contracts never overload a function, so a name is enough to find one."""

    def __init__(self, items: Sequence[Any]) -> None:
        self._constructor = next((get_abi_input_types(item) for item in items if item["type"] == "constructor"), [])
        self._functions = {
            item["name"]: (_hash_of(item)[:4], get_abi_input_types(item), get_abi_output_types(item))
            for item in items
            if item["type"] == "function"
        }
        self._answers = {name: decoder_of(tuple(outputs)) for name, (_, _, outputs) in self._functions.items()}
        self._events = {_hash_of(item): _event(item) for item in items if item["type"] == "event"}
        self._errors = {
            _hash_of(item)[:4]: (item["name"], get_abi_input_types(item)) for item in items if item["type"] == "error"
        }

    def constructor_arguments(self, *arguments: Any) -> bytes:
        return encode(self._constructor, arguments)

    @property
    def functions(self) -> set[str]:
        return set(self._functions)

    def has(self, function: str, *inputs: str) -> bool:
        return function in self._functions and tuple(self._functions[function][1]) == inputs

    def call(self, function: str, *arguments: Any) -> bytes:
        selector, inputs, _ = self._functions[function]
        return selector + encode_values(inputs, arguments)

    def called(self, data: bytes) -> Decoded | None:
        for name, (selector, inputs, _) in self._functions.items():
            if data[:4] == selector:
                return Decoded(name, decode_values(inputs, data[4:]))
        return None

    def answer(self, function: str, data: bytes) -> Any:
        """What a function returned: its one result, or a tuple of several."""
        results = self._answers[function](data)
        return results[0] if len(results) == 1 else results

    def event(self, topics: Sequence[bytes], data: bytes) -> Decoded:
        """One that the ABI lacks has no name."""
        name, indexed, others = self._events.get(topics[0] if topics else b"", ("", [], []))
        return Decoded(name, decode_values(indexed, b"".join(topics[1:])) + decode_values(others, data))

    def error(self, data: bytes) -> Decoded | None:
        error = self._errors.get(data[:4])
        return Decoded(error[0], decode_values(error[1], data[4:])) if error else None
