"""Whether a deployed contract is what its record's source and deal compile to. The record itself is not believed."""

import os
from typing import Literal

from ...chain.artifact import Artifact, standard_input_of
from ...chain.edited import called_by_the_engine, compile_edited
from ...chain.evm import Reverted
from ...chain.evms import fastest_evm
from ...chain.solc_search import SOLC_VERSION
from ...chain.translation import Translation
from ...ir.diagnostics import SourceError, UsageError
from ...ir.source import Source
from ...verify import campaign
from ..verifying import subject_of
from ..version import generator_digest, version
from .deploying import creation_of
from .deployment import Deployment, has_its_own_source
from .refusals import Refused

Check = Literal["exact", "weaker"]

RUNS = 200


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
    artifact = _recompiled(deployment)
    _require_created_from(deployment, artifact, "the recorded Solidity and this deal compile to")
    known = {*called_by_the_engine(artifact.solidity.interface), "attemptTimer"}
    writing = (each for each in artifact.abi if each.get("stateMutability") in ("payable", "nonpayable"))
    if extra := [name for each in writing if (name := each.get("name", each["type"])) not in (*known, "constructor")]:
        raise mismatch(f"the contract has `{extra[0]}`, which stands for no clause")
    if artifact.abi != deployment.record.abi:
        raise mismatch("the record's ABI is not that of its Solidity")
    plan = campaign.Plan(RUNS, int.from_bytes(os.urandom(3)), fastest_evm())
    subject = subject_of(deployment.compilation, artifact)
    if (found := campaign.verify(subject, plan).difference) is not None:
        steps = "; ".join(map(subject.notation.write, found.steps))
        raise mismatch(f"the recorded Solidity does not do what the source says, after `{steps}`")


def _recompiled(deployment: Deployment) -> Artifact:
    solc = deployment.record.solc
    if solc.version != SOLC_VERSION:
        raise UsageError(f"this record needs solc {solc.version}, and this release of Indenture has {SOLC_VERSION}")
    try:
        [source], settings = solc.input["sources"].values(), dict(solc.input["settings"])
        return compile_edited(Source("recorded", str(source["content"])), deployment.artifact, settings)
    except (SourceError, LookupError, ValueError, TypeError, AttributeError):
        raise mismatch("the recorded Solidity does not compile to a contract with the recorded interface") from None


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
