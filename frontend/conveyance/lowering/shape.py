"""Pruning, as questions that the contract can ask of its state. Only merger and deeds of one kind of interest ask.

A place either *stands*, as a node of the pruned title, or has given way to its *successors*: a conveyed interest to its
copy, a settled guard to its body, a decided `If` to its arm. Each question is at most one small function a place.
"""

from collections.abc import Callable

from indenture.ir import nodes as ir
from indenture.ir.walk import walk

from ..meaning.terms import NATURAL, Atom, Class, If, Seq, Tail, While
from .logic import FALSE, TRUE, all_of, any_of, choose, equal, negated, returning
from .places import Place
from .state import UNDECIDED, UNMET, WAITING, State

_LARGEST_INLINE = 8

Guarded = tuple[ir.Expr, Place]
Question = Callable[[Place], ir.Expr]


def of_all(places: list[Guarded], question: Question) -> ir.Expr:
    return all_of(*(any_of(negated(is_there), question(place)) for is_there, place in places))


def of_any(places: list[Guarded], question: Question) -> ir.Expr:
    return any_of(*(all_of(is_there, question(place)) for is_there, place in places))


def ends_naturally(place: Place) -> bool:
    return isinstance(place.term, Tail) or (isinstance(place.term, While) and place.term.tag in NATURAL)


class Shape:
    def __init__(self, state: State) -> None:
        self.state, self.facts, self.registry = state, state.facts, state.registry
        self._known: dict[str, ir.Expr] = {}

    def named(self, name: str, place: Place, note: str, work_out: Callable[[], ir.Expr]) -> ir.Expr:
        """A long answer becomes a function, so that the code grows no faster than the places."""
        name = f"{name}{place.number}"
        if name not in self._known:
            expr = work_out()
            if sum(1 for _ in walk([expr])) > _LARGEST_INLINE:
                self.registry.define(name, note.format(f"estate {place.number}"), [returning(expr)], result=expr.type)
                expr = self.registry.invoke(name)
            self._known[name] = expr
        return self._known[name]

    def _verdicts(self, place: Place) -> tuple[ir.Expr, ir.Expr]:
        term = place.term
        assert isinstance(term, While | If)
        true, false = self.facts.settled(term.condition, self.state.start(place) if isinstance(term, While) else None)
        return (
            self.named("isSureToHold", place, "Whether the condition of {} is true for good.", lambda: true),
            self.named("isSureToFail", place, "Whether the condition of {} is false for good.", lambda: false),
        )

    def is_over(self, place: Place) -> ir.Expr:
        """It has ended, whatever is inside it."""
        is_false = self._verdicts(place)[1] if isinstance(place.term, While) else FALSE
        is_extinct = equal(self.state.tenant(place), self.registry.nobody) if isinstance(place.term, Tail) else FALSE
        return any_of(self.state.ended(place), self.state.has_lapsed(place), is_false, is_extinct)

    def stands(self, place: Place) -> ir.Expr:
        match place.term:
            case Atom():
                return self.state.is_replaced_by(place, None)
            case While():
                return negated(self._verdicts(place)[0])
            case If():
                is_open = all_of(equal(self.state.arm(place), UNDECIDED), negated(any_of(*self._verdicts(place))))
                return self.named("isUndecided", place, "Whether {} could still go either way.", lambda: is_open)
            case Tail():
                return negated(self.state.is_barred(place))
        return FALSE if isinstance(place.term, Seq) else TRUE

    def successors(self, place: Place) -> list[Guarded]:
        """For a place that does not stand: what does in its stead, in turn, each with its condition."""
        state, children = self.state, place.children
        if isinstance(place.term, Atom):
            return [(state.is_replaced_by(place, instrument), copy) for instrument, copy in place.copies]
        if isinstance(place.term, If):
            arm = state.arm(place)
            is_unmet = any_of(equal(arm, UNMET), all_of(equal(arm, UNDECIDED), self._verdicts(place)[1]))
            is_unmet = self.named("isUnmet", place, "Whether the condition of {} has failed.", lambda: is_unmet)
            gaps = [(equal(arm, WAITING), gap) for gap in children[2:]]
            return [*gaps, (negated(is_unmet), children[0]), (is_unmet, children[1])]
        return self.contents(place) if isinstance(place.term, Tail | While) else [(TRUE, each) for each in children]

    def contents(self, place: Place) -> list[Guarded]:
        """For a place that stands: its body, its two arms, or its members."""
        if place.people or isinstance(place.term, Class):
            return [(self.state.is_member(place, index), child) for index, child in enumerate(place.children)]
        return [(TRUE, child) for child in place.children[:2]] if isinstance(place.term, While | If) else []

    def either(self, place: Place, standing: Callable[[], ir.Expr], replaced: Callable[[], ir.Expr]) -> ir.Expr:
        stands = self.stands(place)
        if isinstance(stands, ir.Constant):
            return standing() if stands == TRUE else replaced()
        return choose(stands, standing(), replaced())

    def is_gone(self, place: Place) -> ir.Expr:
        def is_hollow() -> ir.Expr:
            if isinstance(place.term, Atom | Class):
                return FALSE  # What replaces an interest ends with what the grantor keeps.
            inner, later = self.contents(place), self.successors(place)
            may_wait = isinstance(place.term, If) and place.term.keeper is not None
            return self.either(
                place, lambda: FALSE if may_wait else of_all(inner, self.is_gone), lambda: of_all(later, self.is_gone)
            )

        note = "Whether nothing is left of {}."
        return self.named("isGone", place, note, lambda: any_of(self.is_over(place), is_hollow()))

    def is_final(self, place: Place) -> ir.Expr:
        def standing() -> ir.Expr:
            return of_all(self.contents(place), self.is_final) if isinstance(place.term, If) else FALSE

        def work_out() -> ir.Expr:
            if not isinstance(place.term, Seq | While | If | Tail):
                return negated(self.is_gone(place))
            is_final = self.either(place, standing, lambda: of_any(self.successors(place), self.is_final))
            return all_of(negated(self.is_over(place)), is_final)

        return self.named("isFinal", place, "Whether possession can never leave {}.", work_out)

    def _of_passage(
        self, name: str, note: str, place: Place, standing: Callable[[], ir.Expr], ask: Question
    ) -> ir.Expr:
        """A question about getting past a place, which is yes for one that is gone."""

        def work_out() -> ir.Expr:
            if not isinstance(place.term, Seq | While | If | Tail):
                return self.is_gone(place)
            return any_of(
                self.is_gone(place), self.either(place, standing, lambda: of_all(self.successors(place), ask))
            )

        return self.named(name, place, note, work_out)

    def leaves_sure(self, place: Place) -> ir.Expr:
        def standing() -> ir.Expr:
            return TRUE if ends_naturally(place) else of_all(self.contents(place), self.leaves_sure)

        note = "Whether possession is sure to get past {}."
        return self._of_passage("leavesSure", note, place, standing, self.leaves_sure)

    def can_be_skipped(self, place: Place) -> ir.Expr:
        def standing() -> ir.Expr:
            return of_any(self.contents(place), self.can_be_skipped)

        note = "Whether possession could pass {} without stopping."
        return self._of_passage("canBeSkipped", note, place, standing, self.can_be_skipped)

    def leaves_by_expiry(self, place: Place) -> ir.Expr:
        """Whether the natural end of something in the place is a way for possession to go on from it."""

        def standing() -> ir.Expr:
            return TRUE if ends_naturally(place) else of_any(self.contents(place), self.leaves_by_expiry)

        def work_out() -> ir.Expr:
            if not isinstance(place.term, Seq | While | If | Tail):
                return FALSE
            ways = self.either(place, standing, lambda: self.comes_by_expiry(self.successors(place), FALSE))
            return all_of(negated(self.is_gone(place)), ways)

        return self.named("leavesByExpiry", place, "Whether {} can come to a natural end.", work_out)

    def comes_by_expiry(self, earlier: list[Guarded], before_them: ir.Expr) -> ir.Expr:
        """Whether some natural end is a way for possession to reach what follows these."""
        for is_there, place in earlier:
            is_skipped = any_of(negated(is_there), self.can_be_skipped(place))
            before_them = any_of(all_of(is_there, self.leaves_by_expiry(place)), all_of(before_them, is_skipped))
        return before_them
