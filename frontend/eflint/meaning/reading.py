"""What a compiled clause may read of a state. `Knowledge` and `Extent` provide it."""

from collections.abc import Callable, Collection, Mapping
from typing import Protocol

from ..mistakes import Place
from ..specification import Specification
from ..terms import Value
from ..types import Type
from .limits import Meter
from .relations import Relation


class ReadableExtent(Protocol):
    type: Type
    version: int

    def true(self) -> Relation: ...

    def range(self, place: Place) -> Collection[Value]: ...

    def is_in_range(self, instance: Value) -> bool: ...

    def test_for(self, word: str) -> Callable[[Value], bool]: ...

    def meets_constraint(self, instance: Value) -> bool: ...


class ReadableState(Protocol):
    specification: Specification
    meter: Meter

    @property
    def extents(self) -> Mapping[str, ReadableExtent]: ...
