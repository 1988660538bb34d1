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
    # For a deed: who possesses what share after the step; and, off chain, the interests and what doctrines did to them.
    possessors: dict[str, str] = field(default_factory=dict)
    interests: list[dict[str, Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # For eFLINT: what the step postulates and derives, such as `+loan(Mina, Atlas)`, and what it counts.
    changes: list[str] = field(default_factory=list)
    violations: list[dict[str, Any]] = field(default_factory=list)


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

    @property
    def passed(self) -> bool:
        """No `expect` failed, and no directive."""
        directives = (each["passed"] for each in self.result.get("evaluations", ()))
        return all(directives) and all(diagnostic.severity != "error" for diagnostic in self.diagnostics)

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
