"""Gathering the evidence for an audit, and writing its bundle."""

import platform
import sys
from contextlib import suppress
from datetime import UTC, datetime
from importlib import metadata
from os.path import realpath
from pathlib import Path

from indenture.analysis.survey import ANY_DAY
from indenture.driver.compilation import Compilation
from indenture.driver.outputs import write_outputs
from indenture.evm.evms import fastest_evm
from indenture.ir.dates import has_dates
from indenture.support.diagnostics import UsageError
from indenture.support.files import sha256
from indenture.support.stored import read_stored
from indenture.support.version import generator_digest, version
from indenture.verify.campaign import Plan
from indenture.verify.verification import subject_of, verification

from .bundle import AUDIT_FORMAT, INDEX, REPORT, Index, bundle_of
from .evidence import Evidence

KIND = "audit bundle"
# Any change to these can change a report.
_REPORTING = ("simulator", "analysis", "runner", "verify", "audit")


def tools() -> dict[str, str]:
    """Give the versions of what can change a witness, a test run or a report, though not the code."""
    return {
        "z3": metadata.version("z3-solver"),
        "pygraphviz": metadata.version("pygraphviz"),
        "platform": f"{sys.platform} {platform.machine()}",
        "evm": fastest_evm(),
        "reporter": generator_digest(_REPORTING),
    }


def evidence_of(compilation: Compilation, runs: int, seed: int) -> Evidence:
    """Analyse and test a contract. Only one with dates depends on the day, and then the options record which."""
    options = {name: value for name, value in compilation.settings.options.items() if name != "start"}
    if "start" in compilation.language.options and has_dates(compilation.contract):
        start = datetime.fromtimestamp(compilation.module.calendar.start, UTC)
        options["start"] = f"{start:%Y-%m-%d:%H:%M}"
    else:
        # A language that has no such option could not be given today's date again by `audit --check`.
        compilation = compilation.with_start(ANY_DAY)
    subject = subject_of(compilation, compilation.artifact)
    return Evidence(
        language=compilation.language,
        view=compilation.module.audit_view(),
        subject=subject,
        imports=compilation.resolver.texts,
        options=options,
        deal=compilation.deal.tables() if compilation.deal else None,
        analysis=compilation.analysis,
        diagnostics=compilation.warnings_on_chain(),
        runs_planned=runs,
        verified=verification(compilation, compilation.artifact, Plan(runs, seed, fastest_evm())),
        maker={"indenture": version(), "generator": generator_digest(), "tools": tools()},
    )


def read_index(folder: Path) -> Index:
    return read_stored(folder / INDEX, Index, KIND, "hashes", AUDIT_FORMAT)


def inside(folder: Path, name: str) -> Path | None:
    """Find a file of a bundle. None if it is missing, or if its name or a link would lead out of the folder."""
    with suppress(ValueError):
        path = Path(realpath(folder / name))
        if path.is_relative_to(realpath(folder)) and path.is_file():
            return path
    return None


def write_bundle(evidence: Evidence, folder: Path, inputs: list[Path]) -> tuple[Path, ...]:
    """Write a bundle, and list its files, the report first. It never replaces or removes one of the user's inputs."""
    bundle = bundle_of(evidence)
    files = {folder / name: bundle[name] for name in dict.fromkeys([REPORT, INDEX, *bundle])}
    protected = {Path(realpath(path)) for path in inputs}
    for path, content in files.items():
        if Path(realpath(path)) in protected and path.read_bytes() != content:
            raise UsageError(f"the bundle would replace {path}; choose another folder with --out")

    earlier: dict[str, str] = {}
    with suppress(UsageError):
        earlier = read_index(folder).files
    write_outputs(files)
    stale = {name: digest for name, digest in earlier.items() if name not in bundle}
    _remove_unchanged(folder, stale, protected)
    return tuple(files)


def _remove_unchanged(folder: Path, hashes: dict[str, str], protected: set[Path]) -> None:
    """Remove the files that an earlier audit left, unless someone has changed them."""
    for name, digest in hashes.items():
        with suppress(OSError):
            path = inside(folder, name)
            if path is not None and path not in protected and sha256(path.read_bytes()) == digest:
                path.unlink()
