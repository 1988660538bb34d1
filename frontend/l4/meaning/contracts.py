"""The regulative rules: what starting a contract does, and what an event does to it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..terms import Breach, Fork, Rule, Term
from .evaluator import NOT_COMPARABLE, SCALARS, Evaluator
from .values import FULFILLED, Closure, Data, Environment, Failure, Fulfilled, Lazy, Number, Value

MAX_OPEN_RULES = 2_000


class Event(NamedTuple):
    time: Number
    party: Lazy = None  # None for a wait.
    action: Lazy = None


@dataclass(frozen=True, slots=True)
class Duty:
    """A rule that has started."""

    rule: Rule
    environment: Environment
    party: Value
    start: Number = 0
    deadline: Number | None = None
    awaited: object = None  # The action from which its deadline will count, if that has not happened yet.
    length: Number = 0


class Turn(NamedTuple):
    """How a rule ended."""

    duty: Duty
    is_match: bool
    time: Number


@dataclass(frozen=True, slots=True)
class Broken:
    party: Value | None
    reason: str | None
    turn: Turn | None  # The last that led here.
    written: Breach | None = None

    @property
    def stamp(self) -> Number | None:
        return self.turn.time if self.turn and self.written is None else None


@dataclass(frozen=True, slots=True)
class Split:
    needs_both: bool
    left: "Thread"
    right: "Thread"


State = Duty | Broken | Split | Fulfilled


@dataclass(eq=False, slots=True)
class Thread:
    state: State = FULFILLED
    parent: "Thread | None" = None


@dataclass(frozen=True, slots=True)
class Remainder:
    """What `EVALTRACE` leaves of a contract at a time."""

    thread: Thread
    time: Number


class Interpreter(Evaluator):
    def __init__(self, counts_from_deadlines: bool, has_anchors: bool) -> None:
        super().__init__()
        self.counts_from_deadlines, self.has_anchors = counts_from_deadlines, has_anchors

    def event(self, lazy: Lazy, depth: int = 0) -> Event:
        *parts, time = self.force(lazy, depth).fields
        return Event(self.force(time, depth), *parts)

    def replay(self, contract: Value, start: Value, events: Value, depth: int) -> Value:
        run = Run(self, contract, start, depth)
        while events.fields:
            self.spend()
            run.offer(self.event(events.fields[0], depth))
            events = self.force(events.fields[1], depth)
        return Remainder(run.root, run.time)

    def identity(self, lazy: Lazy, depth: int = 0) -> object:
        """Equal values have equal identities."""
        parts, waiting = [], [lazy]
        while waiting:
            self.spend()
            value = self.force(waiting.pop(), depth)
            if not isinstance(value, Data) and type(value) not in SCALARS:
                raise Failure(NOT_COMPARABLE)
            parts.append(value.constructor if isinstance(value, Data) else value)
            waiting += value.fields if isinstance(value, Data) else ()
        return tuple(parts)


class Run:
    """One life of a contract. An event visits only the rules that are open."""

    def __init__(
        self,
        interpreter: Interpreter,
        contract: Lazy,
        start: Number,
        depth: int = 0,
        on_start: Callable[[Thread, Duty], None] | None = None,
    ) -> None:
        """`on_start` is told of each rule as it starts, even one that the same event ends."""
        self._it = interpreter
        self._depth = depth + 1
        self._on_start = on_start
        self.time = start
        self._last_done: dict[object, Number] = {}
        self._fulfilled: list[Thread] = []
        self.root = Thread()
        self._open = self._without_the_moot(self._start(self.root, contract, start, None))

    def offer(self, event: Event) -> list[Turn]:
        """Time passes only here."""
        self.time, turns, still_open = event.time, list[Turn](), list[Thread]()
        if self._it.has_anchors and event.party is not None:
            self._note(event)
        waiting = [(thread, False) for thread in reversed(self._open)]
        while waiting:
            thread, has_stalled = waiting.pop()
            duty = thread.state
            assert isinstance(duty, Duty)
            self._it.spend()
            if duty.deadline is not None and event.time > duty.deadline:
                turns.append(Turn(duty, False, event.time))
                start, stalls = self._after_expiry(duty, duty.deadline)
                started = self._go_on(thread, turns[-1], duty.environment, start)
                if stalls and has_stalled:
                    still_open += started
                else:
                    waiting += [(each, stalls or has_stalled) for each in reversed(started)]
            elif (matched := self._matched(duty, event)) is not None:
                turns.append(Turn(duty, True, event.time))
                still_open += self._go_on(thread, turns[-1], matched, event.time)
            else:
                still_open.append(thread)
        self._open = self._without_the_moot(still_open)
        return turns

    def offer_or_undo(self, event: Event) -> None:
        """Offer an event. If that raises an exception, leave the run as it was."""
        time = self.time
        last_done = dict(self._last_done)
        states = [(thread, thread.state) for thread in threads_within(self.root)]
        try:
            self.offer(event)
        except Exception:
            self.time = time
            self._last_done = last_done
            self._fulfilled.clear()
            for thread, state in states:
                thread.state = state
            raise

    def _after_expiry(self, duty: Duty, deadline: Number) -> tuple[Number, bool]:
        """When what follows starts; and whether that is a stall, of which an event outlasts only one."""
        if not self._it.counts_from_deadlines:
            return self.time, True
        return max(deadline, duty.start), deadline <= duty.start

    def _note(self, event: Event) -> None:
        action = self._it.identity(event.action, self._depth)
        self._last_done[action] = event.time
        for thread in self._open:
            if isinstance(duty := thread.state, Duty) and duty.awaited == action:
                thread.state = replace(duty, deadline=event.time + duty.length, awaited=None)

    def _matched(self, duty: Duty, event: Event) -> Environment | None:
        it, rule, depth, bound = self._it, duty.rule, self._depth, Environment()
        if event.party is None or not it.are_equal(event.party, duty.party, rule.party, depth):
            return None
        if not it.fits(event.action, rule.action, duty.environment, bound, depth):
            return None
        environment = duty.environment | bound
        return environment if rule.guard is None or it.evaluate(rule.guard, environment, depth) else None

    def _go_on(self, thread: Thread, turn: Turn, environment: Environment, start: Number) -> list[Thread]:
        rule = turn.duty.rule
        is_kept = turn.is_match != (rule.modal == "SHANT")
        if (clause := rule.hence if is_kept else rule.lest) is not None:
            return self._start(thread, self._it.delay(clause, environment), start, turn)
        if is_kept or rule.modal == "MAY":
            return self._start(thread, FULFILLED, start, turn)
        thread.state = Broken(turn.duty.party, None, turn)
        return []

    def _start(self, first: Thread, contract: Lazy, start: Number, turn: Turn | None) -> list[Thread]:
        """Returns the threads that are then open."""
        opened, waiting = [], [(first, contract)]
        while waiting:
            self._it.spend()
            thread, lazy = waiting.pop()
            thread.state, sides = self._begun(self._it.force(lazy, self._depth), thread, start, turn)
            waiting += sides
            if isinstance(thread.state, Duty):
                opened.append(thread)
                _require_few(opened)
                if self._on_start is not None:
                    self._on_start(thread, thread.state)
            elif thread.state is FULFILLED:
                self._fulfilled.append(thread)
        return opened

    def _begun(
        self, value: Value, thread: Thread, start: Number, turn: Turn | None
    ) -> tuple[State, list[tuple[Thread, Lazy]]]:
        if isinstance(value, Remainder):
            return _resumed(value, thread, start)
        if not isinstance(value, Closure):
            return FULFILLED, []
        code, environment, it = value.code, value.environment, self._it
        if isinstance(code, Fork):
            return _split(code.needs_both, thread, it.delay(code.left, environment), it.delay(code.right, environment))
        if isinstance(code, Breach):
            party, reason = self._values(environment, code.party, code.reason)
            return Broken(party, reason, turn, code), []
        assert isinstance(code, Rule)
        return self._duty(code, environment, start), []

    def _values(self, environment: Environment, *terms: Term | None) -> list[Value]:
        return [None if each is None else self._it.evaluate(each, environment, self._depth) for each in terms]

    def _duty(self, rule: Rule, environment: Environment, start: Number) -> Duty:
        party, length, since, anchor = self._values(environment, rule.party, rule.length, rule.since, rule.anchor)
        if anchor is not None:
            awaited = self._it.identity(anchor, self._depth)
            if (since := self._last_done.get(awaited)) is None:
                return Duty(rule, environment, party, start, None, awaited, length)
        deadline = (start if since is None else since) + (length or 0) if rule.has_deadline else None
        return Duty(rule, environment, party, start, deadline)

    def _without_the_moot(self, threads: list[Thread]) -> list[Thread]:
        """Once one side of a `ROR` is fulfilled, nothing on the other can matter."""
        if self._fulfilled:
            for thread in self._fulfilled:
                if thread.parent is not None and _is_fulfilled(thread.parent.state):
                    for each in threads_within(thread.parent):
                        each.state = FULFILLED
                    self._fulfilled.append(thread.parent)
            self._fulfilled.clear()
            threads = [each for each in threads if each.state is not FULFILLED]
        _require_few(threads)
        return threads


def _is_fulfilled(fork: State) -> bool:
    """Given that one of its sides is."""
    return isinstance(fork, Split) and (not fork.needs_both or fork.left.state is fork.right.state is FULFILLED)


def _require_few(threads: list[Thread]) -> None:
    if len(threads) > MAX_OPEN_RULES:
        duty = threads[-1].state
        message = f"more than {MAX_OPEN_RULES:,} rules are open at once"
        raise Failure(message, duty.rule if isinstance(duty, Duty) else None, "limit")


def _split(needs_both: bool, parent: Thread, left: Lazy, right: Lazy) -> tuple[State, list[tuple[Thread, Lazy]]]:
    split = Split(needs_both, Thread(parent=parent), Thread(parent=parent))
    return split, [(split.right, right), (split.left, left)]


def _resumed(remainder: Remainder, thread: Thread, start: Number) -> tuple[State, list[tuple[Thread, Lazy]]]:
    state = remainder.thread.state
    if isinstance(state, Split):
        return _split(
            state.needs_both, thread, *(Remainder(side, remainder.time) for side in (state.left, state.right))
        )
    if isinstance(state, Duty) and (state.rule.anchor or (state.deadline is not None and start != remainder.time)):
        message = "what `EVALTRACE` leaves can go on only from the time of its last event, and with no anchor"
        raise Failure(message, state.rule, "unsupported-construct")
    return state, []


def threads_within(root: Thread) -> list[Thread]:
    """From left to right, each before its sides."""
    found, waiting = [], [root]
    while waiting:
        found.append(waiting.pop())
        if isinstance(split := found[-1].state, Split):
            waiting += [split.right, split.left]
    return found


def breach_of(root: Thread) -> Broken | None:
    """The one that is reported, found from the leaves upward."""
    found: dict[Thread, Broken | None] = {}
    for thread in reversed(threads_within(root)):
        state = thread.state
        if isinstance(state, Split):
            found[thread] = _blamed(state.needs_both, found[state.left], found[state.right])
        else:
            found[thread] = state if isinstance(state, Broken) else None
    return found[root]


def _blamed(needs_both: bool, left: Broken | None, right: Broken | None) -> Broken | None:
    if left is None or right is None:
        return (left or right) if needs_both else None
    is_right_earlier = left.stamp is not None and right.stamp is not None and right.stamp < left.stamp
    return left if needs_both != is_right_earlier else right
