"""Actors who have an address from the start."""

from collections.abc import Iterable
from dataclasses import replace

from . import nodes as ir
from .values import Type


def with_actors(contract: ir.Contract, actors: Iterable[str]) -> ir.Contract:
    """Each becomes a role that need not consent, and the opening makes that role an account for the actor."""
    span, roles = contract.span, tuple(ir.Role(name, contract.span, consents=False) for name in actors)
    if not roles or contract.accounts is None:
        return contract
    rows = (tuple(ir.Constant(role.name, type_, span) for type_ in (Type.SYMBOL, Type.ACCOUNT)) for role in roles)
    body = tuple(ir.Put(contract.accounts, row, True, span) for row in rows)
    allow = ir.Function("allow the parties", (), None, body, span, "Each party may act for the actor of its name.")
    return replace(
        contract,
        roles=contract.roles + roles,
        functions=(*contract.functions, allow),
        opening=(ir.Run(allow.name, (), span), *contract.opening),
    )
