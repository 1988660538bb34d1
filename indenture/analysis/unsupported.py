"""The parts of the IR that the analyses cannot reason about."""

from typing import NamedTuple

from indenture.ir import nodes as ir
from indenture.ir.walk import LOOPS, Node
from indenture.support.source import Span


class Unsupported(NamedTuple):
    what: str  # It ends "the analyses cannot reason about".
    span: Span


def unsupported_clause(contract: ir.Contract) -> Unsupported | None:
    """Find a clause that exploring would never take. A proof that left it out would miss runs."""
    if contract.settling is not None:
        return Unsupported("a clause that `settle` performs", contract.settling.span)
    for transition in contract.transitions:
        if transition.actor is not None:
            return Unsupported("a clause whose callers are not fixed", transition.span)
    return None


def unsupported_node(node: Node) -> Unsupported:
    """Describe a node at which the symbolic execution gave up."""
    return Unsupported(_kind_of(node), node.span)


def _kind_of(node: Node) -> str:
    if isinstance(node, LOOPS):
        return "a loop"
    match node:
        case ir.Transfer():
            return "a title that changes hands"
        case ir.Has() | ir.Size() | ir.Put() | ir.PutAll() | ir.Clear():
            return "a relation"
        case ir.Lookup() | ir.Store():
            return "a table"
        case ir.Invoke() | ir.Run():
            return "a call of a function"
        case ir.Arithmetic() | ir.Compare():
            return f"this use of `{node.operator}`"
    return f"the IR's `{type(node).__name__}`"
