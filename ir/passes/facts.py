"""What is known of the numbers at one point in a clause: each is a sum of unknowns, and each unknown has bounds."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple, Self

# An unknown stands for one value, whatever is assigned later. A name is what that had when the clause began.
Unknown = str | int

_MOST_REMEMBERED = 32  # Sums that are known not to be negative.


class Interval(NamedTuple):
    low: int
    high: int

    @classmethod
    def of(cls, values: range) -> Self:
        return cls(values[0], values[-1])

    def hull(self, other: "Interval") -> "Interval":
        return Interval(min(self.low, other.low), max(self.high, other.high))

    def meet(self, other: "Interval") -> "Interval":
        return Interval(max(self.low, other.low), min(self.high, other.high))

    def is_within(self, values: range) -> bool:
        return self.low in values and self.high in values


@dataclass(frozen=True)
class Sum:
    constant: int = 0
    parts: frozenset[tuple[Unknown, int]] = frozenset()  # Each with its factor, which is not 0.

    @classmethod
    def of(cls, unknown: Unknown) -> Self:
        return cls(0, frozenset([(unknown, 1)]))

    def __add__(self, other: "Sum") -> "Sum":
        factors = dict(self.parts)
        for unknown, factor in other.parts:
            factors[unknown] = factors.get(unknown, 0) + factor
        return Sum(self.constant + other.constant, frozenset(each for each in factors.items() if each[1]))

    def __sub__(self, other: "Sum") -> "Sum":
        return self + other.times(-1)

    def times(self, by: int) -> "Sum":
        return Sum(self.constant * by, frozenset((unknown, factor * by) for unknown, factor in self.parts if by))


@dataclass
class Facts:
    values: dict[str, Sum] = field(default_factory=dict)
    bounds: dict[Unknown, Interval] = field(default_factory=dict)
    not_negative: tuple[Sum, ...] = ()
    is_impossible: bool = False  # No run comes here.
    numbers: Iterator[int] = field(default_factory=count)  # Copies share it, so that no two unknowns are confused.

    def copy(self) -> "Facts":
        return Facts(dict(self.values), dict(self.bounds), self.not_negative, self.is_impossible, self.numbers)

    def unknown(self, interval: Interval) -> Sum:
        self.bounds[number := next(self.numbers)] = interval
        return Sum.of(number)

    def interval(self, value: Sum) -> Interval:
        ends = [sorted(factor * end for end in self.bounds[unknown]) for unknown, factor in value.parts]
        return Interval(value.constant + sum(low for low, _ in ends), value.constant + sum(high for _, high in ends))

    def shows_not_negative(self, value: Sum) -> bool:
        return any(self.interval(value - known).low >= 0 for known in (Sum(), *self.not_negative))

    def assume_not_negative(self, value: Sum) -> None:
        """Each unknown must make up for the most that the others can give."""
        spare = self.interval(value).high
        if spare < 0:
            self.is_impossible = True
            return
        for unknown, factor in value.parts:
            low, high = bounds = self.bounds[unknown]
            slack = spare // abs(factor)
            self.bounds[unknown] = bounds.meet(
                Interval(high - slack, high) if factor > 0 else Interval(low, low + slack)
            )
        if len(value.parts) > 1 and value not in self.not_negative:
            self.not_negative = (*self.not_negative, value)[-_MOST_REMEMBERED:]

    def become_either(self, one: "Facts", other: "Facts") -> None:
        """What holds on both ways. It may be one of them itself."""
        if one.is_impossible or other.is_impossible:
            vars(self).update(vars(other if one.is_impossible else one))
            return
        both = Facts(numbers=self.numbers)
        both.bounds = {key: each.hull(other.bounds[key]) for key, each in one.bounds.items() if key in other.bounds}
        both.not_negative = tuple(each for each in one.not_negative if each in other.not_negative)
        for name, value in one.values.items():
            if (rival := other.values.get(name)) is not None:
                is_same = value is rival or value == rival
                both.values[name] = value if is_same else both.unknown(one.interval(value).hull(other.interval(rival)))
        vars(self).update(vars(both))
