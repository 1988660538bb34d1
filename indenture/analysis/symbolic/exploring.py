"""Two ways through a contract's situations: a cover, which includes every run, and a search of exact ones."""

import heapq
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from enum import IntEnum
from functools import cached_property
from itertools import count, pairwise

from .generalising import Generaliser, Outline, Shape
from .situations import Situation, Watcher
from .steps import Machine, Rules

_OUTLINES_OF_ONE_SHAPE = 4
_LONGEST_RUN = 80


class Precision(IntEnum):
    """When a situation is generalised. The later, the more can be proved, and the more it can cost."""

    WITHOUT_DEADLINES = 0  # At every step, and with every timer loose.
    AT_EVERY_STEP = 1
    WHEN_A_STATE_RETURNS = 2
    WHEN_A_CLAUSE_REPEATS = 3


class Cover:
    def __init__(
        self, machine: Machine, root: Situation, precision: Precision, rules: Rules, watcher: Watcher | None = None
    ) -> None:
        self.machine, self.root, self.precision, self.rules, self.watcher = machine, root, precision, rules, watcher
        self._seen: dict[Shape, list[Outline]] = {}

    @cached_property
    def _generaliser(self) -> Generaliser:
        return Generaliser(self.machine, self.root)

    def situations(self) -> Iterator[Situation]:
        """Once this has ended, every configuration that can be reached is in one of them, or in a wait after one."""
        waiting = deque([(self.root, frozenset[object]([self.root.state]))])
        while waiting:
            situation, passed = waiting.popleft()
            yield situation
            for after in self.machine.successors(situation, self.rules, self.watcher):
                mark = after.turns[-1].clause if self.precision is Precision.WHEN_A_CLAUSE_REPEATS else after.state
                if self.precision > Precision.AT_EVERY_STEP and mark not in passed:
                    waiting.append((after, passed | {mark}))
                elif (general := self._generalised(after)) is not None:
                    waiting.append((general, passed))

    def _generalised(self, situation: Situation) -> Situation | None:
        """None if it adds nothing. Past a few of one shape, it is joined with the nearest, so facts only dwindle."""
        if self.precision is Precision.WITHOUT_DEADLINES:
            timers = (
                each
                for each in self.machine.contract.timers_by_number
                if self.machine.can_return_to(each, situation.state)
            )
            situation = replace(situation, timers=(), loose=frozenset(timers))
        outline = self._generaliser.outline(situation)
        seen = self._seen.setdefault(outline.shape, [])
        if any(each.kept <= outline.kept for each in seen):
            return None
        if len(seen) >= (_OUTLINES_OF_ONE_SHAPE if self.precision > Precision.AT_EVERY_STEP else 1):
            outline = replace(outline, kept=max((each.kept & outline.kept for each in seen), key=len))
        seen[:] = [*(each for each in seen if not outline.kept <= each.kept), outline]
        return self._generaliser.situation(outline)


def search(
    machine: Machine,
    roots: Sequence[Situation],
    rules: Rules,
    cost: Callable[[Situation], float | None],
    watcher: Watcher | None = None,
) -> Iterator[Situation]:
    """The cheapest first. One whose cost is None is not worth following."""
    order = count()
    waiting = [(0.0, next(order), root) for root in roots]
    while waiting:
        situation = heapq.heappop(waiting)[2]
        yield situation
        for after in machine.successors(situation, rules, watcher) if len(situation.turns) < _LONGEST_RUN else ():
            if (price := cost(after)) is not None:
                heapq.heappush(waiting, (price, next(order), after))


def _length(situation: Situation) -> float:
    return len(situation.turns)


def _variety(situation: Situation) -> float:
    """Going round one cycle again is cheap, so that a count of instalments can be reached among other clauses."""
    clauses = [turn.clause for turn in situation.turns]
    return len(set(pairwise(clauses))) + len(clauses) / 6


ORDERS = (_length, _variety)
