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
    """Work out the future address: a clone's from the whole deal, any other's from the deployer's nonce."""
    if builder.factory is not None:
        address = node.call(builder.asking_its_address(deployer, nonce))[12:]
    else:
        address = keccak(encode([bytes.fromhex(deployer[2:]), nonce]))[12:]
    return SigningDomain(node.chain_id, to_checksum_address(address), nonce)


def next_nonce(node: Node, builder: DeploymentBuilder, deployer: str) -> int:
    """Find the deployer's next nonce. For a clone, that counts its earlier deals with these parties and terms."""
    if builder.factory is None:
        return node.nonce(deployer, "pending")
    return next(each for each in count() if not node.code(signing_domain(node, builder, deployer, each).address))


def require_signed_for(
    name: str, consent: SignedConsent, builder: DeploymentBuilder, domain: SigningDomain, node: Node, deployer: str
) -> None:
    """Raise Refused if a consent is for another deployment. The contract itself judges the signature."""
    if difference := _difference(consent, builder, domain, deployer):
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


def _difference(consent: SignedConsent, builder: DeploymentBuilder, domain: SigningDomain, deployer: str) -> str | None:
    """Say the first way in which what was signed is not what is about to be deployed."""
    expected = builder.typed_data(consent.signer, domain, consent.expiry)["message"]
    signed = consent.typed_data.message
    chain_id = consent.typed_data.domain.get("chainId")
    if chain_id != domain.chain_id:
        return f"it is for chain {chain_id}"
    if consent.factory != builder.factory:
        if consent.factory is None:
            return "it is for a deployment with no factory"
        return f"it is for the factory at {consent.factory}"
    if consent.deployer != deployer:
        return f"it is for {consent.deployer} to deploy"
    if signed.get("text") != expected["text"]:
        return "it is for another text, or other options, dates or kinds of asset"
    if member := _differing_member(signed, expected):
        return f"it has another value for `{member}`"
    if consent.nonce != domain.nonce:
        return f"it has the nonce {consent.nonce}, and another has {domain.nonce}"
    return None


def _differing_member(signed: dict[str, Any], expected: dict[str, Any]) -> str | None:
    for name, struct in expected.items():
        if not isinstance(struct, dict):
            continue
        theirs = signed.get(name)
        for key, value in struct.items():
            if not isinstance(theirs, dict) or theirs.get(key) != value:
                return f"{name}.{key}"
    return None
