"""The files of a bundle. docs/audit.md has the format."""

import json
import re
from typing import Any

from pydantic import BaseModel, NonNegativeInt, PositiveInt

from indenture.codegen.interface import Interface
from indenture.driver.deals.deal import as_toml
from indenture.evm.artifact import Artifact, standard_input_of
from indenture.evm.solc_search import SOLC_VERSION
from indenture.ir.printer import print_contract
from indenture.support.files import sha256
from indenture.support.source import Source

from .evidence import Evidence
from .facts import facts_of
from .findings import DEAL as DEAL
from .findings import file_name_of
from .report import render_report

AUDIT_FORMAT = 1
INDEX = "audit.json"
REPORT = "report.html"


class Paths(BaseModel):
    source: str
    ir: str
    solidity: str
    abi: str
    solc_input: str


class Hashes(BaseModel):
    source: str
    ir: str
    solidity: str
    bytecode: str


class Verified(BaseModel):
    runs_planned: PositiveInt
    seed: int
    equivalent: bool = True
    judged_steps: NonNegativeInt = 0  # Early bundles have no such count.


class Index(BaseModel):
    """The keys of `audit.json` that a check needs."""

    format: NonNegativeInt
    indenture: str
    generator: str
    tools: dict[str, str]
    solc: str
    language: str
    options: dict[str, str]
    deal: dict[str, dict[str, Any]] | None
    paths: Paths
    imports: dict[str, str] = {}  # The path of each file that the source imports, by the name that it uses.
    hashes: Hashes
    files: dict[str, str]
    interface: Interface
    analysis: dict[str, Any] | None
    verify: Verified


def _json(value: object) -> bytes:
    return f"{json.dumps(value, indent=2)}\n".encode()


def compiled_files(artifact: Artifact) -> tuple[Paths, dict[str, bytes], Hashes]:
    """Make the files of a bundle that follow from the source alone, with their paths and hashes."""
    solidity = artifact.solidity
    source = solidity.contract.source
    name = solidity.interface.contract
    paths = Paths(
        source=f"source/{file_name_of(source)}",
        ir=f"{name}.ir",
        solidity=f"{name}.sol",
        abi=f"{name}.abi.json",
        solc_input=f"{name}.input.json",
    )
    files = {
        paths.source: source.text.encode(),
        paths.ir: print_contract(solidity.contract).encode(),
        paths.solidity: solidity.text.encode(),
        paths.abi: _json(artifact.abi),
        paths.solc_input: _json(standard_input_of(solidity)),
    }
    hashes = Hashes(
        source=sha256(files[paths.source]),
        ir=sha256(files[paths.ir]),
        solidity=sha256(files[paths.solidity]),
        bytecode=sha256(artifact.bytecode),
    )
    return paths, files, hashes


def _paths_of_imports(texts: dict[str, str], main: str) -> dict[str, str]:
    """Place each imported file beside the source, so that the source runs where it is."""
    paths = {}
    taken = {main.casefold()}
    for number, (name, text) in enumerate(texts.items(), 1):
        folders = name.split("/")[:-1]
        if not all(re.fullmatch(r"\w[\w.-]*", folder) for folder in folders):
            folders = []  # Such as `..`, which would lead out of the bundle.
        parts = [*folders, file_name_of(Source(name, text))]
        path = "/".join(["source", *parts])
        if path.casefold() in taken:  # Some file systems ignore case.
            path = "/".join(["source", str(number), *parts])
        taken.add(path.casefold())
        paths[name] = path
    return paths


def bundle_of(evidence: Evidence) -> dict[str, bytes]:
    """Make every file of a bundle, by its path, with `/` between folders."""
    paths, files, hashes = compiled_files(evidence.subject.artifact)
    imports = _paths_of_imports(evidence.imports, paths.source)
    for name, path in imports.items():
        files[path] = evidence.imports[name].encode()
    facts = {
        "format": AUDIT_FORMAT,
        **evidence.maker,
        "solc": SOLC_VERSION,
        "paths": paths.model_dump(),
        "imports": imports,
        "hashes": hashes.model_dump(),
        **facts_of(evidence),
    }
    for finding in facts["findings"]:
        if finding["witness"]:
            files[finding["witness"]] = finding["scenario"].encode()
    counterexample = evidence.verified.counterexample
    if counterexample is not None:
        files["witnesses/difference.scenario"] = counterexample.scenario.encode()
    if evidence.deal is not None:
        files[DEAL] = as_toml(evidence.deal).encode()

    # The report lists the hashes of the files so far, and the index then adds the report's.
    facts["files"] = {path: sha256(content) for path, content in files.items()}
    files[REPORT] = render_report(facts, evidence).encode()
    facts["files"][REPORT] = sha256(files[REPORT])
    files[INDEX] = _json(facts)
    return files
