"""Putting a factory on a chain, and checking one before it is used. Its record may come from another party."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from indenture.driver.compilation import Compilation
from indenture.evm.artifact import Artifact
from indenture.evm.evm import Message
from indenture.evm.rpc.chains import require_cancun, require_chain
from indenture.evm.rpc.node import Node
from indenture.support.diagnostics import ChainError, UsageError
from indenture.verify.recorded_code import Check, CheckedCode, MismatchError, check_code

from .keys import Keys
from .provenance import creation_code, proxy_of, recorded_code_of
from .record_header import record_header
from .records import CREATION, FACTORY_FORMAT, FactoryFile, FactoryRecord, RecordedFactory
from .refusals import Refused
from .results import FACTORY_CREATION, Sending, Transaction
from .sender import TransactionSender, cost_of, say

_OTHER_CODE = {
    "exact": "it has other code. It serves one choice of options, of kinds of asset, and of which terms are dates",
    "weaker": "it was not created from its recorded Solidity",
}


@dataclass(frozen=True)
class Factory:
    record: FactoryRecord
    address: str
    transaction: str
    artifact: Artifact  # What it was found to be compiled from.
    check: Check

    def as_recorded(self) -> RecordedFactory:
        return RecordedFactory(address=self.address, transaction=self.transaction)

    def code_as_recorded(self) -> dict[str, Any]:
        """Give the keys that a clone's record takes from the factory's, if another version made the factory."""
        if self.check == "exact":
            return {}
        return {key: getattr(self.record, key) for key in ("indenture", "generator", "interface", "abi", "solc")}


def deploy_factory(
    compilation: Compilation, path: Path, payer: str | None, node: Node, sending: Sending, keys: Keys
) -> tuple[Transaction, ...]:
    """Deploy a factory, unless its record shows it as deployed. Any account may pay."""
    if path.exists() and FactoryFile(path).read().address is not None:
        return ()
    artifact = compilation.artifact
    header = record_header(compilation, node, FACTORY_FORMAT)
    new = FactoryRecord.model_validate(header | {"factory_abi": artifact.factory_abi})
    sender = TransactionSender(node, FactoryFile(path, new), sending, keys)
    message = Message(payer or keys.any_address(()), None, artifact.bytecode)
    sender.say(f"A factory comes first, and {path} will be its record.")
    try:
        if not sender.resume([message]):
            require_cancun(node)
            sender.send(CREATION, message)
    finally:
        sender.outbox.acknowledge()
    return tuple(
        Transaction(
            hash=each.receipt.transaction_hash,
            block=each.receipt.block_number or 0,
            time=each.time,
            sender=message.sender,
            text=FACTORY_CREATION,
            **cost_of(each),
        )
        for each in sender.mined
    )


def open_factory(compilation: Compilation, path: Path, node: Node, sending: Sending) -> Factory:
    """Load a factory's record. Raises Refused unless the chain shows that the factory was made from this text."""
    record = FactoryFile(path).read()
    if record.address is None or record.creation is None:
        raise UsageError(f"the deployment in {path} has not finished; run the same `deploy` again")
    require_chain(node, record.chain_id, f"{path} is for")
    if not node.code(record.address):
        raise ChainError(f"there is no code at {record.address}; if the node has been reset, remove {path}")
    try:
        checked = _check_factory(record, record.address, record.creation.hash, compilation, node)
    except MismatchError as mismatch:
        raise Refused("mismatch", f"the factory in {path} will not do: {mismatch}") from None
    if checked.check == "weaker":
        say(sending, f"Another version of Indenture ({record.indenture}) made this factory, so its check is weaker.")
        covered = f"performed {checked.clauses_covered} of its {checked.clauses_total} clauses"
        tested = f"{checked.runs} runs found no difference from your text, and {covered}."
        say(sending, f"{tested} Testing can miss a back door: read its Solidity.")
    return Factory(record, record.address, str(record.creation.hash), checked.artifact, checked.check)


def _check_factory(
    record: FactoryRecord, address: str, transaction: str | None, compilation: Compilation, node: Node
) -> CheckedCode:
    code = creation_code(node, transaction, address)
    is_same_text = (record.source.text, record.source.imports) == (compilation.source.text, compilation.resolver.texts)
    if not is_same_text and code != compilation.artifact.bytecode:
        raise MismatchError("it is of another text")

    def require_match(artifact: Artifact, check: Check) -> None:
        if artifact.bytecode != code or not artifact.factory_abi:
            raise MismatchError(_OTHER_CODE[check])
        if check == "weaker":  # Such a factory could share other code than the code that is about to be tested.
            proxy_of(node, address, artifact)

    return check_code(recorded_code_of(record), compilation, require_match)
