import pytest

from indenture import api
from indenture.driver.compilation import compile_file

pytestmark = pytest.mark.toolchain

EXAMPLES = api.examples()


def runs(language):
    chosen = (each for each in EXAMPLES if each.language == language)
    return [pytest.param(each.file, scenario, id=scenario.stem) for each in chosen for scenario in each.scenarios]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_an_example_is_liquid_and_draws_no_warning_but_of_a_secret(example):
    checked = api.check(example.file)
    assert [each.code for each in checked.diagnostics] == ["public-secret"] * (example.name == "rental")
    assert checked.liquid is (True if example.language == "stipula" else None)
    assert compile_file(example.file).artifact.warnings == ()
    assert example.summary
    assert example.scenarios
    assert all("\nexpect " in scenario.read_text() for scenario in example.scenarios)


@pytest.mark.parametrize(("file", "scenario"), runs("stipula"))
def test_a_scenario_passes_and_both_engines_tell_the_same_story(file, scenario):
    simulated, on_chain = (api.run(file, scenario, on=on).to_json() for on in ("sim", "eth-tester"))
    assert simulated["passed"]
    assert on_chain["deploy_gas"] > 100_000
    assert all(step["gas"] > 21_000 for step in on_chain["steps"] if not step["text"].startswith("idle"))
    for step in on_chain["steps"] + on_chain["settles"]:
        step["gas"] = None
    assert on_chain | {"engine": "sim", "deploy_gas": None} == simulated


@pytest.mark.parametrize(("file", "scenario"), runs("conveyance"))
def test_a_deed_has_the_same_possessors_on_both_engines_after_every_step(file, scenario):
    for events in (None, scenario):
        simulated, on_chain = (api.run(file, events, on=on) for on in ("sim", "eth-tester"))
        assert simulated.passed
        assert on_chain.passed
        stories = [[(step.line, step.cause, step.possessors) for step in run.steps] for run in (simulated, on_chain)]
        assert stories[0] == stories[1]


@pytest.mark.parametrize(("file", "scenario"), runs("l4"))
def test_rules_stand_the_same_on_both_engines(file, scenario):
    simulated, on_chain = (api.run(file, scenario, on=on) for on in ("sim", "eth-tester"))
    assert api.run(file).passed and simulated.passed and on_chain.passed
    assert simulated.result == on_chain.result


@pytest.mark.parametrize(("file", "scenario"), runs("eflint"))
def test_norms_give_the_same_answers_and_violations_on_both_engines(file, scenario):
    for steps in (None, scenario):
        simulated, on_chain = (api.run(file, steps, on=on) for on in ("sim", "eth-tester"))
        assert simulated.passed and on_chain.passed
        assert simulated.result == on_chain.result and all(on_chain.result["queries"])
        assert [step.cause for step in simulated.steps] == [step.cause for step in on_chain.steps]
