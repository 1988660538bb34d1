"""What stops an evaluation midway: input that is missing, and work past the limit."""

from ..mistakes import BINDINGS_AN_INSTANCE, Mistake, Place
from ..terms import Value
from ..text.quoting import quoted


class MissingInput(Exception):
    """An instance of an open type is unknown; or, with None, the whole of an infinite one is."""

    def __init__(self, type_: str, instance: Value | None) -> None:
        self.type, self.instance = type_, instance


class Meter:
    def __init__(self, limit: int) -> None:
        self.limit = limit
        self.bindings_left = 0
        self.refill()

    def refill(self) -> None:
        self.bindings_left = self.limit * BINDINGS_AN_INSTANCE

    def spend(self, bindings: int, place: Place) -> None:
        self.bindings_left -= bindings
        if self.bindings_left < 0:
            raise self.exceeded(f"tries more than {self.limit * BINDINGS_AN_INSTANCE:,} bindings in one step", place)

    def exceeded(self, what: str, place: Place) -> Mistake:
        help = f"bound it with `When` or a smaller domain, or raise the limit with --option limit={self.limit * 10}"
        return Mistake("limit-exceeded", f"`{quoted(place)}` {what}", place, help)
