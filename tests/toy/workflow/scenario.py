"""Reading and writing steps. A call is `Author: submit`."""

from dataclasses import dataclass

from indenture.frontend.options import Calendar
from indenture.frontend.scenario import ScenarioReader, write_wait
from indenture.ir.steps import Agree, Call, Wait


class WorkflowScenarioReader(ScenarioReader):
    def call(self, line):
        party = line.take({"name"}, "a party")
        line.require(":")
        return Call(party.text, line.take({"name"}, "a move").text)


@dataclass(frozen=True)
class WorkflowCodec:
    calendar: Calendar

    def normalize(self, step):
        if isinstance(step, Call):
            return Call(step.caller, step.name)
        return Agree({}) if isinstance(step, Agree) else step

    def write(self, step):
        if isinstance(step, Wait):
            return write_wait(step, self.calendar)
        return "agree" if isinstance(step, Agree) else f"{step.caller}: {step.name}"

    def forms(self, transition, caller, known):
        return [self.write(Call(caller, transition.name))]
