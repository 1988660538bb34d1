"""A Stipula call in a scenario: `Borrower: pay("card")[30]`."""

from collections.abc import Mapping

from indenture.frontend.line import BadLine, Line
from indenture.frontend.options import Calendar
from indenture.frontend.scenario import ScenarioReader
from indenture.ir import nodes as ir
from indenture.ir.steps import Argument, Call
from indenture.support.source import Source

OUTSIDER = "Outsider"
_FORM = "a call is written `Party: function(values)[amounts]`"


class StipulaScenarioReader(ScenarioReader):
    def __init__(
        self, source: Source, contract: ir.Contract, calendar: Calendar, defaults: Mapping[str, Argument]
    ) -> None:
        super().__init__(source, calendar, defaults, {term.name: term.type for term in contract.terms})
        self.callers = dict.fromkeys([*(role.name for role in contract.roles), OUTSIDER])

    def call(self, line: Line) -> Call:
        caller = line.take({"name"}, "a step", _FORM)
        if not line.skip(":"):
            raise BadLine(f"`{caller.text}` does not start a step", caller.span, self.near_word(caller.text) or _FORM)
        name = line.take({"name"}, "the name of a function", _FORM)
        arguments = line.bracketed("()", lambda: self.argument(line))
        amounts = line.bracketed("[]", lambda: self.amount(line))
        if caller.text not in self.callers:
            help = self.speller.suggest(caller.text, self.callers) or f"write `{OUTSIDER}` for someone who is no party"
            message = f"`{caller.text}` is not a party, and calls as an outsider"
            self.diagnostics.warning("unknown-caller", message, caller.span, help)
        return Call(caller.text, name.text, arguments, amounts)
