"""Room for the recursion that a deep text needs."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_MOST_FRAMES = 600_000
_lock = threading.Lock()
_earlier_limits: list[int] = []


@contextmanager
def raised_recursion_limit() -> Iterator[None]:
    """A language's stated limits, and not Python's, decide what is too deep.

    A call from Python to Python takes no C stack. So code that recurses uses loops and list comprehensions, and never
    a generator, `map` or `any`.
    """
    with _lock:
        _earlier_limits.append(sys.getrecursionlimit())
        sys.setrecursionlimit(max(_earlier_limits[-1], _MOST_FRAMES))
    try:
        yield
    finally:
        with _lock:
            sys.setrecursionlimit(_earlier_limits.pop())
