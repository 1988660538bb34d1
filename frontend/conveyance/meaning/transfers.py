"""How interests change hands: by deed, by will, by survivorship, in tail, and on intestacy."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from .family import next_in_tail, takers_on_intestacy
from .history import History
from .naming import interests
from .perpetuities import without_remote_interests
from .sharing import shared
from .statements import Instrument
from .terms import ANYTHING, BOTTOM, Atom, Seq, Shared, Tail, Term, mapped, seq
from .world import World


def instantiate(instrument: Instrument, world: World) -> Term:
    """The instrument's term as it takes effect now."""
    term = _for_the_living(instrument.term, world.history)
    return without_remote_interests(term, Atom(instrument.maker, instrument.span, True, world.history.now), world)


def _for_the_living(term: Term, history: History) -> Term:
    """A gift to someone already dead is nothing. Only a married couple can hold by the entirety."""
    match term:
        case Atom():
            return replace(term, acquired=history.now) if term.retained or history.lives(term.holder) else BOTTOM
        case Tail() if not history.lives(term.ancestor):
            return BOTTOM
        case Shared():
            shares = [(_for_the_living(part, history), share) for part, share in term.shares]
            holders = [part.holder for part, _ in shares if isinstance(part, Atom)]
            is_couple = len(shares) == len(holders) == 2 and history.spouse.get(holders[0]) == holders[1]
            return shared(
                "joint" if term.tenancy == "by the entirety" and not is_couple else term.tenancy, shares, term.origin
            )
    return mapped(term, lambda part: _for_the_living(part, history))


def _marked(term: Term) -> Term:
    if isinstance(term, Atom):
        return replace(term, retained=True) if term.takes_mark else term
    return mapped(term, _marked)


class Conveyance:
    """Replaces each atom that the maker holds. Guards above it stay, so nobody gives more than they have."""

    def __init__(self, instrument: Instrument, title: Term, world: World) -> None:
        self.instrument, self.world = instrument, world
        self.term = instantiate(instrument, world)
        self.has_passed = False
        self._selected = instrument.selector and {
            interest.path
            for interest in interests(title, world.history)
            if instrument.selector in (interest.kind, interest.estate)
        }
        self._path: list[int] = []

    def apply(self, term: Term) -> Term:
        maker = self.instrument.maker
        if not isinstance(term, Seq) and maker not in term.topics and ANYTHING not in term.topics:
            return term
        if isinstance(term, Atom):
            return self._replace(term)
        if isinstance(term, Shared) and term.tenancy == "by the entirety":
            self.world.notes.append(f"{maker} holds by the entirety, and alone cannot convey that interest.")
            return term
        changed = self._in_parts(term)
        if isinstance(term, Shared) and isinstance(changed, Shared) and term.tenancy == "joint":
            return self._severed(term, changed)
        if isinstance(term, Tail) and isinstance(changed, Tail) and self._bars(term):
            self.world.notes.append(f"{maker}'s deed bars the entail, and with it the issue, remainders and reversion.")
            return changed.body
        return changed

    def _in_parts(self, term: Term) -> Term:
        self._path.append(-1)

        def next_part(part: Term) -> Term:
            self._path[-1] += 1
            return self.apply(part)

        changed = mapped(term, next_part)
        self._path.pop()
        return changed

    def _replace(self, atom: Atom) -> Term:
        if atom.holder != self.instrument.maker:
            return atom
        if isinstance(self._selected, set) and tuple(self._path) not in self._selected:
            return atom
        self.has_passed = True
        return _marked(self.term) if atom.retained else self.term

    def _severed(self, before: Shared, after: Shared) -> Term:
        """The share that was conveyed is held in common; the rest stay joint among themselves."""
        pairs = list(zip(before.shares, after.shares, strict=True))
        moved, kept = (
            [new for old, new in pairs if new[0] is not old[0]],
            [old for old, new in pairs if new[0] is old[0]],
        )
        if not moved:
            return before
        self.world.notes.append(f"{self.instrument.maker}'s deed severs that share from the joint tenancy.")
        rest = shared("joint", kept, before.origin), sum((share for _, share in kept), Fraction(0))
        return shared("in common", [*moved, rest], before.origin)

    def _bars(self, tail: Tail) -> bool:
        instrument = self.instrument
        return (
            tail.tenant == instrument.maker
            and instrument.gives_all
            and not instrument.is_will
            and self.world.rules["disentail"]
        )


def _where_named(term: Term, person: str, change: Callable[[Term], Term]) -> Term:
    """Changes the parts that mention someone, and leaves the rest alone."""

    def if_named(part: Term) -> Term:
        return change(part) if isinstance(part, Seq) or person in part.topics or ANYTHING in part.topics else part

    if isinstance(term, Seq):
        members = [change(each) if person in each.topics or ANYTHING in each.topics else each for each in term.members]
        return term if tuple(members) == term.members else seq(members)
    return mapped(term, if_named)


def by_survivorship_and_entail(term: Term, dead: str, history: History) -> Term:
    if isinstance(term, Shared) and term.tenancy != "in common":
        survivors = [
            (part, share) for part, share in term.shares if not (isinstance(part, Atom) and part.holder == dead)
        ]
        return shared(term.tenancy, survivors, term.origin)
    if isinstance(term, Tail) and term.tenant == dead:
        heir = next_in_tail(term.ancestor, history)
        return replace(term, tenant=heir, body=Atom(heir, term.origin, acquired=history.now)) if heir else BOTTOM
    return _where_named(term, dead, lambda part: by_survivorship_and_entail(part, dead, history))


def to_heirs(term: Term, dead: str, world: World) -> Term:
    if isinstance(term, Atom) and term.holder == dead:
        takers = takers_on_intestacy(dead, world.history, world.rules)
        shares = [(replace(term, holder=heir, acquired=world.history.now), share) for heir, share in takers.items()]
        return shared("in common", shares, term.origin)
    return _where_named(term, dead, lambda part: to_heirs(part, dead, world))


def after_divorce(term: Term, couple: set[str | None]) -> Term:
    if isinstance(term, Shared) and term.tenancy == "by the entirety":
        holders = {part.holder for part, _ in term.shares if isinstance(part, Atom)}
        return replace(term, tenancy="in common") if holders == couple else term
    return mapped(term, lambda part: after_divorce(part, couple))
