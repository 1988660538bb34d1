"""The state after a step: what the step triggers, its effects and its violations (D9, D11, D12, D14)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ..graphs import reached
from ..terms import Clause
from ..types import ACTS, EFFECTS, Type
from .formulas import Formulas
from .program import Body, Pattern, text_of
from .states import State

Violation = tuple[str, str, Body]  # Its kind, the type's name, and what is true of an instance `I` that counts.


class NextState(State):
    """Its own predicates also say what the step does. Every clause is evaluated in the state before."""

    def __init__(
        self, before: State, prefix: str, statements: Sequence[Clause], enforces: bool, chosen: Sequence[str] = ()
    ) -> None:
        """The caller defines `trigger` for the `chosen` types."""
        super().__init__(before.program, before.specification, prefix)
        self.before, self._statements = before, defaultdict[tuple[str, str], list[Clause]](list)
        for each in statements:
            self._statements[each.word, each.type].append(each)
        triggered = [*chosen, *(each.type for each in statements if each.word == "!")]
        self._reached = reached(triggered, lambda name: [each.type for each in self.types[name].syncs])
        # Each effect and `Syncs with` item that may be used, with its owner, by its sign and the type that it yields.
        self._items = defaultdict[tuple[str, str], list[tuple[Type, Clause]]](list)
        for owner in (self.types[name] for name in self._reached):
            for item in (*owner.effects, *owner.syncs):
                self._items[EFFECTS.get(item.word, "!"), item.type].append((owner, item))
        self._is_taken = [f"not {prefix}_refused"] if enforces else []
        for _, _, body in self._wrong_acts() if enforces else ():
            self.program.rule(f"{prefix}_refused", body)

    def _stated(self, word: str, sign: str, type_: Type, guard: Body) -> None:
        for each in self._statements[sign, type_.name]:
            pattern, body = Formulas(self.before, each.place).item(each, {})
            self.rule(word, type_, pattern, [*body, *guard], each.place)

    def _yielded(self, sign: str, type_: Type) -> Iterator[tuple[Type, Clause, Pattern, Pattern, Body]]:
        for owner, item in self._items[sign, type_.name]:
            member = self.program.pattern(owner.shape)
            yield owner, item, member, *self.before.yields(item, owner, member, self.atom("done", owner.name, member))

    def _define_trigger(self, type_: Type, one: Pattern) -> None:
        self._stated("trigger", "!", type_, [])

    def _define_done(self, type_: Type, one: Pattern) -> None:
        self.rule("done", type_, one, [self.atom("trigger", type_.name, one)])
        for owner, item, member, called, body in self._yielded("!", type_):
            self.program.rule(self._link(owner.name, member, type_.name, called), body, item.place)
            self.rule("done", type_, one, [self._link(owner.name, "M", type_.name, one)], item.place)

    def _link(self, caller: str, one: Pattern, called: str, other: Pattern) -> str:
        """Its rules come with those of `done` for the type that is called."""
        self.atom("done", called, other)
        return f"{self.predicate('sync', caller)}_with_{self.program.name_for(called)}({text_of(one)},{text_of(other)})"

    def _effects(self, word: str, sign: str, type_: Type) -> None:
        self._stated(word, sign, type_, self._is_taken)
        for _, item, _, pattern, body in self._yielded(sign, type_):
            self.rule(word, type_, pattern, [*body, *self._is_taken], item.place)

    def _define_create(self, type_: Type, one: Pattern) -> None:
        if not type_.displaces:
            self._effects("create", "+", type_)
            return
        least, rival = _rival(type_, one, "Least"), _rival(type_, one, "R")
        some, each, own = (
            self.atom("rival", type_.name, instance) for instance in (_rival(type_, one, "_"), rival, least)
        )
        self.rule("create", type_, least, [some, f"Least = #min {{ R : {each} }}", own])

    def _define_rival(self, type_: Type, one: Pattern) -> None:
        self._effects("rival", "+", type_)

    def _define_end(self, type_: Type, one: Pattern) -> None:
        """The survivor among rivals is ended too, since creation beats that."""
        self._effects("end", "-", type_)
        if type_.displaces and (self._statements["+", type_.name] or self._items["+", type_.name]):
            rival = self.atom("rival", type_.name, _rival(type_, one, "_"))
            self.rule("end", type_, one, [self.atom("rival", type_.name, one)])
            self.rule("end", type_, one, [self.before.atom("true", type_.name, one), rival])

    def _define_forget(self, type_: Type, one: Pattern) -> None:
        self._effects("forget", "~", type_)

    def _persist(self, word: str, type_: Type, undoing: str) -> bool:
        """Returns whether the step may change the type at all."""
        may_change = any(self._statements[sign, type_.name] or self._items[sign, type_.name] for sign in "+-~")
        stays = [f"not {self.atom(each, type_.name, 'I')}" for each in (undoing, "forget") if may_change]
        self.rule(word, type_, "I", [self.before.atom(word, type_.name, "I"), *stays])
        return may_change

    def _define_plus(self, type_: Type, one: Pattern) -> None:
        if self._persist("plus", type_, "end"):
            self.rule("plus", type_, "I", [self.atom("create", type_.name, "I")])

    def _define_minus(self, type_: Type, one: Pattern) -> None:
        if self._persist("minus", type_, "create"):
            ended, created = (self.atom(each, type_.name, "I") for each in ("end", "create"))
            self.rule("minus", type_, "I", [ended, f"not {created}"])

    def _define_faulty(self, type_: Type, one: Pattern) -> None:
        """A member of its group is at fault."""
        name = type_.name
        if type_.kind == "Act":
            self.rule(
                "faulty", type_, one, [self.atom("done", name, one), f"not {self.before.atom('ready', name, one)}"]
            )
        for each in type_.syncs:
            self.rule(
                "faulty", type_, one, [self._link(name, one, each.type, "M"), self.atom("faulty", each.type, "M")]
            )

    def _define_outer(self, type_: Type, one: Pattern) -> None:
        """It is triggered by a statement, or reached from one through events only."""
        self.rule("outer", type_, one, [self.atom("trigger", type_.name, one)])
        for caller in (owner.name for owner, _ in self._items["!", type_.name] if owner.kind not in ACTS):
            self.rule("outer", type_, one, [self.atom("outer", caller, "M"), self._link(caller, "M", type_.name, one)])

    def _wrong_acts(self) -> list[Violation]:
        acts = [name for name in self._reached if self.types[name].kind in ACTS]
        return [("act", name, [self.atom(word, name, "I") for word in ("outer", "faulty")]) for name in acts]

    def wrong_acts(self) -> list[Violation]:
        """One that is refused counts for nothing."""
        return [] if self._is_taken else self._wrong_acts()


def new_breaches(before: State, after: State) -> Iterator[Violation]:
    for name, type_ in after.types.items():
        if type_.can_be_violated:
            was_watched = name in before.types and before.types[name].can_be_violated
            is_new = [f"not {before.atom('breached', name, 'I')}"] if was_watched else []
            yield "duty" if type_.violations else "invariant", name, [after.atom("breached", name, "I"), *is_new]


def _rival(type_: Type, one: Pattern, rest: str) -> Pattern:
    """It agrees with `one` wherever rivals must."""
    return (*one[:-1], rest) if type_.kind == "Function" else rest
