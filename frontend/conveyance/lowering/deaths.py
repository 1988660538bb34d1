"""What a death does: survivorship and entails, then the will, and the heir takes the rest."""

from collections.abc import Mapping

from indenture.ir import nodes as ir
from indenture.ir.values import Type

from ..meaning.history import UNNAMED
from ..meaning.statements import Instrument
from ..meaning.terms import Tail
from .instruments import Instruments
from .logic import AT, FALSE, TRUE, all_of, assign, choose, compare, equal, negated, number, returning, when
from .places import Place
from .possession import joint_tenants
from .registry import local
from .state import State

Body = list[ir.Statement]


def define_holder_for(state: State) -> None:
    registry = state.registry
    person = local("person", registry.person)
    holder = choose(equal(state.successor(person), registry.nobody), person, state.successor(person))
    registry.define(
        "holderFor", "Who now holds what was given to this person.", [returning(holder)], [person], registry.person
    )


def last_will(state: State, maker: str) -> ir.Expr:
    return state.registry.variable(f"lastWillOf {maker}", state.instruments, "A later will replaces an earlier one.")


class Deaths:
    def __init__(self, instruments: Instruments, effects: Mapping[Instrument, str]) -> None:
        self.instruments, self.effects = instruments, effects
        self.state, self.facts, self.registry = instruments.state, instruments.facts, instruments.registry
        self.cast = self.state.cast
        self.person = local("person", self.registry.person)

    def _is(self, name: str) -> ir.Expr:
        return equal(self.person, self.registry.someone(name))

    def passing_on(self) -> Body:
        """The statements that follow the record of `person`'s death."""
        body = [each for place in self.instruments.places for each in self._in_place(place)]
        for will in (each for each in self.instruments.all if each.is_will):
            is_last = equal(last_will(self.state, will.maker), self.state.instrument(will))
            body += when(all_of(self._is(will.maker), is_last), ir.Run(self.effects[will], (), AT))
        return [*body, *self._to_heir()] if self.cast.leave_heirs else body

    def _in_place(self, place: Place) -> Body:
        state = self.state
        if isinstance(place.term, Tail):
            dies = all_of(equal(state.tenant(place), self.person), negated(state.is_barred(place)))
            return when(dies, assign(state.tenant(place), self._next_in_line(place.people, self.registry.nobody)))
        if not state.is_joint(place):
            return []
        survived = [
            each
            for index, (name, member) in enumerate(zip(place.people, place.children, strict=True))
            for each in when(
                all_of(self._is(name), state.is_unsevered(place, index)), assign(state.is_survived(member), TRUE)
            )
        ]
        has_others = compare(joint_tenants(place, state), ">", number(1))
        return when(all_of(state.exists(place), negated(state.is_divorced(place)), has_others), *survived)

    def _next_in_line(self, line: list[str], otherwise: ir.Expr) -> ir.Expr:
        """The nearest living descendant of the first."""
        if len(line) == 1:
            return otherwise
        child = choose(
            self.facts.dead(line[1]), self._next_in_line(line[1:], otherwise), self.registry.someone(line[1])
        )
        return choose(self.facts.born(line[0], line[1]), child, otherwise)

    def _define_heir_of(self) -> None:
        registry, body = self.registry, []
        if any(self.cast.spouses.values()):
            spouse = self.facts.spouse(self.person)
            is_named = all_of(*(compare(spouse, "!=", each) for each in (registry.nobody, registry.someone(UNNAMED))))
            body += when(is_named, returning(spouse))
        for name in self.cast.leave_heirs:
            line = [name, *self.cast.line_of(name, AT)]
            body += when(
                self._is(name), returning(self._next_in_line(line, registry.someone(self.cast.stand_in(name))))
            )
        note = (
            "The surviving spouse; failing that, the nearest living descendant. Nobody, for one who can leave nothing."
        )
        registry.define("heirOf", note, [*body, returning(registry.nobody)], [self.person], registry.person)

    def _to_heir(self) -> Body:
        registry = self.registry
        self._define_heir_of()
        heir, other = local("taker", registry.person), local("other", registry.person)
        passing = [assign(self.state.successor(other), heir)]
        if registry.has("inheritedAtStep"):
            passing.append(assign(registry.entry("inheritedAtStep", Type.NUMBER, "", other), self.facts.step))
        each_other = when(equal(registry.invoke("holderFor", other), self.person), *passing)
        body: Body = [ir.ForEach(other.name, registry.person, tuple(each_other), AT)]
        body += [assign(self.facts.heir(self.person), heir)] if registry.has("heir") else []
        for instrument in self.instruments.rights:
            dead, living = (self.instruments.may_enter(instrument, each) for each in (self.person, heir))
            body += when(dead, assign(dead, FALSE), assign(living, TRUE))
        return [ir.Let(heir.name, registry.invoke("heirOf", self.person), tuple(body), AT)]
