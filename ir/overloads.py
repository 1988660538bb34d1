"""Transitions that share a name but not their parameters' types. A scenario's `f(7)` may fit several of them."""

from . import nodes as ir
from .values import Type, ValueType

Signature = tuple[tuple[ValueType, ...], tuple[ir.Token | None, ...]]


def signature(transition: ir.Transition) -> Signature:
    return tuple(parameter.type for parameter in transition.parameters), transition.kinds


def compete(first: ir.Transition, second: ir.Transition) -> bool:
    """Whether their types differ, yet one call could be meant for either."""
    types, other_types = signature(first)[0], signature(second)[0]
    return (
        types != other_types
        and first.may_share_a_call_with(second)
        and all(Type.TEXT in pair or pair.count(Type.BOOL) != 1 for pair in zip(types, other_types, strict=True))
    )


def pre_empts(earlier: ir.Transition, later: ir.Transition) -> bool:
    """Whether, where the two compete, `earlier` takes every call: it has no guard, and any value fits a text."""
    pairs = zip(signature(earlier)[0], signature(later)[0], strict=False)
    takes_all = all(wide is narrow or (wide is Type.TEXT and narrow is not Type.TIME) for wide, narrow in pairs)
    return earlier.guard is None and takes_all and compete(earlier, later)
