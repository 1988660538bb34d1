"""The range of a variable that only counts.

Writing to storage costs at least 100 gas, so a chain that gave one contract a billion gas a second would take over
3,000 years to count 2 ** 60 times. The passes take it that none does.
"""

from .. import nodes as ir
from ..values import NUMBER_RANGE, Type
from ..walk import walk_contract
from .facts import Interval

_MOST_COUNTS = 2**60


def counters(contract: ir.Contract) -> dict[str, Interval]:
    """Those that start at a constant, and to which every assignment adds a constant or gives one."""
    moves: dict[str, list[ir.Expr]] = {
        each.name: [each.initial]
        for each in contract.variables
        if each.type in (Type.NUMBER, Type.INTEGER) and isinstance(each.initial, ir.Constant)
    }
    for node in walk_contract(contract):
        if isinstance(node, ir.Assign) and node.variable in moves:
            moves[node.variable].append(node.value)
    ranges = {name: _range(name, values) for name, values in moves.items()}
    return {name: each for name, each in ranges.items() if each is not None and each.is_within(NUMBER_RANGE)}


def _range(name: str, values: list[ir.Expr]) -> Interval | None:
    given, added = [], [0]
    for value in values:
        match value:
            case ir.Constant():
                given.append(int(value.value))
            case ir.Arithmetic(operator="+" | "-", left=ir.Read() as read, right=ir.Constant() as by) if (
                read.name == name
            ):
                added.append(int(by.value) * (1 if value.operator == "+" else -1))
            case _:
                return None
    return Interval(min(given) + _MOST_COUNTS * min(added), max(given) + _MOST_COUNTS * max(added))
