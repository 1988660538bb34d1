"""How a contract stands between two steps."""

from dataclasses import dataclass, field
from typing import NamedTuple

from .. import syntax
from .program import AssetKind, Clause
from .values import Number, Time, Value


class PendingEvent(NamedTuple):
    deadline: Time
    event: syntax.Event


class Notified(NamedTuple):
    party: str
    text: str


class Completed(NamedTuple):
    clause: Clause


class Failed(NamedTuple):
    event: syntax.Event


LogRecord = Notified | Completed | Failed


@dataclass(slots=True)
class Configuration:
    agreed_at: int  # In seconds since 1970.
    state: str
    clock: Time = Time(0)  # noqa: RUF009 (a Time is immutable)
    fields: dict[str, Value] = field(default_factory=dict)
    holdings: dict[str, Number] = field(default_factory=dict)
    stranded: dict[AssetKind, Number] = field(default_factory=dict)  # What was left in asset parameters.
    received: dict[tuple[str, AssetKind], int] = field(default_factory=dict)  # By party and kind.
    pending: list[PendingEvent] = field(default_factory=list)  # In the order of scheduling.
    log: list[LogRecord] = field(default_factory=list)  # What the latest step did, in order.

    def copy(self) -> "Configuration":
        """Make a copy to work on, so that a failure is undone by dropping the copy."""
        return Configuration(
            self.agreed_at,
            self.state,
            self.clock,
            self.fields.copy(),
            self.holdings.copy(),
            self.stranded.copy(),
            self.received.copy(),
            self.pending.copy(),
            self.log.copy(),
        )
