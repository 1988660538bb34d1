"""`build`."""

import json
from dataclasses import dataclass, field
from os.path import realpath
from pathlib import Path
from typing import Any

from indenture.ir.printer import print_contract
from indenture.support.diagnostics import Diagnostic, UsageError
from indenture.support.version import version

from .compilation import compile_file
from .outputs import write_outputs
from .settings import Options, PathName, Settings

BUILD_FORMAT = 1


@dataclass(frozen=True, kw_only=True)
class BuildResult:
    name: str
    solidity: str = field(repr=False)
    abi: list[dict[str, Any]] = field(repr=False)
    bytecode: str = field(repr=False)  # The creation code, in hex after `0x`.
    code_size: int
    files: tuple[Path, ...]
    diagnostics: tuple[Diagnostic, ...]

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "files": [str(path) for path in self.files],
            "code_size": self.code_size,
            "diagnostics": [diagnostic.to_json() for diagnostic in self.diagnostics],
        }


def build(
    file: PathName,
    *,
    out: PathName | None = None,
    language: str | None = None,
    options: Options | None = None,
    deal: PathName | None = None,
    solc: PathName | None = None,
    allow_frozen: bool = False,
) -> BuildResult:
    """Compile to Solidity and bytecode. With `out`, also write `NAME.sol`, `NAME.json` and `NAME.input.json` there."""
    from indenture.evm.artifact import standard_input_of
    from indenture.evm.solc import SETTINGS
    from indenture.evm.solc_search import SOLC_VERSION

    compilation = compile_file(file, Settings.of(language, options, solc)).with_deal_file(deal)
    if not allow_frozen:
        compilation.refuse_if_frozen()
    artifact = compilation.artifact
    name, solidity, bytecode = (
        artifact.solidity.interface.contract,
        artifact.solidity.text,
        f"0x{artifact.bytecode.hex()}",
    )
    files: dict[Path, bytes] = {}
    if out is not None:
        record = {
            "format": BUILD_FORMAT,
            "indenture": version(),
            "name": name,
            "solc": {"version": SOLC_VERSION, "settings": SETTINGS},
            "abi": artifact.abi,
            "bytecode": bytecode,
        } | ({"factory_abi": artifact.factory_abi} if artifact.factory_abi else {})
        files[Path(out, f"{name}.sol")] = solidity.encode()
        for suffix, content in (("json", record), ("input.json", standard_input_of(artifact.solidity))):
            files[Path(out, f"{name}.{suffix}")] = f"{json.dumps(content, indent=2)}\n".encode()
        if any(realpath(path) == realpath(file) for path in files):
            raise UsageError(f"the output would replace {file} itself; choose another folder")
        write_outputs(files)
    return BuildResult(
        name=name,
        solidity=solidity,
        abi=artifact.abi,
        bytecode=bytecode,
        code_size=artifact.code_size,
        files=tuple(files),
        diagnostics=compilation.warnings_on_chain(),
    )


def emit_ir(
    file: PathName, *, language: str | None = None, options: Options | None = None, deal: PathName | None = None
) -> str:
    """The IR as text for people to read. Its form may change between releases."""
    return print_contract(compile_file(file, Settings.of(language, options)).with_deal_file(deal).contract)
