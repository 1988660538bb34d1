"""A text as an editor has it."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from indenture.driver.compilation import Compilation, compile_source
from indenture.driver.settings import Settings
from indenture.frontend.decoding import decode
from indenture.frontend.imports import SandboxedResolver
from indenture.frontend.interface.language import languages
from indenture.support.diagnostics import Diagnostic
from indenture.support.source import Source
from indenture.support.text import visible

Json = dict[str, Any]


def as_if_saved(name: str, text: str) -> Source:
    """Make a source with the limits and the meaning that the text would have in a file. Raises SourceError."""
    return decode(name, text.encode(errors="replace"))


@dataclass(frozen=True)
class Draft:
    name: str
    language: str
    text: str
    options: dict[str, str] = field(default_factory=dict)
    folder: str | None = None  # The only place that it may import from.
    deal: str | None = None

    def compiled(self) -> Compilation:
        """Raises SourceError or UsageError."""
        importable = [ending for each in languages() if each.has_imports for ending in each.extensions]
        resolver = SandboxedResolver(None if self.folder is None else Path(self.folder), importable)
        source = as_if_saved(self.name, self.text)
        return compile_source(source, Settings(self.language, self.options), resolver).with_deal_file(self.deal)

    def diagnostic_as_json(self, found: Diagnostic) -> Json:
        """Give a diagnostic for the page, with its whole span if that is in this text."""
        is_here = found.file == self.name
        related = found.related and f"line {found.related[0].line}: {found.related[1]}"
        words = {"message": found.message, "help": found.help, "related": related, "file": Path(found.file).name}
        shown = {key: each and visible(each) for key, each in words.items()}
        return found.to_json() | shown | {"span": list(found.span) if is_here else None}
