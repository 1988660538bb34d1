"""Where a contract's comparisons tip over. Guards are solved for their boundaries, not guessed at."""

from collections.abc import Callable, Iterator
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


def boundaries(nodes: Iterator[Node]) -> list[Boundary]:
    """Of each comparison; of each move, against nothing and against all that there is; and of each deadline."""
    pairs: list[tuple[ir.Expr, ir.Expr]] = []
    for node in nodes:
        if isinstance(node, ir.Compare) and node.left.type in (Type.NUMBER, Type.TIME):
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
        if isinstance(node, ir.Read | ir.Amount | ir.Now):
            yield node.name if isinstance(node, ir.Read) else node.asset if isinstance(node, ir.Amount) else NOW


def root(boundary: Boundary, draft: Draft, setting: Callable[[int], None], near: int, scale: int = ONE) -> int | None:
    """The value of one unknown at which the sides meet, by secants: exact if they are linear in it."""

    def gap(value: int) -> int:
        setting(value)
        return integer(boundary.left, draft) - integer(boundary.right, draft)

    earlier, guess = near, near + scale
    try:
        earlier_gap = gap(earlier)
        for _ in range(6):
            if (current := gap(guess)) == 0:
                return guess
            if current == earlier_gap:
                return guess if abs(guess - earlier) < 3 else None
            earlier, earlier_gap, guess = guess, current, guess - current * (guess - earlier) // (current - earlier_gap)
    except (Refused, KeyError):  # It fails there, or reads a local that the clause has yet to set.
        return None
    return guess
