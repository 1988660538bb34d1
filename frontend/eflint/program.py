"""What an eFLINT file gives the rest of Indenture."""

from collections.abc import Mapping
from dataclasses import dataclass

from ...ir.diagnostics import Diagnostic
from ...ir.source import Source
from ..language import Narration
from ..neighbours import Neighbours
from .file import EflintFile
from .narrating import narrate


@dataclass(frozen=True)
class EflintProgram:
    file: EflintFile
    language: str = "eflint"
    always_lowers: bool = False

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return self.file.warnings

    def narrate(self, source: Source | None) -> Narration | None:
        return narrate(self.file, self.file.source, self.file.steps)


def compile_source(source: Source, options: Mapping[str, str], neighbours: Neighbours) -> EflintProgram:
    return EflintProgram(EflintFile(source, options, neighbours))
