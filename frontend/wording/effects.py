"""What a step did, in words: the same for a scenario, a transaction and the history."""

from collections.abc import Iterator, Mapping
from typing import Any

from indenture.support.text import listed

from .amounts import in_words

_VERBS = {"payments": "pays", "payouts": "receives", "credits": "could not be paid, and may withdraw"}


def happenings(step: Mapping[str, Any], ether: str = " ether") -> Iterator[str]:
    return (words for _, words in happenings_by_kind(step, ether))


def happenings_by_kind(step: Mapping[str, Any], ether: str = " ether") -> Iterator[tuple[str, str]]:
    for deadline in step["deadlines"]:
        outcome = f"fails: {deadline['failure']}" if deadline["failure"] else "fires"
        yield "deadline", f"the deadline on line {deadline['line']} {outcome}"
    for key, verb in _VERBS.items():
        for each in step.get(key, ()):
            yield "payment", f"{each['party']} {verb} {in_words(each['amount'], each['token'], ether)}"
    for each in step.get("withdrawals", ()):
        yield "payment", f"{each['party']} withdraws {in_words(each['amount'], each['token'], ether)} to {each['to']}"
    yield from (("notice", f"{party} is told: {text}") for party, text in step["notices"])


def in_possession(shares: Mapping[str, str]) -> str:
    return listed([holder if share == "1" else f"{holder} ({share})" for holder, share in shares.items()])
