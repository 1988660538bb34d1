"""Merger on chain: an estate sinks into the next one when one person holds both."""

from collections.abc import Callable

from indenture.ir import nodes as ir
from indenture.ir.values import Type

from ..meaning.terms import Atom, Class, If, Seq, Tail, While
from .logic import FALSE, TRUE, ZERO, all_of, any_of, assign, choose, compare, equal, negated, returning, when
from .mergeable import Mergeable
from .places import Place
from .registry import local, run
from .shape import Guarded, Shape, of_all

SEVERAL = "(several)"

Entering = Callable[[Place], ir.Expr]


class Mergers:
    def __init__(self, shape: Shape) -> None:
        self.shape, self.state, self.registry = shape, shape.state, shape.registry
        self.nobody, self.several = self.registry.nobody, self.registry.someone(SEVERAL)
        self.holder, self.since = local("holder", self.registry.person), local("since", Type.NUMBER)
        self.is_sure = local("isSure", Type.BOOL)
        first, second = (local(name, self.registry.person) for name in ("first", "second"))
        both = choose(
            any_of(equal(first, self.nobody), equal(first, second)),
            second,
            choose(equal(second, self.nobody), first, self.several),
        )
        self.registry.define("both", "The sole holder of two things.", [returning(both)], [first, second], first.type)

    def statements(self, mergeable: Mergeable) -> list[ir.Statement]:
        """A destruction can let the estate around it sink in turn."""
        plain = [each for place in mergeable.sinking for each in self._sinking(place)]
        destructions = [each for place in mergeable.destroying for each in self._destroying(place)]
        if not destructions:
            return plain
        self.registry.define("sink", "Each estate that is followed by its holder's own.", plain)
        return [run("sink"), *destructions, run("sink")]

    def _is_node(self, place: Place) -> ir.Expr:
        return all_of(self.state.exists(place), self.shape.stands(place), negated(self.shape.is_gone(place)))

    def _sinking(self, place: Place) -> list[ir.Statement]:
        is_next = equal(self.sole_holder(place), self._after(place, self._bare_holder, self.nobody))
        sinks = all_of(self._is_node(place), negated(self.shape.is_final(place)), is_next)
        return when(sinks, assign(self.state.ended(place), TRUE))

    def _destroying(self, life: Place) -> list[ir.Statement]:
        arguments = self.sole_holder(life), self._first_acquired(life), TRUE
        reaches_own = self._after(life, lambda place: self._destroy_from(place, *arguments), FALSE)
        return when(
            all_of(self._is_node(life), self.state.reached(life), reaches_own), assign(self.state.ended(life), TRUE)
        )

    # What follows a place in the pruned title

    def _after(self, place: Place, entering: Entering, at_end: ir.Expr) -> ir.Expr:
        parent = place.parent
        if parent is None or not isinstance(parent.term, Seq | While | If | Tail):
            return at_end
        if isinstance(parent.term, Seq) and place is not parent.children[-1]:
            return entering(parent.children[parent.children.index(place) + 1])
        if isinstance(parent.term, If) and place in parent.children[2:]:
            return choose(self.shape.successors(parent)[0][0], entering(parent.children[0]), at_end)
        is_there = next(is_there for is_there, each in self.shape.successors(parent) if each is place)
        gives_way = all_of(negated(self.shape.stands(parent)), is_there)
        return at_end if gives_way == FALSE else choose(gives_way, self._after(parent, entering, at_end), at_end)

    def _first(self, places: list[Guarded], entering: Entering, otherwise: ir.Expr) -> ir.Expr:
        """The first that is there leads on to the rest."""
        certain = next((index for index, (is_there, _) in enumerate(places) if is_there == TRUE), len(places))
        for is_there, place in reversed(places[: certain + 1]):
            otherwise = choose(is_there, entering(place), otherwise)
        return otherwise

    def _bare_holder(self, place: Place) -> ir.Expr:
        """Who holds the first thing from here on, if it is one plain interest."""
        shape = self.shape

        def work_out() -> ir.Expr:
            is_gone = shape.is_gone(place)
            here = shape.either(
                place,
                lambda: self._bare_node(place),
                lambda: self._first(shape.successors(place), self._bare_holder, self.nobody),
            )
            return (
                here if is_gone == FALSE else choose(is_gone, self._after(place, self._bare_holder, self.nobody), here)
            )

        return shape.named("nextHolderFrom", place, "Who holds the first interest from {} on, if it is bare.", work_out)

    def _bare_node(self, place: Place) -> ir.Expr:
        """Shares that are all one person's add up to one interest."""
        if isinstance(place.term, While | If | Tail):
            return self.nobody
        holder = self.sole_holder(place)
        are_bare = of_all(self.shape.contents(place), lambda each: compare(self._bare_holder(each), "!=", self.nobody))
        is_one = TRUE if isinstance(place.term, Atom) else compare(holder, "!=", self.several)
        return choose(all_of(are_bare, is_one), holder, self.nobody)

    def _destroy_from(self, place: Place, *arguments: ir.Expr) -> ir.Expr:
        """Whether only contingent remainders lie between here and the holder's own interest. If so, it ends them."""
        name = f"destroyFrom{place.number}"
        if name not in self.registry.functions:
            note = "Ends the contingent remainders from here on, if the holder's own estate follows them."
            parameters = [self.holder, self.since, self.is_sure]
            self.registry.define(name, note, self._destruction(place), parameters, Type.BOOL)
        return self.registry.invoke(name, *arguments)

    def _destruction(self, place: Place) -> list[ir.Statement]:
        shape = self.shape

        def going_on(is_sure: ir.Expr) -> Entering:
            return lambda each: self._destroy_from(each, self.holder, self.since, is_sure)

        body: list[ir.Statement] = []
        if (is_gone := shape.is_gone(place)) != FALSE:
            body += when(is_gone, returning(self._after(place, going_on(self.is_sure), FALSE)))
        if (gives_way := negated(shape.stands(place))) != FALSE:
            body += when(gives_way, returning(self._first(shape.successors(place), going_on(self.is_sure), FALSE)))
        if not isinstance(place.term, While | If | Tail):
            is_own = FALSE if isinstance(place.term, Seq) else equal(self._bare_node(place), self.holder)
            return [*body, returning(all_of(is_own, compare(self._first_acquired(place), "!=", self.since)))]
        is_contingent = TRUE if isinstance(place.term, If) else negated(self.is_sure)
        goes_on = self._after(place, going_on(all_of(self.is_sure, shape.leaves_sure(place))), FALSE)
        if (ended := self.state.ended(place)) != FALSE:
            body += when(
                all_of(is_contingent, negated(shape.is_final(place)), goes_on), assign(ended, TRUE), returning(TRUE)
            )
        return [*body, returning(FALSE)]

    # Who holds a place

    def sole_holder(self, place: Place) -> ir.Expr:
        """Nobody, if nothing is left of it."""
        shape, term = self.shape, place.term

        def standing() -> ir.Expr:
            if isinstance(term, Atom | Tail):
                return self.state.holder(place) if isinstance(term, Atom) else self.several
            is_closed = (
                any_of(self.state.reached(place), shape.facts.is_closed(term.kindred))
                if isinstance(term, Class)
                else TRUE
            )
            keepers = [(TRUE, gap.children[0]) for gap in place.children[2:]] if isinstance(term, If) else []
            return choose(is_closed, self._of_each([*shape.contents(place), *keepers], in_turn=False), self.several)

        def work_out() -> ir.Expr:
            holder = shape.either(place, standing, lambda: self._of_each(shape.successors(place), in_turn=True))
            return choose(shape.is_gone(place), self.nobody, holder)

        return shape.named("soleHolder", place, "Who holds all of {}.", work_out)

    def _of_each(self, places: list[Guarded], in_turn: bool) -> ir.Expr:
        """In turn, what follows a place that possession cannot leave does not count."""
        rest = self.nobody
        for is_there, place in reversed(places):
            own = choose(is_there, self.sole_holder(place), self.nobody)
            rest = choose(all_of(is_there, self.shape.is_final(place)), self.nobody, rest) if in_turn else rest
            rest = (
                own if rest == self.nobody else rest if own == self.nobody else self.registry.invoke("both", own, rest)
            )
        return rest

    def _first_acquired(self, place: Place) -> ir.Expr:
        """The step at which the holder of its first interest got that."""
        shape = self.shape

        def of_first(places: list[Guarded]) -> ir.Expr:
            left = [(all_of(is_there, negated(shape.is_gone(each))), each) for is_there, each in places]
            return self._first(left, self._first_acquired, ZERO)

        def standing() -> ir.Expr:
            return self.state.acquired_at(place) if isinstance(place.term, Atom) else of_first(shape.contents(place))

        note = "When the first interest in {} came to its holder."
        return shape.named(
            "acquired", place, note, lambda: shape.either(place, standing, lambda: of_first(shape.successors(place)))
        )
