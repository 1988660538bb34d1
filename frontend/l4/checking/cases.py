"""Whether a `CONSIDER` lacks a case or repeats one, by Maranget's test of whether a pattern is of any use."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from indenture.support.diagnostics import Diagnostic

from ..terms import Bind, Build, Consider, Constant, Pattern
from ..text.lexer import spelt
from ..types import Constructor

_MOST_ROWS_VISITED = 200_000


@dataclass(frozen=True)
class _Case:
    head: object  # A constructor, a literal, or something that equals nothing else.
    parts: tuple["_Case | None", ...] = ()


Row = tuple[_Case | None, ...]  # None matches anything.


class _TooIntricate(Exception):
    pass


def case_warnings(consider: Consider, wants_every_case: bool) -> Iterator[Diagnostic]:
    """It also notes whether there is every case."""
    search, rows = _Search(), list[Row]()
    with suppress(_TooIntricate):
        for pattern, _ in consider.arms:
            if search.escaping(rows, (_case_of(pattern),)) is None:
                message, help = "earlier cases cover this one, so it is never taken", "remove it, or move it up"
                yield Diagnostic("warning", "repeated-case", message, consider.source, pattern.span, help)
            rows.append((_case_of(pattern),))
        missed = search.escaping(rows, (None,))
        consider.has_every_case = missed is None
        if missed and wants_every_case:
            message = f"this `CONSIDER` has no case for {'other values' if missed[0] == '_' else missed[0]}"
            help = "add one, or `OTHERWISE`; such a value is an error when it is met"
            yield Diagnostic("warning", "missing-case", message, consider.source, consider.span, help)


def _case_of(pattern: Pattern) -> _Case | None:
    if isinstance(pattern, Bind):
        return None
    if isinstance(pattern, Build):
        return _Case(pattern.constructor.target, tuple(map(_case_of, pattern.parts)))
    return _Case(pattern.value.value if isinstance(pattern.value, Constant) else object())


class _Search:
    def __init__(self) -> None:
        self._visited = 0

    def escaping(self, rows: list[Row], wanted: Row) -> list[str] | None:
        """Values that fit `wanted` and none of the rows, in words; None if there are none."""
        self._visited += len(rows) + len(wanted)
        if self._visited > _MOST_ROWS_VISITED:
            raise _TooIntricate
        if not rows or not wanted:
            return None if rows else ["_"] * len(wanted)
        if wanted[0] is not None:
            return self._as(wanted[0], rows, wanted)
        heads = {row[0].head for row in rows if row[0] is not None}
        every = _all_like(next(iter(heads), None))
        if absent := [case for case in every if case.head not in heads] or not every:
            rest = self.escaping([row[1:] for row in rows if row[0] is None], wanted[1:])
            first = "_" if absent is True else _written(absent[0].head, ["_"] * len(absent[0].parts))
            return None if rest is None else [first, *rest]
        for case in every:
            if (found := self._as(case, rows, wanted)) is not None:
                return found
        return None

    def _as(self, case: _Case, rows: list[Row], wanted: Row) -> list[str] | None:
        count = len(case.parts)
        opened = [
            (*(row[0].parts if row[0] else (None,) * count), *row[1:])
            for row in rows
            if row[0] is None or row[0].head == case.head
        ]
        found = self.escaping(opened, (*case.parts, *wanted[1:]))
        return None if found is None else [_written(case.head, found[:count]), *found[count:]]


def _all_like(head: object) -> list[_Case]:
    """Empty if the type has no end of values."""
    if isinstance(head, Constructor):
        return [_Case(each, (None,) * len(each.fields)) for each in head.of.constructors]
    return [_Case(True), _Case(False)] if isinstance(head, bool) else []


def _written(head: object, parts: list[str]) -> str:
    if not isinstance(head, Constructor):
        return str(head).upper() if isinstance(head, bool) else "_"
    words = " FOLLOWED BY ".join(parts) if head.name == "_FOLLOWED BY" else " ".join([spelt(head.name), *parts])
    return f"({words})" if parts else words
