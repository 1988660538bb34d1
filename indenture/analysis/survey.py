"""Exploring a contract: which events have a witness, and which a finished cover rules out."""

from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field, replace

from indenture.frontend.interface.codec import ScenarioCodec
from indenture.frontend.options import Calendar
from indenture.ir import nodes as ir
from indenture.ir.dates import has_dates
from indenture.ir.kinds import terms_in_tokens
from indenture.ir.walk import walk, walk_contract

from .symbolic.budget import Budget, GiveUp
from .symbolic.exploring import ORDERS, Cover, Precision, search
from .symbolic.situations import Event, Kind, Situation
from .symbolic.solver import Solver
from .symbolic.steps import Machine, Rules
from .symbolic.terms import Term, Unknown, constant, term
from .witnesses import Witness, Witnesses

# With no dates the day makes no difference, so every analysis takes the same one: 2031-01-01.
ANY_DAY = 1_924_992_000

_UNITS_FOR_A_COVER = 50_000
_MOST_TRIES = 5
_WITH_WITNESSES = (Kind.COMPLETES, Kind.STRANDS, Kind.DIVIDES_BY_ZERO, Kind.READS_UNSET, Kind.TIES)


@dataclass
class Finished:
    """A cover that includes every run."""

    situations: list[Situation] = field(default_factory=list)
    events: set[Event] = field(default_factory=set)


def _fields_with_no_first_value(contract: ir.Contract) -> frozenset[str]:
    """Not a running total, which is meant to start at zero; nor one that is never set, which has its own warning."""
    set_afresh = {
        node.variable
        for node in walk_contract(contract)
        if isinstance(node, ir.Assign)
        and not any(isinstance(each, ir.Read) and each.name == node.variable for each in walk([node.value]))
    }
    return frozenset(each.name for each in contract.variables if each.is_unset and each.name in set_afresh)


class Survey:
    """Terms are not negative, and the parties agree at the calendar's start or later."""

    def __init__(self, contract: ir.Contract, codec: ScenarioCodec, calendar: Calendar, budget: Budget) -> None:
        self.contract, self.budget = contract, budget
        self.machine = Machine(contract, Solver(budget), calendar.unit)
        terms = self._terms()
        agreed = Unknown("agreed", calendar.start, step=86_400, usual=calendar.start)
        self.witnesses = Witnesses(self.machine, codec, terms)
        self.roots: list[Situation] = []
        with suppress(GiveUp):
            agreed_at = term(agreed) if has_dates(contract) else constant(ANY_DAY)
            self.roots = self.machine.agreement(terms, agreed_at, _fields_with_no_first_value(contract))
        self.covers: list[Finished] = []
        self.shown: dict[Event, Witness] = {}
        self._seen: set[Event] = set()
        self._tries: Counter[Event] = Counter()

    def _terms(self) -> dict[str, Term]:
        """A deal cannot give an amount of a token in less than base units."""
        terms, tokens = {}, terms_in_tokens(self.contract)
        for at, each in enumerate(self.contract.terms):
            unknown = self.machine.unknown(f"term{at}", each.type, is_natural=True)
            grain = tokens[each.name].grain if each.name in tokens else 1
            terms[each.name] = term(replace(unknown, step=unknown.step // grain, usual=unknown.usual // grain)).times(
                grain
            )
        return terms

    def wants(self, event: Event, situation: Situation) -> bool:
        return event not in self._seen or self._needs_a_witness(event, situation)

    def _needs_a_witness(self, event: Event, situation: Situation) -> bool:
        return (
            situation.is_exact
            and event.kind in _WITH_WITNESSES
            and event not in self.shown
            and self._tries[event] < _MOST_TRIES
        )

    def notice(self, event: Event, situation: Situation) -> None:
        self._seen.add(event)
        if self._needs_a_witness(event, situation):
            self._tries[event] += 1
            witness = self.witnesses.of(situation, is_for_people=event.kind is not Kind.COMPLETES)
            if witness is not None and witness.shows(event, self.contract):
                self.shown[event] = witness

    def cover(self, precision: Precision) -> Finished | None:
        self._seen = set()
        with self.budget.at_most(_UNITS_FOR_A_COVER):
            covers = [Cover(self.machine, root, precision, Rules(), self) for root in self.roots]
            if situations := [each for cover in covers for each in cover.situations()]:
                self.covers.append(Finished(situations, self._seen))
                self._seen = set()
                return self.covers[-1]
        return None

    def search_for(self, events: Collection[Event], units: int) -> None:
        for order in ORDERS:
            self._tries.clear()
            with self.budget.at_most(units // len(ORDERS)):
                for _ in search(self.machine, self.roots, Rules(), order, self):
                    if all(event in self.shown for event in events):
                        return

    def ruling_out(self, event: Event) -> Finished | None:
        return next((cover for cover in self.covers if event not in cover.events), None)

    def open_among(self, events: Collection[Event]) -> list[Event]:
        return [event for event in events if event not in self.shown and self.ruling_out(event) is None]
