"""What holds of every run, on generated contracts and scenarios."""

from collections import Counter
from copy import deepcopy
from random import Random

import pytest

from indenture.ir.observations import Performed, TimerFailed
from indenture.ir.steps import SETTLE, Call, Wait
from indenture.simulator import Simulator
from indenture.simulator.machine import Configuration, take
from support.generated import generated


@pytest.fixture(scope="module")
def runs():
    """Each run's contract, start and steps. Generating them costs more than checking them, so the tests share them."""
    return [generated(Random(seed)) for seed in range(300)]


def test_no_run_makes_or_loses_an_asset(runs):
    for seed, (contract, start, steps) in enumerate(runs):
        simulator = Simulator(contract, start)
        paid_in = 0
        paid_out = 0
        for step in steps:
            outcome = simulator.take(step)
            paid_in += sum(step.amounts) if isinstance(step, Call) and outcome.refusal is None else 0
            paid_out += sum(outcome.payouts.values())
            seen = simulator.observe()
            assert paid_in == sum(seen.holdings.values()) + sum(seen.received.values()), seed
            assert paid_out == sum(seen.received.values()), seed
            assert min([*seen.holdings.values(), *outcome.payouts.values()]) >= 0, seed


def test_a_refused_step_changes_nothing_and_no_step_changes_the_past(runs):
    for seed, (contract, start, steps) in enumerate(runs):
        current = Configuration(clock=start)
        for step in steps:
            copy = deepcopy(current)
            after, outcome = take(contract, current, step)
            assert current == copy, seed
            if outcome.refusal is not None:
                assert (after, outcome.log, outcome.payouts) == (copy, (), {}), seed
            current = after


def test_firing_timers_late_gives_what_firing_them_on_time_does(runs):
    for seed, (contract, start, steps) in enumerate(runs):
        eager = Simulator(contract, start)
        lazy = Simulator(contract, start)
        for step in steps:
            idle = Wait(step.seconds, settle=False) if isinstance(step, Wait) else step
            assert eager.take(step).refusal == lazy.take(idle).refusal, seed
            eager.take(SETTLE)
        lazy.take(SETTLE)
        assert eager.observe() == lazy.observe(), seed


def test_the_generated_runs_reach_what_the_properties_are_about(runs):
    seen = Counter()
    for contract, start, steps in runs[:100]:
        simulator = Simulator(contract, start)
        for outcome in map(simulator.take, steps):
            seen["payouts"] += bool(outcome.payouts)
            seen["failed moves"] += outcome.refusal is not None and outcome.refusal.cause.value == "cannot-move"
            seen["failed timers"] += any(isinstance(entry, TimerFailed) for entry in outcome.log)
            performed = {entry.clause for entry in outcome.log if isinstance(entry, Performed)}
            seen["fired timers"] += bool(performed & contract.timers_by_number.keys())
    assert min(seen.values()) >= 10, seen
