"""A set of instances in the order that they came, with the indexes that plans have asked for."""

from collections.abc import Callable, Collection, Iterable
from operator import itemgetter
from typing import Any

from ..planning import Path
from ..terms import Value

Getter = Callable[[Value], Value]


def getter_of(path: Path) -> Getter:
    if len(path) == 1:
        return itemgetter(path[0])

    def deeply(value: Value) -> Value:
        for index in path:
            value = value[index]
        return value

    return deeply


class Relation:
    def __init__(self, items: Iterable[tuple[Value, Any]] = ()) -> None:
        self.items: dict[Value, Any] = dict(items)  # With how each came to be here.
        self._indexes: dict[tuple[Path, ...], tuple[list[Getter], dict[Value, dict[Value, None]]]] = {}

    def add(self, instance: Value, origin: Any = None) -> None:
        self.items[instance] = origin
        for getters, index in self._indexes.values():
            index.setdefault(tuple([get(instance) for get in getters]), {})[instance] = None

    def discard(self, instance: Value) -> None:
        if instance in self.items:
            del self.items[instance]
            for getters, index in self._indexes.values():
                del index[tuple([get(instance) for get in getters])][instance]

    def matching(self, paths: tuple[Path, ...], key: tuple[Value, ...]) -> Collection[Value]:
        if not paths:
            return self.items
        if paths not in self._indexes:
            getters, index = self._indexes[paths] = [getter_of(path) for path in paths], {}
            for instance in self.items:
                index.setdefault(tuple([get(instance) for get in getters]), {})[instance] = None
        return self._indexes[paths][1].get(key, ())
