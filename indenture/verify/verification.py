"""`verify`, and its result."""

import os
import time
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from indenture.driver.compilation import Compilation, compile_file, compile_source
from indenture.driver.deals.enquiry import enquiry_at
from indenture.driver.settings import Options, PathName, Settings
from indenture.evm.evms import EVMS, evm_class, fastest_evm
from indenture.frontend.decoding import read_verbatim
from indenture.frontend.imports import ImportResolver
from indenture.frontend.interface.semantics import DealFacts
from indenture.ir import nodes as ir
from indenture.ir.steps import Agree
from indenture.ir.values import DECIMALS
from indenture.support.diagnostics import Diagnostic, UsageError
from indenture.support.source import Source
from indenture.support.text import listed

if TYPE_CHECKING:
    from indenture.driver.deals.deal import Deal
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
    deal_refusal: str | None = None  # Why it is refused on the deal's own terms, if it is. That is a failure too.
    judged_steps: int = 0  # Those that the source's semantics judged. With none, only two meanings were compared.
    unjudged_steps: dict[str, int] = field(default_factory=dict)  # Those that it could not judge, by reason.
    # The steps that the source allows and the contract refuses for a limit of the chain, by cause: "overflow".
    excused_refusals: dict[str, int] = field(default_factory=dict)
    diagnostics: tuple[Diagnostic, ...] = ()  # The deal's warnings.

    @property
    def equivalent(self) -> bool:
        """True if runs took place, on the deal's terms too, and showed no difference. This is testing, not proof."""
        return self.counterexample is None and self.never_started is None and self.deal_refusal is None

    @property
    def no_clause_ran(self) -> bool:
        """True if the contract has clauses and the runs performed none, so that only refusals were tested."""
        clauses: Mapping[str, int] = self.coverage["clauses"]
        return clauses["total"] > 0 and clauses["covered"] == 0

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
    """Search for steps on which the source, the simulator and the bytecode differ.

    `progress` is given the runs that are done, and those that are planned.
    """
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
        coverage=subject.generator_context.items.coverage(tally.covered),
        counterexample=None if tally.difference is None else _counterexample(subject, tally.difference),
        runs_not_started=tally.runs_not_started,
        never_started=tally.never_started,
        deal_refusal=campaign.refusal_of_the_deal(subject),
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
        sides=list(found.sides),
        source=found.source,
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

    module = compilation.module
    inputs = (compilation.source, compilation.settings, compilation.resolver.texts, module.calendar.start)
    return Subject(
        semantics=module.semantics(_deal_facts(compilation)),
        contract=compilation.contract,
        artifact=artifact,
        codec=module.codec,
        hints=module.fuzz_hints(),
        unit=module.calendar.unit,
        start=module.calendar.start,
        terms=_terms_of_the_deal(compilation),
        rebuild=partial(_compile_subject, *inputs, compilation.deal, artifact),
    )


def _compile_subject(
    source: Source,
    settings: Settings,
    imports: Mapping[str, str],
    start: int,
    deal: "Deal | None",
    artifact: "Artifact",
) -> "Subject":
    compilation = compile_source(source, settings, ImportResolver(kept=imports))
    return subject_of(compilation.with_start(start).with_deal(deal), artifact)


def _deal_facts(compilation: Compilation) -> DealFacts:
    from indenture.driver.deals.values import Date

    deal = compilation.deal
    if deal is None:
        return DealFacts()
    dates = {}
    if compilation.fixes_dates:
        dates = {name: value.since_1970 for name, value in deal.terms.items() if isinstance(value, Date)}
    return DealFacts(assets=_tokens_by_asset(deal), dates=dates, parties=tuple(deal.parties))


def _tokens_by_asset(deal: "Deal") -> dict[str, ir.Token | None]:
    """Read each asset's token from the deal's own entries. The IR has `deal.tokens`, so a fault there must not be here.

    A token is named after the first asset that is bound to it.
    """
    assets: dict[str, ir.Token | None] = dict.fromkeys(deal.assets)
    bindings = {key: binding for key, binding in deal.assets.items() if binding is not None}
    tokens: dict[object, ir.Token] = {}
    for key, binding in bindings.items():
        if binding.token not in tokens:
            decimals = DECIMALS if binding.decimals is None else binding.decimals
            tokens[binding.token] = ir.Token(key, decimals, is_unique=binding.token.id is not None)
        assets[key] = tokens[binding.token]
    return assets


def _terms_of_the_deal(compilation: Compilation) -> Agree | None:
    """Make the agreement that the deal gives. None if there is no deal, or it leaves a term open."""
    if compilation.deal is None:
        return None
    given = compilation.deal.arguments(compilation.module.calendar.start)
    names = [term.name for term in compilation.contract.terms]
    if not given or not all(name in given for name in names):
        return None
    return Agree({name: given[name] for name in names})
