"""An audit claims only what its tests did."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from indenture import api, codegen
from indenture.audit import writing
from indenture.audit.tested import claims_of_tests, trust_in_the_reading
from indenture.cli import main
from indenture.cli.verification import show_verification
from indenture.frontend.stipula import module as stipula_module
from indenture.ir.engine import NEEDS_MORE_GAS
from indenture.verify.verification import Counterexample, VerifyResult
from support.drafts import stipula

NEVER_STARTS = """DECLARE Role IS ONE OF Ann, Ben
DECLARE Act IS ONE OF ping
@export
GIVEN n IS A NUMBER
GIVETH A DEONTIC Role Act
c n MEANS PARTY Ann MUST ping WITHIN (1 / (n - n))
"""
SMALL = stipula("@S A : f { } => @T")
ALL_JUDGED = VerifyResult(
    engine="revm",
    runs=10,
    steps=100,
    accepted_steps=60,
    seconds=0,
    seed=0,
    coverage={"clauses": {"covered": 2, "total": 2}},
    counterexample=None,
    judged_steps=100,
)


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def audit(name, text, capsys, flags=("--runs", "8")):
    """Give the exit status, the output, `audit.json` and the report."""
    Path(name).write_text(text)
    status = main(["audit", name, *flags])
    facts = json.loads(Path("audit/audit.json").read_text())
    return status, capsys.readouterr().out, facts, Path("audit/report.html").read_text("utf-8")


def reading_in(facts):
    return next(each["statement"] for each in facts["trust"] if each["subject"] == "The reading of the text")


def test_the_text_is_vouched_for_only_as_far_as_it_judged():
    assert claims_of_tests(ALL_JUDGED)[0].text == "The bytecode did what the text says in 10 runs, of 100 steps in all."

    none_judged = replace(ALL_JUDGED, judged_steps=0)
    claims = claims_of_tests(none_judged)
    assert claims[0].tone == "caution"
    assert not any("what the text says" in claim.text for claim in claims)
    assert trust_in_the_reading(none_judged).startswith("Nothing checked")


def test_runs_in_which_no_clause_ran_are_not_called_good():
    refusals = replace(ALL_JUDGED, coverage={"clauses": {"covered": 0, "total": 1}})
    claims = claims_of_tests(refusals)
    assert [claim.tone for claim in claims] == ["caution", "caution"]
    assert "only refusals were tested" in claims[0].text
    assert "what the text says" not in claims[0].text

    without_clauses = replace(ALL_JUDGED, coverage={"clauses": {"covered": 0, "total": 0}})
    assert claims_of_tests(without_clauses)[0].tone == "good"


@pytest.mark.parametrize("covered", [0, 1])
def test_the_report_of_verify_starts_by_saying_that_no_clause_ran(covered):
    coverage = {"covered": covered, "total": 1, "missed": [], "clauses": {"covered": covered, "total": 1}}
    lines = show_verification(replace(ALL_JUDGED, coverage=coverage), "t.stipula", {}).splitlines()
    assert ("only refusals were tested" in lines[1]) == (covered == 0)


def test_a_step_over_the_gas_cap_is_named():
    step = Counterexample(scenario="agree", step=1, differs=["fault"], simulator={}, evm={"fault": NEEDS_MORE_GAS})
    [claim] = claims_of_tests(replace(ALL_JUDGED, counterexample=step))
    assert claim.tone == "bad"
    assert NEEDS_MORE_GAS in claim.text


@pytest.mark.toolchain
def test_what_was_left_out_is_shown_everywhere(monkeypatch, capsys):
    verification = writing.verification

    def with_gaps(*arguments):
        return replace(
            verification(*arguments),
            runs=5,
            runs_not_started=3,
            steps=100,
            judged_steps=90,
            unjudged_steps={"too <b>deep</b>": 7},
            excused_refusals={"overflow": 3},
        )

    monkeypatch.setattr(writing, "verification", with_gaps)
    status, output, facts, report = audit("t.stipula", SMALL, capsys)
    assert status == 0
    for words in (
        "did what the text says in 90 of the 100 steps of 5 runs",
        "could not judge 7 steps (too ",
        "refused 3 steps that the text allows, for a limit of the chain (overflow: 3)",
        "refused in 3 other runs",
    ):
        assert words in output
        assert words in report
    assert [claim["tone"] for claim in facts["summary"]["tested"]] == ["good", "caution", "caution", "caution", "good"]
    assert "in 90 of 100 steps" in reading_in(facts)
    assert "<li>too &lt;b&gt;deep&lt;/b&gt;: 7</li>" in report


@pytest.mark.toolchain
def test_a_contract_that_never_starts_fails(capsys):
    status, output, facts, report = audit("never.l4", NEVER_STARTS, capsys)
    assert status == 1
    assert "never started" in output
    assert (facts["verify"]["runs"], facts["verify"]["equivalent"], facts["options"]) == (0, False, {})
    assert [claim["tone"] for claim in facts["summary"]["tested"]] == ["bad"]
    assert reading_in(facts).startswith("Nothing checked")
    assert "Never started" in report
    for words in ("did what the text says", "No difference", "They differ"):
        assert words not in report

    checked = api.check_audit("audit")
    assert checked.passed
    assert "its own tests failed" in checked.limits[-1]


@pytest.mark.toolchain
def test_a_deal_that_cannot_start_fails_though_other_terms_can(capsys):
    Path("d.toml").write_text('[terms]\nn = "0"\n')
    text = NEVER_STARTS.replace("(n - n)", "n")
    status, output, facts, report = audit("some.l4", text, capsys, ["--deal", "d.toml", "--runs", "24"])
    assert facts["verify"]["runs"] > 0
    assert status == 1
    assert "cannot start on this deal's terms: a number is divided by zero" in output
    assert "Cannot start" in report


@pytest.mark.toolchain
def test_a_fault_in_a_lowering_is_not_blamed_on_the_evm(monkeypatch, capsys):
    lower = stipula_module.lower

    def letting_anyone_call(*arguments):
        contract = lower(*arguments)
        return replace(contract, transitions=(replace(contract.transitions[0], callers=("A", "B")),))

    monkeypatch.setattr(stipula_module, "lower", letting_anyone_call)
    status, output, facts, report = audit("t.stipula", SMALL, capsys)
    assert status == 1
    assert "the source semantics and the simulator differ" in output
    assert "in doubt" in reading_in(facts)
    assert "<th>By the source semantics</th><th>By the simulator</th>" in report
    assert "B: f" in Path("audit/witnesses/difference.scenario").read_text()


@pytest.mark.toolchain
def test_a_fault_in_the_bytecode_is_not_blamed_on_the_text(monkeypatch, capsys):
    generate = codegen.generate

    def with_another_target(contract, *arguments):
        wrong = replace(contract, transitions=(replace(contract.transitions[0], target="S"),))
        return replace(generate(wrong, *arguments), contract=contract)

    monkeypatch.setattr(codegen, "generate", with_another_target)
    status, output, _, report = audit("t.stipula", SMALL, capsys)
    assert status == 1
    assert "the simulator and the EVM differ" in output
    assert "<th>By the simulator</th><th>By the EVM</th>" in report
    assert "<td>state</td><td><code>&#34;T&#34;</code></td><td><code>&#34;S&#34;</code></td>" in report
