"""What is well typed, but too large to lower."""

from collections.abc import Mapping

from indenture.frontend import literals
from indenture.ir.values import Type
from indenture.support.diagnostics import Diagnostics

from . import syntax
from .inference import Typed
from .names import Names

# Each `_` stands for every party, and each `~@S` for every state.
MAX_EXPANSION = 100_000


def check_limits(
    contract: syntax.Contract, names: Names, types: Mapping[Typed, Type], unit: int, diagnostics: Diagnostics
) -> None:
    for declared in contract.fields:
        initial, is_time = declared.initial, types[names.symbols[declared.name]] is Type.TIME
        if initial and is_time and initial.kind == "number" and not _fits_a_time(initial, unit):
            diagnostics.error("bad-literal", f"`{declared.name.text}` is a time, and no time is so long", initial.span)

    states, expansion = len(syntax.states_of(contract)), 0
    for function in contract.functions:
        to_all = sum(isinstance(node, syntax.Send) and node.targets is None for node in syntax.walk(function.body))
        expansion += (to_all + (function.callers is None)) * len(names.parties) + function.negated * states
        if expansion > MAX_EXPANSION:
            message = f"by here, `_` and `~` stand for more than {MAX_EXPANSION:,} parties and states in all"
            diagnostics.error("too-large", message, function.span, "name the ones that are meant")
            return


def _fits_a_time(number: syntax.Literal, unit: int) -> bool:
    return literals.seconds_in(literals.read_number(number.text), unit) is not None
