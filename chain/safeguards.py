"""Calls that no scenario can write, and that a contract must refuse."""

from collections.abc import Iterator, Mapping

from ..ir.steps import Call
from ..ir.values import NUMBER_RANGE, Value, zero_of
from .evm import Message
from .translation import Translation

ZERO_ADDRESS = "0x" + "00" * 20

Trial = tuple[str, Message]  # What it tries, in words.


def deployments(translation: Translation, addresses: dict[str, str], terms: Mapping[str, Value]) -> Iterator[Trial]:
    for role in translation.consenting:
        creation = translation.creation({**addresses, role: ZERO_ADDRESS}, terms)
        yield f"the zero address for {role}", Message(addresses[role], None, creation)


def before_the_last_consent(translation: Translation, address: str, party: str, outsider: str) -> Iterator[Trial]:
    abi = translation.abi
    yield "an outsider's consent", Message(outsider, address, abi.call("agree"))
    if abi.has("settle"):
        yield "`settle` before the last consent", Message(party, address, abi.call("settle"))


def once_agreed(translation: Translation, address: str, addresses: dict[str, str], outsider: str) -> Iterator[Trial]:
    abi = translation.abi
    if abi.has("withdraw", "address"):
        yield "a withdrawal with no credit", Message(outsider, address, abi.call("withdraw", outsider))
    if abi.has("attemptTimer", "uint256"):
        yield "an outsider's call of `attemptTimer`", Message(outsider, address, abi.call("attemptTimer", 0))
    for entry in translation.entries:
        sender = addresses[entry.transitions[0].callers[0]]
        arguments = tuple({type_: zero_of(type_)} for type_ in entry.types)
        data = translation.calldata_of(entry, Call("", entry.name, arguments, (0,) * entry.assets))
        if entry.assets and data is not None:
            wrong = 1 if entry.assets > 1 else 2 * NUMBER_RANGE.stop
            yield f"a payment to `{entry.name}` that it does not account for", Message(sender, address, data, wrong)
