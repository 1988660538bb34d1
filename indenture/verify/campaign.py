"""Many runs, in batches. Each has its own seed, terms and deployment, so any division gives the same runs."""

import gc
from collections import Counter, deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from dataclasses import dataclass, field
from random import Random

from indenture.simulator.machine import Configuration

from .comparison import Comparison, Difference, Subject, replay
from .coverage import Item
from .describing import reason_of
from .events import generator_for
from .generation import Playbook
from .shrinking import shrink

RUNS_IN_A_BATCH = 8
REFERENCE_EVM = "eth-tester"


@dataclass(frozen=True)
class Plan:
    runs: int
    seed: int
    evm: str
    shard: tuple[int, int] = (1, 1)

    @property
    def batches(self) -> range:
        return range(self.shard[0] - 1, -(-self.runs // RUNS_IN_A_BATCH), self.shard[1])

    @property
    def own_runs(self) -> int:
        return RUNS_IN_A_BATCH * (len(self.batches) - 1) + self.runs_in(self.batches[-1])

    def runs_in(self, batch: int) -> int:
        return min(RUNS_IN_A_BATCH, self.runs - batch * RUNS_IN_A_BATCH)


@dataclass
class Tally:
    runs: int = 0
    steps: int = 0
    accepted: int = 0
    covered: set[Item] = field(default_factory=set)
    difference: Difference | None = None
    runs_not_started: int = 0
    start_refusal: str | None = None  # Why the first of those did not start.
    judged: int = 0
    unjudged: Counter[str] = field(default_factory=Counter)
    excused: Counter[str] = field(default_factory=Counter)

    @property
    def never_started(self) -> str | None:
        """Why the agreement is refused, if no run took place."""
        return None if self.runs else self.start_refusal

    def add(self, other: "Tally") -> None:
        self.runs += other.runs
        self.steps += other.steps
        self.accepted += other.accepted
        self.covered |= other.covered
        self.difference = other.difference
        self.runs_not_started += other.runs_not_started
        self.start_refusal = self.start_refusal or other.start_refusal
        self.judged += other.judged
        self.unjudged += other.unjudged
        self.excused += other.excused


class Worker:
    def __init__(self, subject: Subject, plan: Plan) -> None:
        self.subject, self.plan = subject, plan
        self.playbook = Playbook(subject.contract, subject.codec, subject.unit)

    def batch(self, number: int) -> Tally:
        """A fast EVM takes short cuts, so what it finds is believed only if eth-tester finds it too."""
        evm = self.plan.evm
        gc.collect(1)  # The last batch's engine is a cycle, and the command makes collections rare.
        tally = self._batch_on(number, evm)
        if tally.difference is not None:
            short = shrink(self.subject, tally.difference, evm)
            tally.difference = short if evm == REFERENCE_EVM else replay(self.subject, short.steps, REFERENCE_EVM)
            if tally.difference is None:
                tally = self._batch_on(number, REFERENCE_EVM)
                tally.difference = tally.difference and shrink(self.subject, tally.difference, REFERENCE_EVM)
        return tally

    def _batch_on(self, number: int, evm: str) -> Tally:
        subject, engine = self.subject, self.subject.engine(evm)
        generator = generator_for(self.playbook, Random(f"{self.plan.seed} {number}"))
        agreement, agreed, expected = generator.agreement(Configuration(clock=subject.start), number, subject.terms)
        generator.covered |= self.playbook.items.of(expected)
        tally = Tally(covered=generator.covered)
        tally.difference = Comparison(subject, engine).follow(agreement, agreed, expected)
        for _ in range(self.plan.runs_in(number) if not tally.difference and agreed.state else 0):
            comparison, snapshot = Comparison(subject, engine), engine.snapshot()
            comparison.resume(agreement)
            tally.runs += 1
            for step, after, outcome in generator.run(agreed):
                tally.steps += 1
                tally.accepted += outcome.refusal is None
                if difference := comparison.follow(step, after, outcome):
                    tally.difference = difference
                    return tally
            engine.rewind(snapshot)
        if tally.difference is not None:
            tally.runs = 1
        elif expected.refusal is not None:
            tally.runs_not_started = self.plan.runs_in(number)
            tally.start_refusal = reason_of(expected.refusal)
        tally.steps += 1
        tally.accepted += expected.refusal is None
        return tally


def verify(subject: Subject, plan: Plan, jobs: int = 1, progress: Callable[[int], None] | None = None) -> Tally:
    """It stops at the first batch, in order, that finds a difference. `progress` is given the runs so far."""
    total = Tally()
    for tally in map(Worker(subject, plan).batch, plan.batches) if jobs == 1 else _in_parallel(subject, plan, jobs):
        total.add(tally)
        if progress is not None:
            progress(total.runs)
        if total.difference is not None:
            break
    return total


_worker: Worker


def _start_worker(subject: Subject, plan: Plan) -> None:
    global _worker
    _worker = Worker(subject, plan)


def _work(batch: int) -> Tally:
    return _worker.batch(batch)


def _in_parallel(subject: Subject, plan: Plan, jobs: int) -> Iterator[Tally]:
    """Only a few batches are handed out ahead, so memory does not grow with their number."""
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
