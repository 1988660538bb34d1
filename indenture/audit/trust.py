"""What must be taken on trust, as the IR shows it."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from indenture.codegen.interface import Interface
from indenture.ir import nodes as ir
from indenture.ir.walk import Node, walk, walk_clause, walk_contract
from indenture.support.text import listed


class Trust(NamedTuple):
    subject: str
    statement: str


def trusted(contract: ir.Contract, deal: Mapping[str, Any] | None, interface: Interface) -> list[Trust]:
    return [
        *_the_registrar(contract),
        *_statements(contract),
        *_the_administrator(contract),
        *_informants(contract),
        *_tokens(contract, deal),
        *_the_deployer(interface),
        *_the_chain(contract),
    ]


def _the_registrar(contract: ir.Contract) -> Iterator[Trust]:
    if contract.title is not None:
        for role in dict.fromkeys(caller for each in contract.transitions if each.note for caller in each.callers):
            yield Trust(
                role,
                f"{role} alone says who has died, what has happened and how much time has passed. Nothing checks it, "
                "and nothing attested can be taken back.",
            )


def _statements(contract: ir.Contract) -> Iterator[Trust]:
    if contract.settling is not None:
        yield Trust(
            "What each party says it has done",
            "An action is a party's statement, and moves no asset. Nothing checks that a payment or a delivery took "
            "place, and a prohibition is broken here only if the party itself says so.",
        )


def _the_administrator(contract: ir.Contract) -> Iterator[Trust]:
    if contract.accounts is None:
        return
    role = contract.roles[0].name
    yield Trust(
        role,
        f"{role} can create or terminate any fact, trigger any event, let any address act for any actor, and hold up "
        "every act by leaving a batch open. Nothing checks any of it.",
    )
    is_enforced = any(
        isinstance(node, ir.Refuse) and node.reason.endswith("not enabled") for node in walk_contract(contract)
    )
    effect = "is refused" if is_enforced else "still has all its effects, with any arguments, and is only counted"
    yield Trust("Each actor", f"An act is an actor's statement, and moves no asset. One that is not enabled {effect}.")


def _names_read(nodes: list[Node]) -> set[str]:
    return {node.name for node in walk(nodes) if isinstance(node, ir.Read)}


def _deciding(clause: ir.Clause, stored: set[str]) -> set[str]:
    """The names on which an amount, a branch or a deadline of the clause depends, given the fields that decide such."""
    nodes = list(walk_clause(clause))
    names = _names_read([node for node in nodes if isinstance(node, ir.Move | ir.Schedule)])
    names |= _names_read([node.condition for node in nodes if isinstance(node, ir.If)])
    names |= _names_read([node.value for node in nodes if isinstance(node, ir.Let)])
    names |= _names_read([node.value for node in nodes if isinstance(node, ir.Assign) and node.variable in stored])
    return names


def _informants(contract: ir.Contract) -> Iterator[Trust]:
    """A party whose arguments decide what happens to assets; and one who decides, and neither pays nor is paid."""
    if not any(each.assets for each in contract.transitions):
        return
    fields = {each.name for each in contract.variables}
    stored, size = _names_read([each.guard for each in contract.transitions if each.guard]) & fields, -1
    while size != len(stored):
        size = len(stored)
        stored |= {name for clause in contract.clauses.values() for name in _deciding(clause, stored) & fields}
    paid = {node.destination for node in walk_contract(contract) if isinstance(node, ir.Move)}
    for role in (each.name for each in contract.roles):
        own = [each for each in contract.transitions if role in each.callers]
        said = [
            f"`{value.name}` in `{each.name}`"
            for each in own
            for value in each.parameters
            if value.name in _deciding(each, stored)
        ]
        if said:
            yield Trust(
                role,
                f"{role}'s word for {listed(list(dict.fromkeys(said)))} decides what is paid, or when. Only a guard "
                "can limit it; nothing checks that it is true.",
            )
        elif own and role not in paid and not any(each.assets for each in own):
            names = listed(list(dict.fromkeys(f"`{each.name}`" for each in own)), "or")
            yield Trust(
                role, f"{role} neither pays nor is paid, and is trusted to call {names} only when that is right."
            )


def _tokens(contract: ir.Contract, deal: Mapping[str, Any] | None) -> Iterator[Trust]:
    for token in contract.tokens:
        bound = deal["assets"][token.name] if deal else {}
        which = (
            f"ERC-721 contract at {bound.get('erc721')}"
            if token.is_unique
            else f"ERC-20 token at {bound.get('erc20')}, taken to have {token.decimals} decimals,"
        )
        yield Trust(
            f"The token of `{token.name}`",
            f"The {which} was not examined; the tests used a stand-in. If it blocks this contract, pauses, or changes "
            "balances by itself, its assets may never leave.",
        )


def _the_deployer(interface: Interface) -> Iterator[Trust]:
    if interface.text_hash:
        yield Trust(
            "The deployer",
            "A signature cannot be taken back, and until it expires the deployer chooses whether and when the "
            "contract starts. A party that is a wallet contract is believed when it says that it has signed.",
        )
    if interface.factory:
        yield Trust(
            "The factory",
            "Each deal is a clone that runs this code. Only one that was made by a factory with this bytecode is "
            "covered here, and the gas of deployment is that of one clone.",
        )


def _the_chain(contract: ir.Contract) -> Iterator[Trust]:
    if contract.settling is not None:
        yield Trust(
            "Block time",
            "The clock is the block's timestamp. A call that is sent in time can be mined too late, and a missed "
            "deadline counts only when someone next sends a transaction.",
        )
    elif contract.timers or any(isinstance(node, ir.Now) for node in walk_contract(contract)):
        yield Trust(
            "Block time",
            "The clock is the block's timestamp. A call that is sent in time can be mined too late, and what a "
            "deadline pays arrives only when someone next sends a transaction.",
        )
    fixed = f"{contract.roles[0].name}'s address" if contract.accounts else "An address"
    yield Trust("Keys", f"Whoever has a party's key is that party. {fixed} cannot be changed after deployment.")
    yield Trust(
        "The reading of the text",
        "The simulator and the bytecode come from one reading of the text. That they agree does not show that it is "
        "what the drafter meant, or that it binds anyone in law.",
    )
    yield Trust(
        "The compiler and the chain", "solc and the EVM are taken to be correct. Everything stored or logged is public."
    )
