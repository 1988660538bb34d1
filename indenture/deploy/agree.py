"""`agree`."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from indenture.driver.compilation import compile_file
from indenture.driver.deals.enquiry import enquiry
from indenture.driver.settings import CODEGEN_OPTIONS, Options, PathName, Settings
from indenture.support.diagnostics import UsageError
from indenture.support.files import sha256
from indenture.verify.recorded_code import RUNS, Check

from .deal_on_chain import Tables, deal_in_words, deal_on_chain, difference
from .deployment import Deployment
from .dispatch import Dispatch
from .provenance import check_provenance, mismatch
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
        tables = deal_on_chain(deployment, getters, has_begun=not awaiting).tables()
        _require_the_same(tables, deployment.deal.tables(), "on the chain", "in the record")
        found.update(check=check, deal=tables)
        for line in _review(deployment, tables, check, own):
            dispatch.say(line)
        if not deployment.abi.has("agree"):
            return "nobody has to consent to this contract"
        message = deployment.message(sender, "agree")
        if dispatch.resume([message]):
            return None
        if party not in awaiting and (awaiting or deployment.record.founding.signatures):
            return f"{party} has already consented"
        dispatch.send("agree", message)
        return None

    return replace(dispatch.carry_out(work), **found)


def _compare_with(own: OwnCopies, deployment: Deployment) -> None:
    record = deployment.record
    if own.source is None and own.options:
        raise UsageError("--option says how to read your own copy of the text, so it needs --source")
    if own.source is not None:
        mine = compile_file(own.source, Settings.of(record.source.language, own.options))
        _require_the_same_text(mine.source.text, record.source.text, "source", str(own.source))
        for name, text in mine.resolver.texts.items():
            _require_the_same_text(text, record.source.imports.get(name, ""), name, "yours")
        if extra := sorted(record.source.imports.keys() - mine.resolver.texts.keys()):
            raise mismatch(f"the record has its own {extra[0]}, which your copy does not use")
        harmless = dict.fromkeys(["start", *CODEGEN_OPTIONS], "")  # They change nothing that the contract does.
        recorded, given = ({"options": {**each, **harmless}} for each in (record.options, mine.settings.options))
        _require_the_same(recorded, given, "in the record", "in what you gave with --option")
    if own.deal is not None:
        deal = deployment.compilation.with_deal_file(own.deal, enquiry(deployment.node), to_deploy=True).deal
        _require_the_same(deployment.deal.tables(), deal.tables() if deal else {}, "in the record", f"in {own.deal}")


def _require_the_same_text(own: str, recorded: str, what: str, own_name: str) -> None:
    ours, theirs = own.rstrip().split("\n"), recorded.rstrip().split("\n")
    if ours != theirs:
        same = (one == other for one, other in zip(ours, theirs, strict=False))
        line = next((number for number, is_same in enumerate([*same, False], 1) if not is_same))
        raise mismatch(f"the record's {what} differs from {own_name} at line {line}")


def _require_the_same(one: Tables, other: Tables, here: str, there: str) -> None:
    if found := difference(one, other, here, there):
        raise mismatch(found)


def _review(deployment: Deployment, tables: dict[str, Any], check: Check, own: OwnCopies) -> Iterator[str]:
    record = deployment.record
    yield f"{record.interface.contract} at {deployment.address}, as the chain has it:"
    yield from deal_in_words(deployment.deal, tables, record.options)
    text = f"your copy of {own.source}" if own.source else f"the record's copy of {record.source.name}"
    if check == "exact":
        yield f"Its code, and the transaction that created it, are exactly what these and {text} compile to."
    else:
        yield f"Another version of Indenture ({record.indenture}) made this record, so this check is weaker than usual."
        yield f"The code is what the recorded Solidity compiles to, and {RUNS} runs found no difference from {text}."
        yield "Testing can miss a back door, and anyone can claim another version: read that Solidity, or deploy again."
    if own.source is None:
        yield f"That text has the SHA-256 {record.source.sha256}. To compare it with the one you read, give --source."
        for name, imported in record.source.imports.items():
            yield f"It imports the record's {name}, which has the SHA-256 {sha256(imported.encode(errors='replace'))}."
