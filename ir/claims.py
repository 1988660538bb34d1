"""Checks of what passes have marked, as far as the shape of the IR shows it. `verify` tests the rest."""

from collections.abc import Iterator

from indenture.support.diagnostics import Diagnostic, Diagnostics
from indenture.support.source import Span

from . import nodes as ir
from .deadlines import is_final, one_deadline_will_do
from .states import dead_clauses
from .values import signed_range
from .walk import Node, walk, walk_contract


def check_claims(contract: ir.Contract) -> list[Diagnostic]:
    faults = Diagnostics(contract.source)
    variables = {each.name: each for each in contract.variables}
    of_nodes = (fault for node in walk_contract(contract) for fault in _of_a_node(node, variables))
    for fault, span in (*_of_the_whole(contract), *of_nodes):
        faults.error("invalid-ir", fault, span)
    return faults.found


def payees_of(clause: ir.Clause, contract: ir.Contract) -> set[tuple[str, ir.Token | None]]:
    """Each role that it may pay, and in what."""
    tokens, roles = contract.tokens_in(clause), {role.name for role in contract.roles}
    moves = (each for each in walk(clause.body) if isinstance(each, ir.Move) and not each.is_idle)
    return {(move.destination, tokens.get(move.source)) for move in moves if move.destination in roles}


def _of_the_whole(contract: ir.Contract) -> Iterator[tuple[str, Span]]:
    if marked := [each for each in contract.clauses.values() if each.is_dead]:
        dead = dead_clauses(contract)
        yield from (("a clause that can run is left out", each.span) for each in marked if each.number not in dead)
    if contract.has_one_deadline and not one_deadline_will_do(contract):
        yield "one deadline cannot stand for these timers", contract.span
    for timer in contract.timers if contract.pays_at_once else ():
        if payees_of(timer, contract) and not is_final(timer, contract):
            yield "it would pay before its step has ended", timer.span
    for variable in contract.variables:
        if variable.size and not isinstance(variable.initial, ir.Constant):
            yield "only a variable whose first value is known can be narrowed", variable.span


def _of_a_node(node: Node, variables: dict[str, ir.Variable]) -> Iterator[tuple[str, Span]]:
    if isinstance(node, ir.Assign):
        variable = variables[node.variable]
        if variable.is_fixed:
            yield f"`{variable.name}` is fixed, and is assigned", node.span
        if (
            variable.size
            and isinstance(node.value, ir.Constant)
            and node.value.value not in signed_range(variable.size)
        ):
            yield f"`{variable.name}` is too narrow for this", node.span
    if isinstance(node, ir.Arithmetic) and node.is_safe and (node.is_exact or node.operator == "%"):
        yield "this has no form without its check", node.span
    if isinstance(node, ir.Move) and node.is_idle and node.amount is not None:
        yield "an amount would go unchecked", node.span
