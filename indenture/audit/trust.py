"""What must be trusted: the language's own assumptions, and then those that hold of any contract."""

from collections.abc import Iterator

from indenture.codegen.interface import Interface
from indenture.frontend.interface.audit import Assumption, AuditWording
from indenture.ir import nodes as ir
from indenture.ir.walk import walk_contract

from .evidence import Evidence
from .informants import informants
from .tested import trust_in_the_reading


def assumptions_of(evidence: Evidence) -> list[Assumption]:
    wording = evidence.view.wording()
    keys = f"Whoever has a party's key is that party. {wording.fixed_address} cannot be changed after deployment."
    platform = "solc and the EVM are taken to be correct. Everything stored or logged is public."
    return [
        *evidence.view.assumptions(),
        *informants(evidence.contract),
        *_tokens(evidence),
        *_deployment(evidence.solidity.interface),
        *_block_time(evidence.contract, wording),
        Assumption("Keys", keys),
        Assumption("The reading of the text", trust_in_the_reading(evidence.verified)),
        Assumption("The compiler and the chain", platform),
    ]


def _tokens(evidence: Evidence) -> Iterator[Assumption]:
    for token in evidence.contract.tokens:
        binding = evidence.deal["assets"][token.name] if evidence.deal else {}
        if token.is_unique:
            which = f"ERC-721 contract at {binding.get('erc721')}"
        else:
            which = f"ERC-20 token at {binding.get('erc20')}, taken to have {token.decimals} decimals,"
        yield Assumption(
            f"The token of `{token.name}`",
            f"The {which} was not examined; the tests used a stand-in. If it blocks this contract, pauses, or changes "
            "balances by itself, its assets may never leave.",
        )


def _deployment(interface: Interface) -> Iterator[Assumption]:
    if interface.text_hash:
        yield Assumption(
            "The deployer",
            "A signature cannot be taken back, and until it expires the deployer chooses whether and when the "
            "contract starts. A party that is a wallet contract is believed when it says that it has signed.",
        )
    if interface.factory:
        yield Assumption(
            "The factory",
            "Each deal is a clone that runs this code. Only one that was made by a factory with this bytecode is "
            "covered here, and the gas of deployment is that of one clone.",
        )


def _block_time(contract: ir.Contract, wording: AuditWording) -> Iterator[Assumption]:
    if contract.can_settle or any(isinstance(node, ir.Now) for node in walk_contract(contract)):
        yield Assumption(
            "Block time",
            "The clock is the block's timestamp. A call that is sent in time can be mined too late, and "
            f"{wording.late_deadline}.",
        )
