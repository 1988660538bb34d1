"""What a workflow means, on its syntax tree. `verify` compares this with the simulator and the EVM."""

from collections.abc import Sequence

from indenture.frontend.interface.semantics import Accepted, Judgement, Projection, Question, Rejected
from indenture.ir.observations import Cause, Observation, Outcome
from indenture.ir.steps import Agree, Call, Step, Wait
from indenture.ir.values import ONE, Type

from .syntax import COUNT, LIMIT, Workflow


class WorkflowReference:
    def __init__(self, workflow: Workflow) -> None:
        self._workflow = workflow
        self._stage: str | None = None
        self._moves_made = 0
        self._limit = 0  # A number, so with 18 decimals.

    def step(self, step: Step) -> Judgement:
        if isinstance(step, Agree):
            return self._agree(step)
        if self._stage is None:
            return Rejected("the parties have not agreed")
        if isinstance(step, Wait):
            return Accepted()  # A workflow has no deadlines, so it needs no clock.
        return self._move(step)

    def _agree(self, step: Agree) -> Judgement:
        if self._stage is not None:
            return Rejected("the parties have already agreed")
        if set(step.terms) != {LIMIT} or Type.NUMBER not in step.terms[LIMIT]:
            return Rejected("the parties must agree on a number for the limit, and on nothing else")
        self._limit = int(step.terms[LIMIT][Type.NUMBER])
        self._stage = self._workflow.moves[0].before
        return Accepted()

    def _move(self, call: Call) -> Judgement:
        if self._moves_made * ONE >= self._limit:
            return Rejected("the limit of moves has been reached")
        for move in self._workflow.moves:
            if (move.party, move.name, move.before) == (call.caller, call.name, self._stage):
                self._stage = move.after
                self._moves_made += 1
                return Accepted()
        return Rejected(f"{call.caller} cannot {call.name} at the stage {self._stage}")

    def observe(self, questions: Sequence[Question]) -> Projection:
        return {"stage": self._stage, "moves": self._moves_made}


class WorkflowSemantics:
    chain_limits: frozenset[Cause] = frozenset()

    def __init__(self, workflow: Workflow) -> None:
        self._workflow = workflow

    def start(self, time: int) -> WorkflowReference:
        return WorkflowReference(self._workflow)

    def project(self, seen: Observation, outcome: Outcome) -> Projection:
        return standing(seen)


def standing(seen: Observation) -> dict[str, object]:
    """Read the stage and the count of moves from what an engine shows."""
    return {"stage": seen.state, "moves": int(seen.variables.get(COUNT, 0)) // ONE}
