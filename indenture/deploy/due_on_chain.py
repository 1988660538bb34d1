"""Whether `settle` has anything to do, by the chain alone. It needs no reading of the text, and no IR."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from indenture.evm.evm import ZERO_ADDRESS, Message
from indenture.evm.rpc.connection import Rejected
from indenture.evm.rpc.node import as_json

from .client import ContractClient


class _Answer(NamedTuple):
    succeeded: bool
    data: str
    logs: int


def may_be_due_on_chain(client: ContractClient, now: int) -> bool:
    """False only if the chain shows that settling would do nothing. A needless `settle` costs only its gas."""
    has_timers = client.record.interface.deadlines != ()
    reads = [] if has_timers else list(_reads(client))
    answers = _dry_run(client, [*reads, client.message(ZERO_ADDRESS, "settle"), *reads], now)
    if answers is None:
        return _may_have_passed(client, now)
    settling = answers[len(reads)]
    if not settling.succeeded:
        return True  # Sending reports the refusal.
    if has_timers:
        return settling.logs > 0
    # A contract's own clause for settling logs itself each time, so what counts is whether it did anything else.
    return settling.logs > 1 or answers[: len(reads)] != answers[len(reads) + 1 :]


def _reads(client: ContractClient) -> Iterator[Message]:
    """Ask every getter: once, or else for each member of an enum or each relation."""
    interface = client.record.interface
    keys = range(max([len(interface.relations), *map(len, interface.enums.values())]))
    for getter in sorted(client.abi.functions & {"state", "possessors", "rowsOf", *interface.getters.values()}):
        if client.abi.has(getter):
            yield client.message(ZERO_ADDRESS, getter)
        elif client.abi.has(getter, "uint8") or client.abi.has(getter, "uint256"):
            yield from (client.message(ZERO_ADDRESS, getter, key) for key in keys)


def _dry_run(client: ContractClient, messages: Sequence[Message], now: int) -> list[_Answer] | None:
    """Run messages in turn in the next block. None if the node lacks `eth_simulateV1`."""
    node = client.node
    time = max(now, node.header().timestamp + 1)
    block = {"blockOverrides": {"time": hex(time)}, "calls": [as_json(each) for each in messages]}
    try:
        [run] = node.request("eth_simulateV1", {"blockStateCalls": [block]}, "latest")
        answers = [
            _Answer(int(call["status"], 16) == 1, call["returnData"], len(call.get("logs") or ()))
            for call in run["calls"]
        ]
        is_whole = len(answers) == len(messages) and int(run["timestamp"], 16) >= time
    except (Rejected, ValueError, TypeError, LookupError, AttributeError):
        return None
    return answers if is_whole else None


def _may_have_passed(client: ContractClient, now: int) -> bool:
    """Look at each stored deadline, whatever state it waits for. True if the deadlines have no getters."""
    deadlines = client.record.interface.deadlines
    if not deadlines:
        return True
    getters = client.getters()
    earliest = getters.view("settledUntil") if client.abi.has("settledUntil") else 1  # An unset deadline is 0.
    return any(earliest <= getters.view(getter) <= now for _, getter in deadlines)
