"""A limit on work that counts operations and never seconds, so that no verdict depends on the machine."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress


class GiveUp(Exception):
    """The work has passed its limit, or has met something that it cannot reason about."""


class Budget:
    """A unit is roughly ten microseconds."""

    def __init__(self, units: int) -> None:
        self.left, self._floor = units, 0

    def spend(self, units: int) -> None:
        self.left -= units
        if self.left < self._floor:
            raise GiveUp

    @contextmanager
    def at_most(self, units: int) -> Iterator[None]:
        """The block ends early, and quietly, if it gives up."""
        outer, self._floor = self._floor, max(self._floor, self.left - units)
        try:
            with suppress(GiveUp):
                yield
        finally:
            self._floor = outer
