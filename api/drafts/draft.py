"""A text as an editor has it."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...frontend.decoding import decode
from ...frontend.neighbours import Confined
from ...ir.diagnostics import Diagnostic
from ...ir.source import Source
from ...ir.text import visible
from ..compilation import Compilation

Json = dict[str, Any]


def as_if_saved(name: str, text: str) -> Source:
    """So it has the limits and the meaning that it would have in a file. Raises SourceError."""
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
        neighbours = Confined(None if self.folder is None else Path(self.folder))
        source = as_if_saved(self.name, self.text)
        return Compilation(source, self.language, self.options, imports=neighbours).with_deal(self.deal)

    def placed(self, found: Diagnostic) -> Json:
        """With its whole span, if that is in this text."""
        is_here = found.file == self.name
        related = found.related and f"line {found.related[0].line}: {found.related[1]}"
        words = {"message": found.message, "help": found.help, "related": related, "file": Path(found.file).name}
        shown = {key: each and visible(each) for key, each in words.items()}
        return found.to_json() | shown | {"span": list(found.span) if is_here else None}
