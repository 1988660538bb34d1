"""The gas of each function, read from eth-tester on a few short runs that between them perform every clause."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from random import Random
from typing import Any, NamedTuple

from indenture.analysis.witnesses import Witness
from indenture.evm.engine import EvmEngine
from indenture.evm.evms import evm_class
from indenture.ir import nodes as ir
from indenture.ir.engine import EngineFault
from indenture.ir.observations import Outcome, Performed
from indenture.ir.steps import Step
from indenture.simulator.machine import Configuration
from indenture.verify.campaign import REFERENCE_EVM
from indenture.verify.comparison import Subject
from indenture.verify.generation import generator_for

_RUNS_GENERATED = 60
_MOST_STEPS = 400  # On eth-tester, which is slow.


class _Run(NamedTuple):
    start: int
    steps: Sequence[Step]
    outcomes: Sequence[Outcome]  # On the simulator.


def measure_gas(subject: Subject, witnesses: Iterable[Witness], seed: int) -> dict[str, Any]:
    """Measure each clause in the steps that perform only that clause.

    A timer's gas is that of a `settle` which fires only it. The agreement's is that of all the consents after the
    deployer's.
    """
    runs = list(_generated_runs(subject, seed))
    runs += [_Run(witness.end.agreed_at, witness.steps, witness.outcomes) for witness in witnesses]
    used: defaultdict[int | None, list[int | None]] = defaultdict(list)
    deployments = []
    for start, steps in _worth_measuring(runs):
        engine = EvmEngine(subject.artifact, evm_class(REFERENCE_EVM), start, subject.guests)
        try:
            for step in steps:
                outcome = engine.take(step)
                used[_only_clause(outcome)].append(outcome.gas)
        except EngineFault:  # `verify` reports such faults.
            continue
        deployments.append(engine.deploy_gas)
    return {
        "engine": REFERENCE_EVM,
        "deployment": _spread(deployments),
        "consents": _spread(used[ir.AGREEMENT]),
        "clauses": {str(number): _spread(used[number]) for number in subject.contract.clauses},
    }


def _generated_runs(subject: Subject, seed: int) -> Iterator[_Run]:
    """Generate runs on the simulator, and drop the calls that it refuses."""
    generator = generator_for(subject.generator_context, Random(f"gas {seed}"))
    for _ in range(_RUNS_GENERATED):
        agreement = generator.agreement(Configuration(clock=subject.start), 0, subject.terms)
        taken = [agreement]
        if agreement.outcome.refusal is None:
            taken += [each for each in generator.run(agreement.after) if each.outcome.refusal is None]
        yield _Run(subject.start, [each.step for each in taken], [each.outcome for each in taken])


def _worth_measuring(runs: Iterable[_Run]) -> Iterator[tuple[int, Sequence[Step]]]:
    """Choose each run that performs a new clause by itself, and cut it after the last step that does."""
    covered: set[int] = set()
    steps_left = _MOST_STEPS
    for run in runs:
        new = set()
        length = 0
        for number, outcome in enumerate(run.outcomes, 1):
            clause = _only_clause(outcome)
            if clause is not None and clause not in covered and clause not in new:
                new.add(clause)
                length = number
        if 0 < length <= steps_left:
            covered |= new
            steps_left -= length
            yield run.start, run.steps[:length]


def _only_clause(outcome: Outcome) -> int | None:
    """Give the clause that a step performed, if it performed just one and ended with it."""
    performed = [entry for entry in outcome.log if isinstance(entry, Performed)]
    if len(performed) == 1 and outcome.log[-1] is performed[0]:
        return performed[0].clause
    return None


def _spread(measured: Iterable[int | None]) -> dict[str, int] | None:
    gas = [each for each in measured if each]
    if not gas:
        return None
    return {"least": min(gas), "most": max(gas), "times": len(gas)}
