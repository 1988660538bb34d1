"""All that an audit is made from."""

from dataclasses import dataclass
from typing import Any

from indenture.analysis.analysing import Analysis
from indenture.frontend.interface.language import Language
from indenture.frontend.interface.module import Module
from indenture.support.diagnostics import Diagnostic
from indenture.verify.comparison import Subject


@dataclass(frozen=True, kw_only=True)
class Evidence:
    language: Language
    module: Module
    subject: Subject
    imports: dict[str, str]  # The text of each file that the source imports, by name.
    options: dict[str, str]
    deal: dict[str, Any] | None
    analysis: Analysis | None
    diagnostics: tuple[Diagnostic, ...]
    verification: dict[str, Any]  # As `verify --json` has it, without what varies from one run to the next.
    maker: dict[str, Any]  # The versions of Indenture and of its tools.
