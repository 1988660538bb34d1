"""Many runs, in batches. Each batch has its own seed, terms and deployment, so any division gives the same runs."""

import gc
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from random import Random

from indenture.runner.refusals import explain
from indenture.simulator.machine import Configuration, take

from .comparison import SOURCE_AND_SIMULATOR, Comparison, Difference, Subject, replay
from .coverage import Item
from .generation import TakenStep, generator_for
from .judging import SourceCounts
from .shrinking import shrink

RUNS_IN_A_BATCH = 8
REFERENCE_EVM = "eth-tester"
# The last run of every fourth batch is a long one. These are the batches that take a deal's terms.
_BATCHES_FOR_A_LONG_RUN = 4


@dataclass(frozen=True)
class Plan:
    runs: int
    seed: int
    evm: str
    shard: tuple[int, int] = (1, 1)

    @property
    def batches(self) -> range:
        """The numbers of this shard's batches."""
        shard, shards = self.shard
        count = (self.runs + RUNS_IN_A_BATCH - 1) // RUNS_IN_A_BATCH
        return range(shard - 1, count, shards)

    @property
    def own_runs(self) -> int:
        return RUNS_IN_A_BATCH * (len(self.batches) - 1) + self.runs_in(self.batches[-1])

    def runs_in(self, batch: int) -> int:
        return min(RUNS_IN_A_BATCH, self.runs - batch * RUNS_IN_A_BATCH)


@dataclass
class Tally(SourceCounts):
    """What some batches did."""

    runs: int = 0  # Those that took place.
    runs_not_started: int = 0
    start_refusal: str | None = None  # Why the first of those did not start.
    steps: int = 0
    accepted: int = 0
    covered: set[Item] = field(default_factory=set)
    difference: Difference | None = None

    @property
    def never_started(self) -> str | None:
        """Why the agreement is refused, if no run took place."""
        return None if self.runs else self.start_refusal

    def add(self, other: "Tally") -> None:
        self.runs += other.runs
        self.runs_not_started += other.runs_not_started
        self.start_refusal = self.start_refusal or other.start_refusal
        self.steps += other.steps
        self.accepted += other.accepted
        self.judged += other.judged
        self.unjudged += other.unjudged
        self.excused += other.excused
        self.covered |= other.covered
        self.difference = other.difference


def verify(subject: Subject, plan: Plan, jobs: int = 1, progress: Callable[[int], None] | None = None) -> Tally:
    """Run the plan, and stop at the first batch, in order, that finds a difference.

    `progress` is given how many of the planned runs have been dealt with.
    """
    tallies = _in_turn(subject, plan) if jobs == 1 else _in_parallel(subject, plan, jobs)
    total = Tally()
    for tally in tallies:
        total.add(tally)
        if progress is not None:
            progress(total.runs + total.runs_not_started)
        if total.difference is not None:
            break
    return total


def refusal_of_the_deal(subject: Subject) -> str | None:
    """Say why the deal's own agreement is refused, if it is. Most runs take other terms, so they may still start."""
    if subject.terms is None:
        return None
    _, outcome = take(subject.contract, Configuration(clock=subject.start), subject.terms)
    if outcome.refusal is None:
        return None
    return explain(outcome.refusal, subject.contract, subject.terms)


def _in_turn(subject: Subject, plan: Plan) -> Iterator[Tally]:
    for number in plan.batches:
        yield _run_batch(subject, plan, number)


def _run_batch(subject: Subject, plan: Plan, number: int) -> Tally:
    """Run a batch, and shrink what it finds. A fast EVM takes short cuts, so eth-tester must confirm it."""
    gc.collect(1)  # The last batch's engine is a cycle, and the command makes collections rare.
    tally = _compare_batch(subject, plan, number, plan.evm)
    if tally.difference is None:
        return tally
    tally.difference = shrink(subject, tally.difference, plan.evm)
    if plan.evm == REFERENCE_EVM or tally.difference.sides == SOURCE_AND_SIMULATOR:
        return tally
    tally.difference = replay(subject, tally.difference.steps, REFERENCE_EVM)
    if tally.difference is None:
        tally = _compare_batch(subject, plan, number, REFERENCE_EVM)
        if tally.difference is not None:
            tally.difference = shrink(subject, tally.difference, REFERENCE_EVM)
    return tally


def _compare_batch(subject: Subject, plan: Plan, number: int, evm: str) -> Tally:
    engine = subject.engine(evm)
    generator = generator_for(subject.generator_context, Random(f"{plan.seed} {number}"))
    agreement = generator.record(generator.agreement(Configuration(clock=subject.start), number, subject.terms))
    tally = Tally(covered=generator.covered)
    if generator.refused_agreement is not None and agreement.outcome.refusal is None:
        _compare_steps(Comparison(subject, engine, tally), [generator.refused_agreement], tally)
    agreed = Comparison(subject, engine, tally)
    if tally.difference is None:
        _compare_steps(agreed, [agreement], tally)
    if tally.difference is not None:
        tally.runs = 1
        return tally
    if agreement.outcome.refusal is not None:
        tally.runs_not_started = plan.runs_in(number)
        tally.start_refusal = explain(agreement.outcome.refusal, subject.contract, agreement.step)
        return tally

    while tally.runs < plan.runs_in(number) and tally.difference is None:
        tally.runs += 1
        is_long = tally.runs == RUNS_IN_A_BATCH and number % _BATCHES_FOR_A_LONG_RUN == 0
        steps = generator.long_run(agreement.after) if is_long else generator.run(agreement.after)
        snapshot = engine.snapshot()
        _compare_steps(agreed.fork(), steps, tally)
        engine.rewind(snapshot)
    return tally


def _compare_steps(comparison: Comparison, steps: Iterable[TakenStep], tally: Tally) -> None:
    for taken in steps:
        tally.steps += 1
        if taken.outcome.refusal is None:
            tally.accepted += 1
        tally.difference = comparison.follow(taken)
        if tally.difference is not None:
            return


_job: Callable[[int], Tally]  # In a worker process: runs a batch.


def _start_worker(subject: Subject, plan: Plan) -> None:
    global _job
    _job = partial(_run_batch, subject, plan)


def _work(batch: int) -> Tally:
    return _job(batch)


def _in_parallel(subject: Subject, plan: Plan, jobs: int) -> Iterator[Tally]:
    """Run batches in other processes. Only a few are handed out ahead, so memory does not grow with their number."""
    pool = ProcessPoolExecutor(jobs, initializer=_start_worker, initargs=(subject, plan))
    waiting: deque[Future[Tally]] = deque()
    try:
        for batch in plan.batches:
            waiting.append(pool.submit(_work, batch))
            if len(waiting) > 2 * jobs:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
