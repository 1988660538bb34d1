"""Amounts of ether, tokens and title, for JSON and for people."""

from collections.abc import Mapping
from fractions import Fraction

from indenture.ir import nodes as ir
from indenture.ir.observations import Purse, by_role
from indenture.ir.values import Type, Value, ValueType, decimal, duration, printed

# `party`, `amount`, and `token`: the name of the asset that the deal binds it to, or None for ether.
Sum = dict[str, str | None]


def totals(amounts: Mapping[Purse, int]) -> dict[str, str]:
    return {role: decimal(amount) for role, amount in by_role(amounts).items()}


def itemised(amounts: Mapping[Purse, int]) -> list[Sum]:
    return [
        {"party": purse.role, "amount": decimal(amount), "token": name_of(purse.token)}
        for purse, amount in amounts.items()
        if amount
    ]


def shares(title: Mapping[str, int]) -> dict[str, str]:
    return {holder: str(Fraction(title[holder], sum(title.values()))) for holder in sorted(title, key=str.casefold)}


def name_of(token: ir.Token | None) -> str | None:
    return token.name if token else None


def in_words(amount: str | None, token: str | None, ether: str = " ether") -> str:
    return f"{amount} {token} token{'' if amount == '1' else 's'}" if token else f"{amount}{ether}"


def printed_as(type_: ValueType, value: Value) -> str:
    """Show a value of this type to people. A time is shown as a duration, even if the contract uses it as a date."""
    if type_ is Type.TIME:
        return duration(int(value))
    if type_ is Type.TEXT:
        return f'"{value}"'
    return str(value) if type_ is Type.INTEGER else printed(value)
