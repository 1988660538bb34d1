"""The operational semantics: moving possession on after a statement. It visits only the front of the title."""

from collections.abc import Iterator
from dataclasses import replace

from . import conditions as c
from .conditions import Kindred
from .sharing import closed, shared
from .terms import BOTTOM, Atom, Class, If, Seq, Shared, Tail, Term, While, members_of, parts, seq
from .truth import holds, settled
from .world import World


def settle(term: Term, world: World) -> Term:
    history = world.history
    match term:
        case Atom():
            return replace(term, retained=False) if term.retained else term
        case Seq():
            return _first_that_remains(term, world)
        case While():
            reached = history.clock if term.reached is None else term.reached
            body = settle(term.body, world) if holds(term.condition, history, history.clock - reached) else BOTTOM
            if body is BOTTOM:
                return BOTTOM
            return term if body is term.body and reached == term.reached else replace(term, body=body, reached=reached)
        case If():
            return settle(_arm(term, world), world)
        case Shared():
            return shared(term.tenancy, [(settle(part, world), share) for part, share in term.shares], term.origin)
        case Class():
            return settle(closed(term, world), world)
        case Tail():
            return replace(term, body=settle(term.body, world))


def _first_that_remains(term: Seq, world: World) -> Term:
    for index, member in enumerate(term.members):
        front = settle(member, world)
        if front is member and index == 0:
            return term
        if front is not BOTTOM:
            members = members_of(front) + (() if front.is_final else term.members[index + 1 :])
            return members[0] if len(members) == 1 else Seq(members)
    return BOTTOM


def _arm(term: If, world: World) -> Term:
    if holds(term.condition, world.history, 0):
        return term.then
    if settled(term.condition, world.history, 0) is False:
        return term.otherwise
    if term.keeper is not None:
        return seq([While("divest", c.negation(term.condition), term.keeper, term.origin), term.then])
    if term.otherwise is BOTTOM:
        gift = f"to the {term.condition}" if isinstance(term.condition, Kindred) else f"on line {term.origin.line}"
        world.notes.append(f"The contingent remainder {gift} was not ready when possession arrived, and is destroyed.")
    return term.otherwise


def front(term: Term) -> Iterator[Term]:
    """The nodes of a settled term that possession is in."""
    waiting = [term]
    while waiting:
        yield (node := waiting.pop())
        waiting += parts(node)[:1] if isinstance(node, Seq) else parts(node)


def next_expiry(term: Term, clock: int) -> int | None:
    """The next time at which a running term of years could end."""
    ends = (
        node.reached + leaf.ticks
        for node in front(term)
        if isinstance(node, While) and node.reached is not None
        for leaf in c.primitives(node.condition)
        if isinstance(leaf, c.Elapsed)
    )
    return min((end for end in ends if end > clock), default=None)
