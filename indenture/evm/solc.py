"""Running solc, with its output cached by a hash of input, settings and version."""

import json
import os
import subprocess
from contextlib import suppress
from pathlib import Path
from typing import Any

from indenture.support.diagnostics import MissingToolError
from indenture.support.files import cache_folder, sha256, write_atomically

from .solc_js import Resident
from .solc_search import SOLC_VERSION, Compiler, find_compiler, named_compiler

Json = dict[str, Any]

# solc's own sequence of steps, less F, which copies a function for each constant that it is given. States, parties and
# relations are such constants to the same few helpers, and the copies make a contract from 15% to 40% larger.
_WITHOUT_COPIES = (
    "dfDvulfnTUtnIfxa[r]EscLMVcul[j]Trpeulxa[r]cLvifMCTUca[r]LSsTOtfDnca[r]IulcscCTUtvifMx[scCTUt]TOntnfDIulvifMjmul"
    "[jul]VcTOculjmul:fDnTOcmuO"
)
SETTINGS: Json = {
    "viaIR": True,
    "optimizer": {"enabled": True, "runs": 200, "details": {"yulDetails": {"optimizerSteps": _WITHOUT_COPIES}}},
    "evmVersion": "cancun",
    # With no hash of the source in it, the bytecode does not change when a comment does.
    "metadata": {"bytecodeHash": "none"},
    "outputSelection": {"*": {"*": ["abi", "evm.bytecode.object", "evm.deployedBytecode.object"]}},
}
# solc is ten times as quick this way, and the code is twice as large. It is only for testing the compiler.
UNOPTIMIZED_SETTINGS = {**SETTINGS, "viaIR": False, "optimizer": {"enabled": False}}

# By process id too, since a forked child must not share its parent's pipes.
_residents: dict[tuple[int, Path], Resident] = {}


def standard_input(file_name: str, text: str, settings: Json = SETTINGS) -> Json:
    return {"language": "Solidity", "sources": {file_name: {"content": text}}, "settings": settings}


def compile_solidity(file_name: str, text: str, solc: str | None = None) -> Json:
    return compile_standard_input(standard_input(file_name, text), solc)


def compile_standard_input(request: Json, solc: str | None = None) -> Json:
    """solc's standard JSON output, its errors and warnings included. Raises MissingToolError."""
    named = solc or os.environ.get("INDENTURE_SOLC")
    compiler = named_compiler(named) if named else None
    entry = cache_folder() / "compiled" / sha256(json.dumps([SOLC_VERSION, request], sort_keys=True).encode())
    if (output := _cached(entry)) is not None:
        return output
    output = _run(compiler or find_compiler(), request)
    if "contracts" in output:
        content = json.dumps(output).encode()
        with suppress(OSError):  # A cache that cannot be written only costs time.
            write_atomically({entry: sha256(content).encode() + b"\n" + content})
    return output


def _cached(entry: Path) -> Json | None:
    """An entry starts with its own hash, so damaged bytecode is never deployed."""
    try:
        digest, _, content = entry.read_bytes().partition(b"\n")
    except OSError:
        return None
    return dict(json.loads(content)) if digest == sha256(content).encode() else None


def _run(compiler: Compiler, request: Json) -> Json:
    """The first compilation goes through py-solc-x. A process that compiles again keeps solc-js resident."""
    from solcx import compile_standard
    from solcx.exceptions import SolcError

    key = (os.getpid(), compiler.path)
    try:
        if key in _residents:
            return _residents[key].compile(request)
        if compiler.is_shim:
            _residents[key] = Resident(compiler.path)
        return compile_standard(request, solc_binary=compiler.path)
    except (SolcError, OSError, ValueError, subprocess.SubprocessError) as failure:
        if isinstance(failure, SolcError) and failure.error_dict:
            return {"errors": failure.error_dict}
        advice = f"Remove it to have it installed again, or give the path of solc {SOLC_VERSION} with --solc."
        where = compiler.path.parent if compiler.is_shim else compiler.path
        raise MissingToolError(f"the Solidity compiler at {where} stopped without an answer. {advice}") from None
