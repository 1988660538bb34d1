"""The ABI's encoding of values. The common types have a quick path here, and eth-abi does the rest."""

import re
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

from eth_abi.abi import decode, encode

# Nearly every value is one of these. Packing them here is twenty times as fast as eth-abi's general way.
WORDS = frozenset({"bool", "uint8", "uint256", "int48", "uint64", "int64", "int128"})
_INTEGER = re.compile(r"(u?)int(\d+)")

Decoder = Callable[[bytes], tuple[Any, ...]]


def _padded(data: bytes) -> bytes:
    return data + bytes(-len(data) % 32)


def encode_values(types: Sequence[str], values: Sequence[Any]) -> bytes:
    if not all(type_ in WORDS or type_ == "string" for type_ in types):
        return encode(types, values)
    head = b""
    tail = b""
    for type_, value in zip(types, values, strict=True):
        if type_ == "string":
            text = value.encode()
            head += (32 * len(types) + len(tail)).to_bytes(32)
            tail += len(text).to_bytes(32) + _padded(text)
        else:
            head += (value % 2**256).to_bytes(32)
    return head + tail


def decode_values(types: Sequence[str], data: bytes) -> tuple[Any, ...]:
    return decoder_of(tuple(types))(data)


def _decode_in_general(types: Sequence[str], data: bytes) -> tuple[Any, ...]:
    """Decode with eth-abi. Anyone can send a string that is not UTF-8, and that must not stop the reading."""
    values = zip(types, decode(["bytes" if each == "string" else each for each in types], data), strict=True)
    return tuple(each.decode(errors="backslashreplace") if type_ == "string" else each for type_, each in values)


class _Irregular(Exception):
    """The data is not laid out as solc lays it out, so it is left to eth-abi."""


def _word(data: bytes, at: int) -> int:
    if len(data) < at + 32:
        raise _Irregular
    return int.from_bytes(data[at : at + 32])


def _read_bool(data: bytes, at: int) -> bool:
    return bool(_word(data, at))


def _read_string(data: bytes, at: int) -> str:
    start = _word(data, at) + 32
    length = _word(data, start - 32)
    end = start + length + -length % 32
    if end > len(data) or any(data[start + length : end]):
        raise _Irregular
    return data[start : start + length].decode(errors="backslashreplace")


def _read_bytes32(data: bytes, at: int) -> bytes:
    if len(data) < at + 32:
        raise _Irregular
    return data[at : at + 32]


Reader = Callable[[bytes, int], Any]  # Reads the value whose head is at this offset.


def _integer_reader(bits: int, is_signed: bool) -> Reader:
    least = -(2 ** (bits - 1)) if is_signed else 0
    values = range(least, least + 2**bits)

    def read(data: bytes, at: int) -> int:
        value = int.from_bytes(data[at : at + 32], signed=is_signed)
        if len(data) < at + 32 or value not in values:
            raise _Irregular
        return value

    return read


def _array_reader(read_item: Reader) -> Reader:
    def read(data: bytes, at: int) -> tuple[Any, ...]:
        start = _word(data, at) + 32
        end = start + 32 * _word(data, start - 32)
        if end > len(data):
            raise _Irregular
        return tuple([read_item(data, each) for each in range(start, end, 32)])

    return read


def _static_reader(type_: str) -> Reader | None:
    if integer := _INTEGER.fullmatch(type_):
        return _integer_reader(int(integer[2]), is_signed=not integer[1])
    return {"bool": _read_bool, "bytes32": _read_bytes32}.get(type_)


def _reader(type_: str) -> Reader | None:
    if type_ == "string":
        return _read_string
    if type_.endswith("[]") and (read_item := _static_reader(type_[:-2])):
        return _array_reader(read_item)
    return _static_reader(type_)


@cache
def decoder_of(types: tuple[str, ...]) -> Decoder:
    """Make a function that decodes values of these types. `verify` decodes some twenty answers after each step."""
    readers = [(32 * index, read) for index, type_ in enumerate(types) if (read := _reader(type_))]
    if len(readers) < len(types):
        return partial(_decode_in_general, types)

    def decode_quickly(data: bytes) -> tuple[Any, ...]:
        try:
            return tuple([read(data, at) for at, read in readers])
        except _Irregular:
            return _decode_in_general(types, data)

    return decode_quickly
