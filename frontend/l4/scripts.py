"""Events for one contract, from a trace or a scenario, and the steps that they are for an engine."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from indenture.frontend.options import Calendar
from indenture.frontend.scenario import Action, Expectation, Scenario, not_one_call
from indenture.ir.steps import Agree, Argument, Call, Step, Wait
from indenture.ir.values import CLOCK_RANGE
from indenture.support.diagnostics import Diagnostic, SourceError, fatal
from indenture.support.source import Source

from .directives import diagnostic_of, in_order_of_time
from .entries import Entry
from .file import L4File
from .lowering.lower import Lowered
from .lowering.reading import call_of
from .lowering.symbolic import NoFiniteForm
from .meaning.contracts import Event
from .meaning.primitives import digits
from .meaning.showing import ValuePrinter
from .meaning.values import Environment, Failure, Number, normal
from .terms import Located


@dataclass(frozen=True)
class Cue:
    place: Located
    happening: Agree | Event | None  # None if time only passes, and nobody notices.
    time: Number
    sender: str | None = None  # If it is not the event's party.


@dataclass
class Script:
    file: L4File
    entry: Entry
    calendar: Calendar
    source: Source
    lines: list[Cue | Expectation] = field(default_factory=list)
    scope: Environment = field(default_factory=dict)  # The entry's parameters.
    warnings: tuple[Diagnostic, ...] = ()

    def as_steps(self, lowered: Lowered) -> Scenario:
        """Raises SourceError if a chain cannot replay it."""
        lines: list[Action | Expectation] = []
        elapsed = 0
        for line in self.lines:
            if isinstance(line, Cue):
                delay, place = self._seconds(line, elapsed) - elapsed, line.place
                step, elapsed = self._step(line, lowered, delay), elapsed + delay
                lines.append(Action(step, place.span, place.source, 0 if isinstance(step, Wait) else delay))
            else:
                lines.append(line)
        return Scenario(self.source, tuple(lines), self.warnings)

    def _seconds(self, cue: Cue, elapsed: int) -> int:
        seconds = normal((cue.time - self.entry.start) * self.calendar.unit)
        if isinstance(seconds, int) and seconds >= elapsed and self.calendar.start + seconds in CLOCK_RANGE:
            return seconds
        why = (
            "goes back"
            if seconds < elapsed
            else "is too far off"
            if isinstance(seconds, int)
            else "is not whole seconds"
        )
        raise _off_chain(cue, f"the time {digits(cue.time)} {why}, so a chain cannot replay it")

    def _step(self, cue: Cue, lowered: Lowered, delay: int) -> Step:
        event = cue.happening
        if not isinstance(event, Event):
            return event or Wait(delay, settle=False)
        call = None if event.party is None else self._call(cue, event, lowered)
        if call is None or call.name not in lowered.contract.transitions_by_name:
            return Wait(delay)  # All that an event can do, if no rule names its action or its party.
        if cue.sender is None and not any(each.name == call.caller for each in lowered.contract.roles):
            if lowered.found.deadlines.anchors:
                raise _off_chain(cue, f"{call.caller} is no party on chain, so this cannot set an anchor there")
            return Wait(delay)
        return call

    def _call(self, cue: Cue, event: Event, lowered: Lowered) -> Call:
        it, cast = self.file.interpreter, lowered.found.cast
        try:
            it.start_afresh()
            party = cast.party_like(event.party)
            return call_of(
                event, cue.sender or (party.name if party else ValuePrinter(it).party(event.party)), cast, it
            )
        except NoFiniteForm as refusal:
            raise _off_chain(cue, refusal.message) from None
        except Failure as failure:
            raise SourceError((diagnostic_of(failure, cue.place),)) from None

    def only_call(self, lowered: Lowered) -> Call:
        match self.lines:
            case [Cue(happening=Event() as event) as cue] if event.party is not None:
                if cue.time != self.entry.start:
                    raise fatal(
                        self.source, "syntax", "a call's time is that of its block", cue.place.span, "leave out `AT`"
                    )
                return self._call(cue, event, lowered)
        raise not_one_call(self.source)


def _off_chain(cue: Cue, message: str) -> SourceError:
    return fatal(cue.place.source, "unsupported-event", message, cue.place.span)


def script_of_trace(file: L4File, entry: Entry, calendar: Calendar, terms: Mapping[str, Argument]) -> Script:
    """The last consent is the trace's start."""
    script, it = Script(file, entry, calendar, file.source), file.interpreter
    script.lines.append(Cue(entry.trace or entry.place, Agree(terms), entry.start))
    for term in in_order_of_time(entry.trace.events) if entry.trace else ():
        try:
            it.start_afresh()
            event = it.event(it.delay(term, {}))
        except Failure as failure:
            raise SourceError((diagnostic_of(failure, term),)) from None
        script.lines.append(Cue(term, event, event.time))
    return script
