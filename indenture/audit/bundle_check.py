"""Whether a bundle is what its source gives, and whether a deployed contract is the bundle's."""

import json
from pathlib import Path

from indenture.driver.compilation import Compilation, compile_source
from indenture.driver.deals.document import Document
from indenture.driver.deals.reading import read_deal
from indenture.driver.settings import PathName, Settings
from indenture.evm.artifact import Artifact
from indenture.frontend.imports import ImportResolver
from indenture.support.diagnostics import SourceError
from indenture.support.files import sha256
from indenture.support.source import Source
from indenture.support.stored import read_bytes, read_json
from indenture.support.text import listed
from indenture.support.version import generator_digest, version
from indenture.verify.recorded_code import Check, MismatchError, RecordedCode, check_code

from .bundle import DEAL, INDEX, REPORT, Index, bundle_of, compiled_files
from .check_result import AuditCheck
from .writing import KIND, evidence_of, inside, read_index, tools

_MOST_RUNS = 100_000


def check_bundle(folder: Path, record: PathName | None, rpc: str | None, solc: PathName | None) -> AuditCheck:
    checker = _Checker(folder, read_index(folder))
    try:
        checker.files_have_their_hashes()
        artifact = checker.rebuild(checker.compile(solc))
        if record is not None:
            checker.confirm_on_chain(artifact, record, rpc, solc)
        problems = []
    except MismatchError as mismatch:
        problems = list(mismatch.args)
    return AuditCheck(check=checker.check, confirmed=checker.confirmed, limits=checker.limits, problems=problems)


class _Checker:
    def __init__(self, folder: Path, index: Index) -> None:
        self.folder = folder
        self.index = index
        self.check: Check = "exact"
        self.confirmed: list[str] = []
        self.limits: list[str] = []
        self.files: dict[str, bytes] = {}

    def files_have_their_hashes(self) -> None:
        index = self.index
        needed = dict.fromkeys([REPORT, *index.paths.model_dump().values(), *index.imports.values(), *index.files])
        self.files = {name: read_bytes(path, KIND) for name in needed if (path := inside(self.folder, name))}
        faults = [
            f"{name} is missing" if name not in self.files else f"{name} does not have its recorded hash"
            for name in needed
            if name not in self.files or sha256(self.files[name]) != index.files.get(name)
        ]
        faults += [
            f"the hash of the {key} is not that of {getattr(index.paths, key)}"
            for key in ("source", "ir", "solidity")
            if not faults and getattr(index.hashes, key) != index.files[getattr(index.paths, key)]
        ]
        if faults:
            raise MismatchError(*faults)
        self.confirmed.append(f"all {len(needed)} files have their recorded hashes")

    @property
    def imports(self) -> dict[str, str]:
        return {name: self.files[path].decode(errors="replace") for name, path in self.index.imports.items()}

    def compile(self, solc: PathName | None) -> Compilation:
        index = self.index
        source = Source(index.paths.source, self.files[index.paths.source].decode(errors="replace"))
        try:
            settings = Settings.of(index.language, index.options, solc)
            compilation = compile_source(source, settings, ImportResolver(kept=self.imports))
            if index.deal is not None:
                tables = {name: entries for name, entries in index.deal.items() if entries} or {"assets": {}}
                deal = read_deal(Document(Source(DEAL, ""), tables), compilation.module, to_deploy=False)
                compilation = compilation.with_deal(deal)
            _ = compilation.contract
        except SourceError as failure:
            raise MismatchError(f"its source or deal does not compile: {failure}") from None
        return compilation

    def rebuild(self, compilation: Compilation) -> Artifact:
        """Check the bundle's code against its source, and then its findings as far as this release can."""
        index = self.index
        recorded = RecordedCode(
            version=index.indenture,
            generator=index.generator,
            interface=index.interface,
            abi=read_json(self.folder / index.paths.abi, KIND),
            solc_version=index.solc,
            solc_input=read_json(self.folder / index.paths.solc_input, KIND),
        )

        def require_match(artifact: Artifact, check: Check) -> None:
            if check == "exact":
                self._require_the_same_files(artifact)
            else:
                self._require_compiled_from(artifact, recorded)

        checked = check_code(recorded, compilation, require_match)
        if checked.check == "exact":
            self.confirmed.append("the source gives exactly this IR, Solidity, ABI and bytecode")
            self._findings_again(compilation)
        else:
            self.confirmed.append(
                f"the recorded Solidity gives this bytecode, and {checked.runs} runs found no difference from the "
                f"source, and performed {checked.clauses_covered} of its {checked.clauses_total} clauses"
            )
            self._verdicts_again(compilation)
        return checked.artifact

    def _require_the_same_files(self, artifact: Artifact) -> None:
        _, files, hashes = compiled_files(artifact)
        differing = [name for name, content in files.items() if self.files.get(name) != content]
        if hashes.bytecode != self.index.hashes.bytecode:
            differing.append("the hash of the bytecode")
        if self.index.indenture != version():  # The report names the version, so it could not be made again.
            differing.append("the version")
        if differing:
            raise MismatchError(*(f"{name} is not what the source compiles to" for name in differing))

    def _require_compiled_from(self, artifact: Artifact, recorded: RecordedCode) -> None:
        """Begin the weaker check: show that the bundle's Solidity and bytecode are those that will be tested."""
        index = self.index
        self.check = "weaker"
        self.limits.append(
            f"another version of Indenture ({index.indenture}) wrote this bundle, so this check is weaker: the IR was "
            "not rebuilt, and testing can miss a back door"
        )
        compiled = [each["content"].encode(errors="replace") for each in recorded.solc_input["sources"].values()]
        if compiled != [self.files[index.paths.solidity]]:
            raise MismatchError(f"{index.paths.solc_input} does not have the Solidity of {index.paths.solidity}")
        if sha256(artifact.bytecode) != index.hashes.bytecode:
            raise MismatchError("the hash of the bytecode is not that of what the recorded Solidity compiles to")

    def _findings_again(self, compilation: Compilation) -> None:
        """Whoever alters a report can alter its hash, so the whole audit is made again."""
        index = self.index
        if (index.generator, index.tools) != (generator_digest(), tools()) or index.verify.runs_planned > _MOST_RUNS:
            self._verdicts_again(compilation)
            return
        again = bundle_of(evidence_of(compilation, index.verify.runs_planned, index.verify.seed))
        theirs = read_json(self.folder / INDEX, KIND)
        ours = json.loads(again.pop(INDEX))
        differing = [name for name, content in again.items() if self.files.get(name) != content]
        differing = differing or [f"`{key}` in {INDEX}" for key in ours if theirs.get(key) != ours[key]]
        if differing:
            raise MismatchError(f"a new audit of the source gives another {listed(differing)}")
        self.confirmed.append("a new audit gives the same findings, witnesses, test results and report")

    def _verdicts_again(self, compilation: Compilation) -> None:
        self.limits.append("other tools made the report and its findings, so those were not made again")
        analysis = compilation.analysis
        if analysis is None:
            return
        claimed = self.index.analysis or {}
        clauses = compilation.contract.clauses
        running = {clauses[number].span.line for number in analysis.runs}
        running -= {clauses[number].span.line for number in (*analysis.unreachable, *analysis.undecided)}
        contradicts_liquidity = {claimed.get("liquid"), analysis.liquid} == {True, False}
        if contradicts_liquidity or any(line in running for line in claimed.get("unreachable", ())):
            raise MismatchError("a new analysis contradicts what the bundle says of frozen assets or dead clauses")
        self.confirmed.append("a new analysis does not contradict its verdicts on frozen assets and dead clauses")

    def confirm_on_chain(self, artifact: Artifact, path: PathName, rpc: str | None, solc: PathName | None) -> None:
        from indenture.deploy.deal_on_chain import difference
        from indenture.deploy.provenance import check_provenance, open_unchecked

        client, compilation = open_unchecked(path, rpc, solc)
        record = client.record
        if (record.source.sha256, record.source.imports) != (self.index.hashes.source, self.imports):
            raise MismatchError(f"{path} is of another text")
        try:
            provenance = check_provenance(client, compilation)
        except MismatchError as mismatch:
            raise MismatchError(f"{mismatch}. Do not agree to this contract, or pay into it") from None
        if provenance.ir_runs:
            self.limits.append(
                f"{path} stores another version's IR, which could only be tested: {provenance.ir_runs} runs found no "
                "difference from the code"
            )
        factory = record.founding.factory
        sent = record.creation
        creation = client.node.transaction(factory.transaction if factory else str(sent and sent.hash))
        if creation is None or not creation.input.startswith(artifact.bytecode):
            raise MismatchError(
                f"the contract at {client.address} does not have the audited bytecode; an audit needs the "
                "deployment's options, deal and version"
            )
        audited = {name: entries for name, entries in (self.index.deal or {}).items() if entries}
        if found := difference(audited, client.recorded.deal.tables(), "in the bundle", "in the deployment"):
            raise MismatchError(found)
        self.confirmed.append(
            f"the contract at {client.address} on chain {client.node.chain_id} was created from this "
            "bytecode, and has its code"
        )
