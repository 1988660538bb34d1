"""Forgetting a situation's values and keeping a few facts about them, so that a cycle comes to an end."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations
from math import gcd

from indenture.ir import nodes as ir
from indenture.ir.values import Type
from indenture.ir.walk import walk, walk_contract

from .budget import GiveUp
from .execution import Fork
from .situations import Pending, Situation
from .solver import Path
from .steps import Machine
from .terms import ZERO, Fact, Term, Unknown, above, at_least, constant, equal, quotient, term, total

_MOST_PAIRS = 40

Shape = tuple[str, tuple[int, ...], frozenset[int], frozenset[str]]


@dataclass(frozen=True)
class Outline:
    """Those with one shape differ only in which of the same list of facts they keep."""

    shape: Shape
    kept: frozenset[int]
    model: Mapping[str, int]


def _signs(of: Term) -> list[Fact]:
    return [at_least(of), at_least(ZERO, of), above(of), above(ZERO, of), ~equal(of)]


class Generaliser:
    """Each value has a slot, which is an unknown. What no clause assigns keeps the term that it has at the root."""

    def __init__(self, machine: Machine, root: Situation) -> None:
        self.machine, self.contract, self.solver = machine, machine.contract, machine.solver
        contract = self.contract
        self.solver.budget.spend(10 * len(contract.clauses))
        self.nodes = list(walk_contract(contract))
        assigned = {node.variable for node in self.nodes if isinstance(node, ir.Assign)}
        slots = {
            each.name: machine.unknown(f"field{at}", each.type)
            for at, each in enumerate(contract.variables)
            if each.name in assigned
        }
        self.strides = {name: self._stride(name, root.values[name]) for name in slots}
        for at, holding in enumerate(contract.holdings):
            token = holding.token
            slots[holding.name] = Unknown(f"held{at}", 0, 1 if token and token.is_unique else None)
            self.strides[holding.name] = token.grain if token else 1
        self.slots, self.clock = slots, Unknown("clock")
        values = {**root.values, **{name: term(slot).times(self.strides[name]) for name, slot in slots.items()}}
        self.blank = Situation(root.state, values, term(self.clock), root.agreed_at, Path(), is_exact=False)
        self.facts = [fact for each in dict.fromkeys(self._measures(root)) if each.parts for fact in _signs(each)]
        self._facts_of_timers: dict[tuple[int, ...], list[Fact]] = {}

    def _stride(self, name: str, first: Term) -> int:
        """A counter is always a multiple of what is added to it. Its slot counts those, so it skips no limit."""
        self.solver.budget.spend(len(self.nodes) // 20)
        steps = [_step_of(node) for node in self.nodes if isinstance(node, ir.Assign) and node.variable == name]
        return gcd(first.common_factor, *steps) or 1

    def _in_slots(self, expr: ir.Expr) -> list[Term]:
        """Its value, unless it reads a parameter."""
        names = (
            node.name if isinstance(node, ir.Read) else node.asset
            for node in walk([expr])
            if isinstance(node, ir.Read | ir.Amount)
        )
        if not all(name in self.blank.values for name in names):
            return []
        with suppress(GiveUp):
            evaluated = self.machine.execution_of(None, self.blank).evaluate(expr, Fork(self.blank.values, Path()))
            return [value for value, _ in evaluated[:1]]
        return []

    def _measures(self, root: Situation) -> Iterator[Term]:
        """The terms whose signs are kept: values, and the differences that the contract's own tests turn on."""
        values, held = (
            self.blank.values,
            [self.blank.values[each.name] for each in self.contract.holdings if not each.stranded],
        )
        yield from (*values.values(), self.machine.held(self.blank), self.blank.clock - self.blank.agreed_at)
        yield from (values[name] - root.values[name] for name in self.slots)
        amounts = [values[each.name] for each in self.contract.variables if each.type is Type.NUMBER]
        for node in self.nodes:
            if isinstance(node, ir.Compare):
                left, right = self._in_slots(node.left), self._in_slots(node.right)
                yield from (one - other for one in left for other in right)
                amounts += left + right if node.left.type is Type.NUMBER and not (left and right) else []
            elif isinstance(node, ir.Move) and node.amount is not None:
                amounts += (moved := self._in_slots(node.amount))
                yield from (*moved, *(values[node.source] - each for each in moved if node.source in values))
            elif isinstance(node, ir.Assign) and node.variable in values:
                yield from (values[node.variable] - each for each in self._in_slots(node.value))
        yield from self._ledgers()
        pairs = [*combinations(held, 2), *((one, other) for other in dict.fromkeys(amounts) for one in held)]
        yield from (one - other for one, other in pairs[:_MOST_PAIRS])

    def _ledgers(self) -> Iterator[Term]:
        """A holding, less the fields that say whose it is."""
        claims: dict[str, dict[str, Term]] = {}
        for node in self.nodes:
            if (
                isinstance(node, ir.Move)
                and node.source in self.slots
                and isinstance(node.amount, ir.Read)
                and node.amount.name in self.slots
            ):
                claims.setdefault(node.source, {})[node.amount.name] = self.blank.values[node.amount.name]
        return (self.blank.values[holding] - total(fields.values()) for holding, fields in claims.items())

    def _facts_with(self, timers: tuple[int, ...]) -> list[Fact]:
        if timers not in self._facts_of_timers:
            deadlines = {clause: _deadline(clause) for clause in timers}
            measures = [one - other for one, other in combinations([*deadlines.values(), self.blank.clock], 2)]
            for node in self.nodes:
                if isinstance(node, ir.Schedule):  # Against the deadline that any timer would get if scheduled now.
                    measures += [
                        deadline - each for each in self._in_slots(node.deadline) for deadline in deadlines.values()
                    ]
            self._facts_of_timers[timers] = self.facts + [
                fact for each in dict.fromkeys(measures) for fact in _signs(each)[:4]
            ]
        return self._facts_of_timers[timers]

    def outline(self, situation: Situation) -> Outline:
        """A timer that is pending twice keeps its newest instance, and becomes loose."""
        lapsed = self.solver.implied(
            situation.path, [above(situation.clock, each.deadline) for each in situation.timers]
        )
        live = [each for each, has_lapsed in zip(situation.timers, lapsed, strict=True) if not has_lapsed]
        kept = [each for at, each in enumerate(live) if all(later.clause != each.clause for later in live[at + 1 :])]
        loose = situation.loose | {
            each.clause for each in live if sum(other.clause == each.clause for other in live) > 1
        }
        terms = {
            slot.name: quotient(situation.values[name], constant(self.strides[name]))
            for name, slot in self.slots.items()
        }
        terms |= {self.clock.name: situation.clock} | {
            _deadline(each.clause).parts[0][0].name: each.deadline for each in kept
        }
        timers = tuple(each.clause for each in kept)
        facts = self._facts_with(timers)
        self.solver.budget.spend(len(facts))
        verdicts = self.solver.implied(situation.path, _substituted(facts, terms))
        model = {**situation.path.model, **{name: each.value(situation.path.model) for name, each in terms.items()}}
        kept_facts = frozenset(at for at, is_implied in enumerate(verdicts) if is_implied)
        return Outline((situation.state, timers, loose, situation.unset), kept_facts, model)

    def situation(self, outline: Outline) -> Situation:
        state, timers, loose, unset = outline.shape
        listed = self._facts_with(timers)
        facts = [listed[at] for at in sorted(outline.kept)]
        known = _constants_in(facts, {slot.name for slot in self.slots.values()})
        strongest = _without_the_weaker(fact for fact in _substituted(facts, known) if fact.evident() is None)
        return replace(
            self.blank,
            state=state,
            values={name: value.substituted(known) for name, value in self.blank.values.items()},
            path=Path(strongest, outline.model),
            timers=tuple(Pending(clause, _deadline(clause)) for clause in timers),
            loose=loose,
            unset=unset,
        )


def _step_of(assignment: ir.Assign) -> int:
    match assignment.value:
        case ir.Constant(int(step), Type.NUMBER):
            return step
        case ir.Arithmetic("+" | "-", ir.Read(name), ir.Constant(int(step))) | ir.Arithmetic(
            "+", ir.Constant(int(step)), ir.Read(name)
        ):
            return step if name == assignment.variable else 1
    return 1


def _deadline(clause: int) -> Term:
    return term(Unknown(f"deadline{clause}"))


def _substituted(facts: Iterable[Fact], terms: Mapping[str, Term]) -> list[Fact]:
    return [fact.substituted(terms) for fact in facts]


def _constants_in(facts: list[Fact], slots: set[str]) -> dict[str, Term]:
    """The slots that the facts pin to one value."""
    bounds = {fact.term for fact in facts if fact.relation == ">="}
    single = (fact.term for fact in facts if len(fact.term.parts) == 1 and {fact.term, fact.term.times(-1)} <= bounds)
    pinned = ((*each.parts[0], each.offset) for each in single)
    return {atom.name: constant(-offset // times) for atom, times, offset in pinned if atom.name in slots}


def _without_the_weaker(facts: Iterable[Fact]) -> tuple[Fact, ...]:
    """`x > 0` makes `x >= 0` and `x != 0` idle."""
    listed = list(dict.fromkeys(facts))
    bounds = {fact.term for fact in listed if fact.relation == ">="}
    return tuple(
        fact
        for fact in listed
        if above(fact.term).term not in bounds and (fact.relation == ">=" or above(ZERO, fact.term).term not in bounds)
    )
