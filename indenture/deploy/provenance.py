"""Whether a deployed contract is what its record's source and deal compile to. The record itself is not believed."""

from contextlib import suppress
from dataclasses import dataclass

from eth_utils.address import to_checksum_address

from indenture.driver.compilation import Compilation
from indenture.driver.settings import PathName
from indenture.evm.abi import Abi
from indenture.evm.artifact import Artifact, standard_input_of
from indenture.evm.creation import clone_in
from indenture.evm.evm import Message, Reverted
from indenture.evm.rpc.node import Node
from indenture.evm.rpc.responses import MinedReceipt, Transaction
from indenture.verify.recorded_code import Check, CheckedCode, MismatchError, RecordedCode, check_code

from .client import ContractClient, connect
from .creating import builder_for, creation_message
from .deal_on_chain import Tables, deal_on_chain, difference
from .recorded_contract import load_untrusted
from .records import BaseRecord
from .stored_ir_check import check_stored_ir

# An ERC-1167 proxy has the address of its implementation between these.
_PROXY_START = bytes.fromhex("363d3d373d3d3d363d73")
_PROXY_END = bytes.fromhex("5af43d82803e903d91602b57fd5bf3")

_ORIGINS = {"exact": "this source and this deal compile to", "weaker": "the recorded Solidity and this deal compile to"}


@dataclass(frozen=True)
class Provenance:
    """What `check_provenance` found."""

    code: CheckedCode
    deal: Tables  # As the chain has it.
    awaiting: list[str]
    ir_runs: int = 0  # Those that tested the stored IR against the code, if it is not what the text compiles to.

    @property
    def check(self) -> Check:
        """The weaker of the checks of the code and of the stored IR."""
        return "weaker" if self.ir_runs else self.code.check


def open_unchecked(path: PathName, rpc: str | None, solc: PathName | None) -> tuple[ContractClient, Compilation]:
    """Compile a record that may be forged, and connect. Nothing in it is known until `check_provenance` passes."""
    recorded, compilation = load_untrusted(path, solc)
    client = ContractClient(recorded, connect(rpc, recorded.record.rpc))
    client.require_code()
    return client, compilation


def check_provenance(client: ContractClient, compilation: Compilation) -> Provenance:
    """Show that the contract on chain, and all that the record stores, come from its text. Raises MismatchError."""
    record = client.record
    if not record.has_its_own_source():
        raise MismatchError("the record's source does not have the recorded hash")

    def require_match(artifact: Artifact, check: Check) -> None:
        _require_created_from(client, compilation, artifact, _ORIGINS[check])
        if check == "exact":
            generated = (artifact.abi, artifact.solidity.interface, standard_input_of(artifact.solidity))
            if (record.abi, record.interface, record.solc.input) != generated:
                raise MismatchError("the record's ABI, interface or Solidity is not what its source compiles to")

    checked = check_code(recorded_code_of(record), compilation, require_match)
    getters = client.getters()
    awaiting = client.awaiting(getters)
    on_chain = deal_on_chain(client.recorded, getters, has_begun=not awaiting).tables()
    if found := difference(on_chain, client.recorded.deal.tables(), "on the chain", "in the record"):
        raise MismatchError(found)
    # The stored IR has no part in those checks, so it cannot weaken them. But other commands will trust the IR.
    ir_runs = check_stored_ir(client.recorded, compilation, checked.artifact)
    return Provenance(checked, on_chain, awaiting, ir_runs)


def recorded_code_of(record: BaseRecord) -> RecordedCode:
    return RecordedCode(
        version=record.indenture,
        generator=record.generator,
        interface=record.interface,
        abi=record.abi,
        solc_version=record.solc.version,
        solc_input=record.solc.input,
    )


def _require_created_from(client: ContractClient, compilation: Compilation, artifact: Artifact, origin: str) -> None:
    """Compare the creating transaction as well as the code: another constructor could forge consents or credits."""
    node = client.node
    record = client.record
    factory = record.founding.factory
    if bool(factory) != bool(artifact.factory_abi):
        raise MismatchError(f"the contract was not made in the way that {origin}")
    if factory and creation_code(node, factory.transaction, factory.address) != artifact.bytecode:
        raise MismatchError(f"the factory at {factory.address} is not what {origin}")
    creation = _creating_transaction(client)
    builder = builder_for(compilation, artifact, record.factory)
    if creation.input != creation_message(builder, record, creation.sender, record.founding.signatures).data:
        raise MismatchError(f"the transaction that created the contract is not what {origin}")
    if factory:
        if not client.code.startswith(proxy_of(node, factory.address, artifact)):
            raise MismatchError(f"the code at {client.address} is not a clone of what {origin}")
        return
    # The signatures were for another address than a dry run has, and they leave no trace in the code.
    with suppress(Reverted):
        if node.call(creation_message(builder, record, creation.sender, signatures=())) == client.code:
            return
    raise MismatchError(f"the code at {client.address} is not what {origin}")


def _creating_transaction(client: ContractClient) -> Transaction:
    """Fetch the transaction that the record names, and check that it created the contract."""
    record = client.record
    creation, receipt = _mined(client.node, record.creation.hash if record.creation else None, "the contract")
    address = clone_in(receipt.logs, record.factory) if record.factory else receipt.contract_address
    found = (creation.to, receipt.status, str(address).lower(), receipt.block_number)
    if found != (record.factory, 1, client.address.lower(), client.first_block):
        raise MismatchError(f"transaction {creation.hash} did not create the contract at {client.address}")
    return creation


def _mined(node: Node, hash_: str | None, what: str) -> tuple[Transaction, MinedReceipt]:
    transaction = node.transaction(hash_) if hash_ else None
    receipt = node.receipt(hash_) if hash_ else None
    if transaction is None or receipt is None:
        raise MismatchError(f"the node does not know the transaction that is said to have created {what}")
    return transaction, receipt


def proxy_of(node: Node, factory: str, artifact: Artifact) -> bytes:
    """Give the code that each clone must start with, after checking that the factory shares the artifact's code."""
    with suppress(Reverted):
        shared = node.call(Message(factory, factory, Abi(artifact.factory_abi).call("implementation")))[12:32]
        code = node.code(to_checksum_address(shared.rjust(20, b"\0")))
        if code == node.call(Message(factory, None, artifact.own_bytecode)):
            return _PROXY_START + shared + _PROXY_END
    name = artifact.solidity.interface.contract
    raise MismatchError(f"the factory at {factory} does not share the code of `{name}`")


def creation_code(node: Node, hash_: str | None, factory: str) -> bytes:
    """Fetch what a factory was created from. That settles its code and its implementation's; neither can change."""
    creation, receipt = _mined(node, hash_, "the factory")
    if (creation.to, receipt.status, receipt.contract_address) != (None, 1, factory):
        raise MismatchError(f"transaction {creation.hash} did not create the factory at {factory}")
    return creation.input
