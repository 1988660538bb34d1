"""Co-ownership, and classes, which become it when they close."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from indenture.support.source import Span

from .family import takers_on_intestacy
from .terms import BOTTOM, Atom, Class, Shared, Tenancy, Term, for_lives
from .truth import FIXED_ON_ARRIVAL, candidates, members
from .world import World


def shared(tenancy: Tenancy, shares: Iterable[tuple[Term, Fraction]], origin: Span) -> Term:
    """Those who are left take the whole. Tenancies in common flatten, and the bare atoms of one holder add up."""
    left = [(term, share) for term, share in shares if term is not BOTTOM]
    total = sum(share for _, share in left)
    summed: dict[object, tuple[Term, Fraction]] = {}
    for term, share in left:
        is_flat = isinstance(term, Shared) and term.tenancy == tenancy == "in common"
        for part, fraction in term.shares if is_flat and isinstance(term, Shared) else [(term, Fraction(1))]:
            key = part.holder if isinstance(part, Atom) else object()
            first, earlier = summed.get(key, (part, Fraction(0)))
            summed[key] = first, earlier + share * fraction / total
    parts = tuple(summed.values())
    return Shared(tenancy, parts, origin) if len(parts) > 1 else parts[0][0] if parts else BOTTOM


def with_newcomers(term: Class, world: World) -> Class:
    """Each person gets an interest on first fitting the description, which they can then sell or leave."""
    kindred, known = term.kindred, dict(term.known)
    if kindred.kin in FIXED_ON_ARRIVAL:
        return term
    newcomers = [
        (person, _interest(person, term, world)) for person in candidates(kindred, world.history) if person not in known
    ]
    return replace(term, known=(*term.known, *newcomers)) if newcomers else term


def closed(term: Class, world: World) -> Term:
    known = dict(term.known)
    shares = members(term.kindred, world.history)
    parts = [(known.get(person) or _interest(person, term, world), share) for person, share in shares.items()]
    # Joint tenants must still hold their own interests, and in equal shares.
    is_intact = all(
        isinstance(part, Atom) and part.holder == person for person, (part, _) in zip(shares, parts, strict=True)
    )
    is_joint = term.tenancy != "in common" and is_intact and len(set(shares.values())) == 1
    body = shared("joint" if is_joint else "in common", parts, term.origin)
    return for_lives(shares, body, term.origin) if term.for_life and shares else body


def _interest(person: str, term: Class, world: World) -> Term:
    """A grandchild may have died before the file says whose child the parent is."""
    if world.history.lives(person):
        return Atom(person, term.origin, acquired=world.history.effective[term.kindred.instrument])
    heirs = takers_on_intestacy(person, world.history, world.rules)
    return shared("in common", [(_interest(heir, term, world), share) for heir, share in heirs.items()], term.origin)
