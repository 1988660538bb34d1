"""Asking a node what a deal's tokens are."""

from typing import TYPE_CHECKING

from indenture.evm.evm import TokenAddress
from indenture.ir.values import DECIMALS
from indenture.support.diagnostics import ChainError

from .document import BadValue

if TYPE_CHECKING:
    from indenture.evm.rpc.node import Node

    from .reading import TokenEnquiry

_ERC721 = bytes.fromhex("80ac58cd")  # Its interface identifier.


def enquiry_at(rpc: str | None) -> "TokenEnquiry | None":
    """Give an enquiry that asks the node at this URL, if there is one."""
    if rpc is None:
        return None
    from indenture.evm.rpc.node import Node

    return enquiry(Node(rpc))


def enquiry(node: "Node") -> "TokenEnquiry":
    """Give an enquiry that asks this node for each token's decimals."""
    from indenture.evm.rpc.tokens import read_word

    def decimals_of(key: str, token: TokenAddress) -> int:
        if not node.code(token.address):
            raise ChainError(
                f"there is no code at {token.address}, the token of `assets.{key}`, on chain {node.chain_id}"
            )
        is_unique = read_word(node, token.address, "supportsInterface(bytes4)", _ERC721) == 1
        if token.id is not None:
            if not is_unique:
                raise BadValue("is not an ERC-721 token")
            return 0
        decimals = None if is_unique else read_word(node, token.address, "decimals()")
        if decimals is None:
            raise BadValue("is not an ERC-20 token that tells its decimals")
        if decimals > DECIMALS:
            raise BadValue(f"is a token with {decimals} decimals, and a contract's numbers have {DECIMALS}")
        return decimals

    return decimals_of
