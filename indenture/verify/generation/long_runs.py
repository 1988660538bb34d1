"""Finding a run that goes round a loop, such as that of a loan's instalments, to its end.

A random run leaves a loop within a few rounds: a party cancels, or misses a deadline. So this is a depth-first search
on the simulator, which backs out of such ends. A step *advances* if it changes a counter, and those are tried first.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from indenture.ir import nodes as ir
from indenture.ir.steps import Wait
from indenture.ir.values import CLOCK_RANGE
from indenture.simulator.machine import Configuration

from ..coverage import Item
from .context import TakenStep

if TYPE_CHECKING:
    from .generator import Generator

MOST_STEPS = 200
# A run stops after this many advances, unless a longer one reaches something new.
_USUAL_ADVANCES = 40
_MOST_STEPS_BETWEEN_ADVANCES = 8
_MOST_DEAD_ENDS = 24  # In a row, without getting further than before.

# What a step does: call the transition of this number, or wait.
_Choice = int | None
_WAIT = None


@dataclass
class _Node:
    """A step of the path that is being tried."""

    taken: TakenStep
    choice: _Choice
    advances: int  # On the path so far.
    steps_since_advance: int
    late_items: frozenset[Item]  # What the path covers, and no short run has.
    untried: Iterator[tuple[_Choice, TakenStep]]


def find_long_run(generator: "Generator", start: Configuration, short: int) -> list[TakenStep]:
    """Search for a run of more than `short` steps. Return no steps if there is none."""
    if not generator.book.counters and not generator.book.tested_holdings:
        return []
    steps = _Search(generator, short).best_path(start)
    return steps if len(steps) > short else []


class _Search:
    def __init__(self, generator: "Generator", short: int) -> None:
        self._generator = generator
        self._book = generator.book
        self._short = short
        self._seen = set(generator.covered)
        self._seen_early = set(generator.covered)  # By ordinary runs, or within the first steps of a path.
        # One order is kept from round to round, so that a deposit is not undone by a withdrawal.
        choices: list[_Choice] = [_WAIT, *(each.number for each in generator.contract.transitions)]
        generator.random.shuffle(choices)
        self._rank = {choice: rank for rank, choice in enumerate(choices)}

    def best_path(self, start: Configuration) -> list[TakenStep]:
        """Find the path that covers most that short runs do not, and of those the one that advances furthest."""
        first_steps = self._next_steps(start)
        path: list[_Node] = []
        best: list[_Node] = []
        most_advances = 0
        dead_ends = 0
        while dead_ends < _MOST_DEAD_ENDS and len(path) < MOST_STEPS:
            option = next(path[-1].untried if path else first_steps, None)
            if option is None:
                if not path:
                    break
                self._rank[path.pop().choice] = max(self._rank.values()) + 1
                dead_ends += 1
                continue
            node = self._extend(path, start, *option)
            path.append(node)
            if not best or _merit(node) > _merit(best[-1]):
                best = list(path)
            if node.advances > most_advances:
                most_advances = node.advances
                dead_ends = 0
            if node.advances >= _USUAL_ADVANCES and len(self._seen) == len(self._book.items.lines):
                break
        return [node.taken for node in best]

    def _extend(self, path: list[_Node], start: Configuration, choice: _Choice, taken: TakenStep) -> _Node:
        items = self._book.items.of(taken.outcome)
        self._seen |= items
        if len(path) < self._short:
            self._seen_early |= items
        node = _Node(taken, choice, 0, 0, frozenset(items - self._seen_early), self._next_steps(taken.after))
        before = start
        if path:
            before = path[-1].taken.after
            node.advances = path[-1].advances
            node.steps_since_advance = path[-1].steps_since_advance
            node.late_items |= path[-1].late_items
        if self._advances(before, taken.after):
            node.advances += 1
            node.steps_since_advance = 0
        else:
            node.steps_since_advance += 1
        if node.steps_since_advance == _MOST_STEPS_BETWEEN_ADVANCES:
            node.untried = iter(())
        return node

    def _advances(self, before: Configuration, after: Configuration) -> bool:
        if any(before.variables[name] != after.variables[name] for name in self._book.counters):
            return True
        return any(before.holdings[name] != after.holdings[name] for name in self._book.tested_holdings)

    def _next_steps(self, current: Configuration) -> Iterator[tuple[_Choice, TakenStep]]:
        """Give the steps worth trying: calls that are new or that advance, and then one of each other choice."""
        transitions = self._book.in_state[str(self._generator.settled(current).state)]
        others: list[tuple[_Choice, TakenStep]] = []
        reached: list[Configuration] = []
        for transition in sorted(transitions, key=self._priority):
            for taken in self._generator.calls_with_an_effect(transition, current):
                if taken.after in reached:
                    continue
                reached.append(taken.after)
                if self._book.items.of(taken.outcome) <= self._seen and not self._advances(current, taken.after):
                    others.append((transition.number, taken))
                    break
                yield transition.number, taken
        others += [(_WAIT, taken) for taken in self._waits(current)]
        yield from sorted(others, key=lambda option: self._rank[option[0]])

    def _priority(self, transition: ir.Transition) -> tuple[bool, int]:
        return transition.number in self._seen, self._rank[transition.number]

    def _waits(self, current: Configuration) -> Iterator[TakenStep]:
        """Wait until the next instant that matters, or until just after it."""
        instants = self._generator.next_instants(current)
        if not instants:
            return
        for target in (min(instants), min(instants) + 1):
            if target in CLOCK_RANGE:
                taken = self._generator.attempt(Wait(target - current.clock), current)
                if taken is not None and taken.after != current:
                    yield taken


def _merit(node: _Node) -> tuple[int, int]:
    return len(node.late_items), min(node.advances, _USUAL_ADVANCES)
