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
from indenture.support.files import folder_lock, sha256, write_atomically
from indenture.support.stored import damaged, read_stored
from indenture.support.version import generator_digest, version

RECORD_FORMAT = 2
RECORD_FORMAT_WITHOUT_IR = 1
FACTORY_FORMAT = 1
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
    """A transaction, saved before it is sent. Its nonce can be mined only once, which keeps it from going twice."""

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


class RecordedCreation(_Part):
    """What the transaction that made the contract was given, besides the deal."""

    nonce: Word = 0
    signatures: list[RecordedSignature] = []
    factory: RecordedFactory | None = None


class BaseRecord(_Part):
    """What both kinds of record have: what was compiled, and the transactions that were sent for it."""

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
        """Give what two records have in common if they are records of one thing."""
        return self.chain_id, self.options, self.source.sha256, self.source.imports


class Record(BaseRecord):
    deal: dict[str, Any]
    founding: RecordedCreation = RecordedCreation()

    @property
    def has_ir(self) -> bool:
        """A release that writes format 1 does not check a key `ir`, so in such a record the key means nothing."""
        return self.format > RECORD_FORMAT_WITHOUT_IR

    @property
    def names_this_generator(self) -> bool:
        return (self.indenture, self.generator) == (version(), generator_digest())

    @property
    def encoded_ir(self) -> Any:
        return (self.model_extra or {}).get("ir")

    @property
    def factory(self) -> str | None:
        return self.founding.factory.address if self.founding.factory else None

    def has_its_own_source(self) -> bool:
        return sha256(self.source.text.encode(errors="replace")) == self.source.sha256

    def subject(self) -> tuple[object, ...]:
        return *super().subject(), self.deal


class FactoryRecord(BaseRecord):
    factory_abi: list[dict[str, Any]]


AnyRecord = TypeVar("AnyRecord", bound=BaseRecord)


class BaseRecordFile(Generic[AnyRecord]):
    shape: type[AnyRecord]
    kind: str
    latest_format: int
    own_key: str
    whose: str
    flag: str  # The one that names it.

    def __init__(self, path: Path, new: AnyRecord | None = None) -> None:
        """With `new`, the file need not exist yet; if it does, it must be of the same thing."""
        self.path = path
        self._new = new
        self._is_locked = False

    def read(self) -> AnyRecord:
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
        """Hold the file's lock, since parties may share one file. The lock is re-entrant."""
        was_locked = self._is_locked
        self._is_locked = True
        try:
            with nullcontext() if was_locked else folder_lock(Path(realpath(self.path)).parent):
                yield
        except OSError as failure:
            raise UsageError(f"cannot write {self.path}: {failure.strerror}") from None
        finally:
            self._is_locked = was_locked

    @contextmanager
    def editing(self) -> Iterator[AnyRecord]:
        """Read the record again under the lock, and save it afterwards. A record of nothing is removed."""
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

    def _load(self) -> AnyRecord:
        return read_stored(self.path, self.shape, self.kind, self.own_key, self.latest_format)


class RecordFile(BaseRecordFile[Record]):
    shape = Record
    kind = "deployment record"
    latest_format = RECORD_FORMAT
    own_key = "chain_id"
    whose = "deployment"
    flag = "--record"


class FactoryFile(BaseRecordFile[FactoryRecord]):
    shape = FactoryRecord
    kind = "factory record"
    latest_format = FACTORY_FORMAT
    own_key = "factory_abi"
    whose = "factory"
    flag = "--factory-record"
