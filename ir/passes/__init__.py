"""Passes that make a contract cheaper on chain. Each marks what it has shown, and the code generator relies on that.

The simulator runs the IR as it was lowered, so a wrong pass shows in `verify` as a difference.
"""

from .. import nodes as ir
from ..validate import require_sound
from .dead_checks import drop_dead_checks
from .narrowing import narrow_variables
from .structure import drop_dead_clauses, fix_terms, pay_at_once, share_one_deadline

# Fewer clauses leave more terms fixed, fixed terms show more checks dead, and a timer with no check cannot fail.
PASSES = (drop_dead_clauses, fix_terms, drop_dead_checks, narrow_variables, share_one_deadline, pay_at_once)


def optimised(contract: ir.Contract) -> ir.Contract:
    for each in PASSES:
        before, contract = contract, each(contract)
        if contract is not before:
            require_sound(contract)
    return contract
