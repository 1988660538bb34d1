"""The transaction that creates a deal's contract. `deploy` sends it, and `agree` makes it again to compare."""

from collections.abc import Iterable

from indenture.driver.compilation import Compilation
from indenture.evm.artifact import Artifact
from indenture.evm.creation import DeploymentBuilder, Signature
from indenture.evm.evm import ZERO_ADDRESS, Message

from .records import Record, RecordedSignature


def builder_for(compilation: Compilation, artifact: Artifact, factory: str | None) -> DeploymentBuilder:
    deal = compilation.deal
    assert deal is not None
    addresses = {role.name: deal.parties.get(role.name, ZERO_ADDRESS) for role in compilation.contract.roles}
    return DeploymentBuilder(artifact, addresses, deal.values, deal.tokens, factory)


def creation_message(
    builder: DeploymentBuilder, record: Record, sender: str, signatures: Iterable[RecordedSignature]
) -> Message:
    decoded = [Signature(each.signer, each.expiry, bytes.fromhex(each.data[2:])) for each in signatures]
    return builder.message(sender, record.founding.nonce, decoded)
