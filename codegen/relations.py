"""Relations, logs and symbols, ready for the templates to lay out."""

from typing import Any

from indenture.ir import nodes as ir
from indenture.ir.values import Type
from indenture.ir.walk import walk_contract
from indenture.support.text import visible

from .escaping import string_literal
from .expressions import is_hashed
from .names import Namespace
from .statements import Context


def write_relations(context: Context) -> dict[str, Any]:
    """Call it after the clauses are written, since it needs to know their helpers."""
    contract, names = context.contract, context.names
    constants = (node for node in walk_contract(contract) if isinstance(node, ir.Constant) and is_hashed(node))
    long_texts = list(dict.fromkeys(string_literal(str(each.value)) for each in constants))
    context.helpers.update(["_keep"] if long_texts else [])
    widths = [len(each.columns) for each in contract.relations]
    columns = (column for relation in contract.relations for column in relation.columns)
    return {
        "relations": [(names.relations[each.name], visible(_described(each))) for each in contract.relations],
        "widths": bytes(widths).hex(),
        "widest": max([2, *widths]),
        "logs": [(names.logs[each.name], _fields(each, context)) for each in contract.logs],
        "long_texts": long_texts,
        "has_symbols": any(each.type is Type.SYMBOL for each in columns) or {"_keep", "_symbol"} & context.helpers,
    }


def _described(relation: ir.Relation) -> str:
    return f"({', '.join(each.name.lstrip('_') for each in relation.columns)}) {relation.note}"


def _fields(log: ir.Log, context: Context) -> str:
    claimed = Namespace().claim_all([each.name.lstrip("_") for each in log.columns])
    types = (context.names.type_of(Type.TEXT if each.type is Type.SYMBOL else each.type) for each in log.columns)
    return ", ".join(f"{type_} {name}" for type_, name in zip(types, claimed, strict=True))
