"""When one stored deadline can stand for all of a contract's timers, and what firing a timer can come to.

It can if each timer has a state to itself, is scheduled only on the way into that state, and has fired before the
contract can come back there. The deadline then belongs to the current state. A timer that is left behind is forgotten,
which nobody can tell, since its state never comes again.
"""

from collections.abc import Iterator

from . import nodes as ir
from .states import reachable, successors_in
from .walk import LOOPS, walk


def one_deadline_will_do(contract: ir.Contract) -> bool:
    successors = successors_in(contract)
    return (
        0 < len(contract.timers) == len({timer.state for timer in contract.timers})
        and all(_schedules_only_its_targets_timer(each, contract) for each in contract.transitions)
        and not any(
            timer.state in reachable(target, successors)
            for timer in contract.timers
            for target in _other_ways_out(timer.state, contract)
        )
    )


def _schedules_only_its_targets_timer(transition: ir.Transition, contract: ir.Contract) -> bool:
    nodes = list(walk(transition.body))
    scheduled = [contract.timers_by_number[each.timer].state for each in nodes if isinstance(each, ir.Schedule)]
    has_loops = any(isinstance(each, LOOPS) for each in nodes)
    return not scheduled or (
        scheduled == [transition.target] and transition.target not in transition.states and not has_loops
    )


def _other_ways_out(state: str, contract: ir.Contract) -> Iterator[str]:
    leaving = (each.target for each in contract.transitions if state in each.states)
    return (target for target in leaving if target is not None and target != state)


def always_schedules(block: ir.Block) -> bool:
    return any(
        isinstance(each, ir.Schedule) or (isinstance(each, ir.Let) and always_schedules(each.body)) for each in block
    )


def can_fail(timer: ir.Timer, contract: ir.Contract) -> bool:
    roles = {role.name for role in contract.roles}
    return any(
        isinstance(node, ir.ToTime | ir.Refuse | ir.Transfer)
        or (isinstance(node, ir.Arithmetic) and not node.is_safe)
        or (isinstance(node, ir.Move) and node.amount is not None and not node.is_covered)
        or (isinstance(node, ir.Move) and node.destination not in roles and not node.fits)
        for node in walk(timer.body)
    )


def is_final(timer: ir.Timer, contract: ir.Contract) -> bool:
    """Once it is due, every call is refused for the state that it leads to. So a call need not fire it to know."""
    leads_on = any(timer.target in each.states for each in contract.transitions)
    return contract.has_one_deadline and not leads_on and not can_fail(timer, contract)
