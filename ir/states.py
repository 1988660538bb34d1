"""The graph of a contract's states, with guards and time left out."""

from collections import defaultdict
from collections.abc import Mapping

from . import nodes as ir
from .walk import walk


def successors_in(contract: ir.Contract) -> dict[str, set[str]]:
    """Give the states that one clause can lead to from each state, be it a call, a timer or `settling`."""
    successors = defaultdict(set)
    for clause in contract.clauses.values():
        states = (clause.state,) if isinstance(clause, ir.Timer) else clause.states
        for state in states:
            successors[state].add(clause.target or state)
    return successors


def reachable(start: str, successors: Mapping[str, set[str]]) -> set[str]:
    reached, waiting = {start}, [start]
    while waiting:
        new = successors.get(waiting.pop(), set()) - reached
        reached |= new
        waiting += new
    return reached


def dead_clauses(contract: ir.Contract) -> set[int]:
    """Those that wait in states which the graph never leads to."""
    successors = successors_in(contract)
    reached = reachable(contract.initial_state, successors)
    clauses: list[ir.Clause] = [*contract.transitions, *contract.timers]
    live = [each for each in contract.transitions if reached.intersection(each.states)]
    armed = {
        node.timer
        for each in live
        for node in walk(each.body)
        if isinstance(node, ir.Schedule)
        and any(
            contract.timers_by_number[node.timer].state in reachable(start, successors)
            for start in ([each.target] if each.target else each.states)
        )
    }
    return {each.number for each in clauses} - {each.number for each in live} - armed
