"""A deal's tokens on a chain: what they are, who has them, and approving just enough."""

from collections.abc import Iterator, Sequence
from typing import Any

from eth_abi.abi import encode
from eth_utils.crypto import keccak

from indenture.ir import nodes as ir
from indenture.ir.values import decimal
from indenture.support.diagnostics import ChainError

from ..evm import ZERO_ADDRESS, Message, Reverted, TokenAddress, revert_of
from .connection import Rejected
from .node import Node, as_json


def _calldata(signature: str, *arguments: Any) -> bytes:
    types = signature[signature.index("(") + 1 : -1]
    return keccak(text=signature)[:4] + encode(types.split(",") if types else [], arguments)


def read_word(node: Node, address: str, signature: str, *arguments: Any) -> int | None:
    """Call a view that returns one word. None if it reverts, or returns less."""
    try:
        answer = node.call(Message(ZERO_ADDRESS, address, _calldata(signature, *arguments)))
    except Reverted:
        return None
    return int.from_bytes(answer[:32]) if len(answer) >= 32 else None


class TokenPayment:
    """So many base units, from a payer to a contract."""

    def __init__(self, node: Node, token: ir.Token, at: TokenAddress, payer: str, contract: str, units: int) -> None:
        self.node, self.token, self.at, self.payer, self.contract, self.units = node, token, at, payer, contract, units

    def _ask(self, signature: str, *arguments: Any) -> int:
        return read_word(self.node, self.at.address, signature, *arguments) or 0

    def require_funds(self, who: str) -> None:
        if self.at.id is not None:
            if self._ask("ownerOf(uint256)", self.at.id) != int(self.payer, 16):
                raise ChainError(
                    f"{who} does not own `{self.token.name}`, which is token {self.at.id} of {self.at.address}"
                )
        elif (held := self._ask("balanceOf(address)", self.payer)) < self.units:
            has, needs = (decimal(units * self.token.grain) for units in (held, self.units))
            raise ChainError(f"{who} has {has} of the token of `{self.token.name}`, and needs {needs} for this")

    def _approval(self, units_or_id: int) -> Message:
        return Message(self.payer, self.at.address, _calldata("approve(address,uint256)", self.contract, units_or_id))

    @property
    def possible_approvals(self) -> list[Message]:
        return [self._approval(each) for each in ([0, self.units] if self.at.id is None else [self.at.id])]

    def needed_approvals(self) -> Iterator[Message]:
        """Some tokens refuse to change an allowance that is not zero."""
        *clearing, approval = self.possible_approvals
        if self.at.id is not None:
            is_approved = self._ask("getApproved(uint256)", self.at.id) == int(self.contract, 16)
            yield from (
                ()
                if is_approved or self._ask("isApprovedForAll(address,address)", self.payer, self.contract)
                else [approval]
            )
        elif (allowed := self._ask("allowance(address,address)", self.payer, self.contract)) < self.units:
            yield from clearing if allowed and revert_of(self.node.call, approval) is not None else ()
            yield approval


def rehearse(node: Node, messages: Sequence[Message]) -> int | None:
    """The gas that they use in turn, or None if the node lacks `eth_simulateV1`. Raises Reverted for the last."""
    try:
        [block] = node.request(
            "eth_simulateV1", {"blockStateCalls": [{"calls": list(map(as_json, messages))}]}, node.next_block
        )
        calls = block["calls"]
        statuses, gas = ([int(call[key], 16) for call in calls] for key in ("status", "gasUsed"))
        reason = (calls[-1].get("error") or {}).get("data") or calls[-1]["returnData"]
        revert = bytes.fromhex(reason.removeprefix("0x"))
    except (Rejected, ValueError, TypeError, LookupError, AttributeError):
        return None
    if not statuses[-1]:
        raise Reverted(revert)
    return sum(gas)
