"""`status` for a contract that is worked from its ABI."""

from dataclasses import replace
from typing import Any

from indenture.evm.evm import ZERO_ADDRESS, Reverted
from indenture.evm.getters import Getters
from indenture.frontend.plain_calls import plain_form
from indenture.frontend.wording.amounts import shares
from indenture.ir.observations import Observation

from .abi_only import enum_returned
from .client import ContractClient
from .results import StatusResult, StatusWording

_RAW_VALUES = "Raw values (an amount or a decimal number counts 10^-18, and a time counts seconds)"


def status_by_the_abi(stored: StatusResult, client: ContractClient, getters: Getters) -> StatusResult:
    """Complete a status with what the getters give, and with every function, whether or not it is open."""
    recorded = client.recorded
    title = getters.title()
    terms = client.record.deal.get("terms")
    agreed = {name: str(value) for name, value in terms.items()} if isinstance(terms, dict) else {}
    values = _raw_values(client, stored.block)
    functions = [plain_form(each, "Party", {}) for each in recorded.contract.transitions]
    sections = {
        "Terms, as the record has them": [f"{name} = {value}" for name, value in agreed.items()],
        _RAW_VALUES: [f"{name} = {value}" for name, value in values.items()],
        **recorded.view.status(Observation(state=stored.state, title=title), None).sections,
        "Functions, which may not all be open": functions,
    }
    summary = [f"The stored state is {stored.state}."]
    if client.abi.has("settle"):
        summary.append("A deadline may have passed since. `indenture settle` fires any that has.")
    result = {"state": stored.state, "terms": agreed, "values": values, "title": shares(title), "functions": functions}
    return replace(stored, result=result, wording=StatusWording(summary=summary, sections=sections))


def _raw_values(client: ContractClient, block: int) -> dict[str, str]:
    """Ask each getter that takes no argument. The ABI does not say which are assets, numbers or times."""
    interface = client.record.interface
    getters = [getter for name, getter in interface.getters.items() if name not in interface.roles]
    getters += [getter for _, getter in interface.deadlines or ()]
    values = {}
    for getter in dict.fromkeys(getters):
        if not client.abi.has(getter):
            continue
        try:
            answer = client.node.call(client.message(ZERO_ADDRESS, getter), block)
        except Reverted:  # A query may fail.
            continue
        members = interface.enums.get(enum_returned(client.record, getter), ())
        values[getter] = _in_words(client.abi.answer(getter, answer), members)
    return values


def _in_words(value: Any, members: tuple[str, ...]) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int) and 0 <= value < len(members):
        return members[value]
    return str(value)
