"""The linear asset check: no asset is copied, made from a number, or dropped.

Only `Move` changes an asset, and only `Transfer` the title. Each takes from one place exactly what it gives to another.
So assets are conserved if nothing else writes to one, both ends of every move are real, and no payment is left in a
parameter when its call ends. Both ends are of one kind, and a unique token is never split.
"""

from collections.abc import Mapping

from indenture.support.diagnostics import Diagnostic, Diagnostics

from . import nodes as ir
from .values import ONE
from .walk import Node, walk, walk_contract


def check_linearity(contract: ir.Contract) -> list[Diagnostic]:
    faults = Diagnostics(contract.source)
    holdings = {holding.name: holding for holding in contract.holdings}
    roles = {role.name for role in contract.roles}
    for clause in contract.clauses.values():
        payments = clause.assets if isinstance(clause, ir.Transition) and not clause.is_dead else ()
        paid = {payment.name for payment in payments}
        tokens = contract.tokens_in(clause)
        for node in walk(clause.body):
            if fault := _fault_of(node, holdings, paid, roles) or _fault_of_kind(node, tokens, roles):
                faults.error(*fault, node.span)
        moved_whole = emptied(clause.body)
        for payment in payments:
            if payment.name not in moved_whole:
                faults.error("asset-dropped", f"on some path, part of `{payment.name}` is never moved", payment.span)
    outside_clauses = walk([*contract.opening, *(each for function in contract.functions for each in function.body)])
    for node in outside_clauses:
        if fault := _fault_of(node, holdings, set(), roles):
            faults.error(*fault, node.span)
    if contract.title is not None:
        _check_title(contract, contract.title, faults)
    return faults.found


def _check_title(contract: ir.Contract, title: ir.Title, faults: Diagnostics) -> None:
    """Only `Transfer` may touch it. `_fault_of` has seen to it that no `Move` does."""
    for node in walk_contract(contract):
        match node:
            case ir.Store(table=name) | ir.Assign(variable=name) if name == title.name:
                faults.error("asset-forged", "a share of the title is made from a value", node.span)
            case ir.Transfer() if not node.giver.type == node.taker.type == title.holders:
                faults.error("asset-dropped", "the title is moved to or from something that cannot hold it", node.span)


def emptied(block: ir.Block) -> set[str]:
    """The assets that are moved whole on every path. Nothing refills a parameter, so one of these ends empty."""
    assets: set[str] = set()
    for statement in block:
        match statement:
            case ir.Move(amount=None):
                assets.add(statement.source)
            case ir.If():
                assets |= emptied(statement.then) & emptied(statement.otherwise)
            case ir.Let():
                assets |= emptied(statement.body)
    return assets


def _fault_of(node: Node, holdings: dict[str, ir.Holding], paid: set[str], roles: set[str]) -> tuple[str, str] | None:
    match node:
        case ir.Assign(variable=name) | ir.Let(name=name) if name in holdings or name in paid:
            if any(isinstance(part, ir.Amount) for part in walk([node.value])):
                return "asset-copied", f"an asset is copied into `{name}`"
            return "asset-forged", f"the asset `{name}` is made from a value"
        case ir.Read(name=name) if name in holdings or name in paid:
            return "asset-copied", f"the asset `{name}` is used as a value"
        case ir.Move(source=name) if name not in holdings and name not in paid:
            return "asset-forged", f"`{name}` is moved but is not an asset"
        case ir.Move(source=name) if name in holdings and holdings[name].stranded:
            return "asset-forged", "a stranded remainder is moved"
        case ir.Move(destination=name) if name not in holdings and name not in roles:
            return "asset-dropped", f"an asset is moved to `{name}`, which is neither a holding nor a role"
    return None


def _fault_of_kind(node: Node, tokens: Mapping[str, ir.Token], roles: set[str]) -> tuple[str, str] | None:
    if not isinstance(node, ir.Move):
        return None
    if node.destination not in roles and tokens.get(node.source) != tokens.get(node.destination):
        return "asset-kinds-mixed", f"`{node.source}` and `{node.destination}` are of different kinds"
    return ("asset-split", f"`{node.source}` cannot be split") if splits_a_unique_token(node, tokens) else None


def splits_a_unique_token(move: ir.Move, tokens: Mapping[str, ir.Token]) -> bool:
    is_whole = move.amount is None or (isinstance(move.amount, ir.Constant) and move.amount.value in (0, ONE))
    return not is_whole and move.source in tokens and tokens[move.source].is_unique
