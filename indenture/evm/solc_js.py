"""The compiler as an npm package: installed in the user's cache, behind a shim, and kept resident."""

import atexit
import json
import os
import shutil
import subprocess
import tempfile
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from indenture.support.files import cache_folder, write_atomically

_SHIM_SOURCE = Path(__file__).with_name("solc_shim.js")
_INSTALL_SECONDS = 300


def _folder(version: str) -> Path:
    return cache_folder() / f"solc-js-{version}"


def cached_shim(version: str) -> Path | None:
    """An executable that behaves as solc does, if the package is in the cache and Node.js is here to run it."""
    folder = _folder(version)
    if not (folder / "version.txt").is_file() or shutil.which("node") is None:
        return None
    _write_shim(folder)
    return folder / ("solc.cmd" if os.name == "nt" else "solc.cjs")


def _write_shim(folder: Path) -> None:
    shim, script = folder / "solc.cjs", _SHIM_SOURCE.read_bytes()
    if not shim.is_file() or shim.read_bytes() != script:
        write_atomically({shim: script, folder / "solc.cmd": b'@node "%~dp0solc.cjs" %*\r\n'}, mode=0o777)


def install(version: str, npm: str) -> None:
    """Install aside, then rename, so that no other process sees half a package. Raises OSError or SubprocessError."""
    folder = _folder(version)
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent, prefix="installing-") as scratch:
        draft = Path(scratch, "package")
        draft.mkdir()
        (draft / "package.json").write_text(json.dumps({"private": True, "dependencies": {"solc": version}}))
        _run([npm, "install", "--ignore-scripts", "--no-audit", "--no-fund", "--no-package-lock"], draft)
        (draft / "version.txt").write_bytes(_run(["node", "-p", 'require("solc").version()'], draft).strip())
        _write_shim(draft)
        if not (folder / "version.txt").is_file():
            shutil.rmtree(folder, ignore_errors=True)
            with suppress(OSError):  # Another process got there first.
                draft.rename(folder)


def _run(command: list[str], folder: Path) -> bytes:
    return subprocess.run(
        command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, check=True, timeout=_INSTALL_SECONDS
    ).stdout


class Resident:
    """A shim that stays alive between compilations, since loading solc-js takes far longer than compiling."""

    def __init__(self, shim: Path) -> None:
        self._shim = shim
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None
        atexit.register(self.close)

    def compile(self, request: dict[str, Any]) -> dict[str, Any]:
        """Raises OSError or ValueError if the process dies."""
        with self._lock:
            pipe = subprocess.PIPE
            process = self._process = self._process or subprocess.Popen(
                [self._shim, "--serve"], stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL
            )
            assert process.stdin is not None and process.stdout is not None
            try:
                process.stdin.write(json.dumps(request).encode() + b"\n")
                process.stdin.flush()
                return dict(json.loads(process.stdout.readline()))
            except BaseException:
                # After an interrupt, this request's answer would be read as the next one's.
                self.close()
                raise

    def close(self) -> None:
        if self._process is not None:
            with suppress(OSError), self._process:
                self._process.kill()
            self._process = None
