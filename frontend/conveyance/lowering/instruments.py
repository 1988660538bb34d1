"""What a deed or will does when it takes effect."""

from indenture.ir import nodes as ir
from indenture.ir.values import Type

from ..meaning import conditions as c
from ..meaning.statements import Instrument
from ..meaning.terms import Class, Shared, Tail
from ..meaning.title import first_takers, leaves_of
from .cast import Cast
from .logic import FALSE, TRUE, all_of, any_of, assign, equal, negated, when
from .places import Place, inside
from .possession import fraction_of_joint
from .selection import is_selected
from .shape import Shape

Body = list[ir.Statement]


def rights_of(instruments: list[Instrument]) -> dict[Instrument, list[c.Entered]]:
    rights = {each: [leaf for leaf in leaves_of(each) if isinstance(leaf, c.Entered)] for each in instruments}
    return {instrument: leaves for instrument, leaves in rights.items() if leaves}


def note_holders_of_rights(cast: Cast) -> None:
    """A right of entry is inherited too, so the heirs of whoever could hold one matter."""
    instruments = cast.text.instruments
    for instrument in rights_of(instruments):
        takers = [taker for each in instruments if each is not instrument for taker in first_takers(each)]
        for holder in (instrument.maker, *takers):
            cast.successors(holder, instrument.span)


class Instruments:
    def __init__(self, shape: Shape, root: Place) -> None:
        self.shape, self.state, self.facts, self.registry = shape, shape.state, shape.facts, shape.registry
        self.places = sorted(inside(root), key=lambda place: place.number)
        self.all = self.state.cast.text.instruments
        self.rights = rights_of(self.all)

    def may_enter(self, instrument: Instrument, person: ir.Expr | str) -> ir.Expr:
        note = f"Who holds the right of entry under deed {instrument.number}."
        return self.registry.entry(f"mayEnter{instrument.number}", Type.BOOL, note, person)

    def define_effect(self, instrument: Instrument) -> str:
        body = [assign(self.facts.effective_at(instrument.number), self.facts.step)]
        for place in self.places:
            if any(each is instrument for each, _ in place.copies):
                body += self._replace(place, instrument)
            elif isinstance(place.term, Tail):
                body += self._bar(place, instrument)
            elif isinstance(place.term, Shared) and place.setting.instrument is instrument:
                body += self._note_marriage(place)
        body += self._pass_rights(instrument)
        name = f"{'will' if instrument.is_will else 'deed'}{instrument.number}"
        self.registry.define(
            name, f"It passes on each interest that {instrument.maker} then holds.", body, quoting=instrument.span
        )
        return name

    def _replace(self, atom: Place, instrument: Instrument) -> Body:
        state, group = self.state, atom.parent
        conditions = [state.exists(atom), state.is_replaced_by(atom, None), negated(state.has_lapsed(atom))]
        severing: Body = []
        if group is not None and atom in group.children and (group.people or isinstance(group.term, Class)):
            conditions += [state.is_member(group, group.children.index(atom)), negated(state.is_entire(group))]
            severing = (
                [assign(state.severed_share(atom), fraction_of_joint(group, state))] if state.is_joint(group) else []
            )
        conditions += [state.is_held_by(atom, instrument.maker), is_selected(instrument, atom, self.shape)]
        return when(all_of(*conditions), *severing, assign(state.replacement(atom), state.instrument(instrument)))

    def _bar(self, tail: Place, instrument: Instrument) -> Body:
        state, is_later = self.state, instrument in tail.setting.later
        if state.is_barred(tail) == FALSE or not (is_later and instrument.gives_all) or instrument.is_will:
            return []
        is_tenant = equal(state.tenant(tail), self.registry.someone(instrument.maker))
        return when(all_of(state.exists(tail), is_tenant), assign(state.is_barred(tail), TRUE))

    def _note_marriage(self, group: Place) -> Body:
        married = self.state.were_married(group)
        if isinstance(married, ir.Constant):
            return []
        both_live = negated(any_of(*map(self.facts.dead, group.people)))
        return [assign(married, all_of(both_live, self.facts.holds(c.Married(group.people[0], group.people[1]))))]

    def _pass_rights(self, instrument: Instrument) -> Body:
        """A right of entry goes to the takers of the first clause. The maker shares in it if anything is kept."""
        maker, body = instrument.maker, []
        takers = [(negated(self.facts.dead(taker)), taker) for taker in first_takers(instrument)]
        for other in self.rights if instrument.selector is None else ():
            if other is not instrument and (other.is_will or instrument.is_will or other.number < instrument.number):
                parts = any_of(*(lives for lives, _ in takers)) if instrument.gives_all else FALSE
                gifts = [
                    each for lives, taker in takers for each in when(lives, assign(self.may_enter(other, taker), TRUE))
                ]
                body += when(
                    self.may_enter(other, maker), *when(parts, assign(self.may_enter(other, maker), FALSE)), *gifts
                )
        return [*body, *([assign(self.may_enter(instrument, maker), TRUE)] if instrument in self.rights else [])]
