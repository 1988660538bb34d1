"""Playing Stipula."""

from collections.abc import Iterator, Mapping

from indenture.audit.diagrams import state_diagram
from indenture.frontend.interface.results import RunResult
from indenture.frontend.literals import BadLiteral
from indenture.frontend.options import UNITS
from indenture.frontend.scenario import write_wait
from indenture.frontend.stipula.codec import literal_of
from indenture.frontend.wording.amounts import in_words, name_of, printed_as
from indenture.ir import nodes as ir
from indenture.ir.steps import Wait
from indenture.ir.values import CLOCK_RANGE, Type, Value, ValueType, decimal, duration, printed
from indenture.runner.open_clauses import pending_deadlines, windows_in
from indenture.runner.refusals import quoted
from indenture.runner.simulation import simulated
from indenture.simulator.machine import Configuration
from indenture.support.diagnostics import UsageError
from indenture.support.source import Source

from .scenes import ANYONE, TIME, Blank, Offer, Parts, Scene, Stage, joined, one_of

_UNITS = {"s": "seconds", "m": "minutes", "h": "hours", "D": "days", "M": "months", "Y": "years"}


class Bargain(Stage):
    def quoted(self, text: str) -> str:
        try:
            return literal_of({Type.TEXT: text})[1]
        except BadLiteral as bad:
            raise UsageError(str(bad)) from None

    def scene(self, scenario: Source | None, run: RunResult | None) -> Scene:
        contract, current = self.compilation.contract, simulated(self.compilation, scenario).current
        drawing = state_diagram(contract, ())
        picture = drawing.svg(marked=[current.state]) if drawing else None
        if current.state is None or run is None:
            return Scene("The parties have not agreed yet.", offers=[self._agreement()], picture=picture)
        windows, deadlines = list(windows_in(contract, current)), pending_deadlines(contract, current)
        has_ended = not (windows or deadlines)
        is_stuck = has_ended and any(current.state in each.states for each in contract.transitions)
        verb = "can go no further" if is_stuck else "has ended" if has_ended else "is"
        calls = [each for window in windows for each in self._calls(*window, current.clock)]
        return Scene(
            f"The contract {verb} in state {current.state}.",
            has_ended,
            [] if has_ended else [*calls, *self._waits(current, [times.start for _, times, _ in windows])],
            self._sections(current, run),
            picture,
            expectations=[
                f"expect state {current.state}",
                *(f"expect received {party} {sum_}" for party, sum_ in run.result["received"].items() if sum_ != "0"),
            ],
        )

    @property
    def _unit(self) -> str:
        return next(f"{name}s" for name, seconds in UNITS.items() if seconds == self.compilation.module.calendar.unit)

    def _blank(self, name: str, type_: ValueType, value: Value | None) -> Blank:
        if type_ is Type.BOOL:
            return one_of(name, ["true", "false"], "" if value is None else printed(value))
        if type_ is Type.TEXT:
            return Blank(name, "text", "" if value is None else str(value))
        written = "" if value is None else literal_of({type_: value})[1]
        if type_ is Type.TIME:
            return Blank(name, "time", written, hint=f"{self._unit}, or 12h, or a date")
        return Blank(name, "number", written)

    def _agreement(self) -> Offer:
        defaults = self.compilation.agreeing(self.compilation.module.calendar.start).defaults
        terms: list[Parts] = [
            [f"{term.name} = ", self._blank(term.name, term.type, defaults.get(term.name, {}).get(term.type))]
            for term in self.compilation.contract.terms
        ]
        return Offer(ANYONE, "Agree", ["agree ", *joined(terms)], self.compilation.contract.span.line)

    def _calls(self, clause: ir.Transition, times: range, known: Mapping[str, Value], now: int) -> Iterator[Offer]:
        values: list[Parts] = [[self._blank(each.name, each.type, known.get(each.name))] for each in clause.parameters]
        amounts: list[Parts] = [
            [Blank(each.name, "number", printed(known.get(each.name, "")), hint=name_of(each.token) or "ether")]
            for each in clause.assets
        ]
        notes = [f"Only if {quoted(clause.guard, self.compilation.contract, 200)}."] if clause.guard else []
        notes += [f"Open for {duration(times.stop - now)} more."] if times.stop < CLOCK_RANGE.stop else []
        for caller in clause.callers if now in times else ():
            parts = [f"{caller}: {clause.name}(", *joined(values), ")[", *joined(amounts), "]"]
            yield Offer(caller, clause.name, parts, clause.span.line, " ".join(notes))

    def _waits(self, current: Configuration, openings: list[int]) -> Iterator[Offer]:
        usual = next(letter for letter, name in _UNITS.items() if name == self._unit)
        yield Offer(TIME, "Wait", ["wait ", Blank("how long", "number", "1"), one_of("unit", _UNITS, usual)])
        deadlines = [int(each["time"]) for each in pending_deadlines(self.compilation.contract, current)]
        if ahead := [each for each in (*deadlines, *openings) if current.clock < each < CLOCK_RANGE.stop]:
            wait = Wait(min(ahead) - current.clock)
            title = "Wait for the next deadline" if min(ahead) in deadlines else "Wait until a clause opens"
            step = write_wait(wait, self.compilation.module.calendar)
            yield Offer(TIME, title, [step], note=f"That is in {duration(wait.seconds)}.")

    def _sections(self, current: Configuration, run: RunResult) -> dict[str, list[str]]:
        contract, elapsed = self.compilation.contract, current.clock - current.agreed_at
        return {
            "Clock": [f"{duration(elapsed)} after the agreement" if elapsed else "At the agreement"],
            "Holds": [
                f"{'lost for ever' if each.stranded else each.name}: {in_words(decimal(held), name_of(each.token))}"
                for each in contract.holdings
                if (held := current.holdings[each.name])
            ],
            "Paid out": [f"{each['party']}: {in_words(each['amount'], each['token'])}" for each in run.payouts],
            "Fields": [
                f"{each.name} = {printed_as(each.type, current.variables[each.name])}"
                for each in contract.variables
                if not each.name.startswith("_")
            ],
            "Deadlines": [
                f"in {duration(int(each['time']) - current.clock)}, from {each['state']} to {each['target']}"
                for each in pending_deadlines(contract, current)
            ],
        }
