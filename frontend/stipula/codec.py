"""Writing steps as a Stipula scenario has them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from indenture.frontend.literals import BadLiteral
from indenture.frontend.options import Calendar
from indenture.frontend.scenario import argument_of, write_wait
from indenture.ir import nodes as ir
from indenture.ir.steps import Agree, Argument, Call, Step, Wait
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
                return Agree({name: self._reread(value) for name, value in step.terms.items()})
            if isinstance(step, Call):
                return replace(step, arguments=tuple(map(self._reread, step.arguments)))
        except BadLiteral:
            return None
        return step

    def write(self, step: Step) -> str:
        if isinstance(step, Wait):
            return write_wait(step, self.calendar)
        if isinstance(step, Agree):
            terms = ", ".join(f"{name} = {literal_of(value)[1]}" for name, value in step.terms.items())
            return f"agree {terms}".rstrip()
        values = ", ".join(literal_of(argument)[1] for argument in step.arguments)
        amounts = ", ".join(map(decimal, step.amounts))
        return f"{step.caller}: {step.name}({values})[{amounts}]"

    def forms(self, transition: ir.Transition, caller: str, known: Mapping[str, Value]) -> list[str]:
        """Write a call with the known values filled in. A text never is, since a guard may use it as a password."""
        values = []
        for parameter in transition.parameters:
            if parameter.name in known and parameter.type is not Type.TEXT:
                values.append(literal_of({parameter.type: known[parameter.name]})[1])
            else:
                values.append(parameter.name)
        amounts = [printed(known.get(asset.name, asset.name)) for asset in transition.assets]
        return [f"{caller}: {transition.name}({', '.join(values)})[{', '.join(amounts)}]"]

    def _reread(self, argument: Argument) -> Argument:
        return argument_of(*literal_of(argument), self.calendar)


def literal_of(argument: Argument) -> tuple[str, str]:
    """Give the kind and the text of the literal that writes an argument, by the argument's first reading."""
    type_, value = next(iter(argument.items()))
    if type_ is Type.TIME:
        days, rest = divmod(int(value), 86_400)
        return "duration", f"{value}s" if rest else f"{days}D"
    if type_ is not Type.TEXT:
        return "number" if type_ is Type.NUMBER else "bool", printed(value)
    quote = next((quote for quote in "\"'" if quote not in str(value)), None)
    if quote is None:
        raise BadLiteral("no string can have both quotation marks")
    return "string", f"{quote}{value}{quote}"
