"""The records of a deployment and of a factory, and their files. docs/deploying.md has the formats."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from os.path import realpath
from pathlib import Path
from typing import Any, Generic, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, NonNegativeInt

from indenture.codegen.interface import Interface
from indenture.evm.rpc.responses import Address, Hash, Hex, Word
from indenture.support.diagnostics import UsageError
from indenture.support.files import folder_lock, write_atomically
from indenture.support.stored import damaged, read_stored

RECORD_FORMAT = 1
CREATION = "deploy"


class _Part(BaseModel):
    # Keys that a later release or a user has added are kept when the file is rewritten.
    model_config = ConfigDict(extra="allow")


class RecordedSource(_Part):
    name: str
    language: str
    sha256: str
    text: str
    imports: dict[str, str] = {}  # The text of each file that it imports, by name.


class RecordedCompiler(_Part):
    version: str
    input: dict[str, Any]


class Sent(_Part):
    """It is saved before it is sent. The nonce, which can be mined only once, is what keeps it from going twice."""

    purpose: str
    status: Literal["pending", "confirmed", "failed"]
    hash: Hash | None  # None until it is sent, if the node signs only as it sends.
    sender: Address
    nonce: NonNegativeInt
    intent: str  # A hash of the sender, address, data and value, by which the same command knows it.
    block: NonNegativeInt  # Where it was mined; until then, the latest block before it was sent.


class RecordedSignature(_Part):
    signer: Address
    expiry: Word
    data: Hex


class RecordedFactory(_Part):
    address: Address
    transaction: Hash  # The one that created it.


class RecordedFounding(_Part):
    """What the transaction that made the contract was given, besides the deal."""

    nonce: Word = 0
    signatures: list[RecordedSignature] = []
    factory: RecordedFactory | None = None


class Journal(_Part):
    """Of something that is deployed: what it was compiled from, and the transactions sent for it."""

    format: int
    indenture: str
    generator: str
    chain_id: NonNegativeInt
    rpc: str | None
    address: Address | None  # None until the deployment is mined.
    code_sha256: str | None
    transactions: list[Sent]
    options: dict[str, str]
    source: RecordedSource
    interface: Interface
    abi: list[dict[str, Any]]
    solc: RecordedCompiler

    @property
    def creation(self) -> Sent | None:
        return next((each for each in self.transactions if each.purpose == CREATION and each.status != "failed"), None)

    def subject(self) -> tuple[object, ...]:
        """Two with the same are records of one thing."""
        return self.chain_id, self.options, self.source.sha256, self.source.imports


class Record(Journal):
    deal: dict[str, Any]
    founding: RecordedFounding = RecordedFounding()

    def subject(self) -> tuple[object, ...]:
        return *super().subject(), self.deal


class FactoryRecord(Journal):
    factory_abi: list[dict[str, Any]]


Kept = TypeVar("Kept", bound=Journal)


class JournalFile(Generic[Kept]):
    shape: type[Kept]
    kind: str
    own_key: str
    whose: str
    flag: str  # The one that names it.

    def __init__(self, path: Path, new: Kept | None = None) -> None:
        """With `new`, the file need not exist yet; if it does, it must be of the same thing."""
        self.path, self._new, self._is_locked = path, new, False

    def read(self) -> Kept:
        if self._new is None:
            return self._load()
        if not self.path.exists():
            return self._new.model_copy(deep=True)
        try:
            record = self._load()
        except UsageError:
            raise self.taken() from None
        if record.subject() != self._new.subject():
            raise self.taken()
        # With no live attempt, whatever is deployed now is what the record must describe.
        return record if record.creation else self._new.model_copy(update={"transactions": record.transactions})

    def taken(self) -> UsageError:
        return UsageError(
            f"{self.path} exists and is not this {self.whose}'s record; choose another name with {self.flag}"
        )

    def damaged(self, why: str) -> UsageError:
        return damaged(self.path, self.kind, why)

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Parties may share one file. It may be entered again from within."""
        was_locked, self._is_locked = self._is_locked, True
        try:
            with nullcontext() if was_locked else folder_lock(Path(realpath(self.path)).parent):
                yield
        except OSError as failure:
            raise UsageError(f"cannot write {self.path}: {failure.strerror}") from None
        finally:
            self._is_locked = was_locked

    @contextmanager
    def editing(self) -> Iterator[Kept]:
        """It is read again under the lock. A record of nothing is removed."""
        path = Path(realpath(self.path))
        with self.locked():
            record = self.read()
            yield record
            if record.transactions or record.address:
                text = json.dumps(record.model_dump(mode="json"), indent=2)
                mode = path.stat().st_mode & 0o777 if path.exists() else 0o666
                write_atomically({path: f"{text}\n".encode()}, mode)
            else:
                path.unlink(missing_ok=True)

    def _load(self) -> Kept:
        return read_stored(self.path, self.shape, self.kind, self.own_key, RECORD_FORMAT)


class RecordFile(JournalFile[Record]):
    shape, kind, own_key, whose, flag = Record, "deployment record", "chain_id", "deployment", "--record"


class FactoryFile(JournalFile[FactoryRecord]):
    shape, kind, own_key, whose, flag = FactoryRecord, "factory record", "factory_abi", "factory", "--factory-record"
