"""Verifying contracts that are right, and what is reported of it."""

import json
import os
import pty
import subprocess
import sys

import pytest

from indenture import api
from indenture.cli import main
from support.drafts import stipula

EXAMPLES = {example.name: example.file for example in api.examples()}
RENTAL = EXAMPLES["rental"]


def counts(result):
    return result.runs, result.steps, result.accepted_steps, result.coverage


@pytest.mark.sweep(sample=2)
@pytest.mark.toolchain
@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_verifies_with_all_its_clauses_covered(name):
    result = api.verify(EXAMPLES[name], seed=1, runs=64)
    assert result.equivalent, result.counterexample
    assert result.coverage["clauses"]["covered"] == result.coverage["clauses"]["total"]
    assert result.steps / 2 < result.accepted_steps < result.steps


@pytest.mark.sweep(sample=2)
@pytest.mark.parametrize("name", ["escrow", "orchard"])
@pytest.mark.parametrize("on", ["py-evm", "eth-tester"])
def test_a_seed_gives_the_same_runs_on_every_evm(name, on):
    result = api.verify(EXAMPLES[name], seed=2, runs=2, on=on)
    assert result.equivalent and result.engine == on
    assert counts(result) == counts(api.verify(EXAMPLES[name], seed=2, runs=2))


@pytest.mark.toolchain
def test_a_seed_gives_the_same_runs_however_they_are_divided():
    whole = api.verify(RENTAL, seed=5, runs=43)
    assert counts(api.verify(RENTAL, seed=5, runs=43, jobs=2)) == counts(whole)
    shards = [counts(api.verify(RENTAL, seed=5, runs=43, shard=(k, 3))) for k in (1, 2, 3)]
    assert [sum(shard[n] for shard in shards) for n in range(3)] == list(counts(whole)[:3])
    assert counts(api.verify(RENTAL, seed=6, runs=43)) != counts(whole)


@pytest.mark.toolchain
def test_a_seed_gives_the_same_runs_in_another_process():
    command = [sys.executable, "-c", "import sys, indenture.cli as c; sys.exit(c.main())", "verify", "--json"]
    for name in ("auction", "mill"):
        arguments = [str(EXAMPLES[name]), "--seed", "4", "--runs", "8"]
        printed = subprocess.check_output([*command, *arguments], env={**os.environ, "PYTHONHASHSEED": "7"})
        assert json.loads(printed)["steps"] == api.verify(EXAMPLES[name], seed=4, runs=8).steps


@pytest.mark.toolchain
def test_guards_are_solved_and_what_cannot_run_is_named(drafts, capsys):
    clauses = """@S A : f(x)[p] (x * 3 + 17 == 9001 + rate && p == x + 0.125) { p -o B } => @T
        @T B : g(x) { if (x == 77123) { 1 -> A } else { 2 -> A } } => @S
        @T B : h(x) (x != x) { } => @S"""
    file = drafts.write(stipula(clauses, terms="rate"))
    assert main(["verify", str(file), "--seed", "1"]) == 0
    printed = capsys.readouterr().out
    assert "Covered 2 of 3 clauses and 2 of 2 branches" in printed
    assert "line 4 never ran" in printed and "testing, not proof" in printed


@pytest.mark.parametrize(
    "arguments",
    [
        ["--runs", "0"],
        ["--jobs", "0"],
        ["--on", "sim"],
        ["--shard", "1/2"],
        ["--shard", "3/2", "--seed", "1"],
        ["--shard", "half", "--seed", "1"],
        ["--shard", "9/9", "--seed", "1", "--runs", "10"],
        ["--solidity", "absent.sol"],
    ],
)
def test_wrong_usage_is_never_a_pass(arguments, capsys):
    assert main(["verify", str(RENTAL), "--json", *arguments]) == 2
    assert "equivalent" not in json.loads(capsys.readouterr().out)


@pytest.mark.toolchain
def test_progress_shows_on_a_terminal_and_nowhere_else(monkeypatch, capsys):
    arguments = ["verify", str(RENTAL), "--runs", "16"]
    assert main(arguments) == 0 and capsys.readouterr().err == ""
    screen, terminal = pty.openpty()
    monkeypatch.setenv("TERM", "xterm")
    with os.fdopen(screen, "rb", buffering=0) as shown, os.fdopen(terminal, "w") as stream:
        monkeypatch.setattr(sys, "stderr", stream)
        assert main(arguments) == 0
        assert b"Comparing" in shown.read(4096)
