"""`verify`."""

import os
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from indenture.driver.compilation import Compilation, compile_file
from indenture.driver.deals.enquiry import enquiry_at
from indenture.driver.settings import Options, PathName, Settings
from indenture.evm.evms import EVMS, evm_class, fastest_evm
from indenture.frontend.decoding import read_verbatim
from indenture.ir.steps import Agree
from indenture.support.diagnostics import Diagnostic, UsageError
from indenture.support.text import listed

if TYPE_CHECKING:
    from indenture.evm.artifact import Artifact

    from .campaign import Plan
    from .comparison import Difference, Subject

MAX_JOBS = 256


@dataclass(frozen=True, kw_only=True)
class Counterexample:
    scenario: str  # In the form that `run` replays.
    step: int  # The first that differs, counting `agree` as 1.
    differs: list[str]  # The keys of the next two that are not equal.
    simulator: dict[str, Any]
    evm: dict[str, Any]


@dataclass(frozen=True, kw_only=True)
class VerifyResult:
    engine: str
    runs: int
    steps: int
    accepted_steps: int
    seconds: float
    seed: int
    coverage: dict[str, Any]
    counterexample: Counterexample | None
    diagnostics: tuple[Diagnostic, ...] = ()  # The deal's warnings.

    @property
    def equivalent(self) -> bool:
        """That no difference was found. This is testing, not proof."""
        return self.counterexample is None

    def to_json(self) -> dict[str, Any]:
        diagnostics = [diagnostic.to_json() for diagnostic in self.diagnostics]
        return {"equivalent": self.equivalent, **asdict(replace(self, diagnostics=())), "diagnostics": diagnostics}


def verify(
    file: PathName,
    *,
    runs: int = 200,
    seed: int | None = None,
    on: str | None = None,
    jobs: int = 1,
    shard: tuple[int, int] = (1, 1),
    solidity: PathName | None = None,
    language: str | None = None,
    options: Options | None = None,
    deal: PathName | None = None,
    rpc: str | None = None,
    solc: PathName | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> VerifyResult:
    """Search for steps on which the simulator and the bytecode differ. `progress` gets the runs done and planned."""
    from . import campaign

    validate_arguments(runs, seed, on, jobs, shard)
    plan = campaign.Plan(runs, int.from_bytes(os.urandom(3)) if seed is None else seed, on or fastest_evm(), shard)
    if not plan.batches:
        raise UsageError(f"this shard has nothing to do, since runs are dealt {campaign.RUNS_IN_A_BATCH} at a time")
    compilation = compile_file(file, Settings.of(language, options, solc)).with_deal_file(deal, enquiry_at(rpc))
    return verification(compilation, _artifact(compilation, solidity), plan, jobs, progress)


def verification(
    compilation: Compilation,
    artifact: "Artifact",
    plan: "Plan",
    jobs: int = 1,
    progress: Callable[[int, int], None] | None = None,
) -> VerifyResult:
    from . import campaign
    from .coverage import Items

    subject = subject_of(compilation, artifact)
    evm_class(plan.evm)  # So that importing it is not timed, and a missing one is reported before any job starts.
    started = time.perf_counter()
    tally = campaign.verify(subject, plan, jobs, progress and (lambda done: progress(done, plan.own_runs)))
    return VerifyResult(
        engine=plan.evm,
        runs=tally.runs,
        steps=tally.steps,
        accepted_steps=tally.accepted,
        seconds=round(time.perf_counter() - started, 3),
        seed=plan.seed,
        coverage=Items(subject.contract).coverage(tally.covered),
        counterexample=None if tally.difference is None else _counterexample(subject, tally.difference),
        diagnostics=compilation.deal.warnings if compilation.deal else (),
    )


def _counterexample(subject: "Subject", found: "Difference") -> Counterexample:
    return Counterexample(
        scenario="".join(f"{subject.codec.write(step)}\n" for step in found.steps),
        step=len(found.steps),
        differs=found.keys,
        simulator=found.simulator,
        evm=found.evm,
    )


def validate_arguments(runs: int, seed: int | None, on: str | None, jobs: int, shard: tuple[int, int]) -> None:
    faults = {
        f"`{on}` is not an EVM; choose {listed(EVMS, 'or')}": on not in (None, *EVMS),
        "there must be at least one run": runs < 1,
        f"there must be from 1 to {MAX_JOBS} jobs": not 1 <= jobs <= MAX_JOBS,
        "a shard is K/N, with K from 1 to N": not 1 <= shard[0] <= shard[1],
        "shards need a seed, the same for all of them": shard[1] > 1 and seed is None,
    }
    if fault := next((fault for fault, applies in faults.items() if applies), None):
        raise UsageError(fault)


def _artifact(compilation: Compilation, solidity: PathName | None) -> "Artifact":
    from indenture.evm.edited import compile_edited

    edited = None if solidity is None else read_verbatim(Path(solidity))
    return compile_edited(edited, compilation.artifact) if edited else compilation.artifact


def subject_of(compilation: Compilation, artifact: "Artifact") -> "Subject":
    from .comparison import Subject

    program, contract, calendar = compilation.module, compilation.contract, compilation.module.calendar
    dealt = compilation.deal.arguments(calendar.start) if compilation.deal else {}
    is_complete = bool(dealt) and all(term.name in dealt for term in contract.terms)
    terms = Agree({term.name: dealt[term.name] for term in contract.terms}) if is_complete else None
    return Subject(contract, program.codec, artifact, calendar.unit, calendar.start, terms)
