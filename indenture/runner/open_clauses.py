"""Who may do what, and by when, if nobody else acts first."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Protocol

from indenture.frontend.interface.actions import Action
from indenture.ir import nodes as ir
from indenture.ir.states import reachable, successors_in
from indenture.ir.steps import is_payable
from indenture.ir.values import CLOCK_RANGE, Value
from indenture.ir.walk import walk
from indenture.simulator.arithmetic import Refused
from indenture.simulator.expressions import evaluate
from indenture.simulator.machine import Configuration, draft_of, settle

from .refusals import quoted

_MOST_WINDOWS = 3

Window = tuple[range, dict[str, Value]]  # When a clause is open, and the values that its guard then fixes.


class CallForms(Protocol):
    """A scenario codec, or a view of a deployed contract."""

    def forms(self, transition: ir.Transition, caller: str, known: Mapping[str, Value]) -> list[str]: ...


def actions_in(contract: ir.Contract, writer: CallForms, current: Configuration) -> list[Action]:
    """List the actions, those that are open now first. One is left out while its guard fails whatever is given."""
    actions = [
        Action(
            party=caller,
            step=form,
            line=transition.span.line,
            guard=quoted(transition.guard, contract, 200) if transition.guard else None,
            not_before=times.start if times.start > current.clock else None,
            before=times.stop if times.stop < CLOCK_RANGE.stop else None,
        )
        for transition, times, known in windows_in(contract, current)
        for caller, given in _callers(contract, transition, current)
        for form in writer.forms(transition, caller, known | given)
    ]
    return sorted(actions, key=lambda action: action.not_before or 0)


def _callers(
    contract: ir.Contract, transition: ir.Transition, current: Configuration
) -> list[tuple[str, dict[str, Value]]]:
    """List who may call. An account that acts for an actor comes with the argument that names the actor."""
    if transition.actor is None:
        return [(caller, {}) for caller in transition.callers]
    accounts = current.relations.get(str(contract.accounts), ())
    return [(str(account), {transition.actor: actor}) for actor, account in accounts]


def windows_in(
    contract: ir.Contract, current: Configuration
) -> Iterator[tuple[ir.Transition, range, dict[str, Value]]]:
    """Yield each transition with the times at which it is open, and the values that its guard then fixes."""
    periods = list(_periods(contract, current)) if current.state else []
    for transition in contract.transitions:
        for times, known in _windows(contract, transition, periods):
            yield transition, times, known


def pending_deadlines(contract: ir.Contract, current: Configuration) -> list[dict[str, int | str]]:
    """List the pending deadlines, without those that wait for a state which cannot come again."""
    ahead = reachable(str(current.state), successors_in(contract))
    timers = ((contract.timers_by_number[each.clause], each.deadline) for each in current.timers)
    return [
        {"line": timer.span.line, "time": at, "state": timer.state, "target": timer.target}
        for timer, at in timers
        if timer.state in ahead
    ]


def _periods(contract: ir.Contract, current: Configuration) -> Iterator[tuple[Configuration, int]]:
    """How things will stand between one deadline and the next, and until when."""
    ahead = {timer.deadline for timer in current.timers if current.clock < timer.deadline < CLOCK_RANGE.stop}
    for deadline in sorted(ahead):
        yield current, deadline
        current, _ = settle(contract, replace(current, clock=deadline))
    yield current, CLOCK_RANGE.stop


def _windows(
    contract: ir.Contract, transition: ir.Transition, periods: list[tuple[Configuration, int]]
) -> list[Window]:
    windows: list[Window] = []
    for current, end in periods:
        if current.state not in transition.states:
            continue
        guard = _Guard(contract, transition, current)
        times = guard.window(range(current.clock, end))
        known = dict(guard.fixed_values())
        if times and windows and (windows[-1][0].stop, windows[-1][1]) == (times.start, known):
            windows[-1] = range(windows[-1][0].start, times.stop), known
        elif times:
            windows.append((times, known))
    return windows[:_MOST_WINDOWS]


def _conjuncts(expr: ir.Expr | None) -> list[ir.Expr]:
    if isinstance(expr, ir.Logic) and expr.operator == "&&":
        return _conjuncts(expr.left) + _conjuncts(expr.right)
    return [expr] if expr else []


def _nows_in(expr: ir.Expr) -> int:
    return sum(isinstance(node, ir.Now) for node in walk([expr]))


def _turns_once(test: ir.Expr) -> bool:
    """Whether, as time passes, it can change only once."""
    divisors = (node.right for node in walk([test]) if isinstance(node, ir.Arithmetic) and node.operator == "/")
    is_ordering = isinstance(test, ir.Compare) and test.operator not in ("==", "!=")
    return is_ordering and _nows_in(test) == 1 and not any(map(_nows_in, divisors))


class _Guard:
    def __init__(self, contract: ir.Contract, transition: ir.Transition, current: Configuration) -> None:
        self.draft = draft_of(contract, current, current.clock)
        self.tests = _conjuncts(transition.guard)
        self.clock = current.clock
        self.payments = {asset.name: asset.token for asset in transition.assets}
        self.chosen = {*self.payments, *(each.name for each in transition.parameters)}

    def _chosen_name(self, node: object) -> str | None:
        """The parameter or payment that a node reads, if it is one that the caller chooses."""
        match node:
            case ir.Read(name=name) | ir.Amount(asset=name) if name in self.chosen:
                return name
        return None

    def _is_known(self, expr: ir.Expr) -> bool:
        return not any(map(self._chosen_name, walk([expr])))

    def _value(self, expr: ir.Expr, time: int) -> Value:
        self.draft.now = time
        return evaluate(expr, self.draft)

    def window(self, times: range) -> range:
        """Of these times, those at which the tests that no argument affects hold, as far as can be told."""
        for test in filter(self._is_known, self.tests):
            with suppress(Refused):
                if not _nows_in(test):
                    times = times if self._value(test, self.clock) else times[:0]
                elif times and _turns_once(test):
                    times = self._narrowed(times, test)
        return times

    def _narrowed(self, times: range, test: ir.Expr) -> range:
        at_first = self._value(test, times[0])
        turn = bisect_left(times, True, key=lambda time: self._value(test, time) != at_first)
        return times[:turn] if at_first else times[turn:]

    def fixed_values(self) -> Iterator[tuple[str, Value]]:
        """Yield each argument or payment that the guard requires to equal something known."""
        for test in self.tests:
            if not isinstance(test, ir.Compare) or test.operator != "==":
                continue
            for one, other in ((test.left, test.right), (test.right, test.left)):
                if (name := self._chosen_name(one)) and self._is_known(other) and not _nows_in(other):
                    with suppress(Refused):
                        value = self._value(other, self.clock)
                        if name not in self.payments or is_payable(int(value), self.payments[name]):
                            yield name, value
