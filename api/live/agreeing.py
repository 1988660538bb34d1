"""`agree`."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from eth_utils.address import to_checksum_address

from ...chain.deals.deal import Deal
from ...chain.deals.values import Binding
from ...chain.evm import ZERO_ADDRESS, TokenAddress
from ...chain.getters import Getters
from ...chain.live.tokens import enquiry
from ...ir.diagnostics import UsageError
from ...ir.values import DECIMALS
from ..compilation import Compilation, Options, PathName
from .deployment import Deployment
from .dispatch import Dispatch
from .provenance import RUNS, Check, check_provenance, mismatch
from .results import Sending, SendResult


@dataclass(frozen=True)
class OwnCopies:
    """The record comes from whoever deployed. These are what the party has read."""

    source: PathName | None
    deal: PathName | None
    options: Options | None


def agree(deployment: Deployment, party: str, own: OwnCopies, sending: Sending) -> SendResult:
    sender, dispatch = deployment.address_of(party), Dispatch(deployment, sending)
    found: dict[str, Any] = {}

    def work() -> str | None:
        _compare_with(own, deployment)
        check, getters = check_provenance(deployment), deployment.getters()
        awaiting = deployment.awaiting(getters)
        tables = _deal_on_chain(deployment, getters, has_begun=not awaiting).tables()
        _require_the_same(tables, deployment.deal.tables(), "on the chain", "in the record")
        found.update(check=check, deal=tables)
        for line in _review(deployment, tables, check, own):
            dispatch.say(line)
        if not deployment.abi.has("agree"):
            return "nobody has to consent to this contract"
        message = deployment.message(sender, "agree")
        if dispatch.resume([message]):
            return None
        if awaiting and party not in awaiting:
            return f"{party} has already consented"
        dispatch.send("agree", message)
        return None

    return replace(dispatch.carry_out(work), **found)


def _compare_with(own: OwnCopies, deployment: Deployment) -> None:
    record = deployment.record
    if own.source is None and own.options:
        raise UsageError("--option says how to read your own copy of the text, so it needs --source")
    if own.source is not None:
        mine = Compilation(own.source, record.source.language, own.options)
        ours, theirs = mine.source.text.rstrip().split("\n"), record.source.text.rstrip().split("\n")
        if ours != theirs:
            same = (one == other for one, other in zip(ours, theirs, strict=False))
            line = next((number for number, is_same in enumerate([*same, False], 1) if not is_same))
            raise mismatch(f"the record's source differs from {own.source} at line {line}")
        # `start` is for scenarios, and changes nothing that is deployed.
        recorded, given = ({"options": each | {"start": ""}} for each in (record.options, mine.options))
        _require_the_same(recorded, given, "in the record", "in what you gave with --option")
    if own.deal is not None:
        mine = Compilation(deployment.compilation.source, record.source.language, record.options)
        deal = mine.with_deal(own.deal, enquiry(deployment.node), to_deploy=True).deal
        _require_the_same(deployment.deal.tables(), deal.tables() if deal else {}, "in the record", f"in {own.deal}")


def _require_the_same(one: dict[str, Any], other: dict[str, Any], here: str, there: str) -> None:
    for table, entries in one.items():
        for key in entries | other[table]:
            values = [_in_words(each.get(key, "not given")) for each in (entries, other[table])]
            if values[0] != values[1]:
                raise mismatch(f"`{table}.{key}` is {values[0]} {here}, but {values[1]} {there}")


def _deal_on_chain(deployment: Deployment, getters: Getters, has_begun: bool) -> Deal:
    """A date is part of the code. So is the first value of a term that a clause may since have changed."""
    deal = deployment.deal
    addresses = {role: to_checksum_address(getters.named(role)) for role in deployment.record.interface.roles}
    terms = {} if has_begun else {term.name: getters.variable(term) for term in deployment.contract.terms}
    bindings = {}
    for token, each in zip(deployment.translation.tokens, deployment.record.interface.tokens, strict=True):
        at = TokenAddress(to_checksum_address(getters.view(each.address)), getters.view(each.id) if each.id else None)
        bindings[deal.tokens[token]] = Binding(
            at, DECIMALS + 1 - len(str(getters.view(each.grain))) if each.grain else 0
        )
    return replace(
        deal,
        parties={role: address for role, address in addresses.items() if address != ZERO_ADDRESS},
        terms=deal.terms | terms,
        assets={key: bound and bindings[bound.token] for key, bound in deal.assets.items()},
    )


def _in_words(value: Any) -> str:
    if not isinstance(value, dict):
        return str(value)
    if "erc20" in value:
        return f"the ERC-20 token at {value['erc20']}, with {value['decimals']} decimals"
    return f"token {value['id']} of the ERC-721 contract at {value['erc721']}"


def _review(deployment: Deployment, tables: dict[str, Any], check: Check, own: OwnCopies) -> Iterator[str]:
    record = deployment.record
    yield f"{record.interface.contract} at {deployment.address}, as the chain has it:"
    rows = [(key, _in_words(value)) for entries in tables.values() for key, value in entries.items()]
    rows += [(f"option {name}", value) for name, value in record.options.items()]
    width = max(len(key) for key, _ in rows)
    yield from (f"  {key:{width}}  {value}" for key, value in rows)
    text = f"your copy of {own.source}" if own.source else f"the record's copy of {record.source.name}"
    if check == "exact":
        yield f"Its code, and the transaction that created it, are exactly what these and {text} compile to."
    else:
        yield f"Another version of Indenture ({record.indenture}) made this record, so this check is weaker than usual."
        yield f"The code is what the recorded Solidity compiles to, and {RUNS} runs found no difference from {text}."
        yield "Testing can miss a back door, and anyone can claim another version: read that Solidity, or deploy again."
    if own.source is None:
        yield f"That text has the SHA-256 {record.source.sha256}. To compare it with the one you read, give --source."
