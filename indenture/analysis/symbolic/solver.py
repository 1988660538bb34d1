"""Whether more facts can hold on a path. Each path carries a solution, so z3 is asked only when that cannot be mended.

Only "they cannot" is ever relied on. Where nobody can tell, the path goes on with a solution that may be wrong.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain

from .budget import Budget
from .smt import Z3, Choice
from .terms import Fact, Model, Operation, Term, Unknown, at_least, constant, cost_of, equal, term


@dataclass(frozen=True, slots=True)
class Path:
    facts: tuple[Fact, ...] = ()
    model: Model = field(default_factory=dict)


def _all_hold(choices: Sequence[Choice], model: Model) -> bool:
    return all(any(fact.holds(model) for fact in choice) for choice in choices)


def unknowns_in(terms: Sequence[Term]) -> list[Unknown]:
    return list(
        {name: atom for each in terms for name, atom in each.atoms.items() if isinstance(atom, Unknown)}.values()
    )


class Solver:
    def __init__(self, budget: Budget) -> None:
        self.budget, self._z3 = budget, Z3(budget)

    def assume(self, path: Path, *facts: Fact) -> Path | None:
        """None if they cannot all hold there."""
        for fact in facts:
            self.budget.spend(2 + fact.term.size // 6)
            if (evident := fact.evident()) is None:
                model = path.model if fact.holds(path.model) else self.solution(path, [[fact]])
                if model is None:
                    return None
                path = Path((*path.facts, fact), model)
            elif not evident:
                return None
        return path

    def solution(self, path: Path, choices: Sequence[Choice]) -> Model | None:
        """One in which a fact of each choice holds too."""
        choices = [[fact for fact in choice if fact.evident() is not False] for choice in choices]
        self.budget.spend(len(path.facts) // 2 + 2 * cost_of(chain(*choices)))
        if not all(choices):
            return None
        if _all_hold(choices, path.model):
            return path.model
        related = [*([fact] for fact in _related(path.facts, choices)), *choices]
        cost = cost_of(chain(*related))
        for model in _mended(path.model, choices[-1][0]):
            self.budget.spend(cost)
            if _all_hold(related, model):
                return model
        self.budget.spend(cost)
        answer = self._z3.ask(related)
        if isinstance(answer, str):
            return None if answer == "impossible" else path.model
        model = {**path.model, **answer}
        return model if _all_hold(related, model) else self._with_true_products(related, model)

    def _with_true_products(self, choices: Sequence[Choice], rough: Model) -> Model:
        """With one side of each product fixed, what is left is linear."""
        atoms = {name: atom for choice in choices for fact in choice for name, atom in fact.term.atoms.items()}
        hard = [each for each in atoms.values() if isinstance(each, Operation) and each.right.parts]
        sides = [[each.right for each in hard], [each.left if each.operator == "*" else each.right for each in hard]]
        for side, source in ((side, source) for source in ({}, rough) for side in sides):
            self.budget.spend(8 * cost_of(chain(*choices)))
            values = {each.name: each.value(source) for each in unknowns_in(side)}
            fixed = {name: constant(value) for name, value in values.items()}
            rest = [[fact.substituted(fixed) for fact in choice] for choice in choices]
            open_ = [choice for choice in rest if not any(fact.evident() for fact in choice)]
            if all(any(fact.term.parts for fact in choice) for choice in open_):
                answer = self._z3.ask(open_) if open_ else {}
                if not isinstance(answer, str) and _all_hold(choices, model := {**rough, **values, **answer}):
                    return model
        return rough

    def implied(self, path: Path, facts: Sequence[Fact]) -> list[bool]:
        """Which of them are proved to hold all along the path."""
        self.budget.spend(2 * cost_of(facts))
        verdicts = [fact.evident() for fact in facts]
        hopeful = [at for at, fact in enumerate(facts) if verdicts[at] is None and fact.holds(path.model)]
        while hopeful and (model := self.solution(path, [[~facts[at] for at in hopeful]])) is not None:
            still = [at for at in hopeful if facts[at].holds(model)]
            if len(still) == len(hopeful):
                hopeful = [at for at in hopeful if self.assume(path, ~facts[at]) is None]
                break
            hopeful = still
        proved = set(hopeful)
        return [bool(verdict) or at in proved for at, verdict in enumerate(verdicts)]

    def rounded(self, path: Path, unknowns: Sequence[Unknown]) -> Model:
        """A solution that a person would have chosen: whole days and whole amounts, where those will do."""
        self.budget.spend(cost_of(path.facts))
        if all(fact.holds({}) for fact in path.facts):
            return {}
        # All are made whole before any is fixed, or a price of 1 would force a payment just short of it.
        for each in (each for each in unknowns if each.step > 1):
            whole = equal(term(each), term(Unknown(f"whole_{each.name}")).times(each.step))
            path = self._first_granted(path, [[whole, at_least(term(each), constant(each.usual))], [whole]])
        for each in unknowns:
            values = dict.fromkeys((each.usual, each.step, 2 * each.step))
            path = self._first_granted(path, [[equal(term(each), constant(value))] for value in values])
        return path.model

    def _first_granted(self, path: Path, wishes: Sequence[Sequence[Fact]]) -> Path:
        for wish in wishes:
            self.budget.spend(cost_of(path.facts))
            granted = self.assume(path, *wish)
            if granted is not None and all(fact.holds(granted.model) for fact in granted.facts):
                return granted
        return path


def _related(facts: Sequence[Fact], choices: Sequence[Choice]) -> list[Fact]:
    """Those that share an unknown with the choices, at any remove. The path's solution still serves for the rest."""
    names = {name for choice in choices for fact in choice for name in fact.term.atoms}
    taken, size = set[int](), -1
    while size != len(taken):
        size = len(taken)
        for at in reversed(range(len(facts))):
            if at not in taken and not names.isdisjoint(facts[at].term.atoms):
                taken.add(at)
                names.update(facts[at].term.atoms)
    return [facts[at] for at in sorted(taken)]


def _mended(model: Model, fact: Fact) -> Iterator[Model]:
    """The model with one unknown moved just far enough for the fact."""
    gap = fact.term.value(model)
    for atom, times in fact.term.parts:
        if isinstance(atom, Unknown):
            change = atom.step if fact.relation == "!=" else -(gap // abs(times)) * (1 if times > 0 else -1)
            moved = {**model, atom.name: atom.value(model) + change}
            if all(bound.holds(moved) for bound in atom.bounds()):
                yield moved
