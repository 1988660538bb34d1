"""Transitions that share a name but not their parameters' types. A scenario's `f(7)` may fit several of them."""

from . import nodes as ir
from .values import Type, ValueType

Signature = tuple[tuple[ValueType, ...], int]


def signature(transition: ir.Transition) -> Signature:
    return tuple(parameter.type for parameter in transition.parameters), len(transition.assets)


def compete(first: ir.Transition, second: ir.Transition) -> bool:
    """Whether their types differ, yet one call could be meant for either."""
    (types, assets), (other_types, other_assets) = signature(first), signature(second)
    return (
        types != other_types
        and (len(types), assets) == (len(other_types), other_assets)
        and all(Type.TEXT in pair or pair.count(Type.BOOL) != 1 for pair in zip(types, other_types, strict=True))
        and not set(first.states).isdisjoint(second.states)
        and not set(first.callers).isdisjoint(second.callers)
    )


def pre_empts(earlier: ir.Transition, later: ir.Transition) -> bool:
    """Whether, where the two compete, `earlier` takes every call: it has no guard, and any value fits a text."""
    pairs = zip(signature(earlier)[0], signature(later)[0], strict=False)
    takes_all = all(wide is narrow or (wide is Type.TEXT and narrow is not Type.TIME) for wide, narrow in pairs)
    return earlier.guard is None and takes_all and compete(earlier, later)
