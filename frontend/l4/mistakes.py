"""What stops the reading of one declaration, and the stated limits."""

from indenture.support.diagnostics import Diagnostic
from indenture.support.source import Source, Span

MAX_BRACKETS = 200  # Of constructs within one another.
MAX_DEPTH = 50_000  # Of operators in a chain, of definitions that wait on others, and of calls that wait for a result.


class Mistake(Exception):
    def __init__(
        self, code: str, message: str, span: Span, help: str | None = None, related: tuple[Span, str] | None = None
    ) -> None:
        self.code, self.message, self.span, self.help, self.related = code, message, span, help, related

    def found_in(self, source: Source) -> Diagnostic:
        return Diagnostic("error", self.code, self.message, source, self.span, self.help, self.related)
