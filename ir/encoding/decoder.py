"""Reading a contract from the stored form, which the other party may have written."""

from typing import Any

from indenture.support.source import Source, Span
from indenture.support.text import shortened, visible

from .. import nodes as ir
from ..linearity import check_linearity
from ..validate import validate
from ..values import DECIMALS, EnumType
from ..walk import walk_contract
from .rows import EncodingError, checked_rows, span_numbers
from .schema import KINDS, TYPES, ListOf, Node, Nullable, OneOf, Scalar, Shape

# The validator may go over every node once for each view, enum and loop over rows. This bounds the product.
MAX_VALIDATION_STEPS = 2_000_000


def decode_contract(data: object, source: Source) -> ir.Contract:
    """Rebuild the contract that was lowered from `source`. Raises EncodingError.

    The result has passed the validator and the linear check. That shows neither that it is what the source means, nor
    that its loops end soon.
    """
    rows = checked_rows(data, len(source.lines))
    decoder = _Decoder(rows)
    contract = ir.Contract(**decoder.fields_of(len(rows) - 1), source=source)
    _require_declared(decoder.shared, contract)
    _require_quick_to_validate(contract)
    faults = validate(contract) or check_linearity(contract)
    if faults:
        raise EncodingError(f"it is unsound: {visible(shortened(faults[0].message, 200))}")
    return contract


class _Decoder:
    def __init__(self, rows: list[list[Any]]) -> None:
        self._rows = rows
        self.shared: dict[int, EnumType | ir.Token] = {}

    def fields_of(self, index: int) -> dict[str, Any]:
        name, *fields = self._rows[index]
        values = {}
        for (attribute, shape), field in zip(KINDS[name].fields.items(), fields, strict=True):
            values[attribute] = self._value(field, shape)
        return values

    def _value(self, field: Any, shape: Shape) -> Any:
        if field is None:
            return None
        if isinstance(shape, Nullable):
            shape = shape.inner
        if isinstance(shape, ListOf):
            items = []
            for item in field:
                items.append(self._value(item, shape.item))
            return tuple(items)
        if not (isinstance(shape, Node) or (shape is Scalar.TYPE and isinstance(field, int))):
            return _plain_value(field, shape)
        if field in self.shared:
            return self.shared[field]
        # Each use of a row gets a node of its own, because the passes and coverage tell nodes apart by identity.
        node = KINDS[self._rows[field][0]].node_class(**self.fields_of(field))
        if isinstance(node, EnumType | ir.Token):
            self.shared[field] = node
        return node


def _plain_value(field: Any, shape: Shape) -> Any:
    match shape:
        case OneOf():
            return shape.words[field]
        case Scalar.TYPE:
            return TYPES[field]
        case Scalar.SPAN:
            return Span(*span_numbers(field))
        case Scalar.INTEGER:
            return int(field)
        case Scalar.VALUE if isinstance(field, list):
            return int(field[0])
    return field


def _require_declared(used: dict[int, EnumType | ir.Token], contract: ir.Contract) -> None:
    """Check the enums and tokens that the validator takes on trust from a front end and a deal."""
    declared = {*contract.enums, *contract.tokens}
    for index, each in used.items():
        if each not in declared:
            raise EncodingError(f"the contract uses node {index} and does not declare it")
        if isinstance(each, ir.Token) and each.decimals > DECIMALS:
            raise EncodingError(f"node {index} (token) has more than {DECIMALS} decimals")


def _require_quick_to_validate(contract: ir.Contract) -> None:
    nodes = list(walk_contract(contract))
    passes = len(contract.views) + len(contract.enums) + sum(isinstance(node, ir.ForRow) for node in nodes)
    if passes * len(nodes) > MAX_VALIDATION_STEPS:
        raise EncodingError("it has too many views, enums and loops for its size")
