"""Each loop whose gas grows with a relation, since enough rows can make a call too costly for any block."""

from collections.abc import Iterator
from typing import Any

from indenture.codegen import Solidity
from indenture.ir import nodes as ir
from indenture.ir.walk import Node, children, walk_through_calls


def growing_loops(solidity: Solidity) -> list[dict[str, Any]]:
    """Left out are those over what one step has gathered, and over a relation with no columns, so one row at most."""
    contract, reaching = solidity.contract, dict[str, list[str]]()
    callable_: list[ir.Transition | ir.Function] = [*contract.transitions, *contract.queries]
    for entry in callable_ if contract.relations else ():
        called = (each for each in walk_through_calls(entry.body, contract) if isinstance(each, ir.Run | ir.Invoke))
        for name in dict.fromkeys(each.function for each in called):
            reaching.setdefault(name, []).append(entry.name)
    return [
        {
            "function": solidity.functions[function.name],
            "line": function.span.line if function.quotes else None,
            "over": list(nest),
            "reached_by": reaching.get(function.name, []),
        }
        for function in contract.functions
        for nest in dict.fromkeys(nest for node in function.body for nest in _nests(node, contract))
        if nest
    ]


def _nests(node: Node, contract: ir.Contract) -> Iterator[tuple[str, ...]]:
    """What each innermost loop and those around it go over, from the outside in."""
    inner = [nest for each in children(node) for nest in _nests(each, contract) if nest] or [()]
    name = (
        node.source if isinstance(node, ir.PutAll) else node.relation if isinstance(node, ir.ForRow | ir.Clear) else ""
    )
    relation = contract.relations_by_name.get(name)
    own = (name,) if relation and relation.columns and not relation.is_scratch else ()
    own = ("rounds until nothing is added",) if isinstance(node, ir.Repeat) and node.most is None else own
    yield from ((*own, *nest) for nest in inner)
