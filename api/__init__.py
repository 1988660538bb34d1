"""Indenture for Python callers. The names in `__all__` are public; nothing else in the package is."""

from ..ir.diagnostics import Diagnostic, IndentureError, MissingToolError, SourceError, UsageError
from .building import BuildResult, build, emit_ir
from .checking import CheckResult, check
from .run_result import RunResult, StepResult
from .running import run
from .shipped import Example, copy_example, examples
from .verifying import Counterexample, VerifyResult, verify

__all__ = [
    "BuildResult",
    "CheckResult",
    "Counterexample",
    "Diagnostic",
    "Example",
    "IndentureError",
    "MissingToolError",
    "RunResult",
    "SourceError",
    "StepResult",
    "UsageError",
    "VerifyResult",
    "build",
    "check",
    "copy_example",
    "emit_ir",
    "examples",
    "run",
    "verify",
]
