"""The function of each place. It gives possession to whoever has it there, and returns whether anyone does."""

from math import factorial, lcm

from indenture.ir import nodes as ir
from indenture.ir.values import Type

from ..language.numbers import described
from ..meaning import conditions as c
from ..meaning.terms import Atom, Class, If, Seq, Shared, Tail, While
from .logic import (
    AT,
    FALSE,
    TRUE,
    ZERO,
    all_of,
    any_of,
    assign,
    calculate,
    choose,
    compare,
    equal,
    negated,
    number,
    returning,
    total,
    when,
)  # fmt: skip
from .places import Place
from .registry import local, run
from .state import MET, UNDECIDED, UNMET, WAITING, State

Body = list[ir.Statement]

_GUARDS = {
    "life": "A life estate.",
    "years": "A term of years.",
    "limit": "An estate that ends by itself.",
    "divest": "An estate that a later gift can cut short.",
    "entry": "An estate that re-entry can end.",
}


def parts_needed(place: Place) -> int:
    """The title is divided into so many parts that every share is a whole number of them."""
    return _parts_of_group(place) * lcm(*map(parts_needed, place.inside))


def _parts_of_group(place: Place) -> int:
    count = len(place.children) if isinstance(place.term, Shared | Class) else 1
    return (
        factorial(count)
        if isinstance(place.term, Shared) and place.term.tenancy != "in common"
        else lcm(*range(1, count + 1))
    )


def fraction_of_joint(group: Place, state: State) -> ir.Expr:
    """The parts that each joint tenant has of those which no deed has severed."""
    unsevered = calculate(number(_parts_of_group(group)), "-", total(map(state.severed_share, group.children)))
    return calculate(unsevered, "/", joint_tenants(group, state))


def joint_tenants(group: Place, state: State) -> ir.Expr:
    return total(choose(state.is_unsevered(group, index), number(1), ZERO) for index in range(len(group.children)))


class Possession:
    def __init__(self, state: State, is_shared: bool) -> None:
        self.state, self.facts, self.registry = state, state.facts, state.registry
        self.share = local("share", Type.NUMBER)
        self.parameters = [self.share] if is_shared else []
        self.expiries = 0
        person = local("person", self.registry.person)
        give = ir.Transfer(self.registry.nobody, person, self.share if is_shared else None, AT)
        self.registry.define(
            "possess", "Possession stops here.", [give, returning(TRUE)], [person, *self.parameters], Type.BOOL
        )

    @property
    def next_expiry(self) -> ir.Expr:
        return self.registry.variable("nextExpiry", Type.NUMBER, "When a running term could next end; 0 if none can.")

    def of(self, place: Place, share: ir.Expr | None = None) -> ir.Expr:
        """Call this once for each place."""
        arguments = [share or self.share][: len(self.parameters)]
        note, body = self._body(place)
        is_over = any_of(self.state.ended(place), self.state.has_lapsed(place))
        body = [*when(is_over, returning(FALSE)), *body]
        if isinstance(body[0], ir.Return) and share is None:
            return body[0].value
        span = place.setting.instrument.span if isinstance(place.term, Seq) and place.setting.instrument else None
        is_root = place.parent is None or place.parent is place.setting.copy_of
        quoting = (span if is_root else None) if isinstance(place.term, Seq) else place.term.origin
        self.registry.define(f"estate{place.number}", note, body, self.parameters, Type.BOOL, quoting)
        return self.registry.invoke(f"estate{place.number}", *arguments)

    def _body(self, place: Place) -> tuple[str, Body]:
        match term := place.term:
            case Atom():
                return f"The interest of {term.holder}.", self._atom(place)
            case Seq():
                *earlier, last = [self.of(member) for member in place.children] or [FALSE]
                return "Each estate in turn.", [
                    *(each for held in earlier for each in when(held, returning(TRUE))),
                    returning(last),
                ]
            case While():
                lengths = [
                    described(leaf.ticks) for leaf in c.primitives(term.condition) if isinstance(leaf, c.Elapsed)
                ]
                return _GUARDS[term.tag] + "".join(
                    f" It counts {each} from possession." for each in lengths
                ), self._while(place, term)
            case If():
                return "A condition that is tested when possession arrives.", self._if(place, term)
            case Tail():
                tenants = [(self.state.is_member(place, n), self.of(child)) for n, child in enumerate(place.children)]
                return "A fee tail.", [
                    *(each for is_in, held in tenants for each in when(is_in, returning(held))),
                    returning(FALSE),
                ]
            case Class():
                return f"The {term.kindred}, who are fixed when possession arrives.", [
                    *self._closing(place, term),
                    *self._shares(place),
                ]
            case Shared():
                return "Co-owners.", self._shares(place)

    def _noting_arrival(self, place: Place, *also: ir.Statement) -> Body:
        if not self.state.is_watched(place):
            return []
        return when(negated(self.state.reached(place)), *also, assign(self.state.reached(place), TRUE))

    def _atom(self, place: Place) -> Body:
        passed = [(self.state.is_replaced_by(place, instrument), self.of(copy)) for instrument, copy in place.copies]
        return [
            *(each for is_passed, held in passed for each in when(is_passed, returning(held))),
            *self._noting_arrival(place),
            returning(self.registry.invoke("possess", self.state.holder(place), *self.parameters)),
        ]

    def _while(self, place: Place, term: While) -> Body:
        start, ended = self.state.start(place), self.state.ended(place)
        body = self._noting_arrival(place, *([assign(start[1], self.facts.clock)] if start else []))
        remember = [] if ended == FALSE else [assign(ended, TRUE)]
        body += when(negated(self.facts.holds(term.condition, start and (TRUE, start[1]))), *remember, returning(FALSE))
        for leaf in c.primitives(term.condition):
            if isinstance(leaf, c.Elapsed) and start:
                body.append(self._expires_at(calculate(start[1], "+", number(leaf.ticks))))
        return [*body, returning(self.of(place.children[0]))]

    def _expires_at(self, time: ir.Expr) -> ir.Statement:
        if not self.expiries:
            end, soonest = local("end", Type.NUMBER), self.next_expiry
            is_sooner = all_of(
                compare(end, ">", self.facts.clock), any_of(equal(soonest, ZERO), compare(end, "<", soonest))
            )
            self.registry.define(
                "expiresAt", "Keeps the soonest end of a running term.", when(is_sooner, assign(soonest, end)), [end]
            )
        self.expiries += 1
        return run("expiresAt", time)

    def _if(self, place: Place, term: If) -> Body:
        arm, just_now = self.state.arm(place), (TRUE, self.facts.clock)
        then, otherwise, *gap = (self.of(child) for child in place.children)
        waits = negated(self.facts.settled(term.condition, just_now)[1]) if gap else FALSE
        found = choose(self.facts.holds(term.condition, just_now), MET, choose(waits, WAITING, UNMET))
        return [
            *when(equal(arm, UNDECIDED), assign(arm, found)),
            *when(equal(arm, UNMET), returning(otherwise)),
            *(each for held in gap for each in when(all_of(equal(arm, WAITING), held), returning(TRUE))),
            returning(then),
        ]

    def _closing(self, place: Place, term: Class) -> Body:
        joining = zip(place.children, place.people, strict=True)
        joins = [
            assign(self.state.has_joined(child), self.facts.fits(term.kindred, person)) for child, person in joining
        ]
        return when(negated(self.state.reached(place)), *joins, assign(self.state.reached(place), TRUE))

    def _shares(self, place: Place) -> Body:
        state = self.state
        if isinstance(place.term, Class):
            members = [state.has_joined(child) for child in place.children]
        else:
            members = [state.is_member(place, index) for index in range(len(place.children))]
        count = total(choose(is_member, number(1), ZERO) for is_member in members)
        body: Body = []
        for is_member, child in zip(members, place.children, strict=True):
            share = self._joint_share(place, child) if state.is_joint(place) else calculate(self.share, "/", count)
            held = self.of(child, share)
            assert isinstance(held, ir.Invoke)
            body += when(is_member, run(held.function, *held.arguments))
        return [*body, returning(any_of(*members))]

    def _joint_share(self, group: Place, member: Place) -> ir.Expr:
        name = f"jointParts{group.number}"
        note = f"Each remaining joint tenant's parts, of {_parts_of_group(group)}."
        if name not in self.registry.functions:
            self.registry.define(name, note, [returning(fraction_of_joint(group, self.state))], result=Type.NUMBER)
        parts = choose(
            self.state.is_replaced_by(member, None), self.registry.invoke(name), self.state.severed_share(member)
        )
        return calculate(calculate(self.share, "/", number(_parts_of_group(group))), "*", parts)
