"""A deployed contract: its record, its text compiled again, and the node that has it."""

import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from indenture.codegen import Solidity
from indenture.driver.compilation import Compilation, compile_source
from indenture.driver.deals.deal import Deal
from indenture.driver.deals.document import Document
from indenture.driver.deals.reading import read_deal
from indenture.driver.settings import PathName, Settings
from indenture.evm.accounts import AddressBook
from indenture.evm.artifact import Artifact
from indenture.evm.creation import DeploymentBuilder, Signature
from indenture.evm.evm import ZERO_ADDRESS, Message, Reverted
from indenture.evm.getters import Getters
from indenture.evm.rpc.chains import require_chain
from indenture.evm.rpc.connection import is_local, origin
from indenture.evm.rpc.node import Block, Node
from indenture.evm.translation import translation_of_stored
from indenture.frontend.hints import nearest
from indenture.frontend.imports import ImportResolver
from indenture.support.diagnostics import ChainError, SourceError, UsageError
from indenture.support.files import sha256
from indenture.support.source import Source
from indenture.support.text import listed

from .records import Record, RecordFile

RPC_VARIABLE = "INDENTURE_RPC"


def connect(rpc: str | None, recorded: str | None = None) -> Node:
    """A record may come from the other party, whose own node could say anything, so only a local one is taken."""
    url = rpc or os.environ.get(RPC_VARIABLE) or (origin(recorded) if recorded and is_local(recorded) else None)
    if url is None:
        raise UsageError(f"say which node to ask, with --rpc URL or {RPC_VARIABLE}")
    return Node(url)


def address_of(party: str, deal: Deal) -> str:
    if party not in deal.parties:
        near, parties = nearest(party, deal.parties), listed(list(deal.parties), "or")
        raise UsageError(
            f"`{party}` is not a party to this deal; " + (f"did you mean `{near}`?" if near else f"choose {parties}")
        )
    return deal.parties[party]


def founding_of(compilation: Compilation, artifact: Artifact, factory: str | None) -> DeploymentBuilder:
    deal = compilation.deal
    assert deal is not None
    addresses = {role.name: deal.parties.get(role.name, ZERO_ADDRESS) for role in compilation.contract.roles}
    return DeploymentBuilder(artifact, addresses, deal.values, deal.tokens, factory)


class Deployment:
    def __init__(self, file: RecordFile, record: Record, compilation: Compilation, node: Node) -> None:
        assert compilation.deal is not None
        self.file, self.record, self.compilation, self.node = file, record, compilation, node
        self.language = compilation.language
        self.module, self.contract, self.deal = compilation.module, compilation.contract, compilation.deal
        self.artifact = Artifact(
            Solidity("", self.contract, record.interface), record.abi, b"", 0, (), compilation.settings.solc
        )
        if (translation := translation_of_stored(self.artifact)) is None:
            raise file.damaged("its `abi` and `interface` are not those of its source")
        if bool(record.interface.factory) != bool(record.founding.factory):
            raise file.damaged("its `founding` and `interface` disagree on whether it is a clone")
        self.translation, self.abi = translation, translation.abi
        translation.book = AddressBook(self.deal.parties)

    @classmethod
    def open(cls, path: PathName, rpc: str | None, solc: PathName | None = None, trusts: bool = True) -> "Deployment":
        """One who does not trust the record must check its hashes, and more."""
        file = RecordFile(Path(path))
        record = file.read()
        if record.address is None or record.creation is None:
            raise UsageError(f"the deployment in {path} has not finished; run the same `deploy` again")
        if trusts and not has_its_own_source(record):
            raise file.damaged("its source does not have the recorded hash")
        deployment = cls(file, record, _compile(file, record, solc), connect(rpc, record.rpc))
        deployment.require_on_chain(trusts)
        return deployment

    def require_on_chain(self, has_the_recorded_code: bool = True) -> None:
        """A development node that has been restarted hands out the same addresses again."""
        require_chain(self.node, self.record.chain_id, f"{self.file.path} is for")
        where = f"at {self.address} on chain {self.record.chain_id}"
        if not self.code:
            raise ChainError(f"there is no code {where}; has the node been reset since the deployment?")
        if has_the_recorded_code and sha256(self.code) != self.record.code_sha256:
            raise ChainError(f"the code {where} is not what {self.file.path} records; has the node been reset?")

    @property
    def address(self) -> str:
        return str(self.record.address)

    @property
    def factory(self) -> str | None:
        return self.record.founding.factory.address if self.record.founding.factory else None

    @property
    def first_block(self) -> int:
        return self.record.creation.block if self.record.creation else 0

    @cached_property
    def code(self) -> bytes:
        return self.node.code(self.address)

    def getters(self, block: Block = "latest") -> Getters:
        def call(data: bytes) -> bytes:
            try:
                answer = self.node.call(Message(ZERO_ADDRESS, self.address, data), block)
            except Reverted:
                answer = b""
            if not answer:
                raise ChainError(f"the contract at {self.address} does not answer as {self.file.path} says it should")
            return answer

        return Getters(self.translation, call)

    def verdict(self, block: Block = "latest") -> dict[str, Any] | None:
        """How a contract of rules stands, as its views say; None for any other, and before it has begun."""
        seen = self.getters(block).observation({}) if self.contract.settling else None
        return self.module.result(seen, ())["traces"][0] if seen and seen.state else None

    def message(self, sender: str, function: str, *arguments: Any) -> Message:
        return Message(sender, self.address, self.abi.call(function, *arguments))

    def creation(self, artifact: Artifact, sender: str, is_signed: bool = True) -> Message:
        """The transaction that makes this contract from that code."""
        given = self.record.founding
        signatures = [Signature(each.signer, each.expiry, bytes.fromhex(each.data[2:])) for each in given.signatures]
        return founding_of(self.compilation, artifact, self.factory).message(
            sender, given.nonce, signatures * is_signed
        )

    def address_of(self, party: str) -> str:
        return address_of(party, self.deal)

    def roles_of(self, address: str) -> list[str]:
        return [role for role, each in self.deal.parties.items() if each.lower() == address.lower()]

    def who(self, address: str) -> str:
        return f"{listed(roles)} ({address})" if (roles := self.roles_of(address)) else address

    def awaiting(self, getters: Getters) -> list[str]:
        """The contract has a bit for each role that must consent."""
        consenting = {role.name for role in self.contract.roles if role.consents}
        roles: Sequence[str] = [role for role in self.record.interface.roles if role in consenting]
        consents = getters.view("consents") if roles else 0
        return [role for bit, role in enumerate(roles) if not consents >> bit & 1]


def has_its_own_source(record: Record) -> bool:
    return sha256(record.source.text.encode(errors="replace")) == record.source.sha256


def _compile(file: RecordFile, record: Record, solc: PathName | None) -> Compilation:
    try:
        source = Source(record.source.name, record.source.text)
        settings = Settings.of(record.source.language, record.options, solc)
        compilation = compile_source(source, settings, ImportResolver(kept=record.source.imports))
        deal = read_deal(Document(Source("deal", ""), record.deal), compilation.module, to_deploy=True)
        compilation = compilation.with_deal(deal)
        _ = compilation.contract
    except SourceError as failure:
        error = next(each for each in failure.diagnostics if each.severity == "error")
        raise file.damaged(f"its source or deal has an error: {error.message}") from None
    return compilation
