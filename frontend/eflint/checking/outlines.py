"""A type without its clauses: its fields or domain, and what follows from them."""

from collections.abc import Sequence
from math import prod

from ..mistakes import MAX_VALUES_IN_AN_INSTANCE, Mistake, Place
from ..terms import Variable
from ..types import Domain, Type
from .declaring import Draft

# A finite type with more instances than this is as good as one with just this many, and sizes stay cheap.
_VAST = 10**30


def outline(name: str, draft: Draft, fields: Sequence[Type]) -> Type:
    head, lists = draft.head, [each for each in draft.clauses if each.word == "Domain"]
    place, whole = (head.place, Place(head.place.source, head.whole)) if head else (None, None)
    if draft.base is not None:
        domain = Domain(value for each in lists for value in each.values) if lists else None
        found = Type(name, draft.kind, place, whole, _base(name, draft), domain, (Variable(name, name),), None, 1)
        found.size = None if domain is None else domain.size
    elif lists:
        raise Mistake("bad-domain", f"`{name}` has fields, so it cannot list values", lists[0].place)
    else:
        assert head is not None
        parameters = tuple(Variable(field.label, each.name) for field, each in zip(head.fields, fields, strict=True))
        size = min(prod(each.size or 0 for each in fields), _VAST) if all(each.is_finite for each in fields) else None
        width = sum(max(each.width, 1) for each in fields) + any(each.is_product for each in fields)
        found = Type(
            name, draft.kind, place, whole, tuple(each.shape for each in fields), None, parameters, size, width
        )
    is_constrained = any(each.word == "When" for each in draft.clauses)
    found.is_restricted = bool(lists) or is_constrained or any(each.is_restricted for each in fields)
    _require_sense(found)
    return found


def _base(name: str, draft: Draft) -> str:
    """A type is of strings if nothing is said, so there the first value that is listed decides."""
    base = "Int" if draft.base == "Int" else None
    for clause in draft.clauses:
        for each in ("String" if isinstance(value, str) else "Int" for value in clause.values):
            if each != (base := base or each):
                raise Mistake("bad-domain", f"the domain of `{name}` mixes strings and integers", clause.place)
    return base or str(draft.base)


def _require_sense(type_: Type) -> None:
    if type_.place is not None and type_.kind == "Function" and len(type_.fields) < 2:
        help = "write `Identified by argument * result`; for one value alone, declare a `Var`"
        raise Mistake("bad-domain", "a `Function` has at least two fields", type_.place, help)
    if type_.place is not None and type_.width > MAX_VALUES_IN_AN_INSTANCE:
        message = f"an instance has at most {MAX_VALUES_IN_AN_INSTANCE} fields, with those of its fields"
        raise Mistake("too-large", message, type_.place)


def is_open(draft: Draft) -> bool:
    marks = {draft.head and draft.head.marked, *(each.word for each in draft.clauses)}
    return "Open" in marks and "Closed" not in marks
