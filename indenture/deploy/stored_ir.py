"""The IR that a deployment record stores."""

from dataclasses import fields, is_dataclass
from typing import Any

from indenture.ir import nodes as ir
from indenture.ir.encoding import EncodingError, decode_contract, encode_contract
from indenture.support.source import Source

from .records import Record

# These say where a node came from, and never what it does.
_ANNOTATIONS = frozenset({"span", "source", "note", "quotes"})


class UnusableIr(Exception):
    """This release cannot use a record's IR. The message says why."""


def ir_to_store(contract: ir.Contract) -> dict[str, Any] | None:
    """Encode a contract. None if it is past the decoder's limits, since the record could then never be opened."""
    encoded = encode_contract(contract)
    try:
        decoded = decode_contract(encoded, contract.source)
    except EncodingError:
        return None
    return encoded if same_meaning(decoded, contract) else None


def read_stored_ir(record: Record) -> ir.Contract:
    """Decode and validate a record's IR. Raises UnusableIr."""
    if record.encoded_ir is None:
        raise UnusableIr("the stored IR is missing")
    try:
        return decode_contract(record.encoded_ir, Source(record.source.name, record.source.text))
    except EncodingError as failure:
        raise UnusableIr(str(failure)) from None


def same_meaning(one: ir.Contract, other: ir.Contract) -> bool:
    """True if two contracts differ at most in notes and places that the commands on a chain never show."""
    return _same_nodes(one, other) and _places_shown(one) == _places_shown(other)


def _same_nodes(one: object, other: object) -> bool:
    pairs = [(one, other)]
    while pairs:
        left, right = pairs.pop()
        if type(left) is not type(right):
            return False
        if is_dataclass(left):
            names = [each.name for each in fields(left) if each.name not in _ANNOTATIONS]
            pairs += [(getattr(left, name), getattr(right, name)) for name in names]
        elif isinstance(left, tuple) and isinstance(right, tuple) and len(left) == len(right):
            pairs += zip(left, right, strict=True)
        elif left != right:
            return False
    return True


def _places_shown(contract: ir.Contract) -> list[object]:
    """List each clause's line, and the place from which each guard is quoted."""
    lines = [clause.span.line for clause in contract.clauses.values()]
    return [*lines, *(each.guard.span for each in contract.transitions if each.guard is not None)]
