"""The one file that an editor was started with, and is allowed to write."""

import os
from dataclasses import dataclass
from os.path import realpath
from pathlib import Path
from stat import S_IMODE

from indenture.frontend.decoding import MAX_FILE_BYTES, encoded_like, read_bytes, verbatim
from indenture.frontend.interface.language import language_by_extension
from indenture.support.diagnostics import UsageError
from indenture.support.files import sha256, write_atomically

from .draft import Json


class ChangedOnDisk(UsageError):
    """Raised when the file changed after it was opened."""


def opened(name: str, data: bytes) -> Json:
    """Decode a file for the editor, however it was saved. Raises SourceError."""
    language = language_by_extension(Path(name))
    return {"name": name, "language": language and language.name, "text": verbatim(name, data).text}


@dataclass(frozen=True)
class Document:
    path: Path  # Where any link led at the start, so that changing the link later changes nothing.
    folder: Path  # Of the name that was given, as for any command's imports.
    name: str
    language: str

    @classmethod
    def at(cls, file: Path, language: str) -> "Document":
        """Open a file, which need not exist yet. Raises SourceError or UsageError if it cannot be edited."""
        document = cls(Path(realpath(file)), file.absolute().parent, file.name, language)
        if not document.path.parent.is_dir():
            raise UsageError(f"there is no folder {file.parent}")
        document.read()
        return document

    def _bytes(self) -> bytes | None:
        return read_bytes(self.path) if self.path.exists() else None

    def read(self) -> Json:
        data = self._bytes()
        return opened(self.name, data or b"") | {"language": self.language, "revision": _revision(data)}

    def save(self, text: str, revision: str | None) -> Json:
        """Write the file in its own encoding, line endings and mode. `revision` is that of the text that was edited."""
        before = self._bytes()
        if _revision(before) != revision:
            raise ChangedOnDisk(f"{self.name} has changed on disk since it was opened, so it was not saved")
        try:
            if len(data := encoded_like(before or b"", text)) > MAX_FILE_BYTES:
                raise UsageError(f"the text is larger than the limit of {MAX_FILE_BYTES:,} bytes")
            mode = None if before is None else S_IMODE(self.path.stat().st_mode)
            if mode is not None and not (mode & 0o222 and os.access(self.path, os.W_OK)):
                raise UsageError(f"{self.name} is read-only")
            write_atomically({self.path: data}, 0o666 if mode is None else mode)
            if mode is not None:
                self.path.chmod(mode)  # Whatever the umask took from it.
        except (OSError, ValueError) as failure:
            raise UsageError(f"cannot write {self.name}: {getattr(failure, 'strerror', None) or failure}") from None
        return {"revision": _revision(data)}


def _revision(data: bytes | None) -> str | None:
    return None if data is None else sha256(data)
