"""Every node that the title could ever have, whatever the order of events."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import count

from ..meaning import conditions as c
from ..meaning.history import heirs_of
from ..meaning.statements import Instrument
from ..meaning.terms import Atom, Class, If, Seq, Shared, Tail, Term, While, parts
from .cast import Cast
from .registry import Unsupported

# No chain takes the code of so many, and each later deed can double them.
MAX_PLACES = 800
MAX_DEPTH = 60


@dataclass(frozen=True)
class Setting:
    """What is known of a place from those around it."""

    instrument: Instrument | None  # The one whose copy this is; None for the first owner's interest.
    is_certain: bool  # The copy is made at deployment, so it is known who was alive.
    copy_of: "Place | None"  # The interest that the copy replaces.
    later: tuple[Instrument, ...]  # Those that can still take effect.
    mortal: frozenset[str] = frozenset()  # Those whose death ends it.


@dataclass(eq=False)
class Place:
    number: int
    term: Term
    setting: Setting
    parent: "Place | None"
    depth: int
    # A Seq has its members; a While its body; an If its two arms and, if it may wait, the guard that it then becomes.
    # A Shared or a Class has one for each person who could share in it, and a Tail one for each possible tenant.
    children: "list[Place]" = field(default_factory=list)
    people: list[str] = field(default_factory=list)  # For those last three, whose each child is.
    holders: list[str] = field(default_factory=list)  # For an atom, all who could hold it.
    copies: "list[tuple[Instrument, Place]]" = field(default_factory=list)  # For an atom, what could replace it.

    @property
    def inside(self) -> "list[Place]":
        return [*self.children, *(copy for _, copy in self.copies)]

    @property
    def may_lapse(self) -> bool:
        """It is a gift to someone who may be dead when it takes effect."""
        term, setting = self.term, self.setting
        is_gift = isinstance(term, Tail) or (isinstance(term, Atom) and not term.retained)
        is_checked_above = self.parent is not None and isinstance(self.parent.term, Tail | Class)
        return is_gift and setting.instrument is not None and not setting.is_certain and not is_checked_above

    def around(self) -> "list[Place]":
        """Those that it is inside, the nearest first."""
        return [self.parent, *self.parent.around()] if self.parent else []


class Survey:
    def __init__(self, cast: Cast) -> None:
        self.cast = cast
        self.numbers = count(1)
        self.places: list[Place] = []

    def place(self, term: Term, setting: Setting, parent: Place | None) -> Place:
        place = Place(next(self.numbers), term, setting, parent, parent.depth + 1 if parent else 0)
        self.places.append(place)
        if len(self.places) > MAX_PLACES or place.depth > MAX_DEPTH:
            span = setting.instrument.span if setting.instrument else self.cast.text.owner_span
            raise Unsupported("size", "a title that can have so many estates, or so many inside one another,", span)
        match term:
            case Atom():
                self._atom(place, term)
            case Seq():
                self._members(place, term)
            case While():
                inner = replace(setting, mortal=setting.mortal | _ending_deaths(term.condition))
                place.children = [self.place(term.body, inner, place)]
            case If():
                gap = [While("divest", c.negation(term.condition), term.keeper, term.origin)] if term.keeper else []
                place.children = [self.place(each, setting, place) for each in (term.then, term.otherwise, *gap)]
            case Shared():
                place.people = [part.holder for part in parts(term) if isinstance(part, Atom)]
                place.children = [self.place(part, setting, place) for part in parts(term)]
            case Class():
                place.people = self._candidates(term)
                place.children = [self.place(Atom(person, term.origin), setting, place) for person in place.people]
            case Tail():
                self._tail(place, term)
        return place

    def _members(self, place: Place, term: Seq) -> None:
        for member in term.members:
            place.children.append(child := self.place(member, place.setting, place))
            if isinstance(member, Atom) and not child.may_lapse:
                break

    def _tail(self, place: Place, term: Tail) -> None:
        place.people = [term.ancestor, *self.cast.line_of(term.ancestor, term.origin)]
        for tenant in place.people:
            mortal = place.setting.mortal | (set() if self.cast.rules["disentail"] else {tenant})
            body = term.body if tenant == term.ancestor else Atom(tenant, term.origin)
            place.children.append(self.place(body, replace(place.setting, mortal=mortal), place))

    def _candidates(self, term: Class) -> list[str]:
        cast, kindred = self.cast, term.kindred
        refused = {
            "a class limited by `who`": kindred.who is not None,
            "a gift to descendants": kindred.kin == "descendants",
            "a class that takes for life": term.for_life,
            "a class that holds jointly": term.tenancy != "in common",
        }
        if construct := next((construct for construct, applies in refused.items() if applies), None):
            raise Unsupported("class-gift", construct, term.origin)
        children = cast.children[kindred.ancestor]
        if kindred.kin == "heirs":
            heirs = cast.heirs(kindred.ancestor, term.origin)
            return list(dict.fromkeys(heirs if heirs[-1] == heirs_of(kindred.ancestor) else heirs[:-1]))
        if kindred.kin == "grandchildren":
            return list(dict.fromkeys(each for child in children for each in cast.children[child]))
        return list(children if kindred.kin == "children" else cast.spouses[kindred.ancestor])

    def _atom(self, place: Place, atom: Atom) -> None:
        setting = place.setting
        place.holders = self.cast.successors(atom.holder, atom.origin, setting.mortal)
        for instrument in _that_could_replace(place, atom):
            # A will takes effect whenever its maker dies, and deeds only in the order of the file.
            later = [each for each in setting.later if each.is_will or each.number > instrument.number]
            later = [each for each in later if not (instrument.is_will and each.maker == instrument.maker)]
            inner = Setting(instrument, False, place, tuple(later), setting.mortal)
            place.copies.append((instrument, self.place(instrument.term, inner, place)))


def _that_could_replace(place: Place, atom: Atom) -> list[Instrument]:
    """One who has held an interest since a deed parts with it by their next deed of everything, if not before."""
    setting, parent = place.setting, place.parent
    is_dated = not (setting.instrument and setting.instrument.is_will) and not (
        parent
        and (
            isinstance(parent.term, Class | Tail)
            or (isinstance(parent.term, Shared) and parent.term.tenancy == "by the entirety")
        )
    )
    found, has_parted = [], False
    for instrument in setting.later:
        if instrument.maker not in place.holders or (instrument.is_will and instrument.maker in setting.mortal):
            continue
        if not (has_parted and instrument.maker == atom.holder):
            found.append(instrument)
        is_whole_deed = not instrument.is_will and instrument.selector is None and instrument.maker == atom.holder
        has_parted = has_parted or (is_dated and is_whole_deed)
    return found


def _ending_deaths(condition: c.Condition) -> frozenset[str]:
    if isinstance(condition, c.Junction) and condition.is_and:
        return frozenset().union(*map(_ending_deaths, condition.parts))
    is_a_life = isinstance(condition, c.Not) and isinstance(condition.operand, c.Dead)
    return frozenset(c.people_in(c.negation(condition)) if is_a_life else ())


def inside(place: Place) -> Iterator[Place]:
    """The place, and all that it could contain or be replaced by."""
    waiting = [place]
    while waiting:
        yield (each := waiting.pop())
        waiting += each.inside
