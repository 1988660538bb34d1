"""What a Stipula contract means. Every case runs on the simulator and on the EVM."""

import pytest

from support.drafts import causes, stipula, told

# Each case on an EVM compiles a contract of its own.
pytestmark = pytest.mark.sweep(sample=12)

LARGEST = "170141183460469231731.687303715884105727"


def test_agreement(drafts, engine):
    text = """stipula T {
        fields n, d = 7, k = -2.5, b = true, s = "hi", z, u, e
        agreement (A, B) { A : n  B : d } => @S
        @S A : f { n + 0 -> A  d -> A  k -> A  b -> A  s -> A  z + 0 -> A  !u -> A  e -> A } => @S
    }"""
    scenario = 'A: f | wait 1 | agree | agree n = "x" | agree n = 1, q = 2 | agree n = 3 | agree n = 4 | A: f'
    run = drafts.run(text, scenario, engine)
    expected = ["not-agreed"] * 2 + ["bad-terms"] * 3 + [None, "already-agreed", None]
    assert [step.cause for step in run.steps] == expected
    assert told(run) == ["3", "7", "-2.5", "true", "hi", "0", "true", ""]


def test_a_scenario_that_never_agrees(drafts, engine):
    run = drafts.run(stipula("@S A : f { } => @S"), "A: f", engine)
    assert run.deploy_gas is None
    assert (run.result["state"], run.result["assets"]) == (None, {"pot": "0"})


def test_values_fit_their_parameters(drafts, engine):
    text = stipula("@S A : f(s, n, b)[h] (b && n > 0) { s -> B  h -o B } => @S")
    calls = [
        "f(7.50, 1, true)[0]",
        "f(false, 1, true)[1]",
        'f("a", "1", true)[1]',
        'f("a", 1, 1)[1]',
        'f("a", 1, true)[-1]',
    ]
    run = drafts.run(text, " | A: ".join(["agree", *calls, 'f("a", 1, true)', "g"]), engine)
    assert causes(run) == [None, None] + ["no-such-function"] * 5
    assert told(run) == ["7.5", "false"]


def test_the_first_function_that_applies_is_chosen(drafts, engine):
    text = stipula(
        """@T A : f(x) (x > 0) { "wrong state" -> A } => @S
           @S B : f(x) (x > 0) { "wrong caller" -> A } => @S
           @S A : f(x) (1 / (x - 3) < 0) { "small" -> A } => @S
           @S A : f(x) (x < 9) { "medium" -> A } => @S
           @S A : f(x) (x < 9) { "never" -> A } => @S
           @S A : f(x)[h] { h -o A  "paid" -> A } => @End"""
    )
    run = drafts.run(
        text, "agree | A: f(1) | A: f(4) | A: f(3) | A: f(9) | Outsider: f(1) | A: f(1)[1] | A: f(1)", engine
    )
    assert causes(run) == [None, None, "division-by-zero", "guard-failed", "wrong-party", None, "wrong-state"]
    assert told(run) == ["small", "medium", "paid"]
    assert run.steps[4].reason == "`1 / (x - 3) < 0` on line 4 does not hold"


def test_functions_of_one_name_and_different_types(drafts, engine):
    text = stipula(
        """@T A : f(x) { x -> B } => @T
           @S A : f(x) (x > 0) { x * 2 -> B } => @S
           @S A : f(x) (x != "-2") { x -> B } => @S
           @S B : f(x) (x) { } => @T"""
    )
    calls = 'A: f(4) | A: f("four") | A: f(-1) | A: f(-2) | B: f(1) | B: f(false) | B: f(true) | A: f(4)'
    run = drafts.run(text, f"agree | {calls}", engine)
    assert causes(run) == [None, None, None, "guard-failed", "wrong-party", "guard-failed", None, None]
    assert told(run) == ["8", "four", "-1", "4"]


def test_callers_and_negated_states(drafts, engine):
    text = stipula("~@End, @T _ : f { 1 -> _ } => @S  @S C : g { } => @T  @T ~ : h { } => @U")
    run = drafts.run(text, "agree | C: f | Outsider: f | C: g | A: f | B: h | B: f", engine)
    assert causes(run) == [None, "wrong-party", None, "wrong-state", None, None]
    assert [party for party, _ in run.result["notices"]] == ["A", "B", "C"] * 2


def test_a_failing_block_is_refused_whole(drafts, engine):
    text = stipula('@S A : f(x)[h] { "hi" -> B  1 -o h, B  x -o h, pot  h -o A  now + 1 >> @S { } => @End } => @S')
    run = drafts.run(text, "agree | A: f(2)[2] | A: f(-1)[2] | wait 2", engine)
    assert [step.reason for step in run.steps[1:3]] == [
        "2 cannot be moved from an asset that has 1",
        "-1 cannot be moved from an asset that has 1",
    ]
    assert run.result == {
        "state": "S",
        "assets": {"pot": "0"},
        "received": {"A": "0", "B": "0"},
        "notices": [],
        "stranded": "0",
    }


def test_moves(drafts, engine):
    text = stipula(
        """@S A : f[h, k] { 0.25 -o h, B  0.25 * h -o h, box  h / 3 -o pot  h -o h, A  h -o B
                           pot -o pot  0.1 -o pot, pot  pot -> B  k - 1 -o B } => @S""",
        assets="pot, box",
    )
    result = drafts.run(text, "agree | A: f[1.583333333333333333, 5]", engine).result
    assert result["assets"] == {"pot": "0.333333333333333333", "box": "0.333333333333333333"}
    assert result["received"] == {"A": "0.666666666666666667", "B": "4.25"}
    assert (result["stranded"], result["notices"]) == ("1", [["B", "0.333333333333333333"]])


def test_a_holding_cannot_overflow(drafts, engine):
    run = drafts.run(stipula("@S A : f[h] { h -o pot } => @S"), f"agree | A: f[{LARGEST}] | A: f[0.1]", engine)
    assert (causes(run), run.result["assets"]["pot"]) == ([None, "overflow"], LARGEST)


def test_arithmetic(drafts, engine):
    text = stipula(
        """@S A : div(x, y) { x / y -> B } => @S
           @S A : mul(x, y) { x * y -> B } => @S
           @S A : sub(x, y) { x - y -> B  -x -> B } => @S
           @S A : mix(x) { 10 - 4 - 3 * -x / 2 -> B  -1 < 2 -> B  x == 0 || 1 / x > 0 -> B
                           !x > 0 && true -> B } => @S"""
    )
    calls = ["div(-2, 3)", "div(2, -3)", "mul(-0.000000000000000001, 0.9)", "div(1, 0)", f"mul({LARGEST}, 1.1)"]
    calls += [f"sub(-{LARGEST}, 1)", f"sub(-{LARGEST[:-1]}8, 0)", "mix(0)", "mix(2)"]
    run = drafts.run(text, " | A: ".join(["agree", *calls]), engine)
    assert causes(run) == [None] * 3 + ["division-by-zero"] + ["overflow"] * 3 + [None] * 2
    third = "-0.666666666666666666"
    assert told(run) == [third, third, "0", "6", "true", "true", "true", "9", "true", "true", "false"]


def test_a_value_is_sent_once_to_every_target(drafts, engine):
    text = stipula("@S A : f { n + 1 -> n, B, m, A  m -> B } => @S", terms="n", fields="m")
    assert told(drafts.run(text, "agree n = 1 | A: f | A: f", engine)) == ["2"] * 3 + ["3"] * 3


def test_a_text_has_a_limit(drafts, engine):
    text, longest = stipula("@S A : f(x) { x -> t } => @S", terms="t"), "é" * 2048
    run = drafts.run(text, f'agree t = "{longest}!" | agree t = "" | A: f("{longest}") | A: f("{longest}!")', engine)
    assert [step.cause for step in run.steps] == ["text-too-long", None, None, "text-too-long"]


def test_times_and_numbers_stand_for_each_other(drafts, engine):
    text = stipula(
        "@S A : f(x) { now -> B  now + x -> B  gap * 2 -> B  now + gap -> seen  90m -> B } => @S",
        terms="gap",
        fields="seen",
    )
    run = drafts.run(text, "agree gap = 1.00001 | wait 4 | A: f(-0.5)", engine)
    assert told(run) == ["4", "3.5", "2.000023148148148148", "0.0625"]


def test_half_a_second_rounds_away_from_zero(drafts, engine):
    text = stipula("@S A : f(x) { now + x * 1 -> B } => @S")
    run = drafts.run(
        text, "agree | A: f(0.5) | A: f(-0.5) | A: f(1.499) | A: f(10000000000000000000)", engine, unit="second"
    )
    assert (told(run), causes(run)[-1]) == (["1", "-1", "1"], "overflow")


def test_dates_count_from_the_agreement(drafts, engine):
    text = stipula(
        """@S A : f(d) (d > now) {
               d -> B  "2030/1/1:12:00"T -> B  "2030-01-01" -> B  due -> B  start - now -> B
               "2030-01-12" >> @T { now -> B } => @U
               "2030-01-09" >> @T { "past" -> B } => @U
           } => @T""",
        terms="due",
        fields='start = "2030-01-05"',
    ).replace("fields due", 'fields due = "2030-01-20"T')
    run = drafts.run(text, 'agree | A: f("2030-01-10") | A: f("2030-01-11") | wait 5', engine, start="2030-01-10")
    assert causes(run) == ["guard-failed", None, None]
    assert told(run) == ["1", "-8.5", "2030-01-01", "10", "-5", "2"]


# Timers are stored in slots unless a function is on a cycle, so each case runs in both forms.
@pytest.fixture(params=["", "@Z A : again { now >> @Z { } => @Z } => @Z"], ids=["slots", "queues"])
def timed(request, drafts, engine):
    return lambda clauses, scenario: drafts.run(stipula(f"{clauses}\n{request.param}", fields="n"), scenario, engine)


@pytest.mark.parametrize(("delay", "cause"), [("86399s", None), ("86400s", "wrong-state"), ("86401s", "wrong-state")])
def test_a_deadline_beats_a_call_in_the_same_second(timed, delay, cause):
    run = timed(
        "@S A : f { now + 1 >> @T { } => @Late } => @T  @T A : g { } => @Done", f"agree | A: f | idle {delay} | A: g"
    )
    assert (causes(run)[-1], run.result["state"]) == (cause, "Late" if cause else "Done")


def test_ties_go_to_the_event_scheduled_first(timed):
    clauses = """@T A : g { 2 >> @U { "second" -> B } => @U } => @U
                 @S A : f { 2 >> @U { "first a" -> B } => @U  2 >> @U { "first b" -> B } => @U
                            1 >> @U { "earlier" -> B } => @U } => @T"""
    assert told(timed(clauses, "agree | A: f | A: g | wait 9")) == ["earlier", "first a", "first b", "second"]


def test_an_event_can_enable_one_written_above_it(timed):
    clauses = """@S A : f { now + 1 >> @V { 3 -> B } => @End  now + 1 >> @U { 2 -> B } => @V
                            now + 1 >> @T { 1 -> B } => @U } => @T"""
    assert told(timed(clauses, "agree | A: f | wait 1")) == ["1", "2", "3"]


@pytest.mark.parametrize(
    ("delay", "state"), [("wait 1", "End"), ("idle 1", "End"), ("idle 86401s", "U"), ("wait 2", "U")]
)
def test_an_event_in_the_wrong_state_waits_for_its_second_only(timed, delay, state):
    run = timed(
        "@S A : f { now + 1 >> @U { } => @End } => @T  @T A : g { } => @U", f"agree | A: f | {delay} | A: g | wait 3"
    )
    assert run.result["state"] == state


def test_a_lapsed_event_stays_lapsed_when_a_later_one_brings_its_state(timed):
    clauses = '@S A : f { now + 1 >> @U { "lapsed" -> B } => @End  now + 2 >> @T { now -> B } => @U } => @T'
    run = timed(clauses, "agree | A: f | idle 30")
    assert (told(run), run.result["state"]) == (["2"], "U")
    assert [settle.deadlines for settle in run.settles] == [[{"line": 2, "failure": None}]]


def test_a_past_deadline_is_dropped(timed):
    clauses = """@S A : f { 1 >> @T { "past" -> B } => @T  now - 9999999 >> @T { } => @End
                            2 >> @T { "now" -> B } => @T } => @T"""
    assert told(timed(clauses, "agree | wait 2 | A: f")) == ["now"]


def test_a_failed_event_is_undone_and_the_next_one_fires(timed):
    clauses = """@S A : f[h] { h -o pot
                     now + 1 >> @T { 1 -> n  "lost" -> B  1 -o pot, A  5 -o pot, B } => @Never
                     now + 1 >> @T { n -> B  pot -o B } => @End } => @T"""
    run = timed(clauses, "agree | A: f[3] | wait 1")
    assert run.steps[-1].deadlines == [
        {"line": 3, "failure": "5 cannot be moved from an asset that has 2"},
        {"line": 4, "failure": None},
    ]
    assert (told(run), run.result["received"]) == (["0"], {"A": "0", "B": "3"})


def test_a_refused_call_undoes_its_own_settling(timed):
    run = timed(
        "@S A : f[h] { h -o pot  now + 1 >> @T { pot -o B } => @End } => @T",
        "agree | A: f[1] | idle 2 | A: f[1] | settle",
    )
    assert [(step.state, step.received) for step in run.steps[3:]] == [("T", {}), ("End", {"B": "1"})]


def test_an_event_in_a_branch_is_scheduled_only_there(timed):
    clauses = "@S A : f(x) { if x { now + 1 >> @T { 1 -> B } => @T } else { now + 1 >> @T { 2 -> B } => @T } } => @T"
    assert told(timed(clauses, "agree | A: f(false) | wait 1")) == ["2"]


def test_each_call_schedules_an_event_of_its_own(drafts, engine):
    text = stipula("@S A : f(d) { now + d >> @S { now -> B } => @S } => @S")
    calls = " | ".join(f"A: f({delay})" for delay in (5, 3, 9, 3, 1, 7, 8, 2))
    assert told(drafts.run(text, f"agree | {calls} | wait 8", engine)) == ["1", "2", "3", "3", "5", "7", "8"]
