"""The built page. A wheel from `make wheel` has it; any other install makes it in the user's cache, from npm."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from indenture.api import MissingToolError
from indenture.support.files import cache_folder, sha256

SOURCES = Path(__file__).with_name("page")
ASSETS = {
    "studio.js": "text/javascript",
    "studio.css": "text/css",
    "icon.svg": "image/svg+xml",
    "licences.txt": "text/plain",
}

_SECONDS = 300
_ADVICE = "Install Node.js with npm and run this again, or install a wheel from `make wheel`, which has the page."


def built_page() -> Path:
    if (SOURCES / "built").is_dir():
        return SOURCES / "built"
    files = sorted(each for pattern in ("*.*", "src/*.*") for each in SOURCES.glob(pattern) if each.is_file())
    try:
        return _cached("studio-page", files, lambda folder: _build(files, folder))
    except (OSError, subprocess.SubprocessError) as failure:
        said = getattr(failure, "stderr", None) or b""
        why = said.decode(errors="replace").strip().split("\n")[0] or failure
        raise MissingToolError(f"the studio's page could not be built ({why}). {_ADVICE}") from None


def _cached(kind: str, inputs: list[Path], make: Callable[[Path], None]) -> Path:
    """Give a folder of the cache, making it if need be. It is made aside and renamed, so nobody sees half of it."""
    folder = cache_folder() / f"{kind}-{sha256(b''.join(each.read_bytes() for each in inputs))[:16]}"
    if not folder.is_dir():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent, prefix="installing-") as scratch:
            (draft := Path(scratch, kind)).mkdir()
            make(draft)
            with suppress(OSError):  # Another process got there first.
                draft.rename(folder)
    return folder


def _install(folder: Path) -> None:
    print(f"Installing the studio's editor from npm into {cache_folder()} ...", file=sys.stderr, flush=True)
    shutil.copy(SOURCES / "package.json", folder)
    _run(folder, "npm", "install", "--omit=dev", "--ignore-scripts", "--no-audit", "--no-fund", "--no-package-lock")


def _build(files: list[Path], folder: Path) -> None:
    packages = _cached("studio-packages", [SOURCES / "package.json"], _install)
    with tempfile.TemporaryDirectory(dir=packages) as sources:  # Where Node.js looks for the packages.
        Path(sources, "src").mkdir()
        for each in files:
            shutil.copy(each, sources / each.relative_to(SOURCES))
        _run(Path(sources), "node", "build.mjs", str(folder))


def _run(folder: Path, program: str, *arguments: str) -> None:
    if (found := shutil.which(program)) is None:
        raise OSError(f"{program} is not on the PATH")
    command = [found, *arguments]
    subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, check=True, timeout=_SECONDS)
