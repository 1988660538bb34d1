"""Indenture for Python callers. The names in `__all__` are public; nothing else in the package is."""

from indenture.audit.commands import AuditCheck, AuditResult, audit, check_audit
from indenture.deploy.commands import agree, call, deploy, history, settle, sign, status, withdraw
from indenture.deploy.results import HistoryResult, Sending, SendResult, SignResult, StatusResult, Transaction
from indenture.driver.build import BuildResult, build, emit_ir
from indenture.driver.check import CheckResult, check
from indenture.driver.examples import Example, copy_example, examples
from indenture.frontend.interface.actions import Action
from indenture.frontend.interface.results import RunResult, StepResult
from indenture.runner.run import run
from indenture.support.diagnostics import (
    ChainError,
    Diagnostic,
    IndentureError,
    MissingToolError,
    SourceError,
    UsageError,
)
from indenture.verify.verification import Counterexample, VerifyResult, verify

from .eflint import Explanation, Reason, SearchResult, emit_clingo, explain, search

__all__ = [
    "Action",
    "AuditCheck",
    "AuditResult",
    "BuildResult",
    "ChainError",
    "CheckResult",
    "Counterexample",
    "Diagnostic",
    "Example",
    "Explanation",
    "HistoryResult",
    "IndentureError",
    "MissingToolError",
    "Reason",
    "RunResult",
    "SearchResult",
    "SendResult",
    "Sending",
    "SignResult",
    "SourceError",
    "StatusResult",
    "StepResult",
    "Transaction",
    "UsageError",
    "VerifyResult",
    "agree",
    "audit",
    "build",
    "call",
    "check",
    "check_audit",
    "copy_example",
    "deploy",
    "emit_clingo",
    "emit_ir",
    "examples",
    "explain",
    "history",
    "run",
    "search",
    "settle",
    "sign",
    "status",
    "verify",
    "withdraw",
]
