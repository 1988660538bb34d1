"""External functions. Transitions with one name and signature share one, which tries them in the order of the text."""

from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import combinations

from indenture.ir import nodes as ir
from indenture.ir.overloads import Signature, compete, signature
from indenture.ir.values import ValueType
from indenture.support.diagnostics import fatal


@dataclass(frozen=True, eq=False)
class Entry:
    name: str
    types: tuple[ValueType, ...]
    kinds: tuple[ir.Token | None, ...]
    transitions: tuple[ir.Transition, ...]


def entries_of(contract: ir.Contract) -> list[Entry]:
    """Entries of one name come in the order that a call should try them, since `f(7)` may fit a number and a text."""
    entries = []
    for name, transitions in contract.transitions_by_name.items():
        for shared in _in_order_of_trial(contract, transitions):
            alike = tuple(transition for transition in transitions if signature(transition) == shared)
            entries.append(Entry(name, *shared, alike))
    return entries


def _in_order_of_trial(contract: ir.Contract, transitions: list[ir.Transition]) -> list[Signature]:
    sorter: TopologicalSorter[Signature] = TopologicalSorter()
    for transition in transitions:
        sorter.add(signature(transition))
    for earlier, later in combinations(transitions, 2):
        if compete(earlier, later):
            sorter.add(signature(later), signature(earlier))
    try:
        return list(sorter.static_order())
    except CycleError as cycle:
        last = next(each for each in reversed(transitions) if signature(each) in cycle.args[1])
        message = f"functions named `{last.name}` take different types, and no one order of those types suits them all"
        help = "on chain each list of types is its own function; put those with the same types together, or rename one"
        raise fatal(contract.source, "unsupported-overload", message, last.span, help) from None
