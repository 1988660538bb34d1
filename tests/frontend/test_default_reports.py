"""What is said of a title, relations and gas where a language gives no words of its own."""

from dataclasses import replace

from indenture.codegen import generate
from indenture.frontend.interface.module import Module
from indenture.frontend.interface.results import RunResult, step_result
from indenture.frontend.stipula.module import StipulaModule
from indenture.frontend.wording.runs import describe_run, gas_summary, steps_table
from indenture.ir import nodes as ir
from indenture.ir.values import ONE, EnumType, Type
from indenture.studio.backend.draft import Draft
from indenture.studio.backend.playing import play
from support.by_hand import AT, ESCROW, clause
from support.drafts import stipula


def run_of(*steps, engine="sim", deploy_gas=None):
    results = tuple(replace(step_result(line, "a step"), state="S", **step) for line, step in enumerate(steps, 1))
    return RunResult(
        language="any",
        engine=engine,
        deploy_gas=deploy_gas,
        steps=results,
        settles=(),
        paid={},
        result={},
        diagnostics=(),
    )


def test_a_run_says_when_the_title_changes_hands():
    run = run_of({"possessors": {"A": "1"}}, {"possessors": {"A": "1"}}, {"possessors": {"A": "1/2", "B": "1/2"}})
    assert describe_run(run)[-1].lines[1:] == [
        "At first, the title is held by A.",
        "After line 3, the title is held by A (1/2) and B (1/2).",
    ]


def test_gas_that_was_not_measured_is_not_reported_as_zero():
    unmeasured = run_of({}, engine="revm", deploy_gas=1_000)
    assert gas_summary(unmeasured) == ["Gas on revm: 1,000 to deploy."]
    measured = run_of({"gas": 5}, engine="py-evm", deploy_gas=1_000)
    assert gas_summary(measured) == ["Gas on py-evm: 1,000 to deploy, and 5 for the steps."]
    assert len(steps_table(measured).columns) == len(steps_table(unmeasured).columns) + 1


def test_the_solidity_explains_amounts_beside_relations():
    relation = ir.Relation("seen", (ir.Parameter("n", Type.INTEGER, AT),), AT, "")
    text = generate(replace(ESCROW, relations=(relation,))).text
    assert "18 decimals" in text
    assert "An integer is a plain int128" in text
    assert "_symbol" not in text


def test_the_default_playground_shows_the_title_and_the_relations(monkeypatch):
    seen = ir.Relation("seen", (ir.Parameter("n", Type.INTEGER, AT),), AT, "")
    badge = ir.Title("badge", EnumType("Holder", ("Ann", "Bo")), ONE, AT)
    mark = clause(1, "mark", "Draft", [ir.Put("seen", (ir.Constant(7, Type.INTEGER, AT),), True, AT)])
    contract = replace(ESCROW, holdings=(), transitions=(mark,), relations=(seen,), title=badge, enums=(badge.holders,))
    monkeypatch.setattr(StipulaModule, "contract", contract)
    monkeypatch.setattr(StipulaModule, "playground", Module.playground)

    draft = Draft("a.stipula", "stipula", stipula("@Draft A : mark { } => @Draft"))
    sections = play(draft, ["agree", "A: mark()[]"])["sections"]
    assert ["Title", ["Ann: 1"]] in sections
    assert ["Relations", ["seen(7)"]] in sections
