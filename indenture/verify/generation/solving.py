"""Where a contract's comparisons tip over. Guards are solved for their boundaries, not guessed at."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from indenture.ir import nodes as ir
from indenture.ir.values import ONE, Type
from indenture.ir.walk import Node, walk
from indenture.simulator.arithmetic import Refused
from indenture.simulator.expressions import integer
from indenture.simulator.statements import Draft

NOW = "(now)"


@dataclass(frozen=True)
class Boundary:
    """Something changes where the two sides are equal."""

    left: ir.Expr
    right: ir.Expr
    unknowns: frozenset[str]  # The names that it reads.


def boundaries(nodes: Iterable[Node]) -> list[Boundary]:
    """List the boundaries of each comparison, deadline and divisor, and of each move: at nothing and at everything."""
    pairs: list[tuple[ir.Expr, ir.Expr]] = []
    for node in nodes:
        if isinstance(node, ir.Compare) and node.left.type in (Type.NUMBER, Type.TIME, Type.INTEGER):
            pairs.append((node.left, node.right))
        elif isinstance(node, ir.Move) and node.amount is not None:
            pairs += [
                (node.amount, ir.Amount(node.source, node.span)),
                (node.amount, ir.Constant(0, Type.NUMBER, node.span)),
            ]
        elif isinstance(node, ir.Schedule):
            pairs.append((node.deadline, ir.Now(node.span)))
        elif isinstance(node, ir.Arithmetic) and node.operator == "/":
            pairs.append((node.right, ir.Constant(0, Type.NUMBER, node.span)))
    return [Boundary(left, right, frozenset(_names(left, right))) for left, right in pairs]


def _names(*sides: ir.Expr) -> Iterator[str]:
    for node in walk(sides):
        if isinstance(node, ir.Read):
            yield node.name
        elif isinstance(node, ir.Amount):
            yield node.asset
        elif isinstance(node, ir.Now):
            yield NOW


def root(boundary: Boundary, draft: Draft, setting: Callable[[int], None], near: int, scale: int = ONE) -> int | None:
    """Find the value of one unknown at which the sides meet, by the secant method. It is exact if they are linear."""

    def gap(value: int) -> int:
        setting(value)
        return integer(boundary.left, draft) - integer(boundary.right, draft)

    earlier = near
    guess = near + scale
    try:
        earlier_gap = gap(earlier)
        for _ in range(6):
            if (current := gap(guess)) == 0:
                return guess
            if current == earlier_gap:
                return guess if abs(guess - earlier) < 3 else None
            correction = current * (guess - earlier) // (current - earlier_gap)
            earlier = guess
            earlier_gap = current
            guess -= correction
    except (Refused, KeyError):  # It fails there, or reads a local that the clause has yet to set.
        return None
    return guess
