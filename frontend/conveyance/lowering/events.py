"""What each event that the registrar attests adds to the history. Only facts that something reads are stored."""

from indenture.ir import nodes as ir

from ..language.facts import Key
from ..meaning.history import UNNAMED, couple_keys
from .cast import Happening
from .facts import Facts
from .logic import AT, TRUE, any_of, assign, compare, equal, flag, negated, when
from .registry import local, run

Body = list[ir.Statement]

IMPOSSIBLE = ir.Refuse("impossible event", AT)


class Events:
    """Use this last, when it is known which facts are read."""

    def __init__(self, facts: Facts) -> None:
        self.facts, self.registry, self.cast = facts, facts.registry, facts.cast
        is_read = any(key.kind in ("marriage ends", "divorce") for key, _ in facts.stored)
        self.keeps_spouses = self.registry.has("spouse") or is_read or any(self.cast.spouses.values())
        self.keeps_spouses |= any(key.kind == "married" for key, _ in self.cast.happenings)
        if self.keeps_spouses:
            self._define_end_marriage()

    def _define_end_marriage(self) -> None:
        person = local("person", self.registry.person)
        ends = [key for key, _ in self.facts.stored if key.kind == "marriage ends"]
        noting = [
            each
            for key in ends
            for each in when(equal(person, self.registry.someone(str(key.subject))), *self.affirm(key))
        ]
        body = [assign(self.facts.spouse(person), self.registry.nobody), *noting]
        self.registry.define("endMarriageOf", "For this partner alone.", body, [person])

    def affirm(self, *keys: Key, denied: bool = False) -> Body:
        stored = self.facts.stored
        return [assign(stored[key, denied], self.facts.step) for key in dict.fromkeys(keys) if (key, denied) in stored]

    def widowing(self, person: ir.Expr) -> Body:
        """The dead keep their spouse on record, and the survivor is free."""
        return [run("endMarriageOf", self.facts.spouse(person))] if self.keeps_spouses else []

    def effect(self, happening: Happening) -> Body:
        (kind, subject, other, detail), denies = happening
        is_impossible = any_of(
            flag(subject is not None and subject == other),
            *(self.facts.dead(each) for each in (subject, other) if each),
        )
        body = when(is_impossible, IMPOSSIBLE)
        if denies or subject is None or kind == "free":
            return [*body, *self.affirm(happening[0], denied=denies)]
        if kind == "age":
            reached = [key for key, _ in self.facts.stored if key[:2] == ("age", subject) and key.detail <= detail]  # type: ignore[operator]
            return [*body, *self.affirm(*reached)]
        if kind == "birth":
            return [*body, *self.affirm(Key("birth", subject), happening[0])]
        if kind == "divorce":
            return [*body, *self._divorce(subject, other)]
        is_new = equal(self.facts.spouse(subject), self.registry.nobody) if kind == "married" else TRUE
        return [*body, *when(is_new, *self._marriage(subject, other))]

    def _marriage(self, first: str, second: str | None) -> Body:
        """A new marriage shows that an earlier one has ended."""
        noting = self.affirm(*couple_keys("marriage", first, second))
        if not self.keeps_spouses:
            return noting
        spouse, someone = self.facts.spouse, self.registry.someone
        ending: Body = []
        for partner in filter(None, (first, second)):
            was_married = compare(spouse(partner), "!=", self.registry.nobody)
            ending += when(was_married, run("endMarriageOf", spouse(partner)), run("endMarriageOf", someone(partner)))
        is_new = compare(spouse(first), "!=", someone(second)) if second else TRUE
        joining = [
            assign(spouse(first), someone(second or UNNAMED)),
            *([assign(spouse(second), someone(first))] if second else []),
        ]
        return [*when(is_new, *ending), *joining, *noting]

    def _divorce(self, first: str, second: str | None) -> Body:
        """With no partner named, it is from the spouse on record. It shows that there was a marriage."""
        noting = self.affirm(*couple_keys("divorce", first, second))
        if not self.keeps_spouses:
            return noting
        spouse, someone = self.facts.spouse, self.registry.someone
        if second is None:
            partners = [
                each
                for partner in self.cast.spouses[first]
                for each in when(equal(spouse(first), someone(partner)), *self._divorce(first, partner))
            ]
            return [*partners, run("endMarriageOf", someone(first)), *noting]
        ending: Body = []
        for partner, other in ((first, second), (second, first)):
            rivals = (equal(spouse(partner), someone(rival)) for rival in self.cast.spouses[partner] if rival != other)
            ending += when(negated(any_of(*rivals)), run("endMarriageOf", someone(partner)))
        return [*ending, *noting]
