"""The gas of each function, read from eth-tester on a few short runs that between them perform every clause."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from random import Random
from typing import Any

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
from indenture.verify.events import generator_for
from indenture.verify.generation import Playbook

_RUNS_DRAWN = 60
_MOST_STEPS = 400

Run = tuple[int, Sequence[tuple[Step, Outcome]]]  # When it starts, and what the simulator says of each step.


def _alone_in(outcome: Outcome) -> int | None:
    """The clause, if the step performed just one."""
    return outcome.log[-1].clause if len(_performed(outcome)) == 1 and isinstance(outcome.log[-1], Performed) else None


def _performed(outcome: Outcome) -> list[int]:
    return [entry.clause for entry in outcome.log if isinstance(entry, Performed)]


def _drawn(subject: Subject, seed: int) -> Iterator[Run]:
    generator = generator_for(Playbook(subject.contract, subject.codec, subject.unit), Random(f"gas {seed}"))
    for _ in range(_RUNS_DRAWN):
        agreement, agreed, outcome = generator.agreement(Configuration(clock=subject.start), 0, subject.terms)
        steps = (
            [(step, each) for step, _, each in generator.run(agreed) if each.refusal is None] if agreed.state else []
        )
        yield subject.start, [(agreement, outcome), *steps]


def _chosen(runs: Iterable[Run]) -> Iterator[Run]:
    """Each run that performs a new clause alone, as far as the last such."""
    covered, steps_left = set[int | None]([None]), _MOST_STEPS
    for start, steps in runs:
        firsts = {_alone_in(outcome): at for at, (_, outcome) in reversed(list(enumerate(steps)))}
        new = sorted(at for clause, at in firsts.items() if clause not in covered)
        covered.update(firsts)
        if new and (steps_left := steps_left - new[-1] - 1) >= 0:
            yield start, steps[: new[-1] + 1]


def measure_gas(subject: Subject, witnesses: Iterable[Witness], seed: int) -> dict[str, Any]:
    """An event's is that of a `settle` which fires only it. The agreement's is that of all the later consents."""
    shown = ((each.end.agreed_at, list(zip(each.steps, each.outcomes, strict=True))) for each in witnesses)
    used, deployments = defaultdict(list), []
    for start, steps in _chosen([*_drawn(subject, seed), *shown]):
        engine = EvmEngine(subject.artifact, evm_class(REFERENCE_EVM), start, subject.guests)
        try:
            for outcome in (engine.take(step) for step, _ in steps):
                used[_alone_in(outcome)].append(outcome.gas)
        except EngineFault:  # `verify` reports that.
            continue
        deployments.append(engine.deploy_gas)
    return {
        "engine": REFERENCE_EVM,
        "deployment": _spread(deployments),
        "consents": _spread(used[ir.AGREEMENT]),
        "clauses": {str(number): _spread(used[number]) for number in subject.contract.clauses},
    }


def _spread(measured: list[int | None]) -> dict[str, int] | None:
    gas = [each for each in measured if each]
    return {"least": min(gas), "most": max(gas), "times": len(gas)} if gas else None
