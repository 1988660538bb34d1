"""Functions of one name between which a caller on chain can choose, by the types of the arguments."""

from indenture.ir import nodes as ir
from indenture.ir.overloads import compete
from indenture.support.diagnostics import Diagnostic, Diagnostics

# Far more than any name has, so that a generated contract cannot make this quadratic.
_MOST_COMPARED = 50


def warn_of_overloads(contract: ir.Contract) -> list[Diagnostic]:
    warnings = Diagnostics(contract.source)
    for name, transitions in contract.transitions_by_name.items():
        for index, later in enumerate(transitions):
            nearby = transitions[max(0, index - _MOST_COMPARED) : index]
            if earlier := next((each for each in nearby if compete(each, later)), None):
                warnings.warning(
                    "overload-types",
                    f"two functions `{name}` take different types, so on chain the caller chooses whose guard is tried",
                    later.span,
                    help="give them different names",
                    related=(earlier.span, "the other, which a scenario tries first"),
                )
    return warnings.found
