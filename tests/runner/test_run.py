"""A scenario means the same on every engine, however it is spaced."""

from pathlib import Path

import pytest

from indenture import api

ENGINES = ["sim", pytest.param("revm", marks=pytest.mark.toolchain)]


@pytest.fixture
def run_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(example, scenario, on="sim"):
        if not Path(example).exists():
            api.copy_example(Path(example).stem)
        Path("own.scenario").write_text(scenario, "utf-8")
        return api.run(example, "own.scenario", on=on)

    return run


def failures(run):
    return [each.message.partition(" does not hold: ")[2] for each in run.diagnostics if each.code == "expect-failed"]


@pytest.mark.parametrize("gap", [" ", "\t", "  \t ", "\N{NO-BREAK SPACE}"])
def test_any_space_after_agree_chooses_the_contract_that_has_terms(run_example, gap):
    run = run_example("loan.l4", f"agree{gap}principal = 1000, instalment = 600\nPARTY Lender DOES advance 1000\n")
    [duty] = run.result["traces"][0]["duties"]
    assert (duty["party"], "600" in duty["sentence"]) == ("Borrower", True)


@pytest.mark.parametrize("rest", ["", " -- on no terms", "\t# on no terms", " // on no terms"])
def test_an_agree_with_no_terms_chooses_the_first_trace(run_example, rest):
    run = run_example("loan.l4", f"agree{rest}\nexpect pending\n")
    assert run.passed
    assert run.result["traces"][0]["text"].startswith("#TRACE")


@pytest.mark.parametrize("on", ENGINES)
def test_a_deed_judges_its_expectations_alike_on_every_engine(run_example, on):
    lines = [
        "Ruth dies.",
        "expect rejected",
        "expect possessors Ruth",
        "agree",
        "expect possessors Ruth",
        "expect state Deed1Made",
        "expect received Ruth 0",
        "expect asset land 0",
    ]
    run = run_example("farmhouse.deed", "\n".join(lines), on)
    assert failures(run) == ["nobody is in possession", *["a title has no such thing"] * 3]


def test_an_expectation_of_another_language_is_a_syntax_error(run_example):
    with pytest.raises(api.SourceError, match="expected `rejected`, `state`, `received` or `asset`"):
        run_example("rental.stipula", "expect possessors Owner")


@pytest.mark.parametrize(
    ("guard", "value", "is_negative"),
    [
        ('ref == "x"', '"2020-01-01"', False),
        ('ref == "x"', "-5", False),
        ("ref == 1", "-5", True),
        ("ref < now", '"2020-01-01"', True),
    ],
)
def test_only_a_number_or_a_time_can_be_a_negative_term(drafts, guard, value, is_negative):
    text = f"stipula T {{ fields ref agreement (A, B) {{ A, B : ref }} => @S @S A : f() ({guard}) {{ }} => @T }}"
    run = drafts.run(text, f"agree ref = {value}")
    assert run.steps[0].status == "ok"
    assert ("negative-term" in [each.code for each in run.diagnostics]) == is_negative
