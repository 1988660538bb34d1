"""Which interests a deed of `her life estate`, `her remainder` or `her reversion` passes."""

from indenture.ir import nodes as ir

from ..meaning.statements import Instrument
from ..meaning.terms import Atom, If, Seq, While
from .logic import FALSE, TRUE, all_of, any_of, equal, flag, negated
from .places import Place
from .registry import Unsupported
from .shape import Shape
from .state import WAITING


def is_selected(instrument: Instrument, atom: Place, shape: Shape) -> ir.Expr:
    if instrument.selector is None:
        return TRUE
    around = atom.around()
    if instrument.is_will or any(place.people for place in around):
        construct = f"passing only a {instrument.selector} by will, or out of a shared or entailed estate,"
        raise Unsupported("selection", construct, instrument.span)
    # Whoever would hold while a gift waits has no interest until it does.
    gaps = [place.parent for place in around if place.parent and place in place.parent.children[2:3]]
    is_listed = all_of(*(equal(shape.state.arm(gap), WAITING) for gap in gaps if isinstance(gap.term, If)))
    if instrument.selector == "life estate":
        tags = {place.term.tag for place in around if isinstance(place.term, While)}
        return all_of(is_listed, flag("life" in tags and "years" not in tags))
    is_retained = _is_retained(atom, shape)
    is_future = negated(shape.state.reached(atom))
    is_that_kind = is_retained if instrument.selector == "reversion" else negated(is_retained)
    return all_of(is_listed, is_future, is_that_kind, _comes_by_expiry(atom, shape))


def _is_retained(atom: Place, shape: Shape) -> ir.Expr:
    """The mark stays with an interest that is sold, until that comes into possession."""
    assert isinstance(atom.term, Atom)
    replaced = atom.setting.copy_of
    if not (atom.term.takes_mark and replaced):
        return flag(atom.term.retained)
    return any_of(
        flag(atom.term.retained), all_of(_is_retained(replaced, shape), negated(shape.state.reached(replaced)))
    )


def _comes_by_expiry(place: Place, shape: Shape) -> ir.Expr:
    parent = place.parent
    if parent is None:
        return FALSE
    ways = _comes_by_expiry(parent, shape)
    if isinstance(parent.term, Seq):
        earlier = parent.children[: parent.children.index(place)]
        return shape.comes_by_expiry([(TRUE, each) for each in earlier], ways)
    if isinstance(parent.term, If) and place is parent.children[0] and parent.children[2:]:
        # While the gift waits, it follows an estate that has no natural end.
        return all_of(negated(equal(shape.state.arm(parent), WAITING)), ways)
    return ways
