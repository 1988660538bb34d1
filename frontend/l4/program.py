"""What an L4 file gives the rest of Indenture."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from ...ir import nodes as ir
from ...ir.diagnostics import Diagnostic, SourceError, in_order
from ...ir.observations import Notice, Observation
from ...ir.source import Source
from ...ir.steps import Argument, Call
from ...ir.values import ValueType
from ..language import Chart, Narration
from ..neighbours import Neighbours
from ..options import Calendar
from ..recursion import room_to_recurse
from ..scenario import Scenario
from .directives import Performance, heading_of
from .entries import Entry
from .file import L4File
from .report import NO_VERDICT, Json, Reporter
from .terms import Directive

if TYPE_CHECKING:
    from .lowering.lower import Lowered
    from .notation import L4Notation
    from .scripts import Script


@dataclass(frozen=True)
class L4Program:
    """Lowering is imported only when it is needed, which `check` and a run of the file's own traces never do."""

    file: L4File
    calendar: Calendar
    trace: Directive | None = None  # If it stands for one trace's contract, with that trace's events.
    defaults: Mapping[str, Argument] = field(default_factory=dict)
    language: str = "l4"
    always_lowers: bool = False

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return self.file.warnings

    @property
    def entry(self) -> Entry:
        return self.file.entry(self.trace)

    @property
    def lowered(self) -> "Lowered":
        return self.file.lowered(self.entry)

    @property
    def contract(self) -> ir.Contract:
        return self.lowered.contract

    @property
    def notation(self) -> "L4Notation":
        from .notation import L4Notation

        return L4Notation(self.file, self.lowered)

    def chain_warnings(self) -> tuple[Diagnostic, ...]:
        return self.lowered.warnings

    def chart(self) -> Chart:
        from .lowering.chart import chart_of

        return chart_of(self.lowered.found)

    def boxes_of(self, seen: Observation) -> set[str | None]:
        """Where on the chart it stands."""
        from .lowering.chart import boxes_of

        return boxes_of(seen, self.lowered.found)

    def traces(self) -> list["L4Program"]:
        return [replace(self, trace=each, defaults={}) for each in self.file.traces]

    def for_scenario(self, source: Source) -> "L4Program":
        """One that agrees on no terms replaces the events of the first trace, unless the contract needs none."""
        if "entry" in self.file.options or not self.file.traces or re.search(r"(?m)^\s*agree +[^\s#/-]", source.text):
            return self
        with suppress(SourceError):
            if not self.entry.parameters:
                return self
        return self.traces()[0]

    def agreeing(self, start: int, terms: Mapping[str, Argument] | None = None) -> "L4Program":
        return replace(self, calendar=replace(self.calendar, start=start), defaults=terms or {})

    def terms(self) -> dict[str, ValueType]:
        """Those that an agreement gives."""
        from .scenario import cast_of, terms_of

        with room_to_recurse():
            return terms_of(cast_of(self.file, self.entry))

    def script(self, source: Source) -> "Script":
        with room_to_recurse():
            return self._script(source, None)

    def _script(self, source: Source | None, lowered: "Lowered | None") -> "Script":
        from .scenario import read_script
        from .scripts import script_of_trace

        if source is None:
            return script_of_trace(self.file, self.entry, self.calendar, self.defaults)
        return read_script(source, self.file, self.entry, lowered, self.calendar, self.defaults)

    def read_scenario(self, source: Source | None) -> Scenario:
        with room_to_recurse():
            return self._script(source, self.lowered).as_steps(self.lowered)

    def read_call(self, source: Source) -> Call:
        from .scenario import read_script

        with room_to_recurse():
            script = read_script(source, self.file, self.entry, self.lowered, self.calendar, self.defaults, False)
            return script.only_call(self.lowered)

    def narrate(self, source: Source | None) -> Narration | None:
        """A scenario is for the simulator, unless its contract has no finite form."""
        if source is None:
            return self._perform_directives()
        _ = self.entry
        with suppress(SourceError):
            _ = self.lowered
            return None
        with room_to_recurse():
            return self._script(source, None).narrated()

    def _perform_directives(self) -> Narration:
        file = self.file
        performance = Performance(file.interpreter, Reporter(file.interpreter, file.source))
        with room_to_recurse():
            traces = [performance.trace(each) for each in file.traces]
            result = {"traces": traces, "evaluations": list(performance.evaluations(file.module.directives))}
        return Narration([*performance.told], result, in_order([*self.warnings, *performance.errors]), file.source)

    def result(self, last: Observation, notices: Sequence[Notice]) -> Json:
        from .lowering.reading import verdict_of

        entry = self.entry
        with room_to_recurse():
            verdict = (
                verdict_of(last, self.lowered.found, self.file.interpreter, self.calendar.unit)
                if last.state
                else NO_VERDICT
            )
        return {"traces": [heading_of(entry.trace or entry.place) | verdict], "evaluations": []}


def compile_source(source: Source, options: Mapping[str, str], neighbours: Neighbours) -> L4Program:
    file = L4File(source, options, neighbours)
    return L4Program(file, file.calendar)
