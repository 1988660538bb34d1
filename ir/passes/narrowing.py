"""Gives each variable the fewest bytes that hold its values, so that more of them share a slot."""

from dataclasses import replace

from .. import nodes as ir
from ..values import Type, signed_range
from ..walk import walk_contract
from .facts import Interval
from .ranges import analyse

_SIZES = {Type.NUMBER: 16, Type.INTEGER: 16, Type.TIME: 8}


def narrow_variables(contract: ir.Contract) -> ir.Contract:
    firsts = {
        each.name: int(each.initial.value)
        for each in contract.variables
        if each.type in _SIZES and isinstance(each.initial, ir.Constant) and not each.is_fixed
    }
    if not firsts:
        return contract
    taken = {name: Interval(first, first) for name, first in firsts.items()}
    # A constant must fit even where no run assigns it, or solc would refuse it.
    constants = [
        (node.variable, Interval(int(node.value.value), int(node.value.value)))
        for node in walk_contract(contract)
        if isinstance(node, ir.Assign) and node.variable in taken and isinstance(node.value, ir.Constant)
    ]
    for name, interval in (*analyse(contract).assigned.items(), *constants):
        if name in taken:
            taken[name] = taken[name].hull(interval)
    return replace(contract, variables=tuple(_narrowed(each, taken.get(each.name)) for each in contract.variables))


def _narrowed(variable: ir.Variable, taken: Interval | None) -> ir.Variable:
    if taken is None or not isinstance(variable.type, Type):
        return variable
    sizes = (size for size in range(1, _SIZES[variable.type]) if taken.is_within(signed_range(size)))
    return replace(variable, size=next(sizes, None))
