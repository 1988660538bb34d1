"""The Rule against Perpetuities. The test is made once, when the instrument takes effect."""

from ..language.numbers import YEAR
from . import conditions as c
from .conditions import Condition, Kindred
from .merger import leaves_sure
from .terms import NATURAL, Atom, If, Seq, Term, While, mapped, parts, seq
from .truth import can_grow, members, settled
from .world import World

PERIOD_YEARS = 21


def without_remote_interests(term: Term, grantor: Atom, world: World) -> Term:
    """Interests that the grantor keeps, and vested ones, are safe."""
    term = mapped(term, lambda part: without_remote_interests(part, grantor, world))
    if (
        isinstance(term, If)
        and term.keeper is not None
        and _is_given(term.then)
        and _is_void(term.condition, term, world)
    ):
        return term.otherwise
    if not isinstance(term, Seq) or not term.members:
        return term
    kept = []
    for member, following in zip(term.members, (*term.members[1:], None), strict=True):
        is_followed = following is not None and _is_given(following)
        if (
            is_followed
            and isinstance(member, While)
            and member.tag == "divest"
            and _is_void(member.condition, member, world)
        ):
            kept.append(member.body)
        elif is_followed and (limit := _limit_of_fee(member, world)) and _is_void(limit.condition, limit, world):
            kept += [member, grantor]
        else:
            kept.append(member)
    return seq(kept)


def _is_given(term: Term) -> bool:
    """Whether its first interest goes to someone other than the grantor."""
    return not term.retained if isinstance(term, Atom) else not parts(term) or _is_given(parts(term)[0])


def _limit_of_fee(term: Term, world: World) -> While | None:
    """The remote `so long as` or `until` that is a fee's only way to end."""
    if leaves_sure(term):
        return None
    while isinstance(term, While) and term.tag not in NATURAL:
        if term.tag == "limit" and _is_remote(term.condition, world):
            return term
        term = term.body
    return None


def _is_void(condition: Condition, guard: While | If, world: World) -> bool:
    if not (_is_remote(condition, world) and world.rules["perpetuities"]):
        return False
    world.notes.append(
        f"The gift that depends on the condition on line {guard.origin.line} is void under the Rule against "
        f"Perpetuities: it might vest more than {PERIOD_YEARS} years after every life in being has ended."
    )
    return True


def _is_remote(condition: Condition, world: World) -> bool:
    """A condition about a living person is decided in their life; one about the dead is already settled."""
    history = world.history
    if settled(condition, history) is not None:
        return False
    match condition:
        case c.Not(operand):
            return _is_remote(operand, world)
        case c.Junction(_, conditions):
            return any(_is_remote(part, world) for part in conditions)
        case c.Elapsed(ticks):
            return ticks > PERIOD_YEARS * YEAR
        case c.Did(key):
            return key.subject is None
        case Kindred() if not members(condition, history):
            is_unborn = condition.kin == "grandchildren" and history.lives(condition.ancestor)
            return is_unborn or (can_grow(condition, history) and _asks_too_great_an_age(condition))
    return False


def _asks_too_great_an_age(kindred: Kindred) -> bool:
    leaves = c.primitives(kindred.who) if kindred.who else ()
    ages = (leaf.key.detail for leaf in leaves if isinstance(leaf, c.Did) and leaf.key.kind == "age")
    return any(isinstance(age, int) and age > PERIOD_YEARS for age in ages)
