"""How pending timers are stored: in one deadline, in a slot each if none can be pending twice, or in queues."""

from functools import cache

from indenture.ir import nodes as ir
from indenture.ir.states import reachable, successors_in
from indenture.ir.walk import walk
from indenture.support.diagnostics import fatal

from .gas_bounds import SETTLING_GAS, worst_gas

_MOST_TIMERS_AT_ONCE = 32


def settle_limit(contract: ir.Contract) -> int:
    """How many queued timers one transaction handles: as many of the costliest as it surely has the gas for."""
    costliest = max(contract.timers, key=lambda timer: worst_gas(timer, contract), default=None)
    if costliest is None:
        return _MOST_TIMERS_AT_ONCE
    if worst_gas(costliest, contract) > SETTLING_GAS:
        message = "at worst, this event could need more gas than a transaction has, and so lock the contract"
        help = "copy fewer texts or make fewer payouts here; a function can do that beforehand"
        raise fatal(contract.source, "unsupported-costly-event", message, costliest.span, help)
    return min(_MOST_TIMERS_AT_ONCE, SETTLING_GAS // worst_gas(costliest, contract))


def slot_order(contract: ir.Contract) -> tuple[int, ...] | None:
    """The timers in the order that any run schedules them; None if they need queues.

    A transition on no cycle of states runs at most once. Of two that both run, the later has left a state for good,
    so fewer states can be reached from its target.
    """
    if contract.has_one_deadline:
        return tuple(contract.timers_by_number)
    if sum(worst_gas(timer, contract) for timer in contract.timers) > SETTLING_GAS:
        return None  # Slots are all fired in one transaction.
    successors = successors_in(contract)
    reach = cache(lambda state: reachable(state, successors))
    ranked: list[tuple[int, int]] = []
    for transition in contract.transitions:
        scheduled = [node.timer for node in walk(transition.body) if isinstance(node, ir.Schedule)]
        if scheduled and (transition.target is None or not reach(transition.target).isdisjoint(transition.states)):
            return None
        ranked += [(len(reach(transition.target)), timer) for timer in scheduled]
    order = tuple(timer for _, timer in sorted(ranked, key=lambda each: -each[0]))
    never = tuple(number for number in contract.timers_by_number if number not in order)
    return (*order, *never) if len(set(order)) == len(order) else None
