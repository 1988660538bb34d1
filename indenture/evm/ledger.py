"""What each party has received, from balances alone, and the tokens that stand in for a deal's."""

from collections import Counter
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from indenture.ir import nodes as ir
from indenture.ir.observations import Purse

from .abi import Abi
from .evm import Evm, Message, TokenAddress
from .solc import compile_solidity

_STAND_INS = Path(__file__).with_name("StandIns.sol")
_STAND_IN_ID = 7

Outlays = Counter[tuple[str, ir.Token | None]]  # By address.


@cache
def _stand_in(is_unique: bool, solc: str | None) -> tuple[Abi, bytes]:
    contracts = compile_solidity(_STAND_INS.name, _STAND_INS.read_text("utf-8"), solc)["contracts"][_STAND_INS.name]
    compiled = contracts["UniqueStandIn" if is_unique else "FungibleStandIn"]
    return Abi(compiled["abi"]), bytes.fromhex(compiled["evm"]["bytecode"]["object"])


class Ledger:
    """What a role has received is its balance, net of what it began with, was provided with, and spent."""

    def __init__(self, evm: Evm, contract: ir.Contract, addresses: Mapping[str, str], solc: str | None) -> None:
        self._evm, self._addresses, self._solc, self._banker = evm, addresses, solc, evm.accounts[-1]
        self._purses = [Purse(role, token) for role in addresses for token in contract.kinds]
        self.tokens = {token: self._deploy(token) for token in contract.tokens}
        self.outlays: Outlays = Counter({(address, None): -evm.balance(address) for address in addresses.values()})

    def _deploy(self, token: ir.Token) -> TokenAddress:
        abi, bytecode = _stand_in(token.is_unique, self._solc)
        creation = bytecode + abi.constructor_arguments(_STAND_IN_ID if token.is_unique else token.decimals)
        address = self._evm.send(Message(self._banker, None, creation)).created
        return TokenAddress(str(address), _STAND_IN_ID if token.is_unique else None)

    def _message(self, token: ir.Token, function: str, *arguments: Any) -> Message:
        abi, _ = _stand_in(token.is_unique, self._solc)
        return Message(self._banker, self.tokens[token].address, abi.call(function, *arguments))

    def balance(self, address: str, token: ir.Token | None) -> int:
        """As a number."""
        if token is None:
            return self._evm.balance(address)
        return int.from_bytes(self._evm.call(self._message(token, "balanceOf", address))) * token.grain

    def provide(self, payer: str, spender: str, token: ir.Token, units: int) -> None:
        """A unique token may have to be taken from another party, who has still received it."""
        had = {address: self.balance(address, token) for address in self._addresses.values()}
        self._evm.send(self._message(token, "provide", payer, spender, units))
        self.outlays.update({(address, token): was - self.balance(address, token) for address, was in had.items()})

    def set_blocked(self, address: str, token: ir.Token, is_blocked: bool) -> None:
        self._evm.send(self._message(token, "setBlocked", address, is_blocked))

    def received(self) -> dict[Purse, int]:
        addresses = self._addresses
        return {
            purse: self.balance(addresses[purse.role], purse.token) + self.outlays[addresses[purse.role], purse.token]
            for purse in self._purses
        }
