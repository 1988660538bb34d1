"""`explain`."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from indenture.driver.compilation import compile_file, compile_source
from indenture.driver.settings import Options, PathName, Settings
from indenture.frontend.imports import ImportResolver
from indenture.frontend.interface.language import language_of
from indenture.support.diagnostics import Diagnostic, UsageError
from indenture.support.source import Source

if TYPE_CHECKING:
    from indenture.frontend.eflint.explaining.asking import Answer
    from indenture.frontend.eflint.explaining.tree import Node
    from indenture.frontend.eflint.file import EflintFile


@dataclass(frozen=True, kw_only=True)
class Reason:
    text: str
    clause: str | None  # The words of the clause or statement that the text speaks of.
    # None for a part of the question itself, a predeclared type, or a note.
    file: str | None
    line: int | None
    column: int | None
    left_out: bool  # It stands for reasons that are past a limit, and its text says which.
    reasons: tuple["Reason", ...]

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"reasons": [each.to_json() for each in self.reasons]}


@dataclass(frozen=True, kw_only=True)
class Explanation:
    answer: bool
    reason: Reason  # The question with its answer, and under that, why.
    diagnostics: tuple[Diagnostic, ...]

    def to_json(self) -> dict[str, Any]:
        diagnostics = [each.to_json() for each in self.diagnostics]
        return {"answer": self.answer, "reason": self.reason.to_json(), "diagnostics": diagnostics}


def explain(
    file: PathName,
    expression: str,
    *,
    line: int | None = None,
    language: str | None = None,
    options: Options | None = None,
) -> Explanation:
    """Answer an eFLINT query, with reasons, at the end of the file or before a line. Raises SourceError."""
    from indenture.frontend.eflint.explaining.asking import ask

    return explanation_of(ask(*read_eflint(file, language, options), expression, line))


def read_eflint(
    file: PathName | None, language: str | None, options: Options | None
) -> "tuple[EflintFile, ImportResolver]":
    """With no file, an empty one in the current folder."""
    from indenture.frontend.eflint.module import EflintModule

    path = Path("empty.eflint" if file is None else file)
    if language_of(path, language).name != "eflint":
        raise UsageError("only eFLINT has explanations and a REPL; to see what another contract does, use `run`")
    settings = Settings.of("eflint", options)
    compilation = compile_source(Source("", ""), settings) if file is None else compile_file(file, settings)
    assert isinstance(compilation.module, EflintModule)
    return compilation.module.file, ImportResolver(Path()) if file is None else compilation.resolver


def explanation_of(answer: "Answer") -> Explanation:
    from indenture.frontend.eflint.explaining.asking import QUESTION

    def reason(node: "Node") -> Reason:
        place = node.place if node.place and node.place.source.name != QUESTION else None
        return Reason(
            text=node.text,
            clause=node.clause,
            file=place.source.name if place else None,
            line=place.span.line if place else None,
            column=place.span.column if place else None,
            left_out=node.is_gap,
            reasons=tuple(map(reason, node.reasons)),
        )

    return Explanation(answer=answer.value, reason=reason(answer.root), diagnostics=answer.warnings)
