"""External functions. Transitions with one name and signature share one, which tries them in the order of the text."""

from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import combinations

from ..ir import nodes as ir
from ..ir.diagnostics import fatal
from ..ir.values import Type

Signature = tuple[tuple[Type, ...], int]


@dataclass(frozen=True, eq=False)
class Entry:
    name: str
    types: tuple[Type, ...]
    assets: int
    transitions: tuple[ir.Transition, ...]


def entries_of(contract: ir.Contract) -> list[Entry]:
    """Entries of one name come in the order that a call should try them, since `f(7)` may fit a number and a text."""
    entries = []
    for name, transitions in contract.transitions_by_name.items():
        for signature in _in_order_of_trial(contract, transitions):
            alike = tuple(transition for transition in transitions if _signature(transition) == signature)
            entries.append(Entry(name, *signature, alike))
    return entries


def _signature(transition: ir.Transition) -> Signature:
    return tuple(parameter.type for parameter in transition.parameters), len(transition.assets)


def _in_order_of_trial(contract: ir.Contract, transitions: list[ir.Transition]) -> list[Signature]:
    sorter: TopologicalSorter[Signature] = TopologicalSorter()
    for transition in transitions:
        sorter.add(_signature(transition))
    for earlier, later in combinations(transitions, 2):
        if _signature(earlier) != _signature(later) and _compete(earlier, later):
            sorter.add(_signature(later), _signature(earlier))
    try:
        return list(sorter.static_order())
    except CycleError as cycle:
        last = next(each for each in reversed(transitions) if _signature(each) in cycle.args[1])
        message = f"functions named `{last.name}` alternate between parameter types, in one state and for one caller"
        help = "on chain each list of types is its own function; put those with the same types together, or rename one"
        raise fatal(contract.source, "unsupported-overload", message, last.span, help) from None


def _compete(first: ir.Transition, second: ir.Transition) -> bool:
    """Whether one call could be meant for either."""
    (types, assets), (other_types, other_assets) = _signature(first), _signature(second)
    return (
        (len(types), assets) == (len(other_types), other_assets)
        and all(Type.TEXT in pair or pair.count(Type.BOOL) != 1 for pair in zip(types, other_types, strict=True))
        and not set(first.states).isdisjoint(second.states)
        and not set(first.callers).isdisjoint(second.callers)
    )
