"""Comparing the simulator with the semantics of the source, which judges each step by itself."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from indenture.frontend.interface.semantics import (
    Accepted,
    Outlining,
    OutOfScope,
    Projection,
    Reference,
    Rejected,
    SourceSemantics,
)
from indenture.ir import nodes as ir
from indenture.ir.observations import Cause, Observation, Outcome
from indenture.ir.steps import Step, Wait
from indenture.support.diagnostics import InternalError


@dataclass
class SourceCounts:
    """What the source made of the steps. Each step is in one of the three counts."""

    judged: int = 0
    unjudged: Counter[str] = field(default_factory=Counter)  # By reason.
    excused: Counter[str] = field(default_factory=Counter)  # By the cause of the refusal.


@dataclass(frozen=True)
class Dispute:
    """What the source says of a step on which it differs from the simulator."""

    source: Projection
    simulator: Projection  # In the same form.
    is_about_state: bool = False  # Both accept the step. Otherwise only one does.


def compare_outlines(semantics: SourceSemantics, contract: ir.Contract) -> Dispute | None:
    """Find the parties, terms and calls that only the text has, or only the contract."""
    if not isinstance(semantics, Outlining):
        return None
    outlines = semantics.outlines(contract)
    required = Counter(outlines.required)
    offered = Counter(outlines.offered)
    mismatches = {
        "missing_from_the_contract": list(required - offered),
        "not_in_the_text": list(offered - required - Counter(outlines.optional)),
    }
    if not any(mismatches.values()):
        return None
    return Dispute({key: [] for key in mismatches}, mismatches)


class SourceJudge:
    """Follows one run with a reference, and never tells it what the simulator did."""

    def __init__(self, semantics: SourceSemantics, start: int, counts: SourceCounts) -> None:
        self._semantics = semantics
        self._start = start
        self._counts = counts
        self._history: list[Step] = []  # The steps that both sides have taken.
        self._reference: Reference | None = None  # None if it must be rebuilt from the history.
        self._lost_because: str | None = None  # Why the source can no longer follow this run.

    def fork(self) -> "SourceJudge":
        """Make a judge for another run, which goes on from where this one is."""
        other = SourceJudge(self._semantics, self._start, self._counts)
        other._history = list(self._history)
        other._lost_because = self._lost_because
        return other

    def judge(self, step: Step, outcome: Outcome, seen: Observation) -> Dispute | None:
        """Give the source a step, and compare what it says with the simulator's outcome and observation."""
        if self._lost_because is not None:
            self._counts.unjudged[self._lost_because] += 1
            return None
        reference = self._current_reference()
        judgement = reference.step(step)
        if isinstance(judgement, OutOfScope):
            self._counts.unjudged[judgement.reason] += 1
            if outcome.refusal is None:
                self._lost_because = judgement.reason
            else:
                self._go_on_without(step, outcome.refusal.cause)
            return None
        if isinstance(judgement, Rejected):
            self._counts.judged += 1
            if outcome.refusal is None:
                return Dispute({"status": "rejected", "reason": judgement.reason}, {"status": "ok"})
            if isinstance(step, Wait):
                self._go_on_without(step, outcome.refusal.cause)
            return None
        if outcome.refusal is None:
            self._history.append(step)
            return self._compare_states(reference, outcome, seen)
        return self._excuse(step, outcome.refusal.cause)

    def _excuse(self, step: Step, cause: Cause) -> Dispute | None:
        """Deal with a refusal of a step that the source has accepted."""
        if cause not in self._semantics.chain_limits:
            self._counts.judged += 1
            return Dispute({"status": "ok", "reason": None}, {"status": "rejected"})
        self._counts.excused[cause.value] += 1
        self._go_on_without(step, cause)
        return None

    def _compare_states(self, reference: Reference, outcome: Outcome, seen: Observation) -> Dispute | None:
        projected = self._semantics.project(seen, outcome)
        if isinstance(projected, OutOfScope):
            self._counts.unjudged[projected.reason] += 1
            self._lost_because = projected.reason
            return None
        self._counts.judged += 1
        expected = reference.observe(list(seen.answers))
        if expected == projected:
            return None
        return Dispute(expected, projected, is_about_state=True)

    def _go_on_without(self, step: Step, cause: Cause) -> None:
        """Drop the reference, which may have taken a step that was refused. The time of a wait passes all the same."""
        self._reference = None
        if isinstance(step, Wait) and cause is not Cause.NOT_AGREED:
            self._history.append(replace(step, settle=False))

    def _current_reference(self) -> Reference:
        if self._reference is None:
            self._reference = _replayed(self._semantics.start(self._start), self._history)
        return self._reference


def _replayed(reference: Reference, steps: Sequence[Step]) -> Reference:
    for step in steps:
        if not isinstance(judgement := reference.step(step), Accepted):
            raise InternalError(f"it does not accept an earlier step again: {judgement.reason}")
    return reference
