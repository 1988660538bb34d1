"""The functions that a contract's clauses share, ready for a template to lay out."""

from dataclasses import dataclass

from indenture.ir import nodes as ir
from indenture.ir.values import Type
from indenture.ir.walk import Node, walk
from indenture.support.text import visible

from .escaping import quotation
from .statements import BodyWriter, Context

# solc warns of a function that could promise more than it does.
_MUTABILITIES = (" pure", " view", "")


@dataclass(frozen=True)
class FunctionCode:
    quotation: list[str]
    note: str
    heading: str
    body: list[str]


def write_functions(context: Context) -> list[FunctionCode]:
    contract = context.contract
    stored = {each.name for each in contract.variables if not (each.is_fixed and isinstance(each.initial, ir.Constant))}
    levels: dict[str, int] = {}
    for function in contract.functions:
        levels[function.name] = max((_level(node, stored, levels) for node in walk(function.body)), default=0)
    return [_write(function, _MUTABILITIES[levels[function.name]], context) for function in contract.functions]


def _level(node: Node, stored: set[str], levels: dict[str, int]) -> int:
    if isinstance(node, ir.Invoke | ir.Run):
        return levels[node.function]
    if isinstance(node, ir.Assign | ir.Store | ir.Transfer | ir.Put | ir.PutAll | ir.Clear | ir.Report):
        return 2
    return int(
        isinstance(node, ir.Lookup | ir.Amount | ir.Now | ir.AgreedAt | ir.SentBy | ir.Has | ir.Size | ir.ForRow)
        or (isinstance(node, ir.Compare) and node.left.type is Type.SYMBOL and node.operator[0] in "<>")
        or (isinstance(node, ir.Constant) and node.type is Type.ACCOUNT)
        or (isinstance(node, ir.Read) and node.name in stored)
    )


def _write(function: ir.Function, mutability: str, context: Context) -> FunctionCode:
    names, writer = context.names, BodyWriter(context, function)
    parameters = [names.declaration(each.type, writer.scope[each.name]) for each in function.parameters]
    symbols: list[str] = []
    if function.is_query:
        parameters, symbols = writer.from_texts(function.parameters, "_symbol")
    result = f" returns ({names.declaration(function.result, '')})" if function.result else ""
    visibility = "public" if function.is_view else "external" if function.is_query else "private"
    return FunctionCode(
        quotation=quotation(context.contract.source, function.span) if function.quotes else [],
        note=visible(function.note),
        heading=f"function {names.functions[function.name]}({', '.join(parameters)}) {visibility}{mutability}{result}",
        body=[
            *symbols,
            *(f"{name}; // Not used here." for name in writer.unused(function)),
            *writer.whole(function.body, function.result),
        ],
    )
