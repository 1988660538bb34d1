"""The deployment record, and its file. docs/deploying.md has the format."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from os.path import realpath
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, NonNegativeInt

from ...codegen.interface import Interface
from ...host.files import folder_lock, write_atomically
from ...ir.diagnostics import UsageError
from ..stored import damaged, read_stored
from .answers import Address, Hash

RECORD_FORMAT = 1
_KIND = "deployment record"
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


class Record(_Part):
    format: int
    indenture: str
    generator: str
    chain_id: NonNegativeInt
    rpc: str | None
    address: Address | None  # None until the deployment is mined.
    code_sha256: str | None
    transactions: list[Sent]
    options: dict[str, str]
    deal: dict[str, Any]
    source: RecordedSource
    interface: Interface
    abi: list[dict[str, Any]]
    solc: RecordedCompiler

    @property
    def creation(self) -> Sent | None:
        return next((each for each in self.transactions if each.purpose == CREATION and each.status != "failed"), None)

    def is_of_the_same_deal_as(self, other: "Record") -> bool:
        return all(getattr(self, key) == getattr(other, key) for key in ("chain_id", "options", "deal")) and (
            (self.source.sha256, self.source.imports) == (other.source.sha256, other.source.imports)
        )


class RecordFile:
    def __init__(self, path: Path, new: Record | None = None) -> None:
        """With `new`, the file need not exist yet; if it does, it must be of the same deal."""
        self.path, self._new, self._is_locked = path, new, False

    def read(self) -> Record:
        if self._new is None:
            return self._load()
        if not self.path.exists():
            return self._new.model_copy(deep=True)
        try:
            record = self._load()
        except UsageError:
            raise self.taken() from None
        if not record.is_of_the_same_deal_as(self._new):
            raise self.taken()
        # With no live attempt, whatever is deployed now is what the record must describe.
        return record if record.creation else self._new.model_copy(update={"transactions": record.transactions})

    def taken(self) -> UsageError:
        return UsageError(f"{self.path} exists and is not this deployment's record; choose another name with --record")

    def damaged(self, why: str) -> UsageError:
        return damaged(self.path, _KIND, why)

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
    def editing(self) -> Iterator[Record]:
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

    def _load(self) -> Record:
        return read_stored(self.path, Record, _KIND, "chain_id", RECORD_FORMAT)
