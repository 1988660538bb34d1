"""Whether what a contract does depends on the day when the parties agree."""

from . import nodes as ir
from .walk import Node, children, summands, walk_contract


def has_dates(contract: ir.Contract) -> bool:
    """It does not if every deadline moves with the clock, and all else uses only the time between two instants."""
    return any(_is_tied_to_a_day(node) for node in walk_contract(contract)) or any(
        _instants(each.initial) for each in contract.variables if each.initial
    )


def _is_tied_to_a_day(node: Node) -> bool:
    if isinstance(node, ir.Schedule):
        return _instants(node.deadline) != 1
    if isinstance(node, ir.Compare):
        return _instants(node.left) != _instants(node.right)
    is_sum = isinstance(node, ir.Arithmetic) and node.operator in "+-"
    return not is_sum and any(map(_instants, children(node)))


def _instants(node: Node) -> int:
    """By how many seconds it moves if the whole run is a second later."""
    return sum(sign for each, sign in summands(node) if isinstance(each, ir.Now | ir.AgreedAt))
