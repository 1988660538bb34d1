"""Scenarios for a contract of rules. It accepts every call, so being accepted is no guide to a call that matters."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from random import Random

from indenture.ir import nodes as ir
from indenture.ir.steps import SETTLE
from indenture.ir.values import CLOCK_RANGE
from indenture.ir.walk import walk
from indenture.simulator.machine import Configuration, draft_of, take

from .generation import TRIES, Generator, Move, Playbook
from .norms import NormGenerator
from .solving import NOW, Boundary, boundaries, root

_MOST_CHOICES = 60


def generator_for(playbook: Playbook, random: Random) -> Generator:
    if playbook.contract.accounts is not None:
        return NormGenerator(playbook, random)
    return (Generator if playbook.contract.settling is None else EventGenerator)(playbook, random)


class EventGenerator(Generator):
    def _accepted(self, current: Configuration, or_failing: bool = True) -> Move | None:
        """A call that stores something, or is refused midway for the first time.

        One that does neither is tried again at the boundaries of the tests that it met on its way.
        """
        best, callers = None, self.contract.transitions[0].callers if self.contract.transitions else ()
        choices = [(transition, caller) for transition in self.contract.transitions for caller in callers]
        for transition, caller in self.random.sample(choices, min(len(choices), _MOST_CHOICES)):
            met: list[Boundary] = []
            for _ in range(TRIES):
                move = self._tried(replace(self._call(transition, current, met), caller=caller), current)
                if move is None or (or_failing and self._is_new_failure(transition, move[2])):
                    return move or best
                if move[1].variables != current.variables and self.book.items.of(move[2]) - self.covered:
                    return move
                best = best or (move if move[1].variables != current.variables else None)
                tests = [branch.node.condition for branch in move[2].branches]
                met = boundaries(walk(tests))
                if not transition.parameters or not any(_names_the(caller, test) for test in tests):
                    break
            if best is not None and self._chance(0.6):
                break
        return best

    def _guarded_times(self, current: Configuration) -> Iterator[int]:
        """Those that settling would compare with the clock; and the clock itself, if one of them has passed."""
        _, outcome = take(self.contract, current, SETTLE)
        draft = draft_of(self.contract, current, current.clock)
        for boundary in boundaries(walk(branch.node.condition for branch in outcome.branches)):
            found = (
                root(boundary, draft, partial(setattr, draft, "now"), current.clock)
                if NOW in boundary.unknowns
                else None
            )
            if found is not None and found in CLOCK_RANGE:
                yield max(found, current.clock)


def _names_the(caller: str, test: ir.Expr) -> bool:
    return any(isinstance(node, ir.SentBy) and node.role == caller for node in walk([test]))
