"""Working a contract from a record that has no IR, and whose text cannot be used.

The record's interface and ABI give an *outline*: IR with the contract's roles, states, enums, tokens and title, and a
transition with no guard or body for each function. It is enough to encode a call and to decode a log. It says nothing
of what a call does, so it is never simulated: the node's own dry run says whether a call will be accepted.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from indenture.codegen.interface import Function
from indenture.driver.deals.deal import Deal
from indenture.evm.abi import Abi
from indenture.evm.artifact import ContractInterface
from indenture.evm.translation import Translation
from indenture.frontend.interface.live import PlainView, Remarks
from indenture.ir import nodes as ir
from indenture.ir.observations import Cause, LogEntry, Refusal, TimerFailed
from indenture.ir.steps import Step
from indenture.ir.values import EnumType, Type, ValueType
from indenture.support.source import START, Source

from .records import Record, RecordFile
from .stored_deal import assets_of, parties_of


class AbiView(PlainView):
    """Words an outline, in which the chain's clause numbers stand for nothing."""

    def explain(self, refusal: Refusal, step: Step) -> str | None:
        if refusal.cause is Cause.GUARD_FAILED:
            return f"the condition of clause {refusal.details[0]} does not hold"
        return None

    def remarks(self, clauses: Sequence[ir.Transition], log: Sequence[LogEntry]) -> Remarks:
        failed = [entry for entry in log if isinstance(entry, TimerFailed)]
        lines = [f"the deadline of clause {each.clause} fails: {each.refusal.cause.value}" for each in failed]
        return Remarks(lines=[*lines, *super().remarks(clauses, log).lines])


def outline_of(file: RecordFile, record: Record) -> tuple[Translation, Deal] | None:
    """Make the outline, and a deal that has no terms. None if the interface and the ABI do not fit each other."""
    try:
        abi = Abi(record.abi)
        if not _fits(abi, record):
            return None
        bare = _bare_outline(record, consents=abi.has("agree"))
        deal = Deal(bare, parties_of(file, record, bare.roles), {}, assets_of(file, record))
        contract = _with_functions(replace(bare, tokens=tuple(deal.tokens)), record)
        translation = Translation(ContractInterface(contract, record.interface, record.abi))
    except (LookupError, TypeError, ValueError, AttributeError):
        return None
    return translation, deal


def _fits(abi: Abi, record: Record) -> bool:
    interface = record.interface
    # The first argument of the constructor, or of a clone's initialiser, has an address for each role.
    creation = "initialise" if interface.factory else "constructor"
    [inputs] = [each["inputs"] for each in record.abi if each.get("name", each["type"]) == creation]
    parties = [each["name"] for each in inputs[0]["components"]]
    return (
        parties == [interface.getters[role] for role in interface.roles]
        and abi.functions >= {"state", *interface.members}
        and abi.has("agree") == abi.has("consents")
    )


def _bare_outline(record: Record, consents: bool) -> ir.Contract:
    """In every contract that has a record of format 1, either all the roles consent or none does."""
    interface = record.interface
    enums = {name: EnumType(name, members) for name, members in interface.enums.items()}
    return ir.Contract(
        name=interface.contract,
        roles=tuple(ir.Role(name, START, consents) for name in interface.roles),
        variables=(),
        holdings=(),
        states=interface.states,
        initial_state=interface.states[0],
        transitions=(),
        timers=(),
        source=Source(record.source.name, record.source.text),
        span=START,
        enums=tuple(enums.values()),
        title=_title(record, enums),
    )


def _title(record: Record, enums: Mapping[str, EnumType]) -> ir.Title | None:
    """A contract that has a title lists its holders in `possessors`."""
    holders = enums.get(enum_returned(record, "possessors"))
    return ir.Title("title", holders, 0, START) if holders else None


def enum_returned(record: Record, function: str) -> str:
    """Name the enum that a function returns first, from an ABI type such as `enum Deed.Person[]`; or else ""."""
    for item in record.abi:
        if item["type"] == "function" and item["name"] == function and item["outputs"]:
            found = re.fullmatch(r"enum \w+\.(\w+)(\[\])?", str(item["outputs"][0].get("internalType")))
            return found[1] if found else ""
    return ""


def _with_functions(contract: ir.Contract, record: Record) -> ir.Contract:
    inputs = {each["name"]: each["inputs"] for each in record.abi if each["type"] == "function"}
    functions = enumerate(record.interface.functions, 1)
    # The numbers are negative, so that no clause in a log is taken for one of these.
    transitions = [_transition(-number, each, inputs[each.solidity], contract) for number, each in functions]
    return replace(contract, transitions=tuple(transitions))


def _transition(number: int, function: Function, inputs: Sequence[Any], contract: ir.Contract) -> ir.Transition:
    types: dict[str, ValueType] = {type_.value: type_ for type_ in (*Type, *contract.enums)}
    tokens = {token.name: token for token in contract.tokens}
    parameters = [ir.Parameter(str(inputs[at]["name"]), types[name], START) for at, name in enumerate(function.types)]
    assets = [ir.AssetParameter(name or "ether", START, tokens[name] if name else None) for name in function.assets]
    return ir.Transition(
        number=number,
        name=function.name,
        states=contract.states,
        callers=tuple(role.name for role in contract.roles),
        parameters=tuple(parameters),
        assets=tuple(assets),
        guard=None,
        body=(),
        target=None,
        span=START,
    )
