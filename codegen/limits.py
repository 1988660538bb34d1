"""Contracts that are plainly too large for a chain, refused before solc spends minutes finding that out."""

from ..ir import nodes as ir
from ..ir.diagnostics import SourceError, fatal
from ..ir.source import Span
from ..ir.walk import walk_contract

MAX_ROLES = 256  # The bits in a word of consents.
MAX_STATES = 255  # The members of a Solidity enum, less the one before the agreement.
# Well before any of these, code that does anything outgrows the 24,576 bytes that a chain takes.
MAX_FUNCTIONS = 200
MAX_CLAUSES = 400
MAX_DECLARATIONS = 600
MAX_STATEMENTS = 600
MAX_NODES = 5_000


def require_within_limits(contract: ir.Contract) -> None:
    parameters = sum(len(transition.parameters) + len(transition.assets) for transition in contract.transitions)
    nodes = list(walk_contract(contract))
    sizes = (
        ("parties", len(contract.roles), MAX_ROLES),
        ("clauses", len(contract.clauses), MAX_CLAUSES),
        ("differently named functions", len(contract.transitions_by_name), MAX_FUNCTIONS),
        ("states", len(contract.states), MAX_STATES),
        (
            "fields, assets and parameters",
            len(contract.variables) + len(contract.holdings) + parameters,
            MAX_DECLARATIONS,
        ),
        ("statements", sum(isinstance(node, ir.Statement) for node in nodes), MAX_STATEMENTS),
        ("statements, operators and values", len(nodes), MAX_NODES),
    )
    for what, size, limit in sizes:
        if size > limit:
            raise too_large(contract, f"it has {size:,} {what}, and the limit is {limit:,}")


def too_large(contract: ir.Contract, why: str) -> SourceError:
    line, column = contract.span.line, contract.span.column
    message = f"this contract is too large to deploy: {why}"
    help = "split it into several contracts, or join clauses that differ only in their state or caller"
    return fatal(contract.source, "contract-too-large", message, Span(line, column, line, column + 1), help)
