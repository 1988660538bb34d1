"""Contracts that are plainly too large for a chain, refused before solc spends minutes finding that out."""

from indenture.ir import nodes as ir
from indenture.ir.walk import walk_contract
from indenture.support.diagnostics import SourceError, fatal
from indenture.support.source import Span

MAX_ROLES = 256  # The bits in a word of consents.
MAX_MEMBERS = 256  # Of a Solidity enum.
MAX_STATES = MAX_MEMBERS - 1  # One is for before the agreement.
# Well before any of these, code that does anything outgrows the 24,576 bytes that a chain takes.
MAX_FUNCTIONS = 200
MAX_CLAUSES = 400
MAX_DECLARATIONS = 600
MAX_STATEMENTS = 600
MAX_NODES = 5_000


def require_within_limits(contract: ir.Contract) -> None:
    parameters = sum(len(transition.parameters) + len(transition.assets) for transition in contract.transitions)
    nodes = list(walk_contract(contract))
    # These cost a few bytes each, and most statements sixty.
    statements = [
        node
        for node in nodes
        if isinstance(node, ir.Statement)
        and not isinstance(node, ir.Return | ir.Run | ir.Refuse | ir.PutAll | ir.Clear)
    ]
    sizes = (
        ("parties", len(contract.roles), MAX_ROLES),
        ("clauses", len(contract.clauses), MAX_CLAUSES),
        ("differently named functions", len(contract.transitions_by_name), MAX_FUNCTIONS),
        *((f"members of {enum.value}", len(enum.members), MAX_MEMBERS) for enum in contract.enums),
        ("relations", len(contract.relations), MAX_MEMBERS),
        ("tokens", len(contract.tokens), MAX_MEMBERS),
        ("states", len(contract.states), MAX_STATES),
        (
            "fields, assets and parameters",
            len(contract.variables) + len(contract.holdings) + parameters,
            MAX_DECLARATIONS,
        ),
        ("statements", len(statements), MAX_STATEMENTS),
        ("statements, operators and values", len(nodes), MAX_NODES),
    )
    for what, size, limit in sizes:
        if size > limit:
            raise too_large(contract, f"it has {size:,} {what}, and the limit is {limit:,}")


def too_large(contract: ir.Contract, why: str) -> SourceError:
    line, column = contract.span.line, contract.span.column
    message = f"this contract is too large to deploy: {why}"
    help = "split it into several smaller ones"
    return fatal(contract.source, "unsupported-large-contract", message, Span(line, column, line, column + 1), help)
