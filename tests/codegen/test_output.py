"""What an auditor is promised about the Solidity."""

import os
import subprocess
import sys

import pytest

from indenture import api
from support.drafts import stipula


@pytest.mark.toolchain
def test_each_clause_is_quoted_above_its_function(drafts):
    solidity = drafts.build(stipula("  @S A : give[h] (h > 1) {\n    h -o B\n  } => @End")).solidity
    assert (
        "    // | @S A : give[h] (h > 1) {\n"
        "    // |   h -o B\n"
        "    // | } => @End\n"
        "    /// @notice Clause 1, on lines 2-4 of the text.\n"
        "    function give() external payable {\n"
    ) in solidity


@pytest.mark.toolchain
def test_only_the_helpers_that_are_needed_are_there(drafts):
    solidity = drafts.build(stipula("@S A : f { } => @End")).solidity
    assert not [word for word in ("settle", "withdraw", "_locked", "_add(", "agreedAt", "Overflow") if word in solidity]


@pytest.mark.toolchain
@pytest.mark.parametrize(
    ("deadline", "stored"), [("now + 3", False), ("2 + now - 1", False), ('"2040-01-01" + 1', False), ("3", True)]
)
def test_the_time_of_agreement_is_stored_only_when_needed(drafts, deadline, stored):
    solidity = drafts.build(stipula(f"@S A : f {{ {deadline} >> @T {{ }} => @End }} => @T")).solidity
    assert ("agreedAt" in solidity) == stored


@pytest.mark.toolchain
@pytest.mark.parametrize(("target", "queued"), [("End", False), ("S", True)])
def test_timers_get_a_queue_only_if_they_can_pile_up(drafts, target, queued):
    clauses = f"@S A : f {{ now + 1 >> @T {{ }} => @End }} => @T  @T A : g {{ }} => @{target}"
    assert ("_queues" in drafts.build(stipula(clauses)).solidity) == queued


@pytest.mark.toolchain
def test_the_same_input_gives_the_same_bytes_in_any_process_and_folder(tmp_path):
    [example] = [each for each in api.examples() if each.name == "auction"]
    outputs = []
    for seed in "12":
        folder = tmp_path / seed
        api.copy_example("auction", folder)
        command = [sys.executable, "-m", "indenture.cli", "build", example.file.name]
        subprocess.run(command, cwd=folder, env={**os.environ, "PYTHONHASHSEED": seed}, check=True)
        outputs.append({path.name: path.read_bytes() for path in (folder / "build").iterdir()})
    assert outputs[0] == outputs[1]
    assert set(outputs[0]) == {"DealersAuction.sol", "DealersAuction.json", "DealersAuction.input.json"}


def test_overloads_that_no_order_of_functions_can_express_are_refused_by_name(drafts):
    text = stipula(
        """@S A : f(x) (x > 5) { } => @S
           @S A : f(x) (x == "1") { } => @S
           @S A : f(x) (x > 0) { } => @S"""
    )
    with pytest.raises(api.SourceError) as failure:
        drafts.build(text)
    assert [(each.code, each.line) for each in failure.value.diagnostics] == [("unsupported-overload", 4)]
