"""An explanation for a terminal: each reason under what it explains, with its line in the margin."""

from collections.abc import Iterator
from pathlib import PurePath

from indenture.api import Reason
from indenture.support.text import visible


def show_reasons(root: Reason, file: str) -> str:
    """The lines of `file` need no name, and other files go by their paths from its folder."""
    rows = [(_where(each, file), _words(each, depth)) for depth, each in _below(root, 0)]
    width = max([4, *(len(where) for where, _ in rows)])
    return "\n".join(map(visible, [f"{root.text}.", *(f"{where:>{width}}  {words}" for where, words in rows)]))


def _below(reason: Reason, depth: int) -> Iterator[tuple[int, Reason]]:
    for each in reason.reasons:
        yield depth, each
        yield from _below(each, depth + 1)


def _where(reason: Reason, file: str) -> str:
    if reason.file is None:
        return ""
    if reason.file == file:
        return str(reason.line)
    path, folder = PurePath(reason.file), PurePath(file).parent
    return f"{path.relative_to(folder) if path.is_relative_to(folder) else path}:{reason.line}"


def _words(reason: Reason, depth: int) -> str:
    return f"{'  ' * depth}- {reason.text}" + (f": {reason.clause}" if reason.clause else "")
