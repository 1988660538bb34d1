"""What a statement does. It works on a draft, which the machine adopts only if the whole clause succeeds."""

from dataclasses import dataclass, field

from ..ir import nodes as ir
from ..ir.observations import Cause, Notice, PendingTimer
from ..ir.values import Type, printed
from .arithmetic import Refused, in_range
from .expressions import Scope, evaluate, integer


@dataclass(slots=True)
class Draft(Scope):
    received: dict[str, int]
    notices: list[Notice] = field(default_factory=list)
    scheduled: list[PendingTimer] = field(default_factory=list)


def execute(block: ir.Block, draft: Draft) -> None:
    """Each statement sees the effects of the last."""
    for node in block:
        match node:
            case ir.Assign():
                draft.values[node.variable] = evaluate(node.value, draft)
            case ir.Let():
                draft.values[node.name] = evaluate(node.value, draft)
                execute(node.body, draft)
            case ir.Move():
                move(node, draft)
            case ir.If():
                execute(node.then if evaluate(node.condition, draft) else node.otherwise, draft)
            case ir.Schedule():
                schedule(node, draft)
            case ir.Notify():
                draft.notices.append(Notice(node.role, printed(evaluate(node.value, draft))))


def move(node: ir.Move, draft: Draft) -> None:
    """The source falls by exactly what the destination gains."""
    held = draft.assets[node.source]
    amount = held if node.amount is None else integer(node.amount, draft)
    if not 0 <= amount <= held:
        raise Refused(Cause.CANNOT_MOVE, amount, held)

    draft.assets[node.source] -= amount
    if node.destination in draft.assets:
        draft.assets[node.destination] = in_range(draft.assets[node.destination] + amount, Type.NUMBER)
    else:
        draft.received[node.destination] += amount


def schedule(node: ir.Schedule, draft: Draft) -> None:
    """A deadline that is already past is dropped, and never fires."""
    deadline = integer(node.deadline, draft)
    if deadline >= draft.now:
        draft.scheduled.append(PendingTimer(deadline, node.timer))
