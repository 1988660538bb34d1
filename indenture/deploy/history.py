"""`history`."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import groupby

from indenture.frontend.interface.live import Snapshot
from indenture.support.diagnostics import ChainError

from .client import ContractClient
from .log_decoder import LogDecoder
from .results import HistoryResult, Transaction


def history(client: ContractClient) -> HistoryResult:
    transactions = list(_transactions(client))
    return HistoryResult(
        name=client.record.interface.contract,
        language=client.record.source.language,
        chain_id=client.node.chain_id,
        address=client.address,
        transactions=tuple(_with_snapshots(client, transactions)),
        basis=client.recorded.basis,
        diagnostics=client.recorded.warnings,
    )


def _transactions(client: ContractClient) -> Iterator[Transaction]:
    node = client.node
    logs = client.logs_until(node.head())
    if logs is None:
        raise ChainError(f"the node at {node.name} no longer has this contract's first logs; use another")
    decoder = LogDecoder(client)
    time_of = cache(lambda block: node.header(block).timestamp)
    for (hash_, block), own_logs in groupby(logs, lambda log: (log.transaction_hash, log.block_number)):
        sent = node.transaction(hash_)
        yield decoder.transaction(hash_, block, time_of(block), sent.message if sent else None, list(own_logs))


def _with_snapshots(client: ContractClient, transactions: Sequence[Transaction]) -> Iterator[Transaction]:
    """Add to each transaction how it left the contract."""
    previous = None
    for transaction, snapshot in zip(transactions, _snapshots(client, transactions), strict=True):
        line = client.recorded.view.history_line(snapshot, previous)
        previous = line or previous
        yield replace(
            transaction,
            possessors=dict(snapshot.shares),
            outcome=snapshot.verdict.outcome if snapshot.verdict else None,
            remarks=(*transaction.remarks, line) if line else transaction.remarks,
        )


def _snapshots(client: ContractClient, transactions: Sequence[Transaction]) -> list[Snapshot]:
    """Read the end of each block, from the latest back, for as long as the node has kept past states."""
    snapshots = [Snapshot(state=each.state) for each in transactions]
    last_in_block = {each.block: index for index, each in enumerate(transactions)}
    with suppress(ChainError):
        for block, index in reversed(last_in_block.items()):
            snapshots[index] = client.snapshot(transactions[index].state, block)
    return snapshots
