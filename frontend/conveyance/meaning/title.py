"""The title to the land, as each statement changes it."""

from collections import defaultdict
from fractions import Fraction

from ..language.facts import Fact
from ..language.parser import MAX_DEPTH
from ..language.words import Mistake
from . import conditions as c
from .family import heirs_at_death, takers_on_intestacy
from .history import STATE, History, heirs_of
from .pruning import Pruning
from .rules import Rules
from .settling import next_expiry, settle
from .statements import Event, Instrument, Statement, Text
from .terms import ANYTHING, Atom, If, Shared, Term, While, parts, walk
from .transfers import Conveyance, after_divorce, by_survivorship_and_entail, to_heirs
from .truth import holds
from .world import World

# A deed is copied for each interest that its maker has, so a few can double the title again and again.
MAX_NODES = 100_000

Caveat = tuple[str, str]  # A code and a message.


def leaves_of(instrument: Instrument) -> list[c.Condition]:
    """The primitives of all its conditions."""
    guards = (node for node in walk(instrument.term) if isinstance(node, While | If))
    return list(dict.fromkeys(leaf for guard in guards for leaf in c.primitives(guard.condition)))


def ages_in(text: Text) -> frozenset[int]:
    keys = (leaf.key for instrument in text.instruments for leaf in leaves_of(instrument) if isinstance(leaf, c.Did))
    return frozenset(key.detail for key in keys if key.kind == "age" and isinstance(key.detail, int))


def first_takers(instrument: Instrument) -> list[str]:
    """Those of its first clause. They get any right of entry that the maker holds."""
    return list(
        dict.fromkeys(node.holder for node in walk(instrument.term) if isinstance(node, Atom) and node.takes_mark)
    )


class Title:
    def __init__(self, text: Text, rules: Rules) -> None:
        self.world = World(History(ages_in(text)), rules)
        self.history = self.world.history
        self.term: Term = Atom(text.owner, text.owner_span)
        self._wills: dict[str, Instrument] = {}
        self._rights: dict[c.Entered, set[str]] = {}  # Each right of entry, and who may use it.

    def take(self, statement: Statement) -> Caveat | None:
        """An impossible event changes nothing. Raises Mistake if the title outgrows its limits."""
        self.world.notes = []
        self.history.now += 1
        if isinstance(statement, Event):
            if why := self.history.why_impossible(statement.fact):
                return "impossible-event", f"this cannot happen, since {why}"
            return self._event(statement.fact)
        if not self.history.lives(statement.maker):
            return "conveys-nothing", f"{statement.maker} has already died, so this does nothing"
        if statement.is_will:
            self._wills[statement.maker] = statement
            return None
        has_passed = self._take_effect(statement)
        self._settle(None)
        what = f"no {statement.selector}" if statement.selector else "nothing that a deed can pass"
        return None if has_passed else ("conveys-nothing", f"{statement.maker} holds {what}, so this conveys nothing")

    def _settle(self, touched: set[object] | None) -> None:
        topics = None if touched is None else {ANYTHING, *touched}
        pruned = Pruning(self.world, topics).prune(settle(self.term, self.world), in_possession=True)
        self.term = settle(pruned, self.world)

    def _take_effect(self, instrument: Instrument) -> bool:
        self.history.effective[instrument.number] = self.history.now
        notes = list(self.world.notes)
        self.world.notes += instrument.notes
        conveyance = Conveyance(instrument, self.term, self.world)
        self.term = conveyance.apply(self.term)
        if self.term.depth > MAX_DEPTH or self.term.size > MAX_NODES:
            message = f"this makes the title more than {MAX_DEPTH} estates deep, or of more than {MAX_NODES:,} parts"
            raise Mistake(message, instrument.span, code="too-deep")
        if not conveyance.has_passed and instrument.is_will:
            self.world.notes = notes
        if instrument.selector is None:
            takers = set(filter(self.history.lives, first_takers(instrument)))
            self._pass_rights(instrument.maker, takers, keeps=not instrument.gives_all)
        self._rights |= {leaf: {instrument.maker} for leaf in leaves_of(instrument) if isinstance(leaf, c.Entered)}
        return conveyance.has_passed

    def _pass_rights(self, holder: str, takers: set[str], keeps: bool) -> None:
        for holders in self._rights.values():
            if holder in holders:
                holders -= set() if keeps or not takers else {holder}
                holders |= takers

    def _event(self, fact: Fact) -> Caveat | None:
        kind, subject, other, detail = fact.key
        if kind == "time" and isinstance(detail, int):
            self._pass_time(detail)
            return None
        couple = {subject, other or self.history.spouse.get(subject or "")}
        touched: set[object] | None = self.history.record(fact)
        if kind == "entry" and not fact.negation:
            return self._reenter(str(subject))
        if kind == "death" and not fact.negation:
            touched = self._die(str(subject), touched or set())
        elif kind == "divorce" and not fact.negation:
            self.term = after_divorce(self.term, couple)
        self._settle(touched)
        return None

    def _pass_time(self, ticks: int) -> None:
        """One expiry at a time, so that time left over counts towards the next estate."""
        history, end = self.history, self.history.clock + ticks
        while history.clock < end:
            history.clock = min(next_expiry(self.term, history.clock) or end, end)
            self._settle(set())

    def _reenter(self, person: str) -> Caveat | None:
        used = [
            right for right, holders in self._rights.items() if person in holders and holds(right.breach, self.history)
        ]
        self.history.affirm(*(right.key for right in used))
        self._settle(None)
        if used:
            return None
        return "idle-entry", f"{person} has no right of entry whose condition is broken, so this changes nothing"

    def _die(self, person: str, touched: set[object]) -> set[object] | None:
        """Estates for that life end; then come survivorship, entails and the will; the heirs take the rest."""
        world = self.world
        self.history.heirs[person] = heirs_at_death(person, self.history)
        self.term = by_survivorship_and_entail(settle(self.term, world), person, self.history)
        will = self._wills.pop(person, None)
        if will is not None:
            self._take_effect(will)
        self.term = to_heirs(self.term, person, world)
        if any(person in holders for holders in self._rights.values()):
            self._pass_rights(person, set(takers_on_intestacy(person, self.history, world.rules)), keeps=False)
        return None if will else {*touched, *self.history.heirs[person], heirs_of(person), STATE}

    def possessors(self) -> dict[str, Fraction]:
        shares: defaultdict[str, Fraction] = defaultdict(Fraction)
        waiting = [(self.term, Fraction(1))]
        while waiting:
            term, share = waiting.pop()
            if isinstance(term, Atom):
                shares[term.holder] += share
            elif isinstance(term, Shared):
                waiting += [(part, share * fraction) for part, fraction in term.shares]
            else:
                waiting += [(part, share) for part in parts(term)[:1]]
        return {holder: shares[holder] for holder in sorted(shares, key=str.casefold)}
