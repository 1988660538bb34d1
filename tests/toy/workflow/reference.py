"""What a workflow means, on its syntax tree. `verify` compares this with the simulator and the EVM."""

from indenture.frontend.interface.semantics import Accepted, Rejected
from indenture.ir.steps import Agree, Wait
from indenture.ir.values import ONE


class WorkflowReference:
    def __init__(self, workflow):
        self._workflow = workflow
        self._stage = None
        self._moves_made = 0

    def step(self, step):
        if isinstance(step, Agree):
            if self._stage is not None:
                return Rejected("the parties have already agreed")
            self._stage = self._workflow.moves[0].before
            return Accepted()
        if self._stage is None:
            return Rejected("the parties have not agreed")
        if isinstance(step, Wait):
            return Accepted()
        for move in self._workflow.moves:
            if (move.party, move.name, move.before) == (step.caller, step.name, self._stage):
                self._stage = move.after
                self._moves_made += 1
                return Accepted()
        return Rejected(f"{step.caller} cannot {step.name} at the stage {self._stage}")

    def observe(self, questions):
        return {"stage": self._stage, "moves": self._moves_made}


class WorkflowSemantics:
    chain_limits = frozenset()

    def __init__(self, workflow):
        self._workflow = workflow

    def start(self, time):
        return WorkflowReference(self._workflow)

    def project(self, seen, outcome):
        return standing(seen)


def standing(seen):
    """Read the stage and the count of moves from what an engine shows."""
    return {"stage": seen.state, "moves": seen.variables.get("moves", 0) // ONE}
