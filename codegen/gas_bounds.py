"""The most gas that a timer can need. A timer that no transaction can fire would lock the contract for ever."""

from indenture.ir import nodes as ir
from indenture.ir.values import MAX_TEXT_BYTES, Type
from indenture.ir.walk import Node, walk

# For the timers of one transaction. The rest of `ir.engine.TRANSACTION_GAS` is left for the code around them.
SETTLING_GAS = 15_000_000
# The cap on a token's transfer: a proxy, a block list or an enumerable ERC-721 with a hook all fit.
TOKEN_GAS = 300_000

_FIRST_WRITE = 22_500
_FIRST_READ = 2_500
_PAYOUT = 100_000
_TAKING_FROM_A_QUEUE = 250_000  # Of a million timers.
_TEXT_WORDS = MAX_TEXT_BYTES // 32 + 1


def worst_gas(timer: ir.Timer, contract: ir.Contract) -> int:
    """As if every branch ran, every text were the longest allowed, and every slot were new."""
    nodes, tokens = list(walk(timer.body)), contract.tokens_in(timer)
    transfers = sum(isinstance(node, ir.Move) and node.source in tokens for node in nodes)
    return _TAKING_FROM_A_QUEUE + sum(map(_gas_of, nodes)) + transfers * TOKEN_GAS


def _gas_of(node: Node) -> int:
    match node:
        case ir.Assign(value=ir.Constant(value=str(text))):
            # Shortening a text clears its other words.
            return _FIRST_WRITE * (len(text.encode()) // 32 + 2) + 2 * _FIRST_READ * _TEXT_WORDS
        case ir.Assign():
            return _FIRST_WRITE * (_TEXT_WORDS if node.value.type is Type.TEXT else 1)
        case ir.Move():
            return _PAYOUT
        case ir.Read(type=Type.TEXT) | ir.Constant(type=Type.TEXT):
            return (_FIRST_READ if isinstance(node, ir.Read) else 300) * _TEXT_WORDS
        case _:
            return _FIRST_READ
