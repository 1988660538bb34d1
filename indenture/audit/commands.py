"""`audit`, and `audit --check`."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from indenture.driver.compilation import compile_file
from indenture.driver.deals.enquiry import enquiry_at
from indenture.driver.settings import Options, PathName, Settings
from indenture.support.diagnostics import Diagnostic
from indenture.verify.verification import validate_arguments

from .check_result import AuditCheck as AuditCheck
from .tested import claims_of_tests


@dataclass(frozen=True, kw_only=True)
class AuditResult:
    name: str
    files: tuple[Path, ...]  # The report first.
    equivalent: bool  # As `verify` has it.
    liquid: bool | None
    diagnostics: tuple[Diagnostic, ...]
    tested: tuple[str, ...] = ()  # What the tests showed and what they left out, as the report's summary says it.

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "files": [str(path) for path in self.files],
            "equivalent": self.equivalent,
            "liquid": self.liquid,
            "diagnostics": [diagnostic.to_json() for diagnostic in self.diagnostics],
            "tested": list(self.tested),
        }


def audit(
    file: PathName,
    *,
    out: PathName = "audit",
    runs: int = 200,
    seed: int = 0,
    language: str | None = None,
    options: Options | None = None,
    deal: PathName | None = None,
    rpc: str | None = None,
    solc: PathName | None = None,
) -> AuditResult:
    """Write the audit bundle in a folder. The same input gives the same bytes."""
    validate_arguments(runs, seed, None, 1, (1, 1))
    compilation = compile_file(file, Settings.of(language, options, solc)).with_deal_file(deal, enquiry_at(rpc))
    from .writing import evidence_of, write_bundle

    evidence = evidence_of(compilation, runs, seed)
    return AuditResult(
        name=evidence.solidity.interface.contract,
        files=write_bundle(evidence, Path(out), [Path(each) for each in (file, deal) if each is not None]),
        equivalent=evidence.verified.equivalent,
        liquid=evidence.analysis.liquid if evidence.analysis else None,
        diagnostics=evidence.diagnostics,
        tested=tuple(claim.text for claim in claims_of_tests(evidence.verified)),
    )


def check_audit(
    folder: PathName, *, record: PathName | None = None, rpc: str | None = None, solc: PathName | None = None
) -> AuditCheck:
    """Rebuild a bundle from its source and confirm every hash; with a deployment record, the code on chain too."""
    from .bundle_check import check_bundle
    from .writing import read_index

    result = check_bundle(Path(folder), record, rpc, solc)
    # A bundle can be genuine and still give no reason to trust the contract. "It passes" must not hide that.
    index = read_index(Path(folder))
    limits = list(result.limits)
    if not index.verify.equivalent:
        limits.append("the bundle reports that its own tests failed, so do not deploy the contract")
    elif index.verify.judged_steps == 0:
        limits.append("the bundle records no step that the source semantics judged, whatever its summary says")
    return replace(result, limits=limits)
