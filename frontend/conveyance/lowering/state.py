"""What the contract stores about each place."""

from collections.abc import Set

from indenture.ir import nodes as ir
from indenture.ir.values import EnumType, Type

from ..language.facts import Key
from ..meaning import conditions as c
from ..meaning.statements import Instrument
from ..meaning.terms import Atom, Class, Shared, Tail, While
from .facts import Facts, stays_false
from .logic import AT, FALSE, TRUE, all_of, any_of, choose, compare, equal, flag, negated
from .places import Place

ARM = EnumType("Arm", ("Undecided", "Met", "Unmet", "Waiting"))
UNDECIDED, MET, UNMET, WAITING = (ir.Constant(member, ARM, AT) for member in ARM.members)


class State:
    def __init__(self, facts: Facts, instruments: EnumType, mergeable: Set[int]) -> None:
        """`mergeable` has the places that merger can end."""
        self.facts, self.registry, self.cast = facts, facts.registry, facts.cast
        self.instruments, self.mergeable = instruments, mergeable

    def _flag(self, name: str, place: Place, note: str) -> ir.Expr:
        return self.registry.variable(f"{name}{place.number}", Type.BOOL, note)

    def ended(self, place: Place) -> ir.Expr:
        forgets = isinstance(place.term, While) and not stays_false(place.term.condition)
        can_end = forgets or place.number in self.mergeable
        return self._flag("ended", place, "This estate is over for good.") if can_end else FALSE

    def reached(self, place: Place) -> ir.Expr:
        return self._flag("reached", place, "Possession has reached this estate.")

    def is_watched(self, place: Place) -> bool:
        return self.registry.has(f"reached{place.number}")

    def start(self, place: Place) -> tuple[ir.Expr, ir.Expr] | None:
        """For a guard that counts time: whether possession has reached it, and when."""
        assert isinstance(place.term, While)
        if not any(isinstance(leaf, c.Elapsed) for leaf in c.primitives(place.term.condition)):
            return None
        return self.reached(place), self.registry.variable(
            f"start{place.number}", Type.NUMBER, "The clock when it began."
        )

    def arm(self, place: Place) -> ir.Expr:
        return self.registry.variable(f"arm{place.number}", ARM, "What possession found when it arrived.")

    # Interests

    def replacement(self, place: Place) -> ir.Expr:
        if not place.copies:
            return self.instrument(None)
        return self.registry.variable(
            f"replacedBy{place.number}", self.instruments, "What has passed this interest on."
        )

    def instrument(self, instrument: Instrument | None) -> ir.Expr:
        return ir.Constant(self.instruments.members[instrument.number if instrument else 0], self.instruments, AT)

    def is_replaced_by(self, place: Place, instrument: Instrument | None) -> ir.Expr:
        return equal(self.replacement(place), self.instrument(instrument))

    def exists(self, place: Place) -> ir.Expr:
        """Whether the copy that it belongs to has been made."""
        setting = place.setting
        return self.is_replaced_by(setting.copy_of, setting.instrument) if setting.copy_of else TRUE

    def has_lapsed(self, place: Place) -> ir.Expr:
        """A gift to someone already dead is nothing."""
        term, instrument = place.term, place.setting.instrument
        if not place.may_lapse or instrument is None:
            return FALSE
        assert isinstance(term, Atom | Tail)
        return self.facts.was_dead_at(term.holder if isinstance(term, Atom) else term.ancestor, instrument.number)

    def successor(self, person: ir.Expr | str) -> ir.Expr:
        return self.registry.entry("successor", self.registry.person, "Who now has what a dead person had.", person)

    def holder(self, place: Place) -> ir.Expr:
        first = self.registry.someone(place.holders[0])
        return first if len(place.holders) == 1 else self.registry.invoke("holderFor", first)

    def is_held_by(self, place: Place, person: str) -> ir.Expr:
        return equal(self.holder(place), self.registry.someone(person)) if person in place.holders else FALSE

    def acquired_at(self, place: Place) -> ir.Expr:
        setting, first = place.setting, place.holders[0]
        inherited_at = self.registry.entry(
            "inheritedAtStep", Type.NUMBER, "When a dead person's interests last passed.", first
        )
        is_inherited = compare(self.holder(place), "!=", self.registry.someone(first))
        # What a will's maker keeps passes to the heirs in the same step.
        return choose(
            is_inherited, inherited_at, self.facts.effective_at(setting.instrument.number if setting.instrument else 0)
        )

    # Co-owners, classes and entails

    def is_member(self, group: Place, index: int) -> ir.Expr:
        term, child = group.term, group.children[index]
        if isinstance(term, Class):
            fits = self.facts.fits(term.kindred, group.people[index])
            return choose(self.reached(group), self.has_joined(child), FALSE if term.kindred.kin == "spouse" else fits)
        if isinstance(term, Tail):
            return equal(self.tenant(group), self.registry.someone(group.people[index]))
        is_survived = self.is_survived(child) if self.is_joint(group) else FALSE
        return all_of(negated(self.has_lapsed(child)), negated(is_survived))

    def has_joined(self, member: Place) -> ir.Expr:
        return self._flag("joined", member, "This person was a member when the class closed.")

    def is_joint(self, place: Place) -> bool:
        return isinstance(place.term, Shared) and place.term.tenancy != "in common"

    def is_survived(self, member: Place) -> ir.Expr:
        return self._flag("survived", member, "This joint tenant died, and the others took the share.")

    def is_unsevered(self, group: Place, index: int) -> ir.Expr:
        return all_of(self.is_member(group, index), self.is_replaced_by(group.children[index], None))

    def severed_share(self, member: Place) -> ir.Expr:
        if not member.copies:
            return ir.Constant(0, Type.NUMBER, AT)
        return self.registry.variable(
            f"severed{member.number}", Type.NUMBER, "The parts that this joint tenant conveyed."
        )

    def were_married(self, group: Place) -> ir.Expr:
        assert isinstance(group.term, Shared)
        if group.term.tenancy != "by the entirety" or len(group.people) != 2 or group.setting.is_certain:
            return flag(group.term.tenancy == "by the entirety" and len(group.people) == 2)
        return self._flag("married", group, "These two were married when they took, and so hold by the entirety.")

    def is_divorced(self, group: Place) -> ir.Expr:
        """Divorce makes a tenancy by the entirety one in common."""
        married, instrument = self.were_married(group), group.setting.instrument
        if married == FALSE or instrument is None:
            return FALSE
        return all_of(married, self.facts.holds(c.Did(Key("divorce", *group.people[:2]), since=instrument.number)))  # type: ignore[arg-type]

    def is_entire(self, group: Place) -> ir.Expr:
        if not self.is_joint(group):
            return FALSE
        survived = any_of(*map(self.is_survived, group.children))
        return all_of(self.were_married(group), negated(self.is_divorced(group)), negated(survived))

    def tenant(self, tail: Place) -> ir.Expr:
        first = self.registry.someone(tail.people[0])
        return self.registry.variable(f"tenant{tail.number}", self.registry.person, "The tenant in tail.", first)

    def is_barred(self, tail: Place) -> ir.Expr:
        return self._flag("barred", tail, "A deed has barred this entail.") if self.cast.rules["disentail"] else FALSE
