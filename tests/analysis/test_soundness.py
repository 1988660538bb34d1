"""No generated run reaches a clause that was called unreachable, or freezes a contract that was called liquid."""

from dataclasses import replace

import pytest

from indenture.analysis.liquidity import Verdict
from support.bargains import Trial

GROUPS = [range(start, start + 10) for start in (0, 10, 20, 30)]


@pytest.mark.long
@pytest.mark.parametrize("seeds", GROUPS, ids=str)
def test_the_simulator_contradicts_no_proof(seeds):
    trials = [Trial(seed) for seed in seeds]
    assert {each.text: faults for each in trials if (faults := list(each.faults()))} == {}
    assert any(each.analysis.unreachable for each in trials) and any(each.analysis.liquid for each in trials)


@pytest.mark.long
def test_the_judge_would_notice_a_false_proof():
    trial = next(each for each in map(Trial, range(1, 40)) if each.analysis.drains.holds is False)
    frozen, runs = trial.analysis.drains, trial.analysis.runs
    trial.analysis = replace(trial.analysis, drains=Verdict(True), unreachable=dict.fromkeys(runs, ""))
    faults = " ".join(trial.faults())
    assert " ran" in faults and "no way was found" in faults

    empty = replace(frozen.witness, configurations=frozen.witness.configurations[:1])
    trial.analysis = replace(trial.analysis, drains=Verdict(False, empty), unreachable={})
    assert "was emptied" in " ".join(trial.faults())
