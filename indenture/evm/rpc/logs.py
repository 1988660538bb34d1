"""A contract's logs, from a node that may cap the blocks or the results of a search."""

from .connection import Rejected
from .node import Node
from .responses import MinedLog

# A stretch may be short only because it was dense with logs, so the range is let grow again.
_SUCCESSES_BEFORE_GROWING = 8


def fetch_logs(
    node: Node, address: str, first: int, last: int, most_requests: int | None = None
) -> list[MinedLog] | None:
    """In order, and each once. None if it would take more than `most_requests`."""
    logs: dict[tuple[int, int], MinedLog] = {}
    length, requests, successes = last - first + 1, 0, 0
    while first <= last:
        end = min(last, first + length - 1)
        if requests == most_requests:
            return None
        requests += 1
        try:
            page = node.ask(
                list[MinedLog], "eth_getLogs", {"address": address, "fromBlock": hex(first), "toBlock": hex(end)}
            )
        except Rejected:  # The codes and the wording differ from node to node.
            if first == end:
                raise
            length, successes = (end - first + 1) // 2, 0
            continue
        logs |= {(log.block_number, log.log_index): log for log in page if log.address == address and not log.removed}
        first, successes = end + 1, successes + 1
        length *= 2 if successes % _SUCCESSES_BEFORE_GROWING == 0 else 1
    return [logs[place] for place in sorted(logs)]
