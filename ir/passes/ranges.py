"""What holds in each state, however the contract came there, and from that what holds at each check."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from .. import nodes as ir
from .counters import counters
from .evaluation import AMOUNTS, CLOCKS, RANGES, Evaluator, Findings
from .facts import Facts, Interval, Sum

_CHANGES_BEFORE_WIDENING = 3


class Standing(NamedTuple):
    """Of one variable or holding, between steps."""

    bounds: Interval
    value: Sum | None = None  # If it is a sum of fixed terms.


Invariant = dict[str, Standing]


def analyse(contract: ir.Contract) -> Findings:
    analysis, findings = _Analysis(contract), Findings()
    for function in contract.functions:
        facts = _facts_of(analysis.anything(), function.parameters)
        Evaluator(contract, None, findings, analysis.limits).block(function.body, facts)
    invariants = analysis.invariants()
    for clause in contract.clauses.values():
        analysis.after(clause, [invariants[each] for each in _states_of(clause) if each in invariants], findings)
    return findings


def _states_of(clause: ir.Clause) -> tuple[str, ...]:
    return (clause.state,) if isinstance(clause, ir.Timer) else clause.states


def _facts_of(invariant: Invariant, parameters: Iterable[ir.Parameter] = ()) -> Facts:
    facts = Facts(bounds={**CLOCKS, **{name: each.bounds for name, each in invariant.items()}})
    facts.values = {name: each.value or Sum.of(name) for name, each in invariant.items()}
    for standing in invariant.values():
        if standing.value and standing.bounds.low >= 0:
            facts.assume_not_negative(standing.value)
    for each in parameters:
        if each.type in RANGES:
            facts.values[each.name] = facts.unknown(Interval.of(RANGES[each.type]))
    return facts


def _either(one: Invariant, other: Invariant) -> Invariant:
    return {
        name: Standing(each.bounds.hull(other[name].bounds), each.value if each.value == other[name].value else None)
        for name, each in one.items()
    }


class _Analysis:
    def __init__(self, contract: ir.Contract) -> None:
        self._contract, self._variables = contract, [each for each in contract.variables if each.type in RANGES]
        self.limits = {each.name: Interval.of(RANGES[each.type]) for each in self._variables}
        self.limits |= {each.name: AMOUNTS for each in contract.holdings} | counters(contract)

    def _with_constants(self, constants: dict[str, int]) -> Invariant:
        known = {name: Standing(Interval(value, value), Sum(value)) for name, value in constants.items()}
        return {name: Standing(limit) for name, limit in self.limits.items()} | known

    def _firsts(self) -> Iterator[tuple[ir.Variable, int]]:
        return ((each, int(each.initial.value)) for each in self._variables if isinstance(each.initial, ir.Constant))

    def anything(self) -> Invariant:
        """A function can be run from anywhere."""
        return self._with_constants({each.name: first for each, first in self._firsts() if each.is_fixed})

    def _at_first(self) -> Invariant | None:
        empty = {each.name: 0 for each in self._contract.holdings}
        facts = _facts_of(self._with_constants(empty | {each.name: first for each, first in self._firsts()}))
        evaluator = Evaluator(self._contract, None, Findings(), self.limits)
        evaluator.block(self._contract.opening, facts)
        return self._kept(facts, evaluator)

    def invariants(self) -> dict[str, Invariant]:
        """Guards on time and callers are left out, and any timer may fire. A state that is missing is never entered."""
        first, changes = self._at_first(), Counter[str]()
        found = {} if first is None else {self._contract.initial_state: first}
        changed = set(found)
        while stale := [each for each in self._contract.clauses.values() if changed.intersection(_states_of(each))]:
            changed = set()
            for clause in stale:
                sources = [each for each in _states_of(clause) if each in found]
                if (after := self.after(clause, [found[each] for each in sources], Findings())) is None:
                    continue
                for target in [clause.target] if clause.target else sources:
                    old = found.get(target)
                    new = after if old is None else _either(old, after)
                    if new != old:
                        changes.update([target])
                        is_slow = old is not None and changes[target] > _CHANGES_BEFORE_WIDENING
                        found[target] = self._widened(old or {}, new) if is_slow else new
                        changed.add(target)
        return found

    def _widened(self, old: Invariant, new: Invariant) -> Invariant:
        """A bound that keeps moving goes to 0, and then to its type's limit."""
        widened = {}
        for name, ((low, high), value) in new.items():
            was, limit = old[name].bounds, self.limits[name]
            low = low if low == was.low else max(0, limit.low) if low >= 0 else limit.low
            widened[name] = Standing(Interval(low, high if high == was.high else limit.high), value)
        return widened

    def after(self, clause: ir.Clause, sources: list[Invariant], findings: Findings) -> Invariant | None:
        if not sources or clause.is_dead:
            return None
        before = sources[0]
        for each in sources[1:]:
            before = _either(before, each)
        evaluator = Evaluator(self._contract, clause, findings, self.limits)
        facts = _facts_of(before, clause.parameters if isinstance(clause, ir.Transition) else ())
        if isinstance(clause, ir.Transition):
            facts.values.update({each.name: facts.unknown(AMOUNTS) for each in clause.assets})
            if clause.guard is not None:
                evaluator.split(clause.guard, facts)
        evaluator.block(clause.body, facts)
        return self._kept(facts, evaluator)

    def _kept(self, facts: Facts, evaluator: Evaluator) -> Invariant | None:
        """What outlasts the clause. None if it never ends."""
        kept = {}
        for name, limit in self.limits.items():
            value = facts.values[name]
            bounds = facts.interval(value).meet(limit)
            if facts.is_impossible or bounds.low > bounds.high:
                return None
            kept[name] = Standing(bounds, value if evaluator.is_fixed(value) else None)
        return kept
