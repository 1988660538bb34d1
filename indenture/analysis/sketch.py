"""The fast pass. It looks at the graph of states and at which holdings may have something, never at values or time."""

from collections import defaultdict, deque
from collections.abc import Iterator
from functools import cached_property

from indenture.ir import nodes as ir
from indenture.ir.walk import LOOPS, walk

_MOST_TRIES = 20_000
_INFALLIBLE = (
    *(ir.Constant, ir.Read, ir.Amount, ir.Now, ir.AgreedAt, ir.SentBy, ir.Lookup, ir.Has, ir.Size),
    *(ir.Arithmetic, ir.Compare, ir.Logic, ir.Not, ir.Choose, ir.ToTime, ir.ToNumber),
    *(ir.Assign, ir.Let, ir.Update, ir.Store, ir.If, ir.Notify, ir.Report),
)

Filled = frozenset[str]


def _moves(block: ir.Block) -> Iterator[ir.Move]:
    return (node for node in walk(block) if isinstance(node, ir.Move))


def _after(block: ir.Block, filled: Filled) -> Filled:
    """The assets that may have something once the block has run."""
    for node in block:
        if isinstance(node, ir.Move) and node.source in filled:
            filled = (filled - {node.source} if node.amount is None else filled) | {node.destination}
        elif isinstance(node, ir.If):
            filled = _after(node.then, filled) | _after(node.otherwise, filled)
        elif isinstance(node, ir.Let):
            filled = _after(node.body, filled)
        elif isinstance(node, LOOPS):
            filled |= {move.destination for move in _moves(node.body)}
    return filled


def _cannot_fail(node: object) -> bool:
    """Whether a node is known to succeed and to set no deadline, overflow apart."""
    match node:
        case ir.Arithmetic(is_exact=True):
            return False
        case ir.Arithmetic(operator="/" | "%"):
            return isinstance(node.right, ir.Constant) and node.right.value != 0
        case ir.Move():
            return node.amount is None
    return isinstance(node, _INFALLIBLE)


class Sketch:
    def __init__(self, contract: ir.Contract) -> None:
        self.contract = contract
        self.holdings = frozenset(each.name for each in contract.holdings if not each.stranded)
        self.schedulers: defaultdict[int, list[int]] = defaultdict(list)
        self._leaving: defaultdict[str, list[ir.Clause]] = defaultdict(list)
        for clause in contract.clauses.values():
            for state in clause.states if isinstance(clause, ir.Transition) else [clause.state]:
                self._leaving[state].append(clause)
            for node in walk(clause.body):
                if isinstance(node, ir.Schedule):
                    self.schedulers[node.timer].append(clause.number)
        self.filled: dict[str, Filled] = {contract.initial_state: frozenset()}  # For each state that can be entered.
        self.possible: set[int] = set()  # Any other clause never runs.
        self._spread()

    def _spread(self) -> None:
        waiting, timers = deque(self.filled), self.contract.timers_by_number
        while waiting:
            state = waiting.popleft()
            for clause in self._leaving[state]:
                if isinstance(clause, ir.Timer) and self.possible.isdisjoint(self.schedulers[clause.number]):
                    continue
                if clause.number not in self.possible:
                    self.possible.add(clause.number)
                    scheduled = (
                        timers[node.timer].state for node in walk(clause.body) if isinstance(node, ir.Schedule)
                    )
                    waiting += [each for each in scheduled if each in self.filled]
                paid = {asset.name for asset in clause.assets} if isinstance(clause, ir.Transition) else set()
                target, filled = clause.target or state, _after(clause.body, self.filled[state] | paid) & self.holdings
                if target not in self.filled or not filled <= self.filled[target]:
                    self.filled[target] = filled | self.filled.get(target, frozenset())
                    waiting.append(target)

    @cached_property
    def remainders(self) -> list[tuple[ir.Transition, ir.Move]]:
        """Payments that are not moved whole on every path."""
        possible = (each for each in self.contract.transitions if each.number in self.possible)
        return [
            (each, move)
            for each in possible
            for move in _moves(each.body)
            if move.destination in self.contract.stranded
        ]

    @cached_property
    def paying(self) -> set[int]:
        """The clauses that can take something out of the holdings."""
        return {
            number
            for number in self.possible
            if any(
                move.source in self.holdings and move.destination not in self.holdings
                for move in _moves(self.contract.clauses[number].body)
            )
        }

    def _works_without(self, clause: ir.Clause, idle: str | None) -> bool:
        return clause.number in self.possible and (isinstance(clause, ir.Timer) or clause.callers != (idle,))

    def steps_to_a_payout(self, idle: str | None) -> dict[str, int]:
        """For each state from which there is a way to one."""
        earlier, steps = defaultdict(list), {}
        for state, clauses in self._leaving.items():
            for clause in (each for each in clauses if self._works_without(each, idle)):
                earlier[clause.target or state].append(state)
                steps.update({state: 1} if clause.number in self.paying else {})
        waiting = deque(steps)
        while waiting:
            for state in earlier[later := waiting.popleft()]:
                if state not in steps:
                    steps[state] = steps[later] + 1
                    waiting.append(state)
        return steps

    @cached_property
    def _sure(self) -> dict[str, list[ir.Transition]]:
        """Calls that always succeed, with nothing paid, and that set no deadline."""
        sure: dict[str, list[ir.Transition]] = {}
        for state in self.filled:
            first = {each.name: each for each in reversed(self._leaving[state]) if isinstance(each, ir.Transition)}
            sure[state] = [
                each for each in first.values() if each.guard is None and all(map(_cannot_fail, walk(each.body)))
            ]
        return sure

    def always_drains(self, idle: str | None) -> bool:
        """The parties can wait until no deadline is left, and then need only such calls. False proves nothing."""
        tries = _MOST_TRIES
        for start in self.filled.items():
            seen, waiting = {start}, deque([start])
            while waiting and waiting[0][1] and (tries := tries - 1) > 0:
                state, filled = waiting.popleft()
                for each in (each for each in self._sure[state] if self._works_without(each, idle)):
                    if (following := (each.target or state, _after(each.body, filled) & self.holdings)) not in seen:
                        seen.add(following)
                        (waiting.append if following[1] else waiting.appendleft)(following)
            if not waiting or waiting[0][1]:
                return False
        return True
