"""What the commands on a chain take and return. Amounts are decimal strings, and times are seconds since 1970."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal

from indenture.driver.settings import PathName
from indenture.frontend.interface.actions import Action
from indenture.frontend.wording.amounts import Sum
from indenture.support.diagnostics import Diagnostic

FACTORY_CREATION = "deploy the factory"  # The text of that transaction.

# What a record is worked from: its text compiled again or, failing that, its stored IR or only its ABI.
Basis = Literal["text", "ir", "abi"]

# These fields have the language's wording for the command to print. The JSON has the same facts as data.
_WORDING = ("remarks", "summary", "wording")


def _to_json(result: "SendResult | SignResult | StatusResult | HistoryResult") -> dict[str, Any]:
    def without_wording(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        return {name: value for name, value in pairs if name not in _WORDING}

    data = asdict(replace(result, diagnostics=()), dict_factory=without_wording)
    return data | {"diagnostics": [each.to_json() for each in result.diagnostics]}


@dataclass(frozen=True, kw_only=True)
class Sending:
    """How to sign and send. With no keystore, the key is that in INDENTURE_PRIVATE_KEY, or else the node's."""

    keystore: PathName | None = None
    password: Callable[[], str] | None = None  # Called only if INDENTURE_KEYSTORE_PASSWORD is not set.
    yes: bool = False  # Send without asking, even on a chain that is not known to be for testing.
    ask: Callable[[str], bool] | None = None
    say: Callable[[str], None] | None = None  # Gets each line of what is about to happen.
    timeout: float = 120  # Seconds to wait for each transaction to be mined.


@dataclass(frozen=True, kw_only=True)
class Transaction:
    hash: str
    block: int
    time: int
    sender: str
    text: str  # What it did; for a clause, as a scenario writes it.
    state: str | None = None  # The state that it left, if any clause ran.
    consents: list[str] = field(default_factory=list)
    payments: list[Sum] = field(default_factory=list)
    payouts: list[Sum] = field(default_factory=list)
    credits: list[Sum] = field(default_factory=list)
    withdrawals: list[Sum] = field(default_factory=list)  # Each also has the address that it went `to`.
    notices: list[list[str]] = field(default_factory=list)
    deadlines: list[dict[str, Any]] = field(default_factory=list)
    quotation: str | None = None  # The words of the text that it put into effect.
    possessors: dict[str, str] = field(default_factory=dict)  # From `history`, at the end of each block.
    outcome: str | None = None  # The same, in a language that gives verdicts.
    violations: list[dict[str, Any]] = field(default_factory=list)  # Those that it counted.
    remarks: tuple[str, ...] = ()  # What the language says of it, in words.
    # Only from the command that sent it.
    gas: int | None = None
    fee: str | None = None
    resumed: bool = False


@dataclass(frozen=True, kw_only=True)
class SendResult:
    status: Literal["ok", "rejected"] = "ok"
    cause: str | None = None
    reason: str | None = None  # Why it was rejected, or why there was nothing to send.
    record: str
    language: str
    chain_id: int
    address: str | None
    factory: str | None = None  # The address of the one that made it, or that was deployed.
    transactions: tuple[Transaction, ...] = ()
    awaiting: list[str] = field(default_factory=list)  # The parties who have yet to consent.
    possessors: dict[str, str] = field(default_factory=dict)
    verdict: dict[str, Any] | None = None  # How the parties then stand, in a language that gives verdicts.
    summary: tuple[str, ...] = ()  # How the contract then stands, in words.
    # From `agree`: how the code was checked, and the `parties`, `terms` and `assets` as the chain has them.
    check: Literal["exact", "weaker"] | None = None
    deal: dict[str, Any] | None = None
    diagnostics: tuple[Diagnostic, ...] = ()

    def to_json(self) -> dict[str, Any]:
        return _to_json(self)


@dataclass(frozen=True, kw_only=True)
class SignResult:
    status: Literal["ok", "rejected"] = "ok"
    cause: str | None = None
    reason: str | None = None
    file: str | None = None
    is_signed: bool = False  # If not, the file waits for a wallet's signature of `typed_data`.
    address: str | None = None  # Where the contract will be.
    expiry: int | None = None
    check: Literal["exact", "weaker"] | None = None  # Of the factory, if there is one.
    typed_data: dict[str, Any] | None = None
    diagnostics: tuple[Diagnostic, ...] = ()

    def to_json(self) -> dict[str, Any]:
        return _to_json(self)


@dataclass(frozen=True, kw_only=True)
class StatusWording:
    """The part of the printed status that the contract's language words."""

    summary: Sequence[str] = ()
    sections: Mapping[str, Sequence[str]] = field(default_factory=dict)
    actions: Sequence[str] = ()  # One for each of `StatusResult.actions`, with its party.
    is_closed: bool = False  # No clause is open to any party, now or later.


@dataclass(frozen=True, kw_only=True)
class StatusResult:
    name: str
    language: str
    chain_id: int
    address: str
    block: int
    time: int
    parties: dict[str, str]
    awaiting: list[str]
    unfinished: list[str]  # What the record shows as sent, and no command has seen through.
    stored_state: str | None
    due: list[dict[str, Any]] | None  # Deadlines that have passed, and that nobody has settled.
    # The rest is as it will be once they have fired.
    state: str | None
    result: dict[str, Any]
    fields: dict[str, str]
    holdings: list[dict[str, str | None]] | None
    payouts: list[Sum] | None
    credits: list[Sum]
    deadlines: list[dict[str, Any]] | None
    actions: list[Action] | None
    basis: Basis = "text"  # With "abi", what needs the IR is None, and `state` is the stored one.
    diagnostics: tuple[Diagnostic, ...] = ()
    wording: StatusWording = field(default_factory=StatusWording)

    def to_json(self) -> dict[str, Any]:
        return _to_json(self)


@dataclass(frozen=True, kw_only=True)
class HistoryResult:
    name: str
    language: str
    chain_id: int
    address: str
    transactions: tuple[Transaction, ...]
    basis: Basis = "text"
    diagnostics: tuple[Diagnostic, ...] = ()

    def to_json(self) -> dict[str, Any]:
        return _to_json(self)
