"""Whether a bundle is what its source gives, and whether a deployed contract is the bundle's."""

import json
from pathlib import Path

from indenture.codegen import Solidity
from indenture.driver.compilation import Compilation, compile_source
from indenture.driver.deals.document import Document
from indenture.driver.deals.reading import read_deal
from indenture.driver.settings import PathName, Settings
from indenture.evm.artifact import Artifact
from indenture.evm.translation import translation_of_stored
from indenture.frontend.imports import ImportResolver
from indenture.support.diagnostics import SourceError
from indenture.support.files import sha256
from indenture.support.source import Source
from indenture.support.stored import read_bytes, read_json
from indenture.support.text import listed
from indenture.support.version import generator_digest, version
from indenture.verify.recorded_code import RUNS, Check, MismatchError, recompiled, require_the_texts_behaviour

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
        self.folder, self.index = folder, index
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
        if self.index.indenture == version():
            _, files, hashes = compiled_files(compilation.artifact)
            differing = [name for name, content in files.items() if self.files.get(name) != content]
            differing += ["the hash of the bytecode"] if hashes.bytecode != self.index.hashes.bytecode else []
            if not differing:
                self.confirmed.append("the source gives exactly this IR, Solidity, ABI and bytecode")
                self._findings_again(compilation)
                return compilation.artifact
            if self.index.generator == generator_digest():
                raise MismatchError(*(f"{name} is not what the source compiles to" for name in differing))
        artifact = self._by_testing(compilation)
        self._verdicts_again(compilation)
        return artifact

    def _by_testing(self, compilation: Compilation) -> Artifact:
        index, self.check = self.index, "weaker"
        self.limits.append(
            f"another version of Indenture ({index.indenture}) wrote this bundle, so this check is weaker: the IR was "
            "not rebuilt, and testing can miss a back door"
        )
        abi, given = (read_json(self.folder / name, KIND) for name in (index.paths.abi, index.paths.solc_input))
        stored = Artifact(
            Solidity("", compilation.contract, index.interface), abi, b"", 0, (), compilation.settings.solc
        )
        if translation_of_stored(stored) is None:
            raise MismatchError("the recorded ABI and interface are not those of the source")
        artifact = recompiled(stored, index.solc, given)
        if [each["content"].encode(errors="replace") for each in given["sources"].values()] != [
            self.files[index.paths.solidity]
        ]:
            raise MismatchError(f"{index.paths.solc_input} does not have the Solidity of {index.paths.solidity}")
        if sha256(artifact.bytecode) != index.hashes.bytecode:
            raise MismatchError("the hash of the bytecode is not that of what the recorded Solidity compiles to")
        require_the_texts_behaviour(artifact, compilation)
        self.confirmed.append(
            f"the recorded Solidity gives this bytecode, and {RUNS} runs found no difference from the source"
        )
        return artifact

    def _findings_again(self, compilation: Compilation) -> None:
        """Whoever alters a report can alter its hash, so the whole audit is made again."""
        index = self.index
        if (index.generator, index.tools) != (generator_digest(), tools()) or index.verify.runs_planned > _MOST_RUNS:
            self._verdicts_again(compilation)
            return
        again = bundle_of(evidence_of(compilation, index.verify.runs_planned, index.verify.seed))
        theirs, ours = read_json(self.folder / INDEX, KIND), json.loads(again.pop(INDEX))
        differing = [name for name, content in again.items() if self.files.get(name) != content]
        differing = differing or [f"`{key}` in {INDEX}" for key in ours if theirs.get(key) != ours[key]]
        if differing:
            raise MismatchError(f"a new audit of the source gives another {listed(differing)}")
        self.confirmed.append("a new audit gives the same findings, witnesses, test results and report")

    def _verdicts_again(self, compilation: Compilation) -> None:
        self.limits.append("other tools made the report and its findings, so those were not made again")
        said, found = self.index.analysis or {}, compilation.analysis
        if found is not None:
            lines = [
                {compilation.contract.clauses[number].span.line for number in each}
                for each in (found.runs, [*found.unreachable, *found.undecided])
            ]
            if {said.get("liquid"), found.liquid} == {True, False} or any(
                line in lines[0] - lines[1] for line in said.get("unreachable", ())
            ):
                raise MismatchError("a new analysis contradicts what the bundle says of frozen assets or dead clauses")
            self.confirmed.append("a new analysis does not contradict its verdicts on frozen assets and dead clauses")

    def confirm_on_chain(self, artifact: Artifact, record: PathName, rpc: str | None, solc: PathName | None) -> None:
        from indenture.deploy.deal_on_chain import difference
        from indenture.deploy.deployment import Deployment
        from indenture.deploy.provenance import check_provenance
        from indenture.deploy.refusals import Refused

        deployment = Deployment.open(record, rpc, solc, trusts=False)
        if (deployment.record.source.sha256, deployment.record.source.imports) != (
            self.index.hashes.source,
            self.imports,
        ):
            raise MismatchError(f"{record} is of another text")
        try:
            check_provenance(deployment)
        except Refused as refused:
            raise MismatchError(refused.reason) from None
        sent, factory = deployment.record.creation, deployment.record.founding.factory
        creation = deployment.node.transaction(factory.transaction if factory else str(sent and sent.hash))
        if creation is None or not creation.input.startswith(artifact.bytecode):
            raise MismatchError(
                f"the contract at {deployment.address} does not have the audited bytecode; an audit needs the "
                "deployment's options, deal and version"
            )
        dealt = {name: entries for name, entries in (self.index.deal or {}).items() if entries}
        if found := difference(dealt, deployment.deal.tables(), "in the bundle", "in the deployment"):
            raise MismatchError(found)
        self.confirmed.append(
            f"the contract at {deployment.address} on chain {deployment.node.chain_id} was created from this "
            "bytecode, and has its code"
        )
