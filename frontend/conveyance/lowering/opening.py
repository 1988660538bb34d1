"""What is known at deployment: the events before the first deed, and that deed, which takes effect at once."""

from dataclasses import dataclass
from itertools import takewhile

from ..meaning.history import History
from ..meaning.rules import Rules
from ..meaning.statements import Event, Instrument, Text
from ..meaning.terms import Atom, Term
from ..meaning.title import Title
from ..meaning.transfers import instantiate
from ..meaning.world import World
from .places import Setting
from .registry import Unsupported


@dataclass(frozen=True)
class Opening:
    recitals: list[Event]  # Without any that is impossible.
    first: Instrument | None
    term: Term
    setting: Setting


def opening_of(text: Text, rules: Rules) -> Opening:
    """A file with no deed has no recitals: all its events are attested."""
    instruments = tuple(text.instruments)
    first = instruments[0] if instruments else None
    title, recitals = Title(text, rules), []
    for statement in takewhile(lambda each: first is not None and each is not first, text.statements):
        if isinstance(statement, Event) and not title.history.why_impossible(statement.fact):
            recitals.append(statement)
            title.take(statement)
    history = title.history
    is_certain = first is not None and not first.is_will and not first.selector
    is_certain = is_certain and first is not None and first.maker == text.owner and history.lives(text.owner)
    for instrument in instruments[is_certain:]:
        _require_no_remote_interest(instrument, rules)
    if first is None or not is_certain:
        return Opening(recitals, first, Atom(text.owner, text.owner_span), Setting(None, True, None, instruments))
    history.now += 1
    history.effective[first.number] = history.now
    return Opening(recitals, first, instantiate(first, title.world), Setting(first, True, None, instruments[1:]))


def _require_no_remote_interest(instrument: Instrument, rules: Rules) -> None:
    """What is remote depends on what has happened by then. Most is while nothing has."""
    world = World(History(frozenset(), now=1, effective={instrument.number: 1}), rules)
    instantiate(instrument, world)
    if world.notes:
        construct = "the Rule against Perpetuities, for a will or a later deed that it might void,"
        raise Unsupported("perpetuities", construct, instrument.span)
