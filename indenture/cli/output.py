"""Where words go: results to standard output, diagnostics to standard error, or all of it as one JSON object."""

import json
import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, TextIO

from indenture.api import Diagnostic
from indenture.support.text import visible

from .diagnostics import heading, render

_MOST_DIAGNOSTICS_SHOWN = 50


class Exit(IntEnum):
    DONE = 0
    FAILED = 1
    USAGE = 2
    MISSING = 3
    INTERNAL = 70
    INTERRUPTED = 130


def is_coloured(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def _write(text: str, stream: TextIO) -> None:
    """A character that the terminal's encoding lacks becomes an escape, not an error."""
    encoding = stream.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)


@dataclass(frozen=True)
class Output:
    as_json: bool

    def report(
        self, data: dict[str, Any], diagnostics: Sequence[Diagnostic] = (), text: str | Callable[[], str] = ""
    ) -> None:
        """`text` is the result for people. Whatever it quotes of a user's must have been through `visible`."""
        if self.as_json:
            _write(json.dumps(data), sys.stdout)
            return
        if shown := text if isinstance(text, str) else text():
            _write(shown, sys.stdout)
        errors_first = sorted(diagnostics, key=lambda diagnostic: diagnostic.severity != "error")
        chosen = {id(diagnostic) for diagnostic in errors_first[:_MOST_DIAGNOSTICS_SHOWN]}
        for diagnostic in diagnostics:
            if id(diagnostic) in chosen:
                _write(render(diagnostic, is_coloured(sys.stderr)) + "\n", sys.stderr)
        if len(diagnostics) > len(chosen):
            _write(f"... and {len(diagnostics) - len(chosen):,} more; --json lists them all", sys.stderr)

    def tell(self, line: str) -> None:
        """What is about to be signed is part of the result, unless that would hide it from whoever is asked."""
        is_hidden = not sys.stdout.isatty() and sys.stdin is not None and sys.stdin.isatty()
        _write(line, sys.stderr if self.as_json or is_hidden else sys.stdout)

    def error(self, message: str) -> None:
        """Print an error that has no place in a file, and go on."""
        _write(f"{heading('error', 'error', is_coloured(sys.stderr))}: {visible(message)}", sys.stderr)

    def failure(self, code: str, message: str, exit_code: Exit) -> Exit:
        """Report an error that has no place in a file and ends the command."""
        if self.as_json:
            unplaced = dict.fromkeys(("file", "line", "column", "help", "scenario"))
            diagnostic = {"severity": "error", "code": code, "message": message, **unplaced}
            self.report({"error": message, "diagnostics": [diagnostic]})
        else:
            self.error(message)
        return exit_code
