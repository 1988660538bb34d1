"""The passes that need only the shape of a contract."""

from dataclasses import replace

from .. import nodes as ir
from ..claims import payees_of
from ..deadlines import is_final, one_deadline_will_do
from ..states import dead_clauses
from ..walk import walk_contract

_MOST_LOCAL_PURSES = 6  # Each is a word on the EVM's stack.


def drop_dead_clauses(contract: ir.Contract) -> ir.Contract:
    """A transition keeps its function, which goes on refusing for the state."""
    if not (dead := dead_clauses(contract)):
        return contract
    return replace(
        contract,
        transitions=tuple(
            replace(each, guard=None, body=(), is_dead=True) if each.number in dead else each
            for each in contract.transitions
        ),
        timers=tuple(replace(each, body=(), is_dead=True) if each.number in dead else each for each in contract.timers),
    )


def fix_terms(contract: ir.Contract) -> ir.Contract:
    """What nothing assigns can be part of the code."""
    assigned = {node.variable for node in walk_contract(contract) if isinstance(node, ir.Assign)}
    variables = tuple(replace(each, is_fixed=each.name not in assigned) for each in contract.variables)
    return replace(contract, variables=variables) if variables != contract.variables else contract


def share_one_deadline(contract: ir.Contract) -> ir.Contract:
    return replace(contract, has_one_deadline=True) if one_deadline_will_do(contract) else contract


def pay_at_once(contract: ir.Contract) -> ir.Contract:
    """A step's payouts to one payee are always joined. Where one clause makes them all, a local can add them up.

    Tokens are taken in between the clause and its payouts, which a function that several clauses share cannot do.
    """
    purses = [len(payees_of(each, contract)) for each in contract.clauses.values()]
    shared = (each for alike in contract.transitions_by_name.values() if alike[1:] for each in alike)
    will_do = (
        0 < max(purses, default=0) <= _MOST_LOCAL_PURSES
        and all(is_final(timer, contract) for timer in contract.timers if payees_of(timer, contract))
        and not any(any(each.kinds) for each in shared)
    )
    return replace(contract, pays_at_once=True) if will_do else contract
