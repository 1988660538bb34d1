"""Indenture for Python callers. The names in `__all__` are public; nothing else in the package is."""

from ..ir.diagnostics import ChainError, Diagnostic, IndentureError, MissingToolError, SourceError, UsageError
from .auditing import AuditCheck, AuditResult, audit, check_audit
from .building import BuildResult, build, emit_ir
from .checking import CheckResult, check
from .explaining import Explanation, Reason, explain
from .live.commands import agree, call, deploy, history, settle, sign, status, withdraw
from .live.results import Action, HistoryResult, Sending, SendResult, SignResult, StatusResult, Transaction
from .run_result import RunResult, StepResult
from .running import run
from .searching import SearchResult, emit_clingo, search
from .shipped import Example, copy_example, examples
from .verifying import Counterexample, VerifyResult, verify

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
