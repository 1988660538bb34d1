"""Assets on their way in and out: how a clause takes its payments, and whom a step may owe."""

from dataclasses import dataclass
from typing import Any

from indenture.ir import nodes as ir

from .statements import BodyWriter, Context


@dataclass(frozen=True)
class Payments:
    """One ether payment is `msg.value`. Several are arguments, and so is each payment in a token."""

    parameters: list[str]
    reading: list[str]  # Gives each asset parameter its amount.
    collecting: list[str]  # Takes the tokens, after the bookkeeping.
    is_payable: bool


@dataclass(frozen=True)
class TokenCode:
    name: str
    member: str
    address: str
    detail: str  # Its id or its grain.
    is_unique: bool


def write_payments(assets: tuple[ir.AssetParameter, ...], writer: BodyWriter) -> Payments:
    scope, context, call = writer.scope, writer.context, writer.expressions.call
    ether = [scope[asset.name] for asset in assets if asset.token is None]
    parameters, reading, collecting = [], [], []
    for asset in assets:
        name = scope[asset.name]
        if asset.token is not None:
            units = f"_unitsOf_{name}"
            address, detail = map(context.names.fixed, context.names.tokens[asset.token][1:])
            parameters.append(f"uint256 {units}")
            reading.append(f"int128 {name} = {call('_fromUnits', units, context.grain(asset.token))};")
            taking = ("_collectUnique", address, detail) if asset.token.is_unique else ("_collect", address)
            collecting.append(f"{call(*taking, units)};")
        elif len(ether) > 1:
            parameters.append(f"int128 {name}")
    if len(ether) == 1:
        reading.append(f"int128 {ether[0]} = {call('_payment')};")
    elif ether:
        total = " + ".join(call("_share", name) for name in ether)
        reading.append(f"if (msg.value != {total}) revert WrongPayment();")
    return Payments(parameters, reading, collecting, is_payable=bool(ether))


def write_payouts(context: Context) -> dict[str, Any]:
    """The parts that the templates need for payouts and tokens."""
    contract, names = context.contract, context.names
    purses = context.purses(*contract.clauses.values())
    return {
        "pays": bool(purses),
        "owed": [] if contract.pays_at_once else [(names.owed_to(*each), context.paying(*each)) for each in purses],
        "pays_ether": any(token is None for _, token in purses),
        "pays_tokens": any(token for _, token in purses),
        "collects": context.collects,
        "lock": context.has_lock,
        "tokens": [
            TokenCode(name, f"Token.{name}", address, detail, token.is_unique)
            for token, (name, address, detail) in names.tokens.items()
        ],
    }
