"""Which chains are known to be for testing, and whether a chain can run generated code."""

from indenture.support.diagnostics import ChainError

from ..evm import ZERO_ADDRESS, Message, revert_of
from .node import Node

TEST_CHAINS = {
    31_337: "a development chain",
    1_337: "a development chain",
    11_155_111: "Sepolia",
    17_000: "Holesky",
    560_048: "Hoodi",
    11_155_420: "OP Sepolia",
    84_532: "Base Sepolia",
    421_614: "Arbitrum Sepolia",
    59_141: "Linea Sepolia",
    534_351: "Scroll Sepolia",
    80_002: "Polygon Amoy",
    43_113: "Avalanche Fuji",
    10_200: "Gnosis Chiado",
    97: "the BNB test chain",
}
_USES_CANCUN = bytes.fromhex("5f5f5d5f5f5f5e")  # tstore(0, 0) mcopy(0, 0, 0)


def chain_in_words(chain_id: int) -> str:
    name = "Ethereum's main network" if chain_id == 1 else TEST_CHAINS.get(chain_id, "not a known test chain")
    return f"chain {chain_id} ({name})"


def require_chain(node: Node, chain_id: int, who_says: str) -> None:
    if node.chain_id != chain_id:
        raise ChainError(
            f"the node at {node.name} is on {chain_in_words(node.chain_id)}, but {who_says} chain {chain_id}"
        )


def require_cancun(node: Node) -> None:
    """On an older chain a contract could be deployed, and then fail at every call."""
    if revert_of(node.call, Message(ZERO_ADDRESS, None, _USES_CANCUN)) is not None:
        raise ChainError(f"chain {node.chain_id} lacks the Cancun upgrade, which generated contracts need")
