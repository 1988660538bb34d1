"""`agree`."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import zip_longest

from indenture.driver.compilation import Compilation, compile_file
from indenture.driver.deals.enquiry import enquiry
from indenture.driver.settings import CODEGEN_OPTIONS, Options, PathName, Settings
from indenture.support.diagnostics import UsageError
from indenture.support.files import sha256
from indenture.verify.recorded_code import MismatchError

from .client import ContractClient
from .contract_sender import ContractSender
from .deal_on_chain import Tables, deal_in_words, difference
from .provenance import Provenance, check_provenance
from .records import Record
from .refusals import Refused
from .results import Sending, SendResult


@dataclass(frozen=True)
class OwnCopies:
    """What the party has read. The record, by contrast, comes from whoever deployed."""

    source: PathName | None
    deal: PathName | None
    options: Options | None


def agree(client: ContractClient, compilation: Compilation, party: str, own: OwnCopies, sending: Sending) -> SendResult:
    address = client.recorded.address_of(party)
    sender = ContractSender(client, sending)
    review: Provenance | None = None

    def check_and_consent() -> str | None:
        nonlocal review
        try:
            review = _check(client, compilation, own)
        except MismatchError as mismatch:
            raise Refused("mismatch", f"{mismatch}. Do not agree to this contract, or pay into it") from None
        for line in _in_words(review, client, own):
            sender.say(line)
        return _consent(sender, party, address, review.awaiting)

    result = sender.run(check_and_consent)
    return result if review is None else replace(result, check=review.check, deal=review.deal)


def _consent(sender: ContractSender, party: str, address: str, awaiting: list[str]) -> str | None:
    client = sender.client
    if not client.abi.has("agree"):
        return "nobody has to consent to this contract"
    message = client.message(address, "agree")
    if sender.resume([message]):
        return None
    if party not in awaiting and (awaiting or client.record.founding.signatures):
        return f"{party} has already consented"
    sender.send("agree", message)
    return None


def _check(client: ContractClient, compilation: Compilation, own: OwnCopies) -> Provenance:
    """Compare the party's copies with the record, and the record with the chain. Raises MismatchError."""
    if own.source is not None:
        _compare_with_own_source(client.record, own.source, own.options)
    elif own.options:
        raise UsageError("--option says how to read your own copy of the text, so it needs --source")
    if own.deal is not None:
        deal = compilation.with_deal_file(own.deal, enquiry(client.node), to_deploy=True).deal
        _require_the_same(
            client.recorded.deal.tables(), deal.tables() if deal else {}, "in the record", f"in {own.deal}"
        )
    return check_provenance(client, compilation)


def _compare_with_own_source(record: Record, source: PathName, options: Options | None) -> None:
    own = compile_file(source, Settings.of(record.source.language, options))
    _require_the_same_text(own.source.text, record.source.text, "source", str(source))
    for name, text in own.resolver.texts.items():
        _require_the_same_text(text, record.source.imports.get(name, ""), name, "yours")
    if extra := sorted(record.source.imports.keys() - own.resolver.texts.keys()):
        raise MismatchError(f"the record has its own {extra[0]}, which your copy does not use")
    harmless = dict.fromkeys(["start", *CODEGEN_OPTIONS], "")  # They change nothing that the contract does.
    recorded = {"options": {**record.options, **harmless}}
    given = {"options": {**own.settings.options, **harmless}}
    _require_the_same(recorded, given, "in the record", "in what you gave with --option")


def _require_the_same_text(own: str, recorded: str, what: str, own_name: str) -> None:
    pairs = zip_longest(own.rstrip().split("\n"), recorded.rstrip().split("\n"))
    for number, (own_line, recorded_line) in enumerate(pairs, 1):
        if own_line != recorded_line:
            raise MismatchError(f"the record's {what} differs from {own_name} at line {number}")


def _require_the_same(one: Tables, other: Tables, here: str, there: str) -> None:
    if found := difference(one, other, here, there):
        raise MismatchError(found)


def _in_words(review: Provenance, client: ContractClient, own: OwnCopies) -> Iterator[str]:
    record = client.record
    yield f"{record.interface.contract} at {client.address}, as the chain has it:"
    yield from deal_in_words(client.recorded.deal, review.deal, record.options)
    text = f"your copy of {own.source}" if own.source else f"the record's copy of {record.source.name}"
    if review.code.check == "exact":
        yield f"Its code, and the transaction that created it, are exactly what these and {text} compile to."
    else:
        runs = review.code.runs
        yield f"Another version of Indenture ({record.indenture}) made this record, so this check is weaker than usual."
        yield f"The code is what the recorded Solidity compiles to, and {runs} runs found no difference from {text}."
        yield f"Those runs performed {review.code.clauses_covered} of its {review.code.clauses_total} clauses."
        yield "Testing can miss a back door, and anyone can claim another version: read that Solidity, or deploy again."
    if review.ir_runs:
        yield (
            f"The record stores another version's IR, from which `status` will predict. It could only be tested: "
            f"{review.ir_runs} runs found no difference from the code."
        )
    if own.source is None:
        yield f"That text has the SHA-256 {record.source.sha256}. To compare it with the one you read, give --source."
        for name, imported in record.source.imports.items():
            yield f"It imports the record's {name}, which has the SHA-256 {sha256(imported.encode(errors='replace'))}."
