"""Reading and writing steps. A call is `Author: submit`."""

from collections.abc import Mapping
from dataclasses import dataclass

from indenture.frontend.line import Line
from indenture.frontend.literals import BadLiteral
from indenture.frontend.options import Calendar
from indenture.frontend.scenario import ScenarioReader, write_wait
from indenture.frontend.step_writing import reread_agree, write_agree
from indenture.ir import nodes as ir
from indenture.ir.steps import Agree, Call, Step, Wait
from indenture.ir.values import Value


class WorkflowScenarioReader(ScenarioReader):
    def call(self, line: Line) -> Call:
        party = line.take({"name"}, "a party")
        line.require(":")
        return Call(party.text, line.take({"name"}, "a move").text)


@dataclass(frozen=True)
class WorkflowCodec:
    calendar: Calendar

    def normalize(self, step: Step) -> Step | None:
        if isinstance(step, Wait):
            return step
        if isinstance(step, Call):
            return Call(step.caller, step.name)
        try:
            return reread_agree(step, self.calendar)
        except BadLiteral:
            return None

    def write(self, step: Step) -> str:
        if isinstance(step, Wait):
            return write_wait(step, self.calendar)
        if isinstance(step, Agree):
            return write_agree(step)
        return f"{step.caller}: {step.name}"

    def forms(self, transition: ir.Transition, caller: str, known: Mapping[str, Value]) -> list[str]:
        return [self.write(Call(caller, transition.name))]
