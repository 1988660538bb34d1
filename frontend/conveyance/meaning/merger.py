"""Merger: an estate sinks into the next one when one person holds both."""

from collections.abc import Iterator

from .terms import NATURAL, Atom, Class, If, Seq, Tail, Term, While, parts, seq
from .world import World


def merged(term: Seq, in_possession: bool, world: World) -> Term:
    """Nothing follows a bare atom, so only the last member can be one."""
    last, end = term.members[-1], len(term.members) - 1
    if not (isinstance(last, Atom) and world.rules.merger):
        return term
    holder = last.holder
    while end and _is_wholly(term.members[end - 1], holder):
        end -= 1
    if end < len(term.members) - 1 and any(not atom.retained for atom in _atoms(term.members[end])):
        world.notes.append(f"{holder} holds two estates with none between them, so the earlier merges into the later.")
    first, *between = term.members[:end] or (last,)
    if in_possession and between and _destroys(first, between, last) and world.rules["destructibility"]:
        world.notes.append(
            f"{holder} now holds both the life estate and the next vested estate. "
            "They merge, which destroys the contingent remainder between them."
        )
        return last
    return term if end == len(term.members) - 1 else seq([*term.members[:end], last])


def _destroys(first: Term, between: list[Term], last: Atom) -> bool:
    if not (is_life_estate(first) and _is_wholly(first, last.holder)):
        return False
    is_sure = True
    for member in between:
        if is_sure and not isinstance(member, If):
            return False
        is_sure = is_sure and leaves_sure(member)
    return next(_atoms(first)).acquired != last.acquired


def is_life_estate(term: Term) -> bool:
    tags = set()
    while isinstance(term, While):
        tags.add(term.tag)
        term = term.body
    return "life" in tags and "years" not in tags


def leaves_sure(term: Term) -> bool:
    """Whether possession that is sure to enter the term is sure to leave it."""
    match term:
        case While():
            return term.tag in NATURAL or leaves_sure(term.body)
        case Tail():
            return True
        case Class():
            return term.for_life
        case If():
            return leaves_sure(term.then) and leaves_sure(term.otherwise)
    return not isinstance(term, Atom) and all(map(leaves_sure, parts(term)))


def _is_wholly(term: Term, holder: str) -> bool:
    match term:
        case Atom():
            return term.holder == holder
        case Tail() | Class():
            return False
        case _:  # Whoever would hold while a gift waits has a stake in it too.
            return all(_is_wholly(part, holder) for part in parts(term))


def _atoms(term: Term) -> Iterator[Atom]:
    if isinstance(term, Atom):
        yield term
    for part in parts(term)[:2] if isinstance(term, If) else parts(term):
        yield from _atoms(part)
