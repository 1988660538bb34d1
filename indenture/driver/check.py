"""`check`."""

from dataclasses import dataclass
from typing import Any

from indenture.support.diagnostics import Diagnostic, SourceError

from .compilation import compile_file
from .settings import Options, PathName, Settings


@dataclass(frozen=True, kw_only=True)
class CheckResult:
    diagnostics: tuple[Diagnostic, ...]
    liquid: bool | None = None  # None: not decided.
    unreachable: tuple[int, ...] = ()  # The lines of clauses that are proved never to run.

    @property
    def valid(self) -> bool:
        return all(diagnostic.severity != "error" for diagnostic in self.diagnostics)

    def to_json(self) -> dict[str, Any]:
        return {
            "valid": self.valid,
            "diagnostics": [diagnostic.to_json() for diagnostic in self.diagnostics],
            "liquid": self.liquid,
            "unreachable": list(self.unreachable),
        }


def check(
    file: PathName,
    *,
    language: str | None = None,
    options: Options | None = None,
    deal: PathName | None = None,
    analysis: bool = True,
) -> CheckResult:
    """Check syntax, names, types and linearity, then analyse. Errors in the source are returned, not raised."""
    try:
        compilation = compile_file(file, Settings.of(language, options)).with_deal_file(deal)
        diagnostics = compilation.warnings(analysis)
    except SourceError as failure:
        return CheckResult(diagnostics=failure.diagnostics)
    if not analysis or (found := compilation.analysis) is None:
        return CheckResult(diagnostics=diagnostics)
    lines = {compilation.contract.clauses[number].span.line for number in found.unreachable}
    return CheckResult(diagnostics=diagnostics, liquid=found.liquid, unreachable=tuple(sorted(lines)))
