"""What a workflow gives the rest of Indenture. Every view is left to its default."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from indenture.frontend.fixed_script import FixedScript
from indenture.frontend.interface.module import Module
from indenture.frontend.options import Calendar, read_calendar
from indenture.frontend.scenario import only_call
from indenture.support.diagnostics import UsageError

from .lowering import lower
from .reference import WorkflowSemantics, standing
from .scenario import WorkflowCodec, WorkflowScenarioReader
from .syntax import Workflow


@dataclass(frozen=True)
class WorkflowModule(Module):
    workflow: Workflow
    calendar: Calendar = field(default=read_calendar({}))
    warnings: tuple = ()

    @cached_property
    def contract(self):
        return lower(self.workflow)

    @property
    def codec(self):
        return WorkflowCodec(self.calendar)

    def agreeing(self, start, terms=None):
        return replace(self, calendar=replace(self.calendar, start=start))

    def read_call(self, source):
        return only_call(self._read(source))

    def engine_script(self, scenario, session):
        if scenario is None:
            raise UsageError("a workflow needs a scenario to run")
        return FixedScript(self, self._read(scenario), session)

    def _read(self, source):
        return WorkflowScenarioReader(source, self.calendar, defaults={}, terms={}).read()

    def result(self, last, notices):
        return standing(last)

    def semantics(self, deal):
        return WorkflowSemantics(self.workflow)
