"""A deployment record, with what it takes to work its contract. No node is asked here.

A later release may refuse a text that was deployed, or read it differently. The contract is then worked from the IR
that the record stores or, if it has none that can be used, from its ABI, so that nobody's assets are stuck.
"""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from eth_abi.abi import is_encodable_type
from eth_abi.exceptions import ParseError
from eth_utils.abi import collapse_if_tuple

from indenture.driver.compilation import Compilation, compile_source
from indenture.driver.deals.deal import Deal
from indenture.driver.deals.document import Document
from indenture.driver.deals.reading import read_deal
from indenture.driver.settings import PathName, Settings
from indenture.evm.accounts import AddressBook
from indenture.evm.artifact import ContractInterface
from indenture.evm.translation import Translation, translation_of_stored
from indenture.frontend.hints import nearest
from indenture.frontend.imports import ImportResolver
from indenture.frontend.interface.live import PlainView
from indenture.frontend.plain_calls import FORM
from indenture.ir import nodes as ir
from indenture.support.diagnostics import Diagnostic, InternalError, SourceError, UsageError
from indenture.support.source import START, Source, Span
from indenture.support.text import listed

from .abi_only import AbiView, outline_of
from .records import Record, RecordFile
from .results import Basis
from .stored_deal import deal_of
from .stored_ir import UnusableIr, read_stored_ir, same_meaning

_HELP = (
    f"write a call as `{FORM}`; `indenture status` lists them. This release cannot check the record against the "
    "code on chain, so rely on it only if you made it, or checked it with `agree`"
)
_CONSEQUENCES = {
    "ir": (
        "It is worked from the IR that the record claims was deployed, and not in its language's own terms. Its "
        "stored state is read from the chain. What its deadlines will do, and who may call what, rest on that claim"
    ),
    "abi": (
        "The record has no IR to use, so it is worked from its ABI. Its stored state, payouts and credits are known. "
        "Its holdings, its deadlines, what they will do, and who may call what are not"
    ),
}


@dataclass(frozen=True)
class RecordedContract:
    file: RecordFile
    record: Record
    basis: Basis
    deal: Deal
    translation: Translation
    view: PlainView
    warnings: tuple[Diagnostic, ...] = ()  # Why the text or the stored IR is not used, and what follows.
    # True if the text and the stored IR bear each other out. If not, only the chain may refuse to send something.
    is_confirmed: bool = False

    @property
    def contract(self) -> ir.Contract:
        """The IR. If the basis is the ABI, this is only the outline that `abi_only.py` describes."""
        return self.translation.contract

    def address_of(self, party: str) -> str:
        return address_of(party, self.deal)

    def roles_of(self, address: str) -> list[str]:
        return [role for role, each in self.deal.parties.items() if each.lower() == address.lower()]

    def who(self, address: str) -> str:
        """Name an address by its roles, if it has any."""
        roles = self.roles_of(address)
        return f"{listed(roles)} ({address})" if roles else address


def address_of(party: str, deal: Deal) -> str:
    if party in deal.parties:
        return deal.parties[party]
    near = nearest(party, deal.parties)
    hint = f"did you mean `{near}`?" if near else f"choose {listed(list(deal.parties), 'or')}"
    raise UsageError(f"`{party}` is not a party to this deal; {hint}")


class _TextUnusable(Exception):
    """This release cannot work the record from its text. `reason` continues "the record's text"."""

    def __init__(self, reason: str, source: Source, span: Span = START) -> None:
        self.reason = reason
        self.source = source
        self.span = span


def load_trusted(path: PathName) -> RecordedContract:
    """Load a record that the user has made or checked, from its text if possible. Raises UsageError."""
    file, record = _read_finished(path)
    if not record.has_its_own_source():
        raise file.damaged("its source does not have the recorded hash")
    if not record.has_ir:
        return _without_ir(file, record, ())
    try:
        return _with_ir(file, record, read_stored_ir(record))
    except UnusableIr as unusable:
        return _without_ir(file, record, (_ir_not_used(record, str(unusable)),))


def _with_ir(file: RecordFile, record: Record, stored: ir.Contract) -> RecordedContract:
    """Work from the text if it compiles to the stored IR, and else from that IR. Raises UnusableIr."""
    try:
        compilation = _compile(record, solc=None)
        if same_meaning(stored, compilation.contract):
            return replace(_from_text(file, record, compilation), is_confirmed=True)
    except _TextUnusable as unusable:
        return _from_ir(file, record, stored, unusable)
    if record.names_this_generator:
        raise UnusableIr(
            "the record has been altered: it names this very build of Indenture, which compiles its text to other IR"
        )
    reread = _TextUnusable("compiles to other IR than the record stores", compilation.source)
    return _from_ir(file, record, stored, reread)


def _without_ir(file: RecordFile, record: Record, warnings: tuple[Diagnostic, ...]) -> RecordedContract:
    try:
        return replace(_from_text(file, record, _compile(record, solc=None)), warnings=warnings)
    except _TextUnusable as unusable:
        return _from_abi(file, record, (*warnings, *_warning("abi", unusable)))


def by_its_abi(recorded: RecordedContract, why: str) -> RecordedContract:
    """Give up a stored IR that was in use. Raises UsageError."""
    record = recorded.record
    text = Source(record.source.name, record.source.text)
    unusable = _TextUnusable("does not compile to the stored IR", text)
    return _from_abi(recorded.file, record, (_ir_not_used(record, why), *_warning("abi", unusable)))


def load_untrusted(path: PathName, solc: PathName | None) -> tuple[RecordedContract, Compilation]:
    """Load a record from its text alone, for `check_provenance`, which the caller must run. Raises UsageError."""
    file, record = _read_finished(path)
    try:
        compilation = _compile(record, solc)
        return _from_text(file, record, compilation), compilation
    except _TextUnusable as unusable:
        raise cannot_be_checked(file, record, f"its text {unusable.reason}") from None


def cannot_be_checked(file: RecordFile, record: Record, why: str) -> UsageError:
    return UsageError(
        f"the contract in {file.path} cannot be checked, since {why}. Do not agree to it or pay into it until it is "
        f"checked, with the release that made the record ({record.indenture})"
    )


def from_compilation(file: RecordFile, compilation: Compilation) -> RecordedContract:
    """Pair the record that `deploy` is writing, or resuming, with the user's own compilation."""
    try:
        return _from_text(file, file.read(), compilation)
    except _TextUnusable:
        raise _other_interface(file) from None


def _read_finished(path: PathName) -> tuple[RecordFile, Record]:
    file = RecordFile(Path(path))
    record = file.read()
    if record.address is None or record.creation is None:
        raise UsageError(f"the deployment in {path} has not finished; run the same `deploy` again")
    if bool(record.interface.factory) != bool(record.factory):
        raise file.damaged("its `founding` and `interface` disagree on whether it is a clone")
    if not _is_well_formed(record.abi):
        raise _other_interface(file)
    return file, record


def _is_well_formed(abi: list[dict[str, Any]]) -> bool:
    """True if every type is known, and every getter returns something."""
    try:
        if any(item.get("stateMutability") in ("view", "pure") and not item["outputs"] for item in abi):
            return False
        arguments = [each for item in abi for each in (*item.get("inputs", ()), *item.get("outputs", ()))]
        return all(is_encodable_type(collapse_if_tuple(each)) for each in arguments)
    except (LookupError, TypeError, ValueError, AttributeError, ParseError):
        return False


def _compile(record: Record, solc: PathName | None) -> Compilation:
    source = Source(record.source.name, record.source.text)
    try:
        settings = Settings.of(record.source.language, record.options, solc)
        compilation = compile_source(source, settings, ImportResolver(kept=record.source.imports))
        deal = read_deal(Document(Source("deal", ""), record.deal), compilation.module, to_deploy=True)
        compilation = compilation.with_deal(deal)
        _ = compilation.contract
    except SourceError as failure:
        error = next(each for each in failure.diagnostics if each.severity == "error")
        reason = f"does not compile with this release ({error.message})"
        if error.source.text:
            raise _TextUnusable(reason, error.source, error.span) from None
        raise _TextUnusable(reason, source) from None  # The error is in the deal, which has no text here.
    except (UsageError, InternalError) as failure:
        raise _TextUnusable(f"does not compile with this release ({failure})", source) from None
    return compilation


def _from_text(file: RecordFile, record: Record, compilation: Compilation) -> RecordedContract:
    assert compilation.deal is not None
    translation = _translation(compilation.contract, record, compilation.deal)
    if translation is None:
        raise _TextUnusable("does not compile to the recorded `abi` and `interface`", compilation.source)
    return RecordedContract(file, record, "text", compilation.deal, translation, compilation.module.live_view())


def _from_ir(file: RecordFile, record: Record, contract: ir.Contract, unusable: _TextUnusable) -> RecordedContract:
    deal = deal_of(file, record, contract)
    translation = _translation(contract, record, deal)
    if translation is None:
        raise _other_interface(file)
    return RecordedContract(file, record, "ir", deal, translation, PlainView(contract), _warning("ir", unusable))


def _from_abi(file: RecordFile, record: Record, warnings: tuple[Diagnostic, ...]) -> RecordedContract:
    outlined = outline_of(file, record)
    if outlined is None:
        raise _other_interface(file)
    translation, deal = outlined
    translation.book = AddressBook(deal.parties)
    view = AbiView(translation.contract)
    return RecordedContract(file, record, "abi", deal, translation, view, warnings)


def _translation(contract: ir.Contract, record: Record, deal: Deal) -> Translation | None:
    """Map the IR's names to the recorded ones. None if the record's interface is not this contract's."""
    translation = translation_of_stored(ContractInterface(contract, record.interface, record.abi))
    if translation is not None:
        translation.book = AddressBook(deal.parties)
    return translation


def _other_interface(file: RecordFile) -> UsageError:
    return file.damaged("its `abi` and `interface` are not those of its contract")


def _warning(basis: Basis, unusable: _TextUnusable) -> tuple[Diagnostic, ...]:
    message = f"the record's text {unusable.reason}. {_CONSEQUENCES[basis]}"
    return (Diagnostic("warning", f"worked-from-{basis}", message, unusable.source, unusable.span, _HELP),)


def _ir_not_used(record: Record, why: str) -> Diagnostic:
    message = f"{why}. That IR is not used, so nothing shows that the text is read as it was when it was deployed"
    help = "compare the record with another party's copy"
    return Diagnostic("warning", "ir-not-used", message, Source(record.source.name, record.source.text), START, help)
