"""What a step did, in words: the same for a scenario, a transaction and the history."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..api.amounts import in_words

_VERBS = {"payments": "pays", "payouts": "receives", "credits": "could not be paid, and may withdraw"}


def happenings(step: Mapping[str, Any], ether: str = " ether") -> Iterator[str]:
    for deadline in step["deadlines"]:
        outcome = f"fails: {deadline['failure']}" if deadline["failure"] else "fires"
        yield f"the deadline on line {deadline['line']} {outcome}"
    for key, verb in _VERBS.items():
        for each in step.get(key, ()):
            yield f"{each['party']} {verb} {in_words(each['amount'], each['token'], ether)}"
    for each in step.get("withdrawals", ()):
        yield f"{each['party']} withdraws {in_words(each['amount'], each['token'], ether)} to {each['to']}"
    yield from (f"{party} is told: {text}" for party, text in step["notices"])
