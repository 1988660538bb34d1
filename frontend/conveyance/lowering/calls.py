"""The registry's interface: which call attests an event or makes a deed."""

from collections.abc import Mapping
from dataclasses import dataclass

from indenture.ir.steps import Argument, Call
from indenture.ir.values import ONE, EnumType, Type

from ..language.facts import Key
from ..language.numbers import DAY, MONTH, YEAR
from ..meaning.statements import Event, Instrument, Statement, usual_sender
from .cast import Happening

ATTEST, DEATH, REENTRY, TIME = "attest", "attestDeath", "attestReentry", "attestTime"


def function_of(instrument: Instrument) -> str:
    return f"{'makeWill' if instrument.is_will else 'convey'}{instrument.number}"


@dataclass(frozen=True)
class Calls:
    person: EnumType
    event: EnumType
    names: Mapping[Happening, str]

    def call(self, statement: Statement, sender: str | None = None) -> Call:
        """An event that the registry does not know fits none of its functions."""
        sender = sender or usual_sender(statement)
        if not isinstance(statement, Event):
            return Call(sender, function_of(statement))
        key, denies = statement.fact.key, bool(statement.fact.negation)
        if key.kind == "time" and isinstance(key.detail, int):
            return Call(sender, TIME, tuple({Type.NUMBER: count * ONE} for count in _calendar(key.detail)))
        if key.kind in ("death", "entry") and not denies:
            return Call(sender, DEATH if key.kind == "death" else REENTRY, (_member(self.person, key.subject),))
        return Call(sender, ATTEST, (_member(self.event, self._name(key, denies)),))

    def _name(self, key: Key, denies: bool) -> str | None:
        """`B marries A` is `A marries B`, and reaching 30 is reaching the highest known age below it."""
        alike = (
            [key, key._replace(subject=key.other, other=key.subject)] if key.kind in ("marriage", "divorce") else [key]
        )
        if key.kind == "age" and not denies:
            ages = [known for known, is_denial in self.names if known[:2] == key[:2] and not is_denial]
            alike += sorted((known for known in ages if known < key), reverse=True)
        return next((self.names[each, denies] for each in alike if (each, denies) in self.names), None)


def _member(enum: EnumType, name: str | None) -> Argument:
    return {enum: name} if name is not None and name in enum.members else {}


def _calendar(ticks: int) -> tuple[int, int, int]:
    """Years, months and days, of which two are 0. An event counts in one unit, so one of the divisions is exact."""
    if ticks % YEAR == 0:
        return ticks // YEAR, 0, 0
    return (0, ticks // MONTH, 0) if ticks % MONTH == 0 else (0, 0, ticks // DAY)
