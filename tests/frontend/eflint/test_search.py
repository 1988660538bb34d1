"""`search`, against known answers and against trying every scenario on the interpreter."""

import json
from itertools import product
from random import Random

import pytest

from indenture import api
from indenture.cli import main
from indenture.driver.compilation import compile_file
from indenture.frontend.eflint import terms
from indenture.frontend.eflint.logic.steps import NextState
from indenture.frontend.eflint.meaning.interpreter import answer
from indenture.frontend.eflint.mistakes import NOWHERE
from indenture.frontend.eflint.random_programs import EflintGenerator
from indenture.frontend.eflint.text.parser import parse_query
from indenture.frontend.eflint.types import TRIGGERED, Step
from indenture.support.diagnostics import InternalError
from indenture.support.source import START, Source

LIBRARY = """Fact reader Fact member Identified by reader Bool term-over
Duty bring-back Holder reader Claimant actor Violated when term-over
Act join Actor reader Holds when Not(member()) Creates member()
Act borrow Actor reader Holds when member() Creates bring-back(actor = Library)
Event close Creates term-over().
+reader("Mina K").
"""
COUNTER = "Var n Identified by Int Event up Creates n(n + 3) Event down Creates n(n - 5). +n(0).\n"


@pytest.fixture
def write(tmp_path):
    def write(text):
        (path := tmp_path / "norms.eflint").write_text(text, "utf-8")
        return path

    return write


def test_what_is_printed_can_be_appended_to_the_file(write, capsys):
    assert main(["search", str(write(LIBRARY)), "--violation"]) == 0
    printed = capsys.readouterr().out
    assert "in 3 steps.\n" in printed
    assert '// Violation: bring-back("Mina K", Library) is violated' in printed
    assert api.run(write(LIBRARY + printed)).result["violations"] == 1


def test_json(write, capsys):
    assert main(["search", str(write(LIBRARY)), "--goal", "bring-back", "--json"]) == 0
    scenario = ['join("Mina K").', 'borrow("Mina K").']
    expected = {"found": True, "depth": 8, "scenario": scenario, "violations": [], "diagnostics": []}
    assert json.loads(capsys.readouterr().out) == expected


def test_finding_none_says_within_what(write, capsys):
    assert main(["search", str(write(LIBRARY)), "--violation", "--depth", "2"]) == 0
    assert "No scenario of up to 2 steps reaches a violation" in capsys.readouterr().out


def test_a_goal_that_is_met_needs_no_step(write):
    result = api.search(write(LIBRARY), goal="!member")
    assert (result.found, result.scenario) == (True, ())


def test_disabled_acts_are_tried_only_on_request_and_do_nothing_if_enforced(write):
    path = write(LIBRARY)
    assert api.search(path, violation=True, any_act=True).scenario == ('borrow("Mina K").',)
    assert len(api.search(path, violation=True, any_act=True, options={"enforce": True}).scenario) == 3


def test_a_violation_that_lasts_is_not_found_again(write):
    assert not api.search(write(f'{LIBRARY}borrow("Mina K"). close().'), violation=True).found


def test_it_starts_after_late_declarations(write):
    path = write(f"{COUNTER}up(). Event up Creates n(n * 2).")
    assert api.search(path, goal="n(7)").scenario == ("up().", "up().", "down().")


def test_unstratified_rules_are_searched_too(write):
    text = "Fact n Identified by 1..3 Holds when on && Not(n(n + 1)) Bool on Event start Creates on()."
    assert api.search(write(text), goal="n(1) && Not(n(2))").scenario == ("start().",)


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("Var n Identified by Int Event e Creates n(n * n). +n(2).", "unsupported-large-integer", "fewer than 5 steps"),
        ("Open Fact n Identified by Int.", "unsupported-open-type", "`n`"),
        ("Fact n Identified by 1..2000000 Event e Related to n.", "limit-exceeded", "ranges over `n`"),
        (
            "Bool on Fact n Identified by 0, 1 Holds when on && Not(n(1 - n)) Event e Creates on().",
            "several-stable-models",
            "by `e().`",
        ),
        ("Fact m.", "unknown-type", "`n`"),
    ],
)
def test_refusals(text, code, words, write):
    with pytest.raises(api.SourceError) as raised:
        api.search(write(text), goal="Holds(n(0))")
    assert raised.value.diagnostics[0].code == code
    assert words in raised.value.diagnostics[0].message


@pytest.mark.parametrize("flags", [[], ["--violation", "--goal", "True"], ["--violation", "--depth", "-1"]])
def test_wrong_usage(flags, write):
    assert main(["search", str(write(LIBRARY)), *flags]) == 2


def test_a_scenario_that_does_not_replay_is_never_shown(write, monkeypatch):
    monkeypatch.setattr(NextState, "_define_end", lambda *_: None)
    with pytest.raises(InternalError, match="does not reach its goal"):
        api.search(write(COUNTER), goal="n(0) && n(3)")


def expression_for(types, name, value):
    if not isinstance(value, tuple):
        return terms.Literal(value, START)
    parts = (expression_for(types, field.type, each) for field, each in zip(types[name].fields, value, strict=True))
    return terms.Construct(name, tuple(parts), START)


def next_states(interpreter, any_act):
    extents, types = interpreter.knowledge.extents, interpreter.knowledge.specification.types
    for name in (name for name in types if types[name].kind in TRIGGERED):
        for value in product(*(extents[field.type].range(NOWHERE) for field in types[name].fields)):
            if any_act or types[name].kind == "Event" or extents[name].is_enabled(value):
                trigger, after = (
                    terms.Clause("!", NOWHERE, expression_for(types, name, value), (), name),
                    interpreter.copy(),
                )
                yield after, after.take(Step(NOWHERE, [trigger]))


def fewest_steps(path, goal, depth, any_act):
    file = compile_file(path).module.file
    query, states = goal and file.checker.statement(parse_query(Source("goal", goal))), [file.interpreter()]
    for step in file.steps:
        states[0].take(step)
    for length in range(depth + 1):
        if length:
            steps = [each for state in states for each in next_states(state, any_act)]
            if not goal and any(report.violations for _, report in steps):
                return length
            states = list({postulations(state): state for state, _ in steps}.values())
        if goal and any(answer(state.knowledge, query) for state in states):
            return length
    return None


def postulations(state):
    return tuple((frozenset(each.plus.items), frozenset(each.minus.items)) for each in state.knowledge.extents.values())


def goals_for(path, random):
    """That several instances of a type that some effect reaches come to hold, or cease to."""
    types = compile_file(path).module.file.checker.specification.types
    name = random.choice([effect.type for each in types.values() for effect in each.effects])
    count = f"Count(Foreach {name}: {name} When Holds({name}))"
    asked = path.with_suffix(".count.eflint")
    asked.write_text(f"{path.read_text()}?--{name}.")
    now = len(api.run(asked).result["answers"][-1]["instances"])
    return [None, f"{count} != {now}", f"{count} > {now + 1} || {count} < {now - 1}"]


@pytest.mark.sweep(sample=3)
@pytest.mark.parametrize("seed", range(10))
def test_no_scenario_is_shorter(seed, write):
    legislator, any_act = EflintGenerator(random := Random(seed)), seed % 3 == 0
    path = write(legislator.declarations() + legislator.scenario(4))
    for goal in goals_for(path, random):
        result = api.search(path, goal=goal, violation=not goal, depth=2, any_act=any_act)
        assert (len(result.scenario) if result.found else None) == fewest_steps(path, goal, 2, any_act)
