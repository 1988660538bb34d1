"""The graph of a contract's states, with guards and time left out."""

from collections import defaultdict
from collections.abc import Mapping

from . import nodes as ir


def successors_in(contract: ir.Contract) -> dict[str, set[str]]:
    successors = defaultdict(set)
    for transition in contract.transitions:
        for state in transition.states:
            successors[state].add(transition.target or state)
    for timer in contract.timers:
        successors[timer.state].add(timer.target)
    return successors


def reachable(start: str, successors: Mapping[str, set[str]]) -> set[str]:
    reached, waiting = {start}, [start]
    while waiting:
        new = successors.get(waiting.pop(), set()) - reached
        reached |= new
        waiting += new
    return reached
