"""Putting a factory on a chain, and checking one before it is used. Its record may come from another party."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from indenture.codegen import Solidity
from indenture.driver.compilation import Compilation
from indenture.evm.artifact import Artifact
from indenture.evm.evm import Message
from indenture.evm.rpc.chains import require_cancun, require_chain
from indenture.evm.rpc.node import Node
from indenture.evm.translation import translation_of_stored
from indenture.support.diagnostics import ChainError, UsageError
from indenture.support.version import generator_digest, version
from indenture.verify.recorded_code import RUNS, Check, MismatchError, recompiled, require_the_texts_behaviour

from .keys import Keys
from .provenance import creation_code, proxy_of
from .record_header import new_journal
from .records import CREATION, FactoryFile, FactoryRecord, RecordedFactory
from .refusals import Refused
from .results import FACTORY_CREATION, Sending, Transaction
from .sender import TransactionSender, cost_of, say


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
        """A clone has the code of the version that made the factory."""
        keys = ("indenture", "generator", "interface", "abi", "solc") if self.check == "weaker" else ()
        return {key: getattr(self.record, key) for key in keys}


def deploy_factory(
    compilation: Compilation, path: Path, sender: str | None, node: Node, sending: Sending, keys: Keys
) -> tuple[Transaction, ...]:
    """Nothing is sent if its record shows it as deployed. Any account may pay."""
    if path.exists() and FactoryFile(path).read().address is not None:
        return ()
    artifact = compilation.artifact
    new = FactoryRecord.model_validate(new_journal(compilation, node) | {"factory_abi": artifact.factory_abi})
    courier = TransactionSender(node, FactoryFile(path, new), sending, keys)
    message = Message(sender or keys.any_address(()), None, artifact.bytecode)
    courier.say(f"A factory comes first, and {path} will be its record.")
    try:
        if not courier.resume([message]):
            require_cancun(node)
            courier.send(CREATION, message)
    finally:
        courier.outbox.acknowledge()
    return tuple(
        Transaction(
            hash=each.receipt.transaction_hash,
            block=each.receipt.block_number or 0,
            time=each.time,
            sender=message.sender,
            text=FACTORY_CREATION,
            **cost_of(each),
        )
        for each in courier.mined
    )


def open_factory(compilation: Compilation, path: Path, node: Node, sending: Sending) -> Factory:
    """Raises Refused unless the chain shows that it was made from this text."""
    record = FactoryFile(path).read()
    if record.address is None or record.creation is None:
        raise UsageError(f"the deployment in {path} has not finished; run the same `deploy` again")
    require_chain(node, record.chain_id, f"{path} is for")
    if not node.code(record.address):
        raise ChainError(f"there is no code at {record.address}; if the node has been reset, remove {path}")
    code, hash_ = creation_code(node, record.creation.hash, record.address), str(record.creation.hash)
    if code == compilation.artifact.bytecode:
        return Factory(record, record.address, hash_, compilation.artifact, "exact")
    try:
        artifact = _of_another_version(record, compilation, code)
    except MismatchError as mismatch:
        raise Refused("mismatch", f"the factory in {path} will not do: {mismatch}") from None
    proxy_of(node, record.address, artifact)
    say(sending, f"Another version of Indenture ({record.indenture}) made this factory, so its check is weaker.")
    say(sending, f"{RUNS} runs found no difference from your text. Testing can miss a back door: read its Solidity.")
    return Factory(record, record.address, hash_, artifact, "weaker")


def _of_another_version(record: FactoryRecord, compilation: Compilation, code: bytes) -> Artifact:
    own = compilation.source.text, compilation.resolver.texts
    if (record.source.text, record.source.imports) != own:
        raise MismatchError("it is of another text")
    if (record.indenture, record.generator) == (version(), generator_digest()):
        raise MismatchError(
            "it has other code. It serves one choice of options, of kinds of asset, and of which terms are dates"
        )
    stored = Artifact(
        Solidity("", compilation.contract, record.interface), record.abi, b"", 0, (), compilation.settings.solc
    )
    if translation_of_stored(stored) is None or not record.interface.factory:
        raise MismatchError("its `abi` and `interface` are not those of the text")
    artifact = recompiled(stored, record.solc.version, record.solc.input)
    if artifact.bytecode != code:
        raise MismatchError("it was not created from its recorded Solidity")
    require_the_texts_behaviour(artifact, compilation)
    return artifact
