"""The REPL's `:save`, which never writes over what it would lose."""

import os
import re
from pathlib import Path
from stat import S_IMODE

from indenture.frontend.decoding import MAX_FILE_BYTES, read_source
from indenture.support.diagnostics import UsageError
from indenture.support.files import write_atomically


class TranscriptSaver:
    def __init__(self, opened: str | None, opened_text: str) -> None:
        self._saved: set[Path] = set()
        # The files that may be written over, each with the text that it must still have.
        self._known_texts = {} if opened is None else {Path(opened).resolve(): opened_text}

    def save(self, name: str, text: str) -> Path:
        """Write the text to the file that the user named, and return its path. Raises UsageError."""
        content = text.encode()
        if len(content) > MAX_FILE_BYTES:
            raise UsageError(f"the file would be larger than the {MAX_FILE_BYTES:,} bytes that `run` reads")
        try:
            path = _file_named(name)
            target = path.resolve()
            if target.exists() and not self._may_replace(target, text):
                raise UsageError(f"{path} exists, and saving would lose what is in it; choose another name")
            mode = S_IMODE(target.stat().st_mode) if target.exists() else 0o666
            write_atomically({target: content}, mode)
        except (OSError, ValueError, RuntimeError) as failure:
            raise UsageError(f"cannot write {name}: {getattr(failure, 'strerror', None) or failure}") from None
        self._known_texts[target] = text
        self._saved.add(target)
        return path

    def _may_replace(self, path: Path, text: str) -> bool:
        """Allow a file that this session saved, or the opened one if it is only added to, unless edited since."""
        known = self._known_texts.get(path)
        if known is None or read_source(path).text != known:
            return False
        return path in self._saved or text.startswith(known)


def _file_named(name: str) -> Path:
    written = name[1:-1] if re.fullmatch(r'".+"', name) else name
    path = Path(written).expanduser()
    if path.is_dir() or written.endswith(("/", os.sep)):
        raise UsageError(f"{written} is a folder; give the name of a file")
    for parent in path.parents:
        if parent.is_file():
            raise UsageError(f"cannot write {written}: {parent} is not a folder")
    return path if path.name.lower().endswith(".eflint") else path.with_name(f"{path.name}.eflint")
