"""Atomic writes, locks, and the user's cache folder."""

import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path


def cache_folder() -> Path:
    """Where compilers, compiled contracts, templates and parser tables are kept. It may not exist yet."""
    if chosen := os.environ.get("INDENTURE_CACHE"):
        return Path(chosen).absolute()
    from platformdirs import user_cache_path

    return user_cache_path("indenture")


def write_atomically(files: Mapping[Path, bytes], mode: int = 0o666) -> None:
    """Write every file whole or not at all. None is replaced until all have been written aside."""
    drafts = {path: path.with_name(f".indenture-{os.urandom(8).hex()}.tmp") for path in files}
    try:
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.is_dir():
                raise IsADirectoryError(0, "a folder has that name", str(path))
            _write_new(drafts[path], content, mode)
        for path, draft in drafts.items():
            draft.replace(path)
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


@contextmanager
def folder_lock(folder: Path) -> Iterator[None]:
    """Among processes. It leaves no file and dies with its holder. Windows and some network disks have no such lock."""
    folder.mkdir(parents=True, exist_ok=True)
    if sys.platform == "win32":
        yield
        return
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY)
    try:
        with suppress(OSError):
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)


def _write_new(path: Path, content: bytes, mode: int) -> None:
    with open(path, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def sha256(content: bytes) -> str:
    import hashlib

    return hashlib.sha256(content).hexdigest()
