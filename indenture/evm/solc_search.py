"""Finding the one version of solc that Indenture is tested with. A `solc` on the PATH is never used unasked."""

import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from indenture.support.diagnostics import MissingToolError
from indenture.support.files import cache_folder

from . import solc_js

SOLC_VERSION = "0.8.39"

_ALTERNATIVES = (
    "Install Node.js with npm and run this again, "
    f"or get solc {SOLC_VERSION} and give its path with --solc or INDENTURE_SOLC."
)


@dataclass(frozen=True)
class Compiler:
    path: Path
    is_shim: bool = False


def named_compiler(name: str) -> Compiler:
    from solcx.exceptions import SolcError
    from solcx.wrapper import get_solc_version

    path = Path(shutil.which(name) or name).absolute()
    try:
        version = str(get_solc_version(path))
    except (OSError, ValueError, SolcError, subprocess.SubprocessError):
        advice = f"Give the path of solc {SOLC_VERSION}, or unset --solc and INDENTURE_SOLC to have one installed."
        raise MissingToolError(f"{name} does not run as the Solidity compiler. {advice}") from None
    if version != SOLC_VERSION:
        advice = "Give its path, or unset --solc and INDENTURE_SOLC to have it installed."
        raise MissingToolError(f"{name} is solc {version}, and Indenture needs {SOLC_VERSION}. {advice}")
    return Compiler(path)


def find_compiler() -> Compiler:
    """One that is installed, or else one from npm, or else a download."""
    failures: list[str] = []
    compiler = _native() or _shim() or _from_npm(failures) or _downloaded(failures)
    if compiler is None:
        raise MissingToolError(f"solc {SOLC_VERSION} is not installed: {'; '.join(failures)}. {_ALTERNATIVES}")
    return compiler


def _native() -> Compiler | None:
    from solcx.exceptions import SolcNotInstalled
    from solcx.install import get_executable

    try:
        return Compiler(get_executable(SOLC_VERSION))
    except (SolcNotInstalled, OSError):
        return None


def _shim() -> Compiler | None:
    try:
        path = solc_js.cached_shim(SOLC_VERSION)
    except OSError:
        return None
    return Compiler(path, is_shim=True) if path else None


def _from_npm(failures: list[str]) -> Compiler | None:
    npm = shutil.which("npm")
    if npm is None:
        failures.append("npm is not on the PATH")
        return None
    print(f"Installing solc {SOLC_VERSION} from npm into {cache_folder()} ...", file=sys.stderr, flush=True)
    try:
        solc_js.install(SOLC_VERSION, npm)
    except OSError as failure:
        failures.append(f"installing it from npm failed ({failure.strerror}; INDENTURE_CACHE sets the folder)")
    except subprocess.SubprocessError:
        failures.append("`npm install solc` failed")
    return _shim()


def _downloaded(failures: list[str]) -> Compiler | None:
    import solcx

    print(f"Downloading solc {SOLC_VERSION} with py-solc-x ...", file=sys.stderr, flush=True)
    try:
        solcx.install_solc(SOLC_VERSION)
    except Exception:  # py-solc-x lets through whatever the network and the platform raise.
        failures.append("downloading it failed")
    return _native()
