"""What a workflow gives the rest of Indenture. Every view is left to its default."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from indenture.frontend.fixed_script import FixedScript
from indenture.frontend.interface.module import Module
from indenture.frontend.interface.scripts import Script, Session
from indenture.frontend.interface.semantics import DealFacts
from indenture.frontend.options import Calendar
from indenture.frontend.scenario import Scenario, only_call
from indenture.ir import nodes as ir
from indenture.ir.observations import Notice, Observation
from indenture.ir.steps import Argument, Call
from indenture.support.diagnostics import Diagnostic, UsageError
from indenture.support.source import Source

from .lowering import lower
from .reference import WorkflowSemantics, standing
from .scenario import WorkflowCodec, WorkflowScenarioReader
from .syntax import Workflow


@dataclass(frozen=True)
class WorkflowModule(Module):
    workflow: Workflow
    # A field cannot have the name of one of `Module`'s properties.
    _calendar: Calendar
    _defaults: Mapping[str, Argument] = field(default_factory=dict)

    @property
    def calendar(self) -> Calendar:
        return self._calendar

    @property
    def defaults(self) -> Mapping[str, Argument]:
        return self._defaults

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return ()

    @cached_property
    def contract(self) -> ir.Contract:
        return lower(self.workflow)

    @property
    def codec(self) -> WorkflowCodec:
        return WorkflowCodec(self.calendar)

    def agreeing(self, start: int, terms: Mapping[str, Argument] | None = None) -> "WorkflowModule":
        return replace(self, _calendar=replace(self.calendar, start=start), _defaults=terms or {})

    def read_call(self, source: Source) -> Call:
        return only_call(self._read(source))

    def engine_script(self, scenario: Source | None, session: Session) -> Script:
        if scenario is None:
            raise UsageError("a workflow needs a scenario to run")
        return FixedScript(self, self._read(scenario), session)

    def _read(self, source: Source) -> Scenario:
        terms = {term.name: term.type for term in self.contract.terms}
        return WorkflowScenarioReader(source, self.calendar, self.defaults, terms).read()

    def result(self, last: Observation, notices: Sequence[Notice]) -> dict[str, Any]:
        return standing(last)

    def semantics(self, deal: DealFacts) -> WorkflowSemantics:
        return WorkflowSemantics(self.workflow)
