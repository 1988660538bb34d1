import pytest

from indenture import api
from indenture.api.compilation import Compilation

EXAMPLES = api.examples()
RUNS = [pytest.param(each.file, scenario, id=scenario.stem) for each in EXAMPLES for scenario in each.scenarios]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_an_example_draws_no_warning_from_indenture_or_solc(example):
    assert api.check(example.file).diagnostics == ()
    assert Compilation(example.file, None, None).artifact.warnings == ()
    assert example.summary
    assert len(example.scenarios) >= 2


@pytest.mark.parametrize(("file", "scenario"), RUNS)
def test_a_scenario_passes_and_both_engines_tell_the_same_story(file, scenario):
    assert "\nexpect " in scenario.read_text()
    simulated, on_chain = (api.run(file, scenario, on=on).to_json() for on in ("sim", "eth-tester"))
    assert simulated["passed"]
    assert on_chain["deploy_gas"] > 100_000
    assert all(step["gas"] > 21_000 for step in on_chain["steps"] if not step["text"].startswith("idle"))
    for step in on_chain["steps"] + on_chain["settles"]:
        step["gas"] = None
    assert on_chain | {"engine": "sim", "deploy_gas": None} == simulated
