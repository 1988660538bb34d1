"""Writing a contract in the stored form."""

import json
from typing import Any

from .. import nodes as ir
from .schema import KINDS, TYPES, VERSION, ListOf, Node, Nullable, OneOf, Scalar, Shape

_KINDS_BY_CLASS = {kind.node_class: kind for kind in KINDS.values()}
_TYPE_NAMES = {type_: name for name, type_ in TYPES.items()}


def encode_contract(contract: ir.Contract) -> dict[str, Any]:
    """Give the contract as JSON data, without its source text or the optimiser's marks."""
    encoder = _Encoder()
    encoder.add_node(contract)
    return {"version": VERSION, "nodes": encoder.rows}


class _Encoder:
    def __init__(self) -> None:
        self.rows: list[list[Any]] = []
        self._indexes: dict[str, int] = {}

    def add_node(self, node: object) -> int:
        """Add the rows of a node and its parts, unless they are there, and return the index of the node's own."""
        kind = _KINDS_BY_CLASS[type(node)]
        row = [kind.name]
        for attribute, shape in kind.fields.items():
            row.append(self._field(getattr(node, attribute), shape))
        key = json.dumps(row)
        if key not in self._indexes:
            self._indexes[key] = len(self.rows)
            self.rows.append(row)
        return self._indexes[key]

    def _field(self, value: Any, shape: Shape) -> Any:
        match shape:
            case Node():
                return self.add_node(value)
            case ListOf():
                items = []
                for item in value:  # A comprehension would take one more stack frame at each level.
                    items.append(self._field(item, shape.item))
                return items
            case Nullable():
                return None if value is None else self._field(value, shape.inner)
            case OneOf():
                return next(word for word, meaning in shape.words.items() if meaning == value)
            case Scalar.TYPE:
                return _TYPE_NAMES.get(value) or self.add_node(value)
            case Scalar.SPAN:
                return f"{value.line}:{value.column}-{value.end_line}:{value.end_column}"
            case Scalar.INTEGER:
                return str(value)
            case Scalar.VALUE if type(value) is int:
                return [str(value)]
        return value
