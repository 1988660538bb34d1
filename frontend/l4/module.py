"""What an L4 file gives the rest of Indenture."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from indenture.frontend.imports import ImportResolver
from indenture.frontend.interface.module import Module
from indenture.frontend.options import Calendar
from indenture.frontend.recursion import raised_recursion_limit
from indenture.frontend.scenario import Scenario
from indenture.ir import nodes as ir
from indenture.ir.observations import Cause, Notice, Observation, Refusal
from indenture.ir.steps import Argument, Call, Step
from indenture.ir.values import ValueType
from indenture.support.diagnostics import Diagnostic, SourceError
from indenture.support.source import Source

from .directives import heading_of
from .entries import Entry
from .file import L4File
from .report import NO_VERDICT, Json
from .terms import Directive

if TYPE_CHECKING:
    from indenture.frontend.interface.audit import AuditView
    from indenture.frontend.interface.hints import FuzzHints
    from indenture.frontend.interface.live import LiveView
    from indenture.frontend.interface.playground import Playground, PlaygroundHost
    from indenture.frontend.interface.scripts import Script as RunnerScript
    from indenture.frontend.interface.scripts import Session
    from indenture.frontend.interface.semantics import DealFacts, SourceSemantics

    from .codec import L4Codec
    from .lowering.lower import Lowered
    from .scripts import Script


@dataclass(frozen=True)
class L4Module(Module):
    """Lowering is imported only when it is needed, which `check` and a run of the file's own traces never do."""

    file: L4File
    _calendar: Calendar
    trace: Directive | None = None  # If it stands for one trace's contract, with that trace's events.
    _defaults: Mapping[str, Argument] = field(default_factory=dict)

    @property
    def calendar(self) -> Calendar:
        return self._calendar

    @property
    def holds_assets(self) -> bool:
        return False

    @property
    def is_lowered_by_check(self) -> bool:
        return False

    @property
    def defaults(self) -> Mapping[str, Argument]:
        return self._defaults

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
    def codec(self) -> "L4Codec":
        from .codec import L4Codec

        return L4Codec(self.file, self.lowered)

    @property
    def chain_warnings(self) -> tuple[Diagnostic, ...]:
        return self.lowered.warnings

    def traces(self) -> list["L4Module"]:
        return [replace(self, trace=each, _defaults={}) for each in self.file.traces]

    def for_scenario(self, source: Source) -> "L4Module":
        """Choose the first trace's contract if the file's own needs terms and the scenario gives none."""
        from .scenario import agrees_on_terms

        if "entry" in self.file.options or not self.file.traces or agrees_on_terms(source):
            return self
        with suppress(SourceError):
            if not self.entry.parameters:
                return self
        return self.traces()[0]

    def agreeing(self, start: int, terms: Mapping[str, Argument] | None = None) -> "L4Module":
        return replace(self, _calendar=replace(self.calendar, start=start), _defaults=terms or {})

    def terms(self) -> dict[str, ValueType]:
        """Give the type of each term that an agreement must set."""
        from .scenario import cast_of, terms_of

        with raised_recursion_limit():
            return terms_of(cast_of(self.file, self.entry))

    def script(self, source: Source) -> "Script":
        with raised_recursion_limit():
            return self._script(source, None)

    def _script(self, source: Source | None, lowered: "Lowered | None") -> "Script":
        from .scenario import read_script
        from .scripts import script_of_trace

        if source is None:
            return script_of_trace(self.file, self.entry, self.calendar, self.defaults)
        return read_script(source, self.file, self.entry, lowered, self.calendar, self.defaults)

    def read_scenario(self, source: Source | None) -> Scenario:
        with raised_recursion_limit():
            return self._script(source, self.lowered).as_steps(self.lowered)

    def read_call(self, source: Source) -> Call:
        from .scenario import read_script

        with raised_recursion_limit():
            script = read_script(source, self.file, self.entry, self.lowered, self.calendar, self.defaults, False)
            return script.only_call(self.lowered)

    def explain(self, refusal: Refusal, step: Step) -> str | None:
        if refusal.cause is Cause.NO_SUCH_FUNCTION and isinstance(step, Call):
            return f"no rule of this contract can match `{step.name}`, so `settle` does all that it would"
        return None

    def engine_script(self, scenario: Source | None, session: "Session") -> "RunnerScript":
        from .runs import ContractScript, DeployedTracesScript

        if scenario is None and self.trace is None:
            return DeployedTracesScript(self, session)
        return ContractScript(self, self.read_scenario(scenario), session)

    def source_script(self, scenario: Source | None) -> "RunnerScript | None":
        """Interpret the file's directives, or a scenario whose contract has no form on chain."""
        from .runs import DirectivesScript, InterpretedScript

        if scenario is None:
            return DirectivesScript(self)
        entry = self.entry  # A file that has no contract to play is an error on any engine.
        try:
            self.file.lowered(entry)
        except SourceError:
            return InterpretedScript(self.script(scenario))
        return None

    def result(self, last: Observation, notices: Sequence[Notice]) -> Json:
        from .lowering.reading import verdict_of

        entry = self.entry
        with raised_recursion_limit():
            verdict = (
                verdict_of(last, self.lowered.found, self.file.interpreter, self.calendar.unit)
                if last.state
                else NO_VERDICT
            )
        return {"traces": [heading_of(entry.trace or entry.place) | verdict], "evaluations": []}

    def semantics(self, deal: "DealFacts") -> "SourceSemantics":
        from .reference import L4Semantics

        return L4Semantics(self, deal)

    def fuzz_hints(self) -> "FuzzHints":
        from .fuzz_hints import fuzz_hints

        return fuzz_hints(self)

    def live_view(self) -> "LiveView":
        from .views.live import L4LiveView

        return L4LiveView(self)

    def audit_view(self) -> "AuditView":
        from .views.audit import L4AuditView

        return L4AuditView(self)

    def playground(self, host: "PlaygroundHost") -> "Playground":
        from .views.playground import L4Playground

        return L4Playground(self, host)


def load(source: Source, options: Mapping[str, str], resolver: ImportResolver) -> L4Module:
    file = L4File(source, options, resolver)
    return L4Module(file, file.calendar)
