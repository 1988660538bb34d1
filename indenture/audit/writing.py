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
    """What can change a witness, a test run or a report, though not the code."""
    return {
        "z3": metadata.version("z3-solver"),
        "pygraphviz": metadata.version("pygraphviz"),
        "platform": f"{sys.platform} {platform.machine()}",
        "evm": fastest_evm(),
        "reporter": generator_digest(_REPORTING),
    }


def evidence_of(compilation: Compilation, runs: int, seed: int) -> Evidence:
    """Only a contract with dates depends on the day, and then the bundle records which."""
    options = {name: value for name, value in compilation.settings.options.items() if name != "start"}
    if has_dates(compilation.contract):
        options["start"] = f"{datetime.fromtimestamp(compilation.module.calendar.start, UTC):%Y-%m-%d:%H:%M}"
    else:
        compilation = compilation.with_start(ANY_DAY)
    verified = verification(compilation, compilation.artifact, Plan(runs, seed, fastest_evm())).to_json()
    return Evidence(
        language=compilation.language,
        module=compilation.module,
        subject=subject_of(compilation, compilation.artifact),
        imports=compilation.resolver.texts,
        options=options,
        deal=compilation.deal.tables() if compilation.deal else None,
        analysis=compilation.analysis,
        diagnostics=compilation.warnings_on_chain(),
        verification={key: value for key, value in verified.items() if key not in ("seconds", "diagnostics")}
        | {"runs_planned": runs},
        maker={"indenture": version(), "generator": generator_digest(), "tools": tools()},
    )


def read_index(folder: Path) -> Index:
    return read_stored(folder / INDEX, Index, KIND, "hashes", AUDIT_FORMAT)


def inside(folder: Path, name: str) -> Path | None:
    """None if a bundle's index, or a link, would lead out of its folder."""
    with suppress(ValueError):
        path = Path(realpath(folder / name))
        return path if path.is_relative_to(realpath(folder)) and path.is_file() else None
    return None


def write_bundle(evidence: Evidence, folder: Path, inputs: list[Path]) -> tuple[Path, ...]:
    """What an earlier audit left there is removed, unless someone has changed it."""
    bundle = bundle_of(evidence)
    files = {folder / name: bundle[name] for name in dict.fromkeys([REPORT, INDEX, *bundle])}
    for path, content in files.items():
        if any(realpath(path) == realpath(each) and each.read_bytes() != content for each in inputs):
            raise UsageError(f"the bundle would replace {path}; choose another folder with --out")
    earlier: dict[str, str] = {}
    with suppress(UsageError):
        earlier = read_index(folder).files
    write_outputs(files)
    for name, digest in earlier.items():
        with suppress(OSError):
            stale = None if name in bundle else inside(folder, name)
            if stale and stale not in map(Path, map(realpath, inputs)) and sha256(stale.read_bytes()) == digest:
                stale.unlink()
    return tuple(files)
