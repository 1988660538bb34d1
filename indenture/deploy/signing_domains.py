"""Where a deal's contract will be, which a signature must name beforehand."""

from contextlib import suppress
from itertools import count
from typing import Any

from eth_utils.address import to_checksum_address
from eth_utils.crypto import keccak
from rlp import encode

from indenture.evm.creation import DeploymentBuilder, SigningDomain
from indenture.evm.evm import Reverted
from indenture.evm.rpc.node import Node

from .refusals import Refused
from .signatures import SignedConsent


def signing_domain(node: Node, builder: DeploymentBuilder, deployer: str, nonce: int) -> SigningDomain:
    """A clone's address follows from the whole deal. Any other's follows from the number of the transaction."""
    if builder.factory is not None:
        address = node.call(builder.asking_its_address(deployer, nonce))[12:]
    else:
        address = keccak(encode([bytes.fromhex(deployer[2:]), nonce]))[12:]
    return SigningDomain(node.chain_id, to_checksum_address(address), nonce)


def next_nonce(node: Node, builder: DeploymentBuilder, deployer: str) -> int:
    """For a clone, it counts the deployer's earlier deals with just these parties and terms."""
    if builder.factory is None:
        return node.nonce(deployer, "pending")
    return next(each for each in count() if not node.code(signing_domain(node, builder, deployer, each).address))


def require_signed_for(
    name: str, consent: SignedConsent, builder: DeploymentBuilder, domain: SigningDomain, node: Node, deployer: str
) -> None:
    """Raises Refused, with what differs. The contract itself judges the signature."""
    expected, found = builder.typed_data(consent.signer, domain, consent.expiry), consent.typed_data
    differences = {
        f"it is for chain {found.domain.get('chainId')}": found.domain.get("chainId") != domain.chain_id,
        f"it is for {f'the factory at {consent.factory}' if consent.factory else 'a deployment with no factory'}": (
            consent.factory != builder.factory
        ),
        f"it is for {consent.deployer} to deploy": consent.deployer != deployer,
        "it is for another text, or other options, dates or kinds of asset": (
            found.message.get("text") != expected["message"]["text"]
        ),
        **_differences_of_deal(found.message, expected["message"]),
        f"it has the nonce {consent.nonce}, and another has {domain.nonce}": consent.nonce != domain.nonce,
    }
    if difference := next((words for words, differs in differences.items() if differs), None):
        raise Refused("bad-signature", f"{name} will not do: {difference}")
    if code := node.code(domain.address):
        with suppress(Reverted):
            if builder.factory or code == node.call(builder.message(deployer)):
                raise Refused("signature-used", f"{name} has been used: its contract is at {domain.address}")
    if builder.factory is None and (nonce := node.nonce(deployer, "pending")) != domain.nonce:
        why = f"it is for the deployer's transaction number {domain.nonce}, and the next is number {nonce}"
        raise Refused("signature-stale", f"{name} will not do: {why}")


def require_unspent(domain: SigningDomain, builder: DeploymentBuilder, node: Node, deployer: str) -> None:
    if node.code(domain.address) or (builder.factory is None and domain.nonce < node.nonce(deployer, "latest")):
        raise Refused("signature-stale", f"the deployer has already used the nonce {domain.nonce}")


def _differences_of_deal(found: dict[str, Any], expected: dict[str, Any]) -> dict[str, bool]:
    structs = ((name, each, found.get(name)) for name, each in expected.items() if isinstance(each, dict))
    return {
        f"it has another value for `{name}.{key}`": not isinstance(theirs, dict) or theirs.get(key) != value
        for name, ours, theirs in structs
        for key, value in ours.items()
    }
