"""`verify`."""

import os
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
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
    """A short scenario at whose last step two of the three meanings differ."""

    scenario: str  # In the form that `run` replays.
    step: int  # The first that differs, counting `agree` as 1.
    differs: list[str]  # The keys whose values are not equal on the two sides.
    simulator: dict[str, Any]
    evm: dict[str, Any]
    # The two that differ: ["source", "simulator"] or ["simulator", "evm"]. Each is the name of a field.
    sides: list[str] = field(default_factory=lambda: ["simulator", "evm"])
    source: dict[str, Any] | None = None  # What the source's semantics says, if it is one of the two sides.


@dataclass(frozen=True, kw_only=True)
class VerifyResult:
    """What `verify` did, and what it found. Each step is counted once: as judged, as unjudged or as excused."""

    engine: str
    runs: int  # Those that took place: the agreement was accepted, or showed a difference.
    steps: int  # All were compared on the simulator and the EVM.
    accepted_steps: int
    seconds: float
    seed: int
    coverage: dict[str, Any]
    counterexample: Counterexample | None
    runs_not_started: int = 0  # Those that were planned, and whose agreement was refused.
    never_started: str | None = None  # Why the agreement is refused, if no run took place. That is a failure.
    judged_steps: int = 0  # Those that the source's semantics judged. With none, only two meanings were compared.
    unjudged_steps: dict[str, int] = field(default_factory=dict)  # Those that it could not judge, by reason.
    # The steps that the source allows and the contract refuses for a limit of the chain, by cause: "overflow".
    excused_refusals: dict[str, int] = field(default_factory=dict)
    diagnostics: tuple[Diagnostic, ...] = ()  # The deal's warnings.

    @property
    def equivalent(self) -> bool:
        """True if runs took place and showed no difference. This is testing, not proof."""
        return self.counterexample is None and self.never_started is None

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
        runs_not_started=tally.runs_not_started,
        never_started=tally.never_started,
        judged_steps=tally.judged,
        unjudged_steps=dict(sorted(tally.unjudged.items())),
        excused_refusals=dict(sorted(tally.excused.items())),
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
