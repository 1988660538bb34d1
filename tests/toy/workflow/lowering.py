"""The IR of a workflow: a state for each stage, a transition for each move, and a count of the moves made."""

from indenture.ir import nodes as ir
from indenture.ir.values import ONE, Type

from .syntax import COUNT, LIMIT, Move, Workflow


def lower(workflow: Workflow) -> ir.Contract:
    heading = workflow.heading
    span = workflow.condition
    guard = ir.Compare("<", ir.Read(COUNT, Type.NUMBER, span), ir.Read(LIMIT, Type.NUMBER, span), span)
    stages = dict.fromkeys(stage for move in workflow.moves for stage in (move.before, move.after))
    return ir.Contract(
        name="Workflow",
        roles=tuple(ir.Role(party, heading) for party in workflow.parties),
        variables=(
            ir.Variable(COUNT, Type.NUMBER, ir.Constant(0, Type.NUMBER, span), span),
            ir.Variable(LIMIT, Type.NUMBER, None, span),  # A variable with no initial value is a term.
        ),
        holdings=(),
        states=tuple(stages),
        initial_state=workflow.moves[0].before,
        transitions=tuple(_transition(number, move, guard) for number, move in enumerate(workflow.moves, 1)),
        timers=(),
        source=workflow.source,
        span=heading,
    )


def _transition(number: int, move: Move, guard: ir.Expr) -> ir.Transition:
    span = move.span
    one_more = ir.Arithmetic(
        "+", ir.Read(COUNT, Type.NUMBER, span), ir.Constant(ONE, Type.NUMBER, span), Type.NUMBER, span
    )
    return ir.Transition(
        number=number,
        name=move.name,
        states=(move.before,),
        callers=(move.party,),
        parameters=(),
        assets=(),
        guard=guard,
        body=(ir.Assign(COUNT, one_more, span),),
        target=move.after,
        span=span,
    )
