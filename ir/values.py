"""The IR's types, their ranges, and how their values are printed."""

from dataclasses import dataclass
from enum import Enum

DECIMALS = 18
ONE: int = 10**DECIMALS
NUMBER_RANGE = range(-(2**127), 2**127)
TIME_RANGE = range(-(2**63), 2**63)
# Block times that a contract can store: seconds since 1970, for over four million years.
CLOCK_RANGE = range(1, 2**47)
# Without a bound, one party could store a text that no block has the gas to copy, and so stall a deadline.
MAX_TEXT_BYTES = 4096

Value = bool | int | str
Row = tuple[Value, ...]


class Type(Enum):
    NUMBER = "number"  # Fixed point: an int that counts 10^-18.
    TIME = "time"  # An int that counts seconds.
    BOOL = "bool"
    TEXT = "text"
    INTEGER = "integer"  # A whole number, in the same 128 bits as a number.
    SYMBOL = "symbol"  # A text that is only ever compared and passed on, so a chain keeps it in one word.
    ACCOUNT = "account"  # Someone who can call, by the name that a step has for its caller.


@dataclass(frozen=True)
class EnumType:
    """A fixed set of things. A value is the name of one."""

    value: str  # The type's name, under the same attribute as a `Type` has its own.
    members: tuple[str, ...]


ValueType = Type | EnumType


def zero_of(type_: ValueType) -> Value:
    zeros: dict[Type, Value] = {Type.NUMBER: 0, Type.TIME: 0, Type.INTEGER: 0, Type.BOOL: False}
    return type_.members[0] if isinstance(type_, EnumType) else zeros.get(type_, "")


def is_value_of(type_: ValueType, value: Value) -> bool:
    match type_:
        case EnumType():
            return value in type_.members
        case Type.NUMBER | Type.INTEGER:
            return type(value) is int and value in NUMBER_RANGE
        case Type.TIME:
            return type(value) is int and value in TIME_RANGE
        case Type.BOOL:
            return isinstance(value, bool)
        case Type.TEXT | Type.SYMBOL | Type.ACCOUNT:
            return isinstance(value, str) and len(value.encode()) <= MAX_TEXT_BYTES


def decimal(number: int) -> str:
    """A fixed-point number with no exponent and no trailing zeros."""
    whole, fraction = divmod(abs(number), ONE)
    digits = f"{whole}.{fraction:0{DECIMALS}}".rstrip("0").rstrip(".")
    return f"-{digits}" if number < 0 else digits


def printed(value: Value) -> str:
    """A number, Boolean or text as a notice shows it."""
    if isinstance(value, bool):
        return "true" if value else "false"
    return value if isinstance(value, str) else decimal(value)


def duration(seconds: int) -> str:
    """In the largest unit that is exact."""
    units = (("day", 86_400), ("hour", 3_600), ("minute", 60), ("second", 1))
    count, unit = next((seconds // length, unit) for unit, length in units if seconds % length == 0)
    return f"{count} {unit}{'' if count == 1 else 's'}"


def signed_range(size: int) -> range:
    """Of an integer in so many bytes."""
    return range(-(2 ** (8 * size - 1)), 2 ** (8 * size - 1))
