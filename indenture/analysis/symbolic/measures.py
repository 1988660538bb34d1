"""Quantities that a cycle may bring down, such as the instalments that are left."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

from indenture.ir import nodes as ir
from indenture.ir.values import Type
from indenture.ir.walk import summands, walk_contract

from .situations import Situation
from .terms import Term, constant, total

Measure = Callable[[Situation], Term]
Sum = Mapping[str | int, int]  # How many times each variable, holding or constant counts.


def measures_of(contract: ir.Contract) -> list[Measure]:
    """The gaps in the contract's own comparisons, either way round; and what it holds."""
    nodes = list(walk_contract(contract))
    changing = {node.variable for node in nodes if isinstance(node, ir.Assign)}
    stored = {each.name for each in contract.variables} | {each.name for each in contract.holdings}
    sums: list[Sum] = []
    for node in nodes:
        if isinstance(node, ir.Compare) and node.left.type is Type.NUMBER:
            gap = {
                name: sign
                for name, sign in (*_summands(node.right, 1), *_summands(node.left, -1))
                if name in stored or isinstance(name, int)
            }
            gaps = [gap, {name: -sign for name, sign in gap.items()}][:: 1 if node.operator[0] == "<" else -1]
            sums += [each for each in gaps if not changing.isdisjoint(gap) and each not in sums]
    sums.insert(min(1, len(sums)), {each.name: 1 for each in contract.holdings})
    return [partial(_value, each) for each in sums]


def _summands(expr: ir.Expr, sign: int) -> Iterator[tuple[str | int, int]]:
    """Any integer quantity is a sound measure, so what is not a plain sum can be left out."""
    for each, its_sign in summands(expr, sign):
        if isinstance(each, ir.Constant):
            yield int(each.value), its_sign
        elif isinstance(each, ir.Read | ir.Amount):
            yield each.name if isinstance(each, ir.Read) else each.asset, its_sign


def _value(parts: Sum, situation: Situation) -> Term:
    return total(
        (constant(name) if isinstance(name, int) else situation.values[name]).times(sign)
        for name, sign in parts.items()
    )
