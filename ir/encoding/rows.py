"""Checking that untrusted JSON data has the rows of the stored form, and is within its limits."""

import re
from dataclasses import dataclass
from typing import Any

from indenture.support.diagnostics import UsageError

from .schema import ENUM, KINDS, TYPES, VERSION, ListOf, Node, Nullable, OneOf, Scalar, Shape

# A row counts once for each use, since a few rows that name one another twice stand for a vast tree.
# All three limits are far above what fits on a chain.
MAX_NODES = 50_000
MAX_CHARACTERS = 2**26
MAX_DEPTH = 250

_INTEGER = re.compile(r"-?[0-9]{1,40}")
_SPAN = re.compile(r"([0-9]{1,9}):([0-9]{1,9})-([0-9]{1,9}):([0-9]{1,9})")
_SURROGATE = re.compile("[\ud800-\udfff]")


class EncodingError(UsageError):
    """Stored IR is damaged, too large, or of a later version."""

    def __init__(self, why: str) -> None:
        super().__init__(f"the stored IR cannot be read: {why}")


def span_numbers(field: str) -> list[int]:
    """Split a span into its line, column, end line and end column."""
    return [int(number) for number in re.split("[:-]", field)]


def checked_rows(data: object, line_count: int) -> list[list[Any]]:
    """Return the rows, once each fits the schema and its spans fit a source of so many lines. Raises EncodingError."""
    if not isinstance(data, dict) or type(data.get("version")) is not int or data["version"] < 1:
        raise EncodingError("it has no version")
    if data["version"] > VERSION:
        raise EncodingError(f"its version is above {VERSION}, so it needs a later release of Indenture")
    rows = data.get("nodes")
    if not isinstance(rows, list) or not rows:
        raise EncodingError("it has no list of nodes")
    if len(rows) > MAX_NODES:
        raise EncodingError(f"it has more than {MAX_NODES:,} nodes")
    checker = _RowChecker(line_count)
    for row in rows:
        checker.check_row(row)
    if rows[-1][0] != "contract":
        raise EncodingError("its last node is not a contract")
    return rows


@dataclass
class _Tree:
    """The category and the size of the tree that a row stands for."""

    category: str
    nodes: int = 1
    characters: int = 0
    depth: int = 1

    def require_within_limits(self) -> None:
        if self.nodes > MAX_NODES:
            raise EncodingError(f"it has more than {MAX_NODES:,} nodes")
        if self.characters > MAX_CHARACTERS:
            raise EncodingError(f"it has more than {MAX_CHARACTERS:,} characters")
        if self.depth > MAX_DEPTH:
            raise EncodingError(f"it is nested more than {MAX_DEPTH} deep")


class _RowChecker:
    def __init__(self, line_count: int) -> None:
        self._line_count = line_count
        self._trees: list[_Tree] = []

    def check_row(self, row: object) -> None:
        index = len(self._trees)
        if not isinstance(row, list) or not row or not isinstance(row[0], str) or row[0] not in KINDS:
            raise EncodingError(f"node {index} is of no known kind")
        kind = KINDS[row[0]]
        if len(row) != 1 + len(kind.fields):
            raise EncodingError(f"node {index} ({kind.name}) has the wrong number of fields")
        tree = _Tree(kind.category)
        for position, shape in enumerate(kind.fields.values(), start=1):
            if not self._fits(row[position], shape, tree):
                raise EncodingError(f"field {position} of node {index} ({kind.name}) is malformed")
        tree.require_within_limits()
        self._trees.append(tree)

    def _fits(self, field: object, shape: Shape, tree: _Tree) -> bool:
        """Say whether a field has its shape, and add its size to the tree's."""
        match shape:
            case Node():
                return self._fits_node(field, shape, tree)
            case ListOf():
                return isinstance(field, list) and all(self._fits(item, shape.item, tree) for item in field)
            case Nullable():
                return field is None or self._fits(field, shape.inner, tree)
            case OneOf():
                return isinstance(field, str) and field in shape.words
            case Scalar.TYPE:
                return field in TYPES if isinstance(field, str) else self._fits_node(field, ENUM, tree)
        if isinstance(field, str):
            tree.characters += 1 + len(field)
        return self._fits_scalar(field, shape)

    def _fits_node(self, field: object, shape: Node, tree: _Tree) -> bool:
        if type(field) is not int or not 0 <= field < len(self._trees):
            return False
        part = self._trees[field]
        tree.nodes += part.nodes
        tree.characters += part.characters
        tree.depth = max(tree.depth, 1 + part.depth)
        tree.require_within_limits()
        return part.category == shape.category

    def _fits_scalar(self, field: object, shape: Scalar) -> bool:
        match shape, field:
            case Scalar.FLAG | Scalar.VALUE, bool():
                return True
            case Scalar.TEXT | Scalar.VALUE, str(text):
                return _SURROGATE.search(text) is None
            case (Scalar.INTEGER, str(digits)) | (Scalar.VALUE, [str(digits)]):
                return _INTEGER.fullmatch(digits) is not None
            case Scalar.COUNT, int(count):
                return not isinstance(count, bool) and 0 <= count <= 2**53
            case Scalar.SPAN, str(span) if _SPAN.fullmatch(span):
                line, _, end_line, _ = span_numbers(span)
                return 1 <= line <= end_line <= self._line_count
        return False
