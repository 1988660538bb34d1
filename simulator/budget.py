"""A bound on the simulator's work, for IR that comes from a file and may never end. It is no part of the meaning."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from indenture.ir import nodes as ir
from indenture.ir.walk import children, walk


class OutOfSteps(Exception):
    """The simulator gave up. This is no refusal: it says nothing of what the contract does."""


class Budget:
    """Counts steps. A step is a block, a statement, a node of an expression, or a row that is copied."""

    def __init__(self, steps: int) -> None:
        self._left = steps
        self._costs: dict[int, tuple[ir.Statement, int]] = {}  # By identity. Holding the node keeps that unique.

    def spend(self, steps: int) -> None:
        self._left -= steps
        if self._left < 0:
            raise OutOfSteps

    def spend_on(self, block: Iterable[ir.Statement]) -> None:
        """Pay for statements and their own expressions. A block inside one is paid for each time that it runs."""
        self.spend(1 + sum(map(self._cost, block)))

    def _cost(self, node: ir.Statement) -> int:
        if id(node) not in self._costs:
            expressions = [child for child in children(node) if not isinstance(child, ir.Statement)]
            self._costs[id(node)] = node, 1 + sum(1 for _ in walk(expressions))
        return self._costs[id(node)][1]


BUDGET: ContextVar[Budget | None] = ContextVar("budget", default=None)


@contextmanager
def at_most(steps: int) -> Iterator[None]:
    """Have all the simulation inside the `with` share so many steps, and raise OutOfSteps past them."""
    token = BUDGET.set(Budget(steps))
    try:
        yield
    finally:
        BUDGET.reset(token)
