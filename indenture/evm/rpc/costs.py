"""What a transaction will cost, with or without EIP-1559."""

from dataclasses import dataclass

from indenture.ir.engine import TRANSACTION_GAS
from indenture.ir.values import decimal
from indenture.support.diagnostics import ChainError

from .connection import Rejected
from .node import Node

_A_NEW_SLOT = 25_000  # A later block time can make a call write what the estimate did not.


@dataclass(frozen=True)
class Quote:
    gas: int  # What the node says that it needs.
    limit: int
    price: int  # The likely one.
    fees: dict[str, int]  # As a transaction names them.

    @property
    def most(self) -> int:
        return self.limit * max(self.fees.values())

    def __str__(self) -> str:
        likely, most = _rounded_up(self.gas * self.price), _rounded_up(self.most)
        return f"about {likely} ether for {self.gas:,} gas, and at most {most}"


def _rounded_up(wei: int) -> str:
    """To three figures."""
    step = 10 ** max(0, len(str(wei)) - 3)
    return decimal(-(-wei // step) * step)


def quote(node: Node, gas: int) -> Quote:
    """The limit has over a quarter to spare, and the fee cap survives six full blocks."""
    header = node.header()
    limit = max(gas, min(gas * 5 // 4 + _A_NEW_SLOT, header.gas_limit, TRANSACTION_GAS))
    base = header.base_fee_per_gas
    if base is None:
        price = node.quantity("eth_gasPrice")
        return Quote(gas, limit, price, {"gasPrice": price})
    try:
        tip = node.quantity("eth_maxPriorityFeePerGas")
    except Rejected:
        tip = max(0, node.quantity("eth_gasPrice") - base)
    return Quote(gas, limit, base + tip, {"maxFeePerGas": 2 * base + tip, "maxPriorityFeePerGas": tip})


def require_funds(node: Node, address: str, who: str, needed: int) -> None:
    if needed and (balance := node.balance(address)) < needed:
        raise ChainError(f"{who} has {decimal(balance)} ether, and needs {decimal(needed)} for this")
