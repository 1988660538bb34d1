"""Whether what a contract does depends on the day when the parties agree.

Move a whole run one second later. The *drift* of an expression is how many seconds it then moves: 1 for the clock, and
0 for a length of time or the time between two instants. A contract has no dates if every deadline has a drift of 1, the
two sides of every comparison have the same drift, and nothing else drifts.

A contract may keep an instant, such as `now + 30 days`, to compare with later. So this first infers which variables,
parameters and function results hold instants, and then checks that all their uses agree with that.
"""

from collections.abc import Iterator, Set
from typing import NamedTuple

from . import nodes as ir
from .values import TIME_RANGE, Type
from .walk import Node, children, summands, walk, walk_contract

# Where an instant is kept, these stand for "not yet" and "never". No clock shows either, and a lowering that
# uses them adds nothing to them.
_SENTINELS = (0, TIME_RANGE[-1])


class _Flow(NamedTuple):
    """A value that goes into a place: a variable, a local, a parameter, a table or a function's result."""

    place: str
    value: ir.Expr


def has_dates(contract: ir.Contract) -> bool:
    """True if the contract's behaviour may depend on the calendar date of the agreement. In doubt, it is True."""
    flows = list(_flows(contract))
    instants = _infer_instants(flows)
    return (
        not instants.isdisjoint(_inputs(contract))
        or not all(_fits(flow.value, flow.place in instants, instants) for flow in flows)
        or any(_is_tied_to_a_day(node, instants) for node in walk_contract(contract))
    )


def _result_of(function: str) -> str:
    """Name the place of a function's result. Functions have a namespace of their own."""
    return f"{function}()"


def _flows(contract: ir.Contract) -> Iterator[_Flow]:
    for variable in contract.variables:
        if variable.initial is not None:
            yield _Flow(variable.name, variable.initial)
    for function in contract.functions:
        for node in walk(function.body):
            if isinstance(node, ir.Return):
                yield _Flow(_result_of(function.name), node.value)
    for node in walk_contract(contract):
        yield from _flows_of_node(node, contract)


def _flows_of_node(node: Node, contract: ir.Contract) -> Iterator[_Flow]:
    match node:
        case ir.Assign():
            yield _Flow(node.variable, node.value)
        case ir.Let() | ir.Update():
            yield _Flow(node.name, node.value)
        case ir.Store():
            yield _Flow(node.table, node.value)
        case ir.Invoke() | ir.Run():
            parameters = contract.functions_by_name[node.function].parameters
            for parameter, argument in zip(parameters, node.arguments, strict=True):
                yield _Flow(parameter.name, argument)


def _inputs(contract: ir.Contract) -> Iterator[str]:
    """Name the places that the parties fill. What they give does not move with the clock."""
    yield from (term.name for term in contract.terms)
    for transition in contract.transitions:
        yield from (parameter.name for parameter in transition.parameters)
    for query in contract.queries:
        yield from (parameter.name for parameter in query.parameters)


def _infer_instants(flows: list[_Flow]) -> frozenset[str]:
    """Find the places that are given an instant.

    Each round starts afresh, because `now - began` looks like an instant until `began` is known to be one. The caller
    checks the answer against every use, so a wrong one can only make it find dates where there are none.
    """
    instants: frozenset[str] = frozenset()
    tried = set()
    while instants not in tried:
        tried.add(instants)
        found = set()
        for place, value in flows:
            # A place is no evidence for itself, as in `total := total + (now - began)`.
            others = instants - {place} if place in instants else instants
            if _is_instant(value, others):
                found.add(place)
        instants = frozenset(found)
    return instants


def _drifting_signs(node: Node, instants: Set[str]) -> list[int]:
    """List the sign of each instant in a sum."""
    return [sign for summand, sign in summands(node) if _drifts(summand, instants)]


def _drifts(summand: Node, instants: Set[str]) -> bool:
    match summand:
        case ir.Now() | ir.AgreedAt():
            return True
        case ir.Read():
            return summand.name in instants
        case ir.Lookup():
            return summand.table in instants
        case ir.Invoke():
            return _result_of(summand.function) in instants
        case ir.Choose() if summand.type is Type.TIME:
            return _is_instant(summand.then, instants) or _is_instant(summand.otherwise, instants)
    return False


def _drift(node: Node, instants: Set[str]) -> int:
    return sum(_drifting_signs(node, instants))


def _is_instant(node: Node, instants: Set[str]) -> bool:
    """True of one instant, give or take lengths of time.

    `(now - agreed) - (date - agreed)` drifts as much, but it is the time since a date.
    """
    return _drifting_signs(node, instants) == [1]


def _is_sentinel(node: Node) -> bool:
    return isinstance(node, ir.Constant) and node.value in _SENTINELS


def _fits(value: ir.Expr, is_for_an_instant: bool, instants: Set[str]) -> bool:
    if is_for_an_instant:
        return _is_instant(value, instants) or _is_sentinel(value)
    return _drift(value, instants) == 0


def _is_tied_to_a_day(node: Node, instants: Set[str]) -> bool:
    """True if the node itself uses an instant as a plain value, or a plain value as an instant."""
    match node:
        case ir.Schedule():
            return _drift(node.deadline, instants) != 1
        case ir.Compare():
            return _drift(node.left, instants) != _drift(node.right, instants) and not _tests_sentinel(node, instants)
        case ir.Choose():
            is_instant = _drifts(node, instants)
            return not all(_fits(side, is_instant, instants) for side in (node.then, node.otherwise))
        case ir.Arithmetic() if node.operator in ("+", "-"):
            return False  # What uses the sum is checked.
        case ir.Assign() | ir.Let() | ir.Update() | ir.Store() | ir.Return() | ir.Invoke() | ir.Run():
            return False  # Their flows are checked.
    return any(_drift(child, instants) for child in children(node))


def _tests_sentinel(comparison: ir.Compare, instants: Set[str]) -> bool:
    """True if it only asks whether a kept instant is "not yet" or "never"."""
    sides = (comparison.left, comparison.right)
    return (
        comparison.operator in ("==", "!=")
        and any(_is_sentinel(side) for side in sides)
        and any(_drifts(side, instants) for side in sides)
    )
