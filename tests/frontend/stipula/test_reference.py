"""Stipula's source semantics. Each case states what the text means, and the simulator must say the same."""

from importlib import import_module
from inspect import isfunction
from random import Random

import pytest

from indenture.driver.compilation import compile_source
from indenture.driver.settings import Settings
from indenture.frontend.interface.semantics import Accepted, DealFacts
from indenture.frontend.stipula import LANGUAGE
from indenture.ir.nodes import Token
from indenture.simulator import Simulator
from indenture.simulator.machine import Configuration
from indenture.support.source import Source
from indenture.verify.comparison import Comparison
from indenture.verify.generation import generator_for
from indenture.verify.judging import SourceCounts
from indenture.verify.verification import subject_of
from support.drafts import stipula
from support.imports import imports_of, modules

LARGEST = "170141183460469231731.687303715884105727"
LONGEST = 2**63 - 1
START = 1_924_992_000  # 2031-01-01.
DAY = 86_400
COIN = '{ erc20 = "0x5FbDB2315678afecb367f032d93F642f64180aa3", decimals = 2 }'
ART = '{ erc721 = "0xe7f1725E7734CE288F8367e1Bb143E90bb3F0512", id = 7 }'


def compiled(text, **options):
    return compile_source(Source("draft.stipula", text), Settings("stipula", {"start": "2031-01-01", **options}))


class Run:
    """A scenario on the reference and the simulator, which must agree after every step."""

    def __init__(self, compilation, scenario, deal=None):
        semantics = compilation.module.semantics(deal or DealFacts())
        reference = semantics.start(START)
        simulator = Simulator(compilation.contract, START)
        self.rejected = []  # Steps count from 1.
        self.told = []
        lines = compilation.module.read_scenario(Source("draft.scenario", scenario.replace(" | ", "\n"))).lines
        for number, line in enumerate(lines, 1):
            is_accepted = reference.step(line.step) == Accepted()
            outcome = simulator.take(line.step)
            assert is_accepted == (outcome.refusal is None), f"step {number}"
            if is_accepted:
                self.last = reference.observe([])
                assert self.last == semantics.project(simulator.observe(), outcome), f"step {number}"
                self.told += [entry.replace(" is told:", "") for entry in self.last["log"] if " is told:" in entry]
            else:
                self.rejected.append(number)


def test_it_shares_only_the_tree_and_the_types_with_the_lowering():
    package = "indenture.frontend.stipula"
    own = {name for name in modules() if name.startswith(f"{package}.reference")}
    imported = {each.module for name in own for each in imports_of(name) if not each.is_for_types}
    assert imported - own == {
        f"{package}.syntax",
        "indenture.frontend.interface.semantics",
        "indenture.ir.observations",
        "indenture.ir.steps",
        "indenture.ir.values",
    }


def test_it_takes_only_classes_from_the_ir():
    """A function there, such as the one that fits arguments or prints a number, is the simulator's too."""
    own = [import_module(name) for name in modules() if name.startswith("indenture.frontend.stipula.reference")]
    functions = [value for module in own for value in vars(module).values() if isfunction(value)]
    assert functions
    assert [each for each in functions if each.__module__.startswith("indenture.ir")] == []


def test_it_excuses_no_refusal():
    assert compiled(stipula("@S A : f { } => @S")).module.semantics(DealFacts()).chain_limits == frozenset()


def test_agreement():
    fields = 'k = -2.5, b = true, s = "hi", z, d = 1.5, due = "2031/1/3:12:30"T'
    text = stipula("@S A : f { z + n -> A  now + d -> A } => @S", terms="n", fields=fields)
    scenario = 'A: f | wait 1 | agree | agree n = "x" | agree n = 1, q = 2 | agree n = 3 | agree n = 4'
    run = Run(compiled(text), scenario)
    assert run.rejected == [1, 2, 3, 4, 5, 7]
    assert run.last["fields"] == {
        "n": "3",
        "k": "-2.5",
        "b": True,
        "s": "hi",
        "z": "0",
        "d": "129600s",
        "due": "217800s",
    }


def test_the_first_function_that_applies_is_chosen():
    text = stipula(
        """@T A : f(x) (x > 0) { "state" -> A } => @S
           @S B : f(x) (x > 0) { "caller" -> A } => @S
           @S A : f(x) (1 / (x - 3) < 0) { "small" -> A } => @S
           @S A : f(x) (x < 9) { "medium" -> A } => @S
           @S A : f(x) { x -> A } => @S
           ~@End _ : f(x)[h] { h -o A  "paid" -> _ } => @End
           @End C : g { } => @End"""
    )
    calls = "A: f(1) | A: f(4) | A: f(3) | A: f(9.50) | Outsider: f(1)[1] | A: f(1)[-1] | C: f(1)[1] | A: f(1)[1]"
    run = Run(compiled(text), f"agree | {calls}")
    assert run.rejected == [4, 6, 7, 9]
    assert run.told == ["A small", "A medium", "A 9.5", "A paid", "B paid", "C paid"]


def test_moves_and_remainders():
    clause = "@S A : f[h, k] { 0.25 -o h, B  0.25 * h -o h, box  h / 3 -o pot  h -o A  pot -o pot  k - 1 -o B } => @S"
    scenario = "agree | A: f[1.583333333333333333, 5] | A: f[0.2, 5] | A: f[1, 0.5]"
    run = Run(compiled(stipula(clause, assets="pot, box")), scenario)
    assert run.rejected == [3, 4]
    assert run.last["assets"] == {"pot": "0.333333333333333333", "box": "0.333333333333333333"}
    assert run.last["received"] == {"A": "0.666666666666666667", "B": "4.25"}
    assert run.last["stranded"] == "1"


@pytest.mark.parametrize("block", ["h -o pot", ""], ids=["holding", "stranded"])
def test_what_is_held_cannot_overflow(block):
    run = Run(compiled(stipula(f"@S A : f[h] {{ {block} }} => @S")), f"agree | A: f[{LARGEST}] | A: f[0.1]")
    assert run.rejected == [3]


@pytest.mark.parametrize(
    ("expression", "x", "told"),
    [
        ("x / 3", "-2", "-0.666666666666666666"),
        ("x * 0.9", "-0.000000000000000001", "0"),
        ("1 / x", "0", None),
        ("x * 1.1", LARGEST, None),
        ("-x", f"-{LARGEST[:-1]}8", None),
        ("10 - 4 - 3 * -x / 2", "2", "9"),
        ("x == 0 || 1 / x > 0", "0", "true"),
        ("x != 0 && 1 / x > 0", "0", "false"),
        ("now + x * 1", "0.5", "1"),
        ("now + x * 1", "-0.5", "-1"),
        ("now + x * 1", "1.499", "1"),
        ("now + x * 1", "10000000000000000000", None),
        ("1M + 1Y - 1h - 1.5m - x", "1", "34124309"),
        ("x", f'"{"é" * 2048}!"', None),
    ],
    ids=lambda value: str(value)[:20],
)
def test_expressions(expression, x, told):
    text = stipula(f"@S A : f(x) {{ {expression} -> B }} => @S")
    run = Run(compiled(text, unit="second"), f"agree | A: f({x})")
    assert run.told == ([] if told is None else [f"B {told}"])


def test_a_value_is_evaluated_once_for_all_targets():
    run = Run(compiled(stipula("@S A : f { n + 1 -> n, B, m } => @S", terms="n", fields="m")), "agree n = 1 | A: f")
    assert run.told == ["B 2"]
    assert run.last["fields"] == {"n": "2", "m": "2"}


def test_events_fire_by_deadline_and_look_again_from_the_start():
    text = stipula(
        """@S A : f { now + 2 >> @V { "last" -> B } => @End
                      now + 2 >> @U { now -> B } => @V
                      now + 1 >> @V { "lapsed" -> B } => @End
                      now + 1 >> @T { "lost" -> B  1 -o pot, A } => @Never
                      now + 1 >> @T { "first" -> B } => @U
                      now - 1 >> @T { "past" -> B } => @T } => @T"""
    )
    run = Run(compiled(text), "agree | A: f | idle 9 | A: f | settle")
    assert run.rejected == [4]
    assert run.told == ["B first", "B 2", "B last"]
    assert run.last["log"][0] == "the event at 5:23 fails"
    assert run.last["pending"] == []


@pytest.mark.parametrize(("delay", "state"), [("wait 1", "End"), ("idle 1", "End"), ("idle 86401s", "U")])
def test_an_event_in_another_state_waits_for_its_second_only(delay, state):
    text = stipula("@S A : f { now + 1 >> @U { } => @End } => @T  @T A : g { } => @U")
    assert Run(compiled(text), f"agree | A: f | {delay} | A: g | wait 3").last["state"] == state


@pytest.mark.parametrize(
    ("deadline", "x", "pending"),
    [
        ("now + x", LONGEST - START, [LONGEST]),
        ("now + x", LONGEST - START + 1, None),
        ("x", LONGEST, None),
        ("x + now - x", LONGEST, None),
        ("now - x - 2", LONGEST, []),
        ('"2031-01-02" + x', 5, [START + DAY + 5]),
    ],
)
def test_the_range_of_a_deadline_is_measured_from_1970(deadline, x, pending):
    text = stipula(f"@S A : f(x) {{ {deadline} >> @S {{ }} => @S }} => @S")
    run = Run(compiled(text, unit="second"), f"agree | A: f({x})")
    if pending is None:
        assert run.rejected == [2]
    else:
        assert run.rejected == []
        assert [time for _, time in run.last["pending"]] == pending


def test_a_deal_binds_tokens_and_dates(drafts):
    text = stipula(
        """@S A : pay[h] { h / 3 -o B  h -o pot  due >> @S { pot -o A } => @S } => @S
           @S A : list[k] { k -o art } => @S
           @S A : tip[e] { e -o B } => @S""",
        assets="pot, art",
        terms="due",
    )
    toml = f'[terms]\ndue = "2031-01-03"\n[assets]\npot = {COIN}\nart = {ART}\n"tip.e" = "ether"\n'
    compilation = compiled(text).with_deal_file(drafts.write(toml, "deal.toml"))
    assets = {"pot": Token("pot", 2), "art": Token("art", 0, is_unique=True), "tip.e": None}
    calls = "A: pay[1.005] | A: pay[1] | A: list[0.5] | A: list[1] | A: list[1] | A: list[0] | A: tip[0.001] | wait 2"
    run = Run(compilation, f"agree due = 1 | agree | {calls}", DealFacts(assets, {"due": START + 2 * DAY}))
    assert run.rejected == [1, 3, 5, 7]
    assert run.last["received"] == {"B, in pot": "0.33", "A, in pot": "0.67", "B": "0.001"}
    assert run.last["assets"] == {"pot": "0", "art": "1"}


@pytest.mark.parametrize("seed", range(20))
def test_it_agrees_with_the_simulator_on_generated_programs(seed):
    program = LANGUAGE.random_program(Random(seed))
    subject = subject_of(compiled(program.text, **program.options), artifact=None)
    counts = SourceCounts()
    for batch in range(6):
        generator = generator_for(subject.generator_context, Random(batch))
        agreement = generator.agreement(Configuration(clock=START), batch)
        comparison = Comparison(subject, None, counts)
        for taken in (agreement, *generator.run(agreement.after)):
            assert comparison.follow(taken) is None
    assert counts.judged > 6
    assert not counts.unjudged
