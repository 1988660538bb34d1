"""What stops the reading of one declaration, and the stated limits."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from ...ir.diagnostics import Diagnostic
from ...ir.source import Source, Span

MAX_BRACKETS = 200  # Of constructs within one another.
MAX_DEPTH = 50_000  # Of operators in a chain, of definitions that wait on others, and of calls that wait for a result.

_FRAMES_A_LEVEL = 12
_lock = threading.Lock()
_earlier_limits: list[int] = []


class Mistake(Exception):
    def __init__(
        self, code: str, message: str, span: Span, help: str | None = None, related: tuple[Span, str] | None = None
    ) -> None:
        self.code, self.message, self.span, self.help, self.related = code, message, span, help, related

    def found_in(self, source: Source) -> Diagnostic:
        return Diagnostic("error", self.code, self.message, source, self.span, self.help, self.related)


@contextmanager
def room_to_recurse() -> Iterator[None]:
    """The limits above, and not Python's, decide what is too deep.

    A call from Python to Python takes no C stack. So code that recurses uses loops and list comprehensions, and never
    a generator, `map` or `any`.
    """
    with _lock:
        _earlier_limits.append(sys.getrecursionlimit())
        sys.setrecursionlimit(max(_earlier_limits[-1], MAX_DEPTH * _FRAMES_A_LEVEL))
    try:
        yield
    finally:
        with _lock:
            sys.setrecursionlimit(_earlier_limits.pop())
