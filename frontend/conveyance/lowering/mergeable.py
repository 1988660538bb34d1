"""Where merger could change who possesses. Elsewhere the contract needs no code for it.

It could where it destroys a contingent remainder, and where the holder may later convey: a deed is copied for each
interest, so two copies of `for ten years` would give twenty.
"""

from dataclasses import dataclass, field

from ..meaning.merger import is_life_estate
from ..meaning.terms import NATURAL, Atom, If, Seq, Tail, While
from .places import Place, inside


@dataclass
class Mergeable:
    sinking: list[Place] = field(default_factory=list)  # These could sink into the next estate; the last comes first.
    destroying: list[Place] = field(default_factory=list)  # Life estates that could take a remainder with them.
    can_end: set[int] = field(default_factory=set)


@dataclass(frozen=True)
class _Ahead:
    """What could follow a place in one flat sequence."""

    holders: frozenset[str] = frozenset()  # Of a bare interest.
    beyond_if: frozenset[str] = frozenset()  # The same, with an `If` before it.
    between: frozenset[int] = frozenset()

    def __or__(self, other: "_Ahead") -> "_Ahead":
        return _Ahead(self.holders | other.holders, self.beyond_if | other.beyond_if, self.between | other.between)


def find_mergeable(root: Place, destructibility: bool) -> Mergeable:
    search = _Search(destructibility)
    search.visit(root, _Ahead())
    search.found.can_end |= {place.number for place in search.found.sinking}
    return search.found if search.is_conveyed or search.found.destroying else Mergeable()


class _Search:
    """From right to left, keeping all that could be so."""

    def __init__(self, destructibility: bool) -> None:
        self.destructibility = destructibility
        self.found = Mergeable()
        self.is_conveyed = False

    def visit(self, place: Place, ahead: _Ahead) -> _Ahead:
        if isinstance(place.term, Seq):
            for child in reversed(place.children):
                ahead = self.visit(child, ahead)
            return ahead
        if isinstance(place.term, While | If | Tail):
            return self._guard(place, ahead)
        own = ahead if place.may_lapse or not isinstance(place.term, Atom) else _Ahead()
        for each in place.inside:
            own |= self.visit(each, _Ahead())
        return own | _Ahead(frozenset(place.holders))

    def _guard(self, place: Place, ahead: _Ahead) -> _Ahead:
        term, within = place.term, _Ahead()
        if isinstance(term, While) and term.tag in NATURAL:  # It never gives way to what is inside it.
            self.visit(place.children[0], _Ahead())
        else:
            for child in place.children:
                within |= self.visit(child, ahead | within)
        if not isinstance(term, Tail):
            self._consider(place, ahead)
        beyond_if = ahead.holders if isinstance(term, If) else frozenset()
        return ahead | within | _Ahead(frozenset(), beyond_if, frozenset({place.number}))

    def _consider(self, place: Place, ahead: _Ahead) -> None:
        atoms = [each for each in inside(place) if not ahead.holders.isdisjoint(each.holders)]
        self.found.sinking += [place] if atoms else []
        self.is_conveyed = self.is_conveyed or any(atom.copies for atom in atoms)
        destroys = any(ahead.beyond_if.intersection(atom.holders) for atom in atoms)
        if destroys and self.destructibility and is_life_estate(place.term):
            self.found.destroying.append(place)
            self.found.can_end |= ahead.between
