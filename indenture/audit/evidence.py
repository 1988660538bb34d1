"""All that an audit is made from."""

from dataclasses import dataclass
from typing import Any

from indenture.analysis.analysing import Analysis
from indenture.codegen import Solidity
from indenture.frontend.interface.audit import AuditView
from indenture.frontend.interface.language import Language
from indenture.ir import nodes as ir
from indenture.support.diagnostics import Diagnostic
from indenture.verify.comparison import Subject
from indenture.verify.verification import VerifyResult


@dataclass(frozen=True, kw_only=True)
class Evidence:
    language: Language
    view: AuditView
    subject: Subject
    imports: dict[str, str]  # The text of each file that the source imports, by name.
    options: dict[str, str]
    deal: dict[str, Any] | None  # Its tables, as a deal file would have them.
    analysis: Analysis | None
    diagnostics: tuple[Diagnostic, ...]
    runs_planned: int
    verified: VerifyResult
    maker: dict[str, Any]  # The versions of Indenture and of its tools.

    @property
    def contract(self) -> ir.Contract:
        return self.subject.contract

    @property
    def solidity(self) -> Solidity:
        return self.subject.artifact.solidity

    @property
    def verification(self) -> dict[str, Any]:
        """The result as `verify --json` has it, without the time taken or the deal's warnings."""
        result = self.verified.to_json()
        del result["seconds"]
        del result["diagnostics"]
        return result | {"runs_planned": self.runs_planned}
