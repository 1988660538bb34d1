"""`explain`: the answer to a query, with the clauses that decide it."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from indenture.frontend.interface.commands import Console, InputFile
from indenture.support.diagnostics import Diagnostic
from indenture.support.text import visible

if TYPE_CHECKING:
    from ..explaining.asking import Answer
    from ..explaining.tree import Node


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


def run_explain(console: Console, file: InputFile, expression: str, line: int | None) -> bool:
    result = explain_query(file, expression, line)
    console.report(result.to_json(), result.diagnostics, lambda: show_reasons(result.reason, file.path or ""))
    return True


def explain_query(file: InputFile, expression: str, line: int | None) -> Explanation:
    """Answer a query at the end of the file, or before a line. Raises SourceError or UsageError."""
    from ..explaining.asking import ask
    from .loading import load_to_explain

    eflint, resolver = load_to_explain(file)
    return explanation_of(ask(eflint, resolver, expression, line))


def explanation_of(answer: "Answer") -> Explanation:
    from ..explaining.asking import QUESTION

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


def show_reasons(root: Reason, file: str) -> str:
    """Write each reason under what it explains, with its line in the margin."""
    rows = []
    for depth, reason in _descendants(root, 0):
        clause = f": {reason.clause}" if reason.clause else ""
        rows.append((_location(reason, PurePath(file)), f"{'  ' * depth}- {reason.text}{clause}"))
    width = max([4, *(len(location) for location, _ in rows)])
    lines = [f"{root.text}.", *(f"{location:>{width}}  {words}" for location, words in rows)]
    return "\n".join(map(visible, lines))


def _descendants(reason: Reason, depth: int) -> Iterator[tuple[int, Reason]]:
    for each in reason.reasons:
        yield depth, each
        yield from _descendants(each, depth + 1)


def _location(reason: Reason, file: PurePath) -> str:
    """Give a line of `file` by its number alone, and a line of another file with its path from `file`'s folder."""
    if reason.file is None:
        return ""
    path = PurePath(reason.file)
    if path == file:
        return str(reason.line)
    if path.is_relative_to(file.parent):
        path = path.relative_to(file.parent)
    return f"{path}:{reason.line}"
