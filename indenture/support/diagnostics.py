"""What Indenture has to say about a user's file, and the errors that stop a command."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

from .source import Source, Span


@dataclass(frozen=True)
class Diagnostic:
    severity: Literal["error", "warning"]
    code: str
    message: str
    source: Source = field(repr=False)
    span: Span
    help: str | None = None
    # The other side of a conflict, such as an earlier declaration, with a few words about it.
    related: tuple[Span, str] | None = None
    scenario: str | None = None  # Steps that show it, which the simulator has replayed.

    @property
    def file(self) -> str:
        return self.source.name

    @property
    def line(self) -> int:
        return self.span.line

    @property
    def column(self) -> int:
        return self.span.column

    def to_json(self) -> dict[str, Any]:
        keys = ("severity", "code", "message", "file", "line", "column", "help", "scenario")
        return {key: getattr(self, key) for key in keys}


class Diagnostics:
    """Gathers the diagnostics of one file, so that independent mistakes are reported in one run."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.found: list[Diagnostic] = []

    def error(
        self, code: str, message: str, span: Span, help: str | None = None, related: tuple[Span, str] | None = None
    ) -> None:
        self.found.append(Diagnostic("error", code, message, self.source, span, help, related))

    def warning(
        self, code: str, message: str, span: Span, help: str | None = None, related: tuple[Span, str] | None = None
    ) -> None:
        self.found.append(Diagnostic("warning", code, message, self.source, span, help, related))

    def stop_on_errors(self) -> None:
        if any(diagnostic.severity == "error" for diagnostic in self.found):
            raise SourceError(in_order(self.found))


def in_order(diagnostics: Iterable[Diagnostic]) -> tuple[Diagnostic, ...]:
    return tuple(sorted(diagnostics, key=lambda diagnostic: (diagnostic.line, diagnostic.column)))


class IndentureError(Exception):
    """The base of every error that Indenture raises on purpose."""


class SourceError(IndentureError):
    """A contract or scenario has errors. `diagnostics` has them all, with its warnings."""

    def __init__(self, diagnostics: tuple[Diagnostic, ...]) -> None:
        super().__init__(diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        errors = [found for found in self.diagnostics if found.severity == "error"]
        return "\n".join(f"{found.file}:{found.line}:{found.column}: {found.message}" for found in errors)


class UsageError(IndentureError):
    """A wrong argument or option, or a file that cannot be read or written."""


class MissingToolError(IndentureError):
    """Something outside Indenture is missing or does not work, such as the Solidity compiler."""


class ChainError(MissingToolError):
    """A node cannot be reached or is the wrong one, funds are short, or a transaction has not been mined in time."""


class InternalError(IndentureError):
    """A fault in Indenture itself, never in the user's text."""


def fatal(
    source: Source,
    code: str,
    message: str,
    span: Span,
    help: str | None = None,
    related: tuple[Span, str] | None = None,
) -> SourceError:
    """An error after which nothing more can be said about the file."""
    return SourceError((Diagnostic("error", code, message, source, span, help, related),))
