"""Writing steps as a Stipula scenario has them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from indenture.frontend.literals import BadLiteral
from indenture.frontend.options import Calendar
from indenture.frontend.scenario import write_wait
from indenture.frontend.step_writing import reread_agree, reread_argument, write_agree, write_argument
from indenture.ir import nodes as ir
from indenture.ir.steps import Agree, Call, Step, Wait
from indenture.ir.values import Type, Value, decimal, printed


@dataclass(frozen=True)
class StipulaCodec:
    calendar: Calendar

    def normalize(self, step: Step) -> Step | None:
        """Give the step as it is read back once written. None if it cannot be written.

        A written `7` also fits a time and a text, which can change the function that a call chooses.
        """
        try:
            if isinstance(step, Agree):
                return reread_agree(step, self.calendar)
            if isinstance(step, Call):
                return replace(step, arguments=tuple(reread_argument(each, self.calendar) for each in step.arguments))
        except BadLiteral:
            return None
        return step

    def write(self, step: Step) -> str:
        if isinstance(step, Wait):
            return write_wait(step, self.calendar)
        if isinstance(step, Agree):
            return write_agree(step)
        values = ", ".join(map(write_argument, step.arguments))
        amounts = ", ".join(map(decimal, step.amounts))
        return f"{step.caller}: {step.name}({values})[{amounts}]"

    def forms(self, transition: ir.Transition, caller: str, known: Mapping[str, Value]) -> list[str]:
        """Write a call with the known values filled in. A text never is, since a guard may use it as a password."""
        values = []
        for parameter in transition.parameters:
            if parameter.name in known and parameter.type is not Type.TEXT:
                values.append(write_argument({parameter.type: known[parameter.name]}))
            else:
                values.append(parameter.name)
        amounts = [printed(known.get(asset.name, asset.name)) for asset in transition.assets]
        return [f"{caller}: {transition.name}({', '.join(values)})[{', '.join(amounts)}]"]
