"""The core terms. A title is one term, whose leftmost interest is in possession."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Literal

from indenture.support.source import Span

from . import conditions as c
from .conditions import Condition, Kindred

Tag = Literal["life", "years", "limit", "divest", "entry"]
Tenancy = Literal["in common", "joint", "by the entirety"]
NATURAL = ("life", "years")
# A topic that every event touches.
ANYTHING = object()


class _Node:
    """Terms are immutable and share their parts, so what is known of one is worked out once."""

    @cached_property
    def size(self) -> int:
        return 1 + sum(part.size for part in parts(self))

    @cached_property
    def depth(self) -> int:
        return (not isinstance(self, Seq)) + max((part.depth for part in parts(self)), default=0)

    @cached_property
    def topics(self) -> frozenset[object]:
        """The people and keys that it mentions. An event about none of them leaves it as it is."""
        own: list[object] = [self.holder] if isinstance(self, Atom) else []
        if isinstance(self, While | If):
            for leaf in c.primitives(self.condition):
                own += [*c.people_in(leaf), *([leaf.key] if isinstance(leaf, c.Did | c.Entered) else [])]
                own += [ANYTHING] if isinstance(leaf, Kindred) else []
        own += [ANYTHING] if isinstance(self, Class | Tail) else []
        return frozenset(own).union(*(part.topics for part in parts(self)))

    @cached_property
    def is_final(self) -> bool:
        """Possession that enters it has no way out."""
        match self:
            case Seq():
                return bool(self.members) and self.members[-1].is_final
            case If():
                return self.then.is_final and self.otherwise.is_final
            case Shared():
                return all(term.is_final for term, _ in self.shares)
            case Class():
                return not self.for_life
        return isinstance(self, Atom)


@dataclass(frozen=True, eq=False)
class Atom(_Node):
    """One interest."""

    holder: str
    origin: Span  # The clause that gave it.
    retained: bool = False
    acquired: int = 0  # The statement by which the holder got it.
    takes_mark: bool = False  # In a deed's first clause, so that it is retained if what it replaces was.


@dataclass(frozen=True, eq=False)
class Seq(_Node):
    """Each member in turn. With none it is Bottom: possession passes on."""

    members: tuple["Term", ...]


@dataclass(frozen=True, eq=False)
class While(_Node):
    """The body, until the condition is found false; then over for good. The tag affects names only."""

    tag: Tag
    condition: Condition
    body: "Term"
    origin: Span
    reached: int | None = None  # The clock when possession arrived.


@dataclass(frozen=True, eq=False)
class If(_Node):
    """Tested once, when possession arrives. If it may wait, `keeper` holds meanwhile: the grantor, or a successor."""

    condition: Condition
    then: "Term"
    otherwise: "Term"
    origin: Span
    keeper: "Term | None" = None


@dataclass(frozen=True, eq=False)
class Shared(_Node):
    tenancy: Tenancy
    shares: tuple[tuple["Term", Fraction], ...]
    origin: Span


@dataclass(frozen=True, eq=False)
class Class(_Node):
    """An open class, with the interest of each person who has fitted its description so far."""

    kindred: Kindred
    tenancy: Tenancy
    for_life: bool
    origin: Span
    known: tuple[tuple[str, "Term"], ...] = ()


@dataclass(frozen=True, eq=False)
class Tail(_Node):
    ancestor: str
    tenant: str
    body: "Term"
    origin: Span


Term = Atom | Seq | While | If | Shared | Class | Tail
BOTTOM = Seq(())


def members_of(term: Term) -> tuple[Term, ...]:
    return term.members if isinstance(term, Seq) else (term,)


def seq(terms: Iterable[Term], as_written: bool = False) -> Term:
    """Flat, and without what follows a member that possession cannot leave.

    `as_written` keeps all that, for a gift that has yet to take effect: its taker may be dead by then.
    """
    members: list[Term] = []
    for term in terms:
        members += members_of(term)
        if term.is_final and not as_written:
            break
    return members[0] if len(members) == 1 else Seq(tuple(members)) if members else BOTTOM


def parts(term: _Node) -> tuple[Term, ...]:
    match term:
        case Seq():
            return term.members
        case While() | Tail():
            return (term.body,)
        case If():
            return term.then, term.otherwise, *([term.keeper] if term.keeper else [])
        case Shared():
            return tuple(part for part, _ in term.shares)
        case Class():
            return tuple(part for _, part in term.known)
    return ()


def mapped(term: Term, change: Callable[[Term], Term]) -> Term:
    """The same term with each of its parts changed."""
    match term:
        case Seq():
            return seq([change(member) for member in term.members])
        case While() | Tail():
            return replace(term, body=change(term.body))
        case If():
            keeper = term.keeper and change(term.keeper)
            return replace(term, then=change(term.then), otherwise=change(term.otherwise), keeper=keeper)
        case Shared():
            return replace(term, shares=tuple((change(part), share) for part, share in term.shares))
        case Class():
            return replace(term, known=tuple((person, change(part)) for person, part in term.known))
    return term


def walk(term: Term) -> Iterator[Term]:
    waiting = [term]
    while waiting:
        yield (node := waiting.pop())
        waiting += reversed(parts(node))


def for_lives(people: Iterable[str], body: Term, origin: Span) -> While:
    """Until the last of them dies."""
    return While("life", c.joined(False, [c.Not(c.Dead(person)) for person in people]), body, origin)
