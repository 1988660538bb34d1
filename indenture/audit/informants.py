"""The parties whose word decides what happens to assets, found from the flow of data in the IR."""

from collections.abc import Iterable, Iterator

from indenture.frontend.interface.audit import Assumption
from indenture.ir import nodes as ir
from indenture.ir.walk import Node, walk, walk_clause, walk_contract
from indenture.support.text import listed

from .wording import takes_assets


def informants(contract: ir.Contract) -> Iterator[Assumption]:
    """Name each party whose arguments decide a payment, and each that calls but neither pays nor is paid."""
    if not takes_assets(contract):
        return
    variables = _deciding_variables(contract)
    payees = {node.destination for node in walk_contract(contract) if isinstance(node, ir.Move)}
    for role in contract.roles:
        name = role.name
        calls = [transition for transition in contract.transitions if name in transition.callers]
        arguments = _deciding_arguments(calls, variables)
        if arguments:
            yield Assumption(
                name,
                f"{name}'s word for {listed(arguments)} decides what is paid, or when. Only a guard can limit it; "
                "nothing checks that it is true.",
            )
        elif calls and name not in payees and not any(call.assets for call in calls):
            names = listed(list(dict.fromkeys(f"`{call.name}`" for call in calls)), "or")
            yield Assumption(
                name, f"{name} neither pays nor is paid, and is trusted to call {names} only when that is right."
            )


def _deciding_arguments(calls: list[ir.Transition], variables: set[str]) -> list[str]:
    found = []
    for call in calls:
        deciding = _deciding_names(call, variables)
        found += [f"`{each.name}` in `{call.name}`" for each in call.parameters if each.name in deciding]
    return list(dict.fromkeys(found))


def _deciding_variables(contract: ir.Contract) -> set[str]:
    """Find the variables on which a guard, an amount, a branch or a deadline depends, directly or through others."""
    variables = {variable.name for variable in contract.variables}
    guards = [transition.guard for transition in contract.transitions if transition.guard is not None]
    deciding = _names_read(guards) & variables
    while True:
        found = set(deciding)
        for clause in contract.clauses.values():
            found |= _deciding_names(clause, deciding) & variables
        if found == deciding:
            return deciding
        deciding = found


def _deciding_names(clause: ir.Clause, deciding_variables: set[str]) -> set[str]:
    """Find the names that a clause reads for an amount, a branch, a deadline, or a variable that decides one."""
    roots: list[Node] = []
    for node in walk_clause(clause):
        match node:
            case ir.Move() | ir.Schedule():
                roots.append(node)
            case ir.If():
                roots.append(node.condition)
            case ir.Let():
                roots.append(node.value)
            case ir.Assign() if node.variable in deciding_variables:
                roots.append(node.value)
    return _names_read(roots)


def _names_read(roots: Iterable[Node]) -> set[str]:
    return {node.name for node in walk(roots) if isinstance(node, ir.Read)}
