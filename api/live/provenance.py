"""Whether a deployed contract is what its record's source and deal compile to. The record itself is not believed."""

from ...chain.artifact import Artifact, standard_input_of
from ...chain.evm import Reverted
from ...chain.translation import Translation
from ..other_versions import Check, Unlike, recompiled, require_the_texts_behaviour
from ..version import generator_digest, version
from .deploying import creation_of
from .deployment import Deployment, has_its_own_source
from .refusals import Refused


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
    except Unlike as unlike:
        raise mismatch(str(unlike)) from None


def _require_created_from(deployment: Deployment, artifact: Artifact, origin: str) -> None:
    """The code alone is not enough: another constructor could return it over forged consents or credits."""
    node, sent = deployment.node, deployment.record.creation
    creation, receipt = (node.transaction(sent.hash), node.receipt(sent.hash)) if sent and sent.hash else (None, None)
    if creation is None or receipt is None:
        raise mismatch("the node does not know the transaction that is said to have created the contract")
    created = creation.to, receipt.status, receipt.contract_address, receipt.block_number
    if created != (None, 1, deployment.address, deployment.first_block):
        raise mismatch(f"transaction {creation.hash} did not create the contract at {deployment.address}")
    if creation.input != creation_of(deployment, Translation(artifact)):
        raise mismatch(f"the transaction that created the contract is not what {origin}")
    try:
        code = node.call(creation.message)
    except Reverted:
        code = None
    if code != deployment.code:
        raise mismatch(f"the code at {deployment.address} is not what {origin}")
