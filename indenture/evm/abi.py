"""Encoding calls and decoding answers, logs and custom errors, by a contract's ABI."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from eth_abi.abi import decode, encode
from eth_utils.abi import get_abi_input_types, get_abi_output_types
from eth_utils.crypto import keccak


class Decoded(NamedTuple):
    """A call, an event or an error. An event's indexed arguments come first."""

    name: str
    arguments: tuple[Any, ...]


def _hash_of(item: Any) -> bytes:
    return keccak(text=f"{item['name']}({','.join(get_abi_input_types(item))})")


def _event(item: Any) -> tuple[str, list[str], list[str]]:
    """Its name, and the types of its topics and of its data. The topic of anything longer than a word is its hash."""
    types = list(zip(get_abi_input_types(item), (each["indexed"] for each in item["inputs"]), strict=True))
    topics = [
        type_ if type_ in _WORDS or type_ == "address" else "bytes32" for type_, is_indexed in types if is_indexed
    ]
    return item["name"], topics, [type_ for type_, is_indexed in types if not is_indexed]


# Nearly every value is one of these. Packing them here is twenty times as fast as eth-abi's general way.
_WORDS = frozenset({"bool", "uint8", "uint256", "int48", "uint64", "int64", "int128"})


def _encode(types: Sequence[str], values: Sequence[Any]) -> bytes:
    if _WORDS.issuperset(types):
        return b"".join((value % 2**256).to_bytes(32) for value in values)
    return encode(types, values)


def _decode(types: Sequence[str], data: bytes) -> tuple[Any, ...]:
    if types == ["uint256", "bytes32[]"] and len(data) == 96 + 32 * int.from_bytes(data[64:96]):  # A relation's rows.
        return int.from_bytes(data[:32]), [data[at : at + 32] for at in range(96, len(data), 32)]
    if not _WORDS.issuperset(types) or len(data) != 32 * len(types):
        # Anyone can send a string that is not UTF-8, and it must not keep the contract from being read.
        values = zip(types, decode(["bytes" if each == "string" else each for each in types], data), strict=True)
        return tuple(each.decode(errors="backslashreplace") if type_ == "string" else each for type_, each in values)
    words = (int.from_bytes(data[32 * n : 32 * n + 32], signed=type_[0] == "i") for n, type_ in enumerate(types))
    return tuple(bool(word) if type_ == "bool" else word for type_, word in zip(types, words, strict=True))


class Abi:
    """Generated contracts never overload a function, so a name is enough to find one."""

    def __init__(self, items: Sequence[Any]) -> None:
        self._constructor = next((get_abi_input_types(item) for item in items if item["type"] == "constructor"), [])
        self._functions = {
            item["name"]: (_hash_of(item)[:4], get_abi_input_types(item), get_abi_output_types(item))
            for item in items
            if item["type"] == "function"
        }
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
        return selector + _encode(inputs, arguments)

    def called(self, data: bytes) -> Decoded | None:
        for name, (selector, inputs, _) in self._functions.items():
            if data[:4] == selector:
                return Decoded(name, _decode(inputs, data[4:]))
        return None

    def answer(self, function: str, data: bytes) -> Any:
        """What a function returned: its one result, or a tuple of several."""
        results = _decode(self._functions[function][2], data)
        return results[0] if len(results) == 1 else results

    def event(self, topics: Sequence[bytes], data: bytes) -> Decoded:
        """One that the ABI lacks has no name."""
        name, indexed, others = self._events.get(topics[0] if topics else b"", ("", [], []))
        return Decoded(name, _decode(indexed, b"".join(topics[1:])) + _decode(others, data))

    def error(self, data: bytes) -> Decoded | None:
        error = self._errors.get(data[:4])
        return Decoded(error[0], _decode(error[1], data[4:])) if error else None
