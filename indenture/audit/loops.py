"""Each loop whose gas grows with a relation, since enough rows can make a call too costly for any transaction."""

from collections import defaultdict
from typing import Any

from indenture.codegen import Solidity
from indenture.ir import nodes as ir
from indenture.ir.walk import Node, children, walk_through_calls

# What a loop goes over, after what each loop around it goes over.
Nest = tuple[str, ...]


def growing_loops(solidity: Solidity) -> list[dict[str, Any]]:
    """List the nests of such loops in each function, with the calls that reach that function."""
    contract = solidity.contract
    callers = _entries_by_function(contract)
    loops = []
    for function in contract.functions:
        nests = [nest for statement in function.body for nest in _nests(statement, contract)]
        for nest in dict.fromkeys(nests):
            loops.append(
                {
                    "function": solidity.functions[function.name],
                    "line": function.span.line if function.quotes else None,
                    "over": list(nest),
                    "reached_by": callers.get(function.name, []),
                }
            )
    return loops


def _entries_by_function(contract: ir.Contract) -> dict[str, list[str]]:
    """Name the transitions and queries that call each function, directly or not."""
    if not contract.relations:
        return {}
    entries: list[ir.Transition | ir.Function] = [*contract.transitions, *contract.queries]
    callers = defaultdict(list)
    for entry in entries:
        reached = walk_through_calls(entry.body, contract)
        for name in {node.function for node in reached if isinstance(node, ir.Run | ir.Invoke)}:
            callers[name].append(entry.name)
    return callers


def _nests(node: Node, contract: ir.Contract) -> list[Nest]:
    """List the nest of each innermost growing loop in a node."""
    inner = [nest for child in children(node) for nest in _nests(child, contract)]
    over = _grows_with(node, contract)
    if over is None:
        return inner
    if not inner:
        return [(over,)]
    return [(over, *nest) for nest in inner]


def _grows_with(node: Node, contract: ir.Contract) -> str | None:
    """Say what a loop goes over. None if the node is no loop, or if what is stored does not lengthen it."""
    match node:
        case ir.Repeat(most=None):
            return "rounds until nothing is added"
        case ir.PutAll():
            relation = contract.relations_by_name[node.source]
        case ir.ForRow() | ir.Clear():
            relation = contract.relations_by_name[node.relation]
        case _:
            return None
    # A scratch relation has only what one step gathered, and one with no columns has at most one row.
    if relation.is_scratch or not relation.columns:
        return None
    return relation.name
