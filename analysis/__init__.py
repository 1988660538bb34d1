"""What can be said of a contract without running it."""

from ..ir import nodes as ir
from ..ir.diagnostics import Diagnostic
from .overloads import warn_of_overloads
from .remainders import warn_of_remainders


def find_warnings(contract: ir.Contract) -> list[Diagnostic]:
    return [*warn_of_remainders(contract), *warn_of_overloads(contract)]
