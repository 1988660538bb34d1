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
from .facts import facts_of, file_name_of
from .report import render_report

AUDIT_FORMAT = 1
INDEX, REPORT, DEAL = "audit.json", "report.html", "deal.toml"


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
    """The part of a bundle that follows from the source alone."""
    solidity, source = artifact.solidity, artifact.solidity.contract.source
    name, plain = solidity.interface.contract, file_name_of(source)
    paths = Paths(
        source=f"source/{plain}",
        ir=f"{name}.ir",
        solidity=f"{name}.sol",
        abi=f"{name}.abi.json",
        solc_input=f"{name}.input.json",
    )
    texts = {
        "source": source.text.encode(),
        "ir": print_contract(solidity.contract).encode(),
        "solidity": solidity.text.encode(),
    }
    files = {getattr(paths, key): content for key, content in texts.items()}
    files |= {paths.abi: _json(artifact.abi), paths.solc_input: _json(standard_input_of(solidity))}
    return (
        paths,
        files,
        Hashes(**{key: sha256(content) for key, content in texts.items()}, bytecode=sha256(artifact.bytecode)),
    )


def _paths_of_imports(texts: dict[str, str], main: str) -> dict[str, str]:
    """Beside the source, so that it runs where it is. Names that some system would confuse are numbered."""
    paths: dict[str, str] = {}
    for number, (name, text) in enumerate(texts.items(), 1):
        *folders, _ = name.split("/")
        is_inside = all(re.fullmatch(r"\w[\w.-]*", each) for each in folders)
        path = "/".join(["source", *folders * is_inside, file_name_of(Source(name, text))])
        is_taken = path.casefold() in (each.casefold() for each in (main, *paths.values()))
        paths[name] = path.replace("/", f"/{number}/", 1) if is_taken else path
    return paths


def bundle_of(evidence: Evidence) -> dict[str, bytes]:
    """By path, with `/` between folders."""
    paths, files, hashes = compiled_files(evidence.subject.artifact)
    imports = _paths_of_imports(evidence.imports, paths.source)
    files |= {path: evidence.imports[name].encode() for name, path in imports.items()}
    facts = {
        "format": AUDIT_FORMAT,
        **evidence.maker,
        "solc": SOLC_VERSION,
        "paths": paths.model_dump(),
        "imports": imports,
        "hashes": hashes.model_dump(),
    }
    facts |= facts_of(evidence)
    files |= {each["witness"]: each["scenario"].encode() for each in facts["findings"] if each["witness"]}
    if counterexample := evidence.verification["counterexample"]:
        files["witnesses/difference.scenario"] = counterexample["scenario"].encode()
    if evidence.deal is not None:
        files[DEAL] = as_toml(evidence.deal).encode()
    facts["files"] = {path: sha256(content) for path, content in files.items()}
    files[REPORT] = render_report(facts, evidence).encode()
    facts["files"][REPORT] = sha256(files[REPORT])
    return files | {INDEX: _json(facts)}
