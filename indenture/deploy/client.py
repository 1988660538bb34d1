"""Reading a recorded contract through a node, and making messages for it."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from typing import Any

from eth_abi.exceptions import DecodingError, EncodingError

from indenture.driver.settings import PathName
from indenture.evm.evm import ZERO_ADDRESS, Message, Reverted
from indenture.evm.getters import Getters
from indenture.evm.rpc.chains import require_chain
from indenture.evm.rpc.connection import is_local, origin
from indenture.evm.rpc.logs import fetch_logs
from indenture.evm.rpc.node import Block, Node
from indenture.evm.rpc.responses import MinedLog
from indenture.frontend.interface.live import Snapshot
from indenture.frontend.wording.amounts import shares
from indenture.support.diagnostics import ChainError, UsageError
from indenture.support.files import sha256

from .recorded_contract import RecordedContract, load_trusted

RPC_VARIABLE = "INDENTURE_RPC"


def connect(rpc: str | None, recorded: str | None = None) -> Node:
    """Choose the node. A record may come from the other party, whose node could lie, so only a local one is taken."""
    url = rpc or os.environ.get(RPC_VARIABLE)
    if not url and recorded and is_local(recorded):
        url = origin(recorded)
    if not url:
        raise UsageError(f"say which node to ask, with --rpc URL or {RPC_VARIABLE}")
    return Node(url)


def open_client(path: PathName, rpc: str | None) -> "ContractClient":
    """Load a record that the user trusts, connect, and check that the chain has the recorded code."""
    recorded = load_trusted(path)
    client = ContractClient(recorded, connect(rpc, recorded.record.rpc))
    client.require_recorded_code()
    return client


@contextmanager
def working(path: PathName, rpc: str | None) -> Iterator["ContractClient"]:
    """Open a client for the length of one command."""
    client = open_client(path, rpc)
    with blaming_the_record(client.recorded):
        yield client


@contextmanager
def blaming_the_record(recorded: RecordedContract) -> Iterator[None]:
    """Report a record as damaged if it is worked from its ABI, and the chain's answers do not fit it.

    No IR has checked such a record's interface, so a missing state or member shows only when the chain names it.
    """
    try:
        yield
    except (LookupError, TypeError, ValueError, DecodingError, EncodingError) as misfit:
        if recorded.basis != "abi":
            raise
        raise recorded.file.damaged("its `abi` and `interface` do not fit what the contract answers") from misfit


class ContractClient:
    def __init__(self, recorded: RecordedContract, node: Node) -> None:
        self.recorded = recorded
        self.node = node
        self.record = recorded.record
        self.abi = recorded.translation.abi

    def reloaded(self) -> "ContractClient":
        """Make a client for the record as its file now has it. Sending adds transactions, and may add the address."""
        return ContractClient(replace(self.recorded, record=self.recorded.file.read()), self.node)

    @property
    def address(self) -> str:
        return str(self.record.address)

    @property
    def first_block(self) -> int:
        return self.record.creation.block if self.record.creation else 0

    @cached_property
    def code(self) -> bytes:
        return self.node.code(self.address)

    def require_code(self) -> None:
        """Raise ChainError unless the node is on the record's chain, and has some code at its address."""
        require_chain(self.node, self.record.chain_id, f"{self.recorded.file.path} is for")
        if not self.code:
            raise ChainError(f"there is no code {self._place}; has the node been reset since the deployment?")

    def require_recorded_code(self) -> None:
        """Also compare the code's hash: a development node that has been restarted gives out the same addresses."""
        self.require_code()
        if sha256(self.code) != self.record.code_sha256:
            path = self.recorded.file.path
            raise ChainError(f"the code {self._place} is not what {path} records; has the node been reset?")

    @property
    def _place(self) -> str:
        return f"at {self.address} on chain {self.record.chain_id}"

    def getters(self, block: Block = "latest") -> Getters:
        return Getters(self.recorded.translation, self._caller(block))

    def _caller(self, block: Block) -> Callable[[bytes], bytes]:
        def call(data: bytes) -> bytes:
            try:
                answer = self.node.call(Message(ZERO_ADDRESS, self.address, data), block)
            except Reverted:
                answer = b""
            if not answer:
                path = self.recorded.file.path
                raise ChainError(f"the contract at {self.address} does not answer as {path} says it should")
            return answer

        return call

    def snapshot(self, state: str | None, block: Block = "latest") -> Snapshot:
        """Read what no log has, and add it to the state that a log gave."""
        getters = self.getters(block)
        title = shares(getters.title())
        return Snapshot(state=state, shares=title, verdict=self.recorded.view.verdict(lambda: getters.observation({})))

    def awaiting(self, getters: Getters) -> list[str]:
        """List the parties who have yet to consent. The contract has a bit for each role that must."""
        consenting = {role.name for role in self.recorded.contract.roles if role.consents}
        roles = [role for role in self.record.interface.roles if role in consenting]
        consents = getters.view("consents") if roles else 0
        return [role for bit, role in enumerate(roles) if not consents >> bit & 1]

    def logs_until(self, block: int, most_requests: int | None = None) -> list[MinedLog] | None:
        """Fetch every log, or None if they cannot all be had.

        A deployment logs something, so a node that has nothing for that block has forgotten it.
        """
        logs = fetch_logs(self.node, self.address, self.first_block, block, most_requests)
        return logs if logs and logs[0].block_number == self.first_block else None

    def message(self, sender: str, function: str, *arguments: Any) -> Message:
        return Message(sender, self.address, self.abi.call(function, *arguments))
