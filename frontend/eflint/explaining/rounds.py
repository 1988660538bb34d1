"""A recursive component as it was before one round of its derivation. Premises taken from there make no ring."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from math import inf

from ..meaning.extents import Extent
from ..meaning.relations import Relation
from ..planning import Path
from ..terms import Value

Rounds = dict[Extent, Mapping[Value, int]]  # For each member, the round that found each instance.


class _Before(Mapping[Value, int]):
    """A view, since a copy for each round of a long chain would cost the square of its length."""

    def __init__(self, instances: Collection[Value], rounds: Mapping[Value, int], round_: int) -> None:
        self._instances, self._rounds, self._round = instances, rounds, round_

    def __getitem__(self, instance: Value) -> int:
        if self._rounds.get(instance, inf) >= self._round:
            raise KeyError(instance)
        return self._rounds[instance]

    def __iter__(self) -> Iterator[Value]:
        return (each for each in self._instances if self._rounds.get(each, inf) < self._round)

    def __len__(self) -> int:
        return sum(1 for _ in self)


class _Earlier(Relation):
    def __init__(self, now: Relation, rounds: Mapping[Value, int], round_: int) -> None:
        self._now, self._when = now, (rounds, round_)
        self.items = _Before(now.items, rounds, round_)  # type: ignore[assignment]

    def matching(self, paths: tuple[Path, ...], key: tuple[Value, ...]) -> Collection[Value]:
        return _Before(self._now.matching(paths, key), *self._when)


@dataclass(frozen=True, eq=False)
class Moment:
    rounds: Rounds
    round: int

    @contextmanager
    def revisited(self) -> Iterator[None]:
        now = {extent: extent.true() for extent in self.rounds}
        try:
            for extent, rounds in self.rounds.items():
                extent.known, extent.version = _Earlier(now[extent], rounds, self.round), extent.version + 1
            yield
        finally:
            for extent, relation in now.items():
                extent.known, extent.version = relation, extent.version + 1
