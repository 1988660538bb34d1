"""Whether a deployed contract is what its record's source and deal compile to. The record itself is not believed."""

from contextlib import suppress

from eth_utils.address import to_checksum_address

from indenture.evm.abi import Abi
from indenture.evm.artifact import Artifact, standard_input_of
from indenture.evm.creation import clone_in
from indenture.evm.evm import Message, Reverted
from indenture.evm.rpc.node import Node
from indenture.evm.rpc.responses import MinedReceipt, Transaction
from indenture.support.version import generator_digest, version
from indenture.verify.recorded_code import Check, MismatchError, recompiled, require_the_texts_behaviour

from .deployment import Deployment, has_its_own_source
from .refusals import Refused

_PROXY = bytes.fromhex("363d3d373d3d3d363d73"), bytes.fromhex("5af43d82803e903d91602b57fd5bf3")  # ERC-1167.


def mismatch(what: str) -> Refused:
    return Refused("mismatch", f"{what}. Do not agree to this contract, or pay into it")


def check_provenance(deployment: Deployment) -> Check:
    """Raises Refused. Builds between two releases share a version, so the generator's own hash tells them apart."""
    record = deployment.record
    if not has_its_own_source(record):
        raise mismatch("the record's source does not have the recorded hash")
    if record.indenture == version():
        try:
            _check_exactly(deployment)
            return "exact"
        except Refused:
            if record.generator == generator_digest():
                raise
    _check_by_testing(deployment)
    return "weaker"


def _check_exactly(deployment: Deployment) -> None:
    artifact, record = deployment.compilation.artifact, deployment.record
    _require_created_from(deployment, artifact, "this source and this deal compile to")
    generated = artifact.abi, artifact.solidity.interface, standard_input_of(artifact.solidity)
    if (record.abi, record.interface, record.solc.input) != generated:
        raise mismatch("the record's ABI, interface or Solidity is not what its source compiles to")


def _check_by_testing(deployment: Deployment) -> None:
    record = deployment.record
    try:
        artifact = recompiled(deployment.artifact, record.solc.version, record.solc.input)
        _require_created_from(deployment, artifact, "the recorded Solidity and this deal compile to")
        require_the_texts_behaviour(artifact, deployment.compilation)
    except MismatchError as found:
        raise mismatch(str(found)) from None


def _require_created_from(deployment: Deployment, artifact: Artifact, origin: str) -> None:
    """The code alone is not enough: another constructor could return it over forged consents or credits."""
    node, sent, factory = deployment.node, deployment.record.creation, deployment.record.founding.factory
    if bool(factory) != bool(artifact.factory_abi):
        raise mismatch(f"the contract was not made in the way that {origin}")
    if factory and creation_code(node, factory.transaction, factory.address) != artifact.bytecode:
        raise mismatch(f"the factory at {factory.address} is not what {origin}")
    creation, receipt = _mined(node, sent.hash if sent else None, "the contract")
    address = clone_in(receipt.logs, factory.address) if factory else receipt.contract_address
    created = creation.to, receipt.status, str(address).lower(), receipt.block_number
    if created != (deployment.factory, 1, deployment.address.lower(), deployment.first_block):
        raise mismatch(f"transaction {creation.hash} did not create the contract at {deployment.address}")
    if creation.input != deployment.creation(artifact, creation.sender).data:
        raise mismatch(f"the transaction that created the contract is not what {origin}")
    if factory and not deployment.code.startswith(proxy_of(node, factory.address, artifact)):
        raise mismatch(f"the code at {deployment.address} is not a clone of what {origin}")
    if factory is None and _code_from(deployment, artifact, creation.sender) != deployment.code:
        raise mismatch(f"the code at {deployment.address} is not what {origin}")


def _code_from(deployment: Deployment, artifact: Artifact, sender: str) -> bytes | None:
    """Without the signatures, which were for another address, and leave no trace in the code."""
    try:
        return deployment.node.call(deployment.creation(artifact, sender, is_signed=False))
    except Reverted:
        return None


def _mined(node: Node, hash_: str | None, what: str) -> tuple[Transaction, MinedReceipt]:
    transaction, receipt = (node.transaction(hash_), node.receipt(hash_)) if hash_ else (None, None)
    if transaction is None or receipt is None:
        raise mismatch(f"the node does not know the transaction that is said to have created {what}")
    return transaction, receipt


def proxy_of(node: Node, factory: str, artifact: Artifact) -> bytes:
    """How each of its clones must start. Another version's factory could share other code than the one examined."""
    with suppress(Reverted):
        shared = node.call(Message(factory, factory, Abi(artifact.factory_abi).call("implementation")))[12:32]
        code = node.code(to_checksum_address(shared.rjust(20, b"\0")))
        if code == node.call(Message(factory, None, artifact.own_bytecode)):
            return _PROXY[0] + shared + _PROXY[1]
    raise mismatch(f"the factory at {factory} does not share the code of `{artifact.solidity.interface.contract}`")


def creation_code(node: Node, hash_: str | None, factory: str) -> bytes:
    """What the factory was created from. That settles its code and its implementation's, and neither can change."""
    creation, receipt = _mined(node, hash_, "the factory")
    if (creation.to, receipt.status, receipt.contract_address) != (None, 1, factory):
        raise mismatch(f"transaction {creation.hash} did not create the factory at {factory}")
    return creation.input
