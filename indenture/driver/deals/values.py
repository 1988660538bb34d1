"""The values that a deal gives: addresses, terms and tokens. Each reader raises BadValue."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from eth_utils.address import to_checksum_address

from indenture.evm.evm import ZERO_ADDRESS, TokenAddress
from indenture.frontend import literals
from indenture.ir.values import DECIMALS, MAX_TEXT_BYTES, EnumType, Type, Value, ValueType, printed
from indenture.support.text import listed, shortened

from .document import BadValue

_NUMBER = rf"-?{literals.NUMBER_PATTERN}"
_WORDS = {"second": "s", "minute": "m", "hour": "h", "day": "D", "month": "M", "year": "Y"}
_UNITS = {
    **literals.SECONDS_IN,
    **{word + s: literals.SECONDS_IN[letter] for word, letter in _WORDS.items() for s in ("", "s")},
    **dict.fromkeys(("week", "weeks"), 7 * literals.DAY),
}
_TOKEN_FORMS = 'write "ether", { erc20 = "0x…" } or { erc721 = "0x…", id = 7 }'


class Date(NamedTuple):
    """A term counts from the agreement, which a date cannot know yet."""

    since_1970: int


@dataclass(frozen=True)
class Binding:
    token: TokenAddress
    decimals: int | None  # None until the token has been asked.


def read_address(value: Any) -> str:
    """Mixed case carries a checksum, as EIP-55 has it."""
    if type(value) is int:
        raise BadValue("is a number, not an address", "put quotation marks round it")
    text = value.strip() if isinstance(value, str) else ""
    if re.fullmatch(r"(0x)?[0-9a-fA-F]{64}", text):
        raise BadValue("looks like a private key, not an address", "remove it from this file, and tell nobody")
    if not re.fullmatch(r"0x[0-9a-fA-F]{40}", text):
        raise BadValue("is not an address", "an address is 0x and 40 hexadecimal digits, in quotation marks")
    address = to_checksum_address(text)
    if text[2:] not in (address[2:], text[2:].lower(), text[2:].upper()):
        raise BadValue("has a wrong checksum, so it may be mistyped", "copy the address again from its owner")
    if address == ZERO_ADDRESS:
        raise BadValue("is the zero address, which nobody holds")
    return address


def read_term(value: Any, type_: ValueType, unit: int) -> Value | Date:
    if isinstance(value, Decimal):
        raise BadValue("is a float, which is not exact", "put quotation marks round it")
    if isinstance(value, date) and type_ is Type.TIME:
        return _toml_date(value)
    if not isinstance(value, str | int):
        raise BadValue(f"needs a {type_.value}, in quotation marks")
    if type(value) is int and value.bit_length() > 256:
        raise BadValue("is too large")
    text = printed(value) if isinstance(value, bool) else str(value)
    try:
        return _text(text) if type_ is Type.TEXT else _other(text.strip(), type_, unit)
    except literals.BadLiteral as bad:
        raise BadValue(f"cannot be used: {bad}") from None


def _text(text: str) -> str:
    if len(text.encode()) > MAX_TEXT_BYTES:
        raise BadValue(f"is longer than {MAX_TEXT_BYTES:,} bytes")
    return text


def _other(text: str, type_: ValueType, unit: int) -> Value | Date:
    if type_ is Type.TIME:
        return Date(literals.read_date(text)) if literals.looks_like_date(text) else _duration(text, unit)
    if isinstance(type_, EnumType):
        if (member := text if text in type_.members else text.strip("`")) in type_.members:
            return member
        raise BadValue(
            f"needs a {type_.value}, not `{shortened(text)}`", shortened(f"write {listed(type_.members, 'or')}", 400)
        )
    if type_ is Type.BOOL and text in ("true", "false", "TRUE", "FALSE"):
        return text.lower() == "true"
    if type_ is Type.NUMBER and re.fullmatch(_NUMBER, text):
        return literals.read_number(text)
    help = 'write only digits and a point, as in "1200.5"' if type_ is Type.NUMBER else "write true or false"
    raise BadValue(f"needs a {type_.value}, not `{shortened(text)}`", help)


def _duration(text: str, unit: int) -> int:
    """`m` is minutes and `M` months, so only whole words may be in any case."""
    found = re.fullmatch(rf"({_NUMBER}) *([A-Za-z]*)", text)
    word = found and (found[2].lower() if found[2][1:] else found[2])
    if found is None or (word and word not in _UNITS):
        help = 'write a length, such as "90 minutes" or "2 days", or a date, such as "2031-01-31"'
        raise BadValue(f"needs a time, not `{shortened(text)}`", help)
    seconds = literals.seconds_in(literals.read_number(found[1]), _UNITS[word] if word else unit)
    if seconds is None:
        raise BadValue("is too long a time")
    return seconds


def _toml_date(value: date) -> Date:
    """As in a contract, one with no zone is in UTC."""
    instant = value if isinstance(value, datetime) else datetime(value.year, value.month, value.day)
    if instant.second or instant.microsecond:
        raise BadValue("has seconds, and a date is exact to the minute")
    try:
        return Date(int(instant.replace(tzinfo=instant.tzinfo or UTC).astimezone(UTC).timestamp()))
    except OverflowError:
        raise BadValue("is outside the calendar") from None


def read_binding(value: Any) -> Binding | None:
    """None for ether."""
    if value == "ether":
        return None
    keys = set(value) if isinstance(value, dict) else set()
    if keys == {"erc721", "id"}:
        return Binding(TokenAddress(read_address(value["erc721"]), _whole(value["id"], "id", 2**256 - 1)), 0)
    if keys in ({"erc20"}, {"erc20", "decimals"}):
        decimals = _whole(value["decimals"], "decimals", DECIMALS) if "decimals" in keys else None
        return Binding(TokenAddress(read_address(value["erc20"]), None), decimals)
    if unknown := sorted(keys - {"erc20", "erc721", "id", "decimals"}):
        raise BadValue(f"has the unknown key `{shortened(unknown[0])}`", _TOKEN_FORMS)
    raise BadValue("needs the `id` of its token" if keys == {"erc721"} else "is no kind of asset", _TOKEN_FORMS)


def _whole(value: Any, key: str, most: int) -> int:
    number = int(value) if isinstance(value, str) and re.fullmatch(r"[0-9]{1,78}", value) else value
    if type(number) is not int or not 0 <= number <= most:
        raise BadValue(f"needs a whole number for `{key}`" + (f", from 0 to {most}" if most <= DECIMALS else ""))
    return number
