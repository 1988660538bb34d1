"""What `run` returns. Amounts are decimal strings, as in the JSON."""

from dataclasses import dataclass, field
from typing import Any, Literal

from indenture.support.diagnostics import Diagnostic

from ..wording.amounts import Sum


@dataclass(frozen=True, kw_only=True)
class StepResult:
    line: int
    text: str
    status: Literal["ok", "rejected"]
    cause: str | None  # Why it was rejected, as a code.
    reason: str | None  # The same, in the contract's words.
    gas: int | None = None
    state: str | None = None
    paid: dict[str, str] = field(default_factory=dict)
    received: dict[str, str] = field(default_factory=dict)
    # The same two, kind by kind.
    payments: list[Sum] = field(default_factory=list)
    payouts: list[Sum] = field(default_factory=list)
    notices: list[list[str]] = field(default_factory=list)
    deadlines: list[dict[str, Any]] = field(default_factory=list)  # The `line` of each, and its `failure` or None.
    # Who holds what share of the contract's title after the step.
    possessors: dict[str, str] = field(default_factory=dict)
    # The rest is filled in only by a language that has more to tell: the interests in the title, remarks on the
    # step, the facts that it changed, and the norms that it violated.
    interests: list[dict[str, Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    changes: list[str] = field(default_factory=list)
    violations: list[dict[str, Any]] = field(default_factory=list)


def step_result(line: int, text: str, cause: str | None = None, reason: str | None = None) -> StepResult:
    """Make the result of a step, which was rejected if it has a cause. `dataclasses.replace` adds what it did."""
    return StepResult(line=line, text=text, status="rejected" if cause else "ok", cause=cause, reason=reason)


@dataclass(frozen=True, kw_only=True)
class RunResult:
    language: str
    engine: str
    deploy_gas: int | None
    steps: tuple[StepResult, ...]
    # Deadlines that fired before an `expect` or at the end. Each has the line of the step that it follows.
    settles: tuple[StepResult, ...]
    paid: dict[str, str]
    payments: list[Sum] = field(default_factory=list)
    payouts: list[Sum] = field(default_factory=list)
    result: dict[str, Any]
    diagnostics: tuple[Diagnostic, ...]  # Warnings, and an error for each `expect` that failed.
    assertions_hold: bool = True  # False if an assertion that the text itself makes has failed.

    @property
    def passed(self) -> bool:
        """True if no `expect` failed, and no assertion of the text."""
        return self.assertions_hold and all(diagnostic.severity != "error" for diagnostic in self.diagnostics)

    def to_json(self) -> dict[str, Any]:
        return {
            "language": self.language,
            "engine": self.engine,
            "deploy_gas": self.deploy_gas,
            "steps": [dict(vars(step)) for step in self.steps],
            "settles": [dict(vars(step)) for step in self.settles],
            "paid": self.paid,
            "payments": self.payments,
            "payouts": self.payouts,
            "result": self.result,
            "passed": self.passed,
            "diagnostics": [diagnostic.to_json() for diagnostic in self.diagnostics],
        }
