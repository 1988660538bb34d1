"""What a specification means. The answers are worked out from the language's rules, not from any engine."""

import pytest

N = "Fact n Identified by Int"
DIGIT = "Fact digit Identified by 1..3"
LINKS = "Fact p Fact link Identified by p * p'"
REACH = f"{LINKS} Fact reach Identified by p * p' Holds when link(), link(p, p1) && reach(p1, p')"
LAMP = "Bool lit Act light Holds when Not(lit) Creates lit()"
OWING = "Fact who Bool late Duty pay Holder who Claimant actor Violated when late"

# Declarations, steps, the answers to the queries, and the number of violations. All have a form on chain.
BOUNDED = {
    "division rounds down": ("Bool b", "?-1 + 0. | ?(-7 / 2 == -4 && -7 % 2 == 1 && 7 % -2 == -1).", "T", 0),
    "no value is not met": (N, "+n(0). | ?1 / n == 0. | ?Not(1 / n == 0). | ?Count(Foreach n: 1 / n) == 0.", "FTT", 0),
    "a finite type ranges over all": (DIGIT, "?Count(Foreach digit: digit) == 3. | +digit. | ?digit(2).", "TT", 0),
    "an infinite one over the true": (N, "+n. | ?n. | +n(4). | ?Sum(Foreach n, n1: n + n1) == 8.", "FT", 0),
    "a value outside its domain": (DIGIT, "+digit(7). | ?digit(7).", "F", 0),
    "a tuple does not create its fields": (LINKS, "+link(A, B). | ?link(A, B). | ?p(A).", "TF", 0),
    "aggregates of nothing": (N, "?Max(Foreach n: n) == 0 && Min(Foreach n: n) == 0.", "T", 0),
    "equal values are not merged": (DIGIT, "?Sum(Foreach digit: 2) == 6.", "T", 0),
    "When restricts Forall": (
        DIGIT,
        "?(Forall digit: digit > 1 When digit != 1). | ?(Forall digit: digit > 1).",
        "TF",
        0,
    ),
    "an outer negation hides its variables": (DIGIT, "+digit(1). | ?Not(digit). | ?True && Not(digit).", "FT", 0),
    "termination overrides a rule": (
        "Bool b Holds when True",
        "?b. | -b(). | ?b. | ~b(). | ?b. | { -b(). ~b() } | ?b.",
        "TFTF",
        0,
    ),
    "creation beats termination": ("Bool b", "{ +b(). -b(). ?b } | ?b.", "FT", 0),
    "a ring has no memory": (
        REACH,
        "{ +p(A). +p(B). +link(A, B). +link(B, A) } | ?reach(A, A). | -link(B, A). | ?reach(A, A).",
        "TF",
        0,
    ),
    "each field runs through its range": (
        "Fact p Act wave Actor p Holds when True",
        "wave(A). | +p(A). | wave(A).",
        "",
        1,
    ),
    "negation sees the finished stratum": (
        f"{REACH} Fact cut-off Identified by p Holds when Not(reach(A, p))",
        "{ +p(A). +p(B). +p(C). +link(A, B). +link(B, C) } | ?cut-off(C). | ?cut-off(A).",
        "FT",
        0,
    ),
    "conditions do not bind postulation": (
        "Bool b Holds when True Conditioned by False",
        "?b. | +b(). | ?b. | ?Enabled(b()).",
        "FTF",
        0,
    ),
    "a Var displaces": (
        "Var v Identified by Int",
        "+v(1). | +v(2). | ?v(1). | { +v(9). +v(3) } | ?v(3) && Not(v(9)).",
        "FT",
        0,
    ),
    "a Function displaces by key": (
        f"{N} Fact p Function age Identified by p * n",
        "{ +age(A, 1). +age(B, 1) } | +age(A, 2). | ?age(A, 1). | ?age(B, 1).",
        "FT",
        0,
    ),
    "a disabled act has its effects": (
        f"{LAMP} Event dim Terminates lit()",
        "light(A). | ?lit. | dim(). | ?lit.",
        "TF",
        1,
    ),
    "effects read the state before": (
        "Var v Identified by Int Event up Creates v(v + 1) Event twice Creates v(v + 1) Syncs with up()",
        "+v(0). | twice(). | ?v(1).",
        "T",
        0,
    ),
    "a fault passes up a group once": (
        "Act a Act b Act c Holds when True Syncs with a(), b() Event e Syncs with a(A), b(A)",
        "+actor(A). | ?Enabled(c(A)). | c(A). | e().",
        "F",
        3,
    ),
    "a ring of events ends": ("Bool b Event x Syncs with y() Event y Syncs with x() Creates b()", "x(). | ?b.", "T", 0),
    "a physical act is never at fault": ("Physical run Conditioned by False", "run(A).", "", 0),
    "a violation counts when it begins": (
        OWING,
        "+pay(A, B). | +late(). | +who(C). | -late(). | ?Violated(pay(A, B)). | +late().",
        "F",
        2,
    ),
    "an invariant counts at once": ("Bool b Invariant i When b", "+b(). | -b().", "", 2),
    "the shorthands of a duty": (
        "Fact who Act order Actor who Recipient actor Holds when True Act settle-up Actor who Recipient actor "
        "Duty owe Holder who Claimant actor Created by order Terminated by settle-up",
        "{ +who(A). +actor(B) } | order(A, B). | ?owe(A, B). | settle-up(A, B). | ?owe(A, B). | settle-up(A, B).",
        "TF",
        1,
    ),
    "a placeholder is the same type": (
        "Fact p Placeholder q For p Fact pair Identified by p * q",
        "+q(A). | ?p(A). | +pair(q = B). | ?pair(A, B).",
        "TT",
        0,
    ),
    "extensions add up": (
        "Bool a Bool b Bool c Holds when a Extend Bool c Holds when b",
        "+b(). | ?c.",
        "T",
        0,
    ),
    "names with blanks and brackets": (
        "Fact late fee Identified by Int Bool [art. 7] Holds when late fee > 5 Fact s",
        '+late fee(6). | ?[art. 7]. | +s("Ann"). | ?s(Ann).',
        "TT",
        0,
    ),
    "long strings stay apart": ("Fact s", f'+s("{"x" * 40}a"). | ?s("{"x" * 40}b"). | ?s("{"x" * 40}a").', "FT", 0),
}


def outcome(run):
    return "".join("FT"[each] for each in run.result["queries"]), run.result["violations"]


@pytest.mark.parametrize("name", BOUNDED)
def test_the_interpreter_and_the_simulator(name, drafts):
    declarations, steps, *expected = BOUNDED[name]
    assert outcome(drafts.eflint(f"{declarations}.\n{steps.replace(' | ', chr(10))}")) == tuple(expected)
    # A batch is a matter for the contract, so this scenario is run on the IR.
    assert outcome(drafts.eflint(f"{declarations}.", f"batch | abandon | {steps}")) == tuple(expected)


@pytest.mark.parametrize(
    ("text", "answers", "violations"),
    [
        (f"{N}. +n(2). ?n * 100000000000000000000000000000000000000000 > 0.", "T", 0),
        (f"{N} Derived from n - 1 When n > 0. +n(300). ?n(0). ?n(-1).", "TF", 0),
        (f"{N}. +n(1). Extend Fact n Derived from 2. ?n(2). Fact n Identified by Int. ?n(2). ?n(1).", "TFT", 0),
        (f"{N}. +n(1). Fact n. Fact n Identified by Int. ?n(1).", "F", 0),
        (f"{DIGIT}. ?digit == 4. Extend Fact digit Identified by 4. ?digit == 4.", "FT", 0),
        (f"{N} Where n > 0. +n(0). +n(1). ?n(0). ?n(1).", "FT", 0),
        ("Bool b. { Bool c Holds when True. +b() When c } ?b.", "T", 0),
        (f"{OWING}. +pay(A, B). Extend Duty pay Violated when True.", "", 1),
        ("Bool due Bool paid. ?paid() When due(). ?0 When False. +due(). ?paid() When due().", "TTF", 0),
        ("?False When False. !?False. ?!True.", "TTF", 0),
    ],
)
def test_what_only_the_source_can_say(text, answers, violations, drafts):
    assert outcome(drafts.eflint(text)) == (answers, violations)


def test_a_step_that_lacks_input_changes_nothing(drafts):
    run = drafts.eflint(
        "Open Bool wet Bool cover Event claim Creates cover() When wet.\nclaim().\n?cover.\n+wet().\nclaim().\n?cover."
    )
    assert [(step.line, step.cause) for step in run.steps] == [(2, "missing-input"), (4, None), (5, None)]
    assert "wet()" in run.steps[0].reason
    assert outcome(run) == ("FT", 0)


def test_a_step_tells_its_changes_and_violations(drafts):
    run = drafts.eflint(f"{LAMP} Bool dark Holds when Not(lit) {OWING}.\nlight(A).\n+pay(A, B).\n+late().\n?-pay.")
    assert run.steps[0].changes == ["+lit()", "-dark()"]
    assert [[each["text"] for each in step.violations] for step in run.steps] == [
        ["light(A) is not enabled"],
        [],
        ["pay(A, B) is violated"],
    ]
    assert run.result["answers"][0]["instances"] == ["pay(A, B)"] and run.result["queries"] == []


def test_enforcing_refuses_the_whole_step(drafts):
    text, steps = f"{LAMP} Bool seen.", "+actor(A). | light(A). | { light(A). +seen() } | expect rejected | ?seen."
    for scenario in (steps, f"batch | abandon | {steps}"):
        run = drafts.eflint(text, scenario, enforce=True)
        assert run.passed and outcome(run) == ("F", 0)
        assert "light" in run.steps[-1].reason


def test_a_file_is_required_once_and_found_beside_its_includer(drafts):
    (drafts.folder / "law").mkdir()
    drafts.write("Var v Identified by Int Event up Creates v(v + 1). +v(0).", "law/base.eflint")
    drafts.write('#require "base". up().', "law/more.eflint")
    assert outcome(drafts.eflint('#require "law/base". #include "law/more". #include "law/more.eflint". ?v(2).')) == (
        "T",
        0,
    )


def test_a_step_that_gives_a_derived_type_another_shape_tells_both(drafts):
    text = (
        "Fact p Fact d Identified by p Holds when True.\n+p(A).\n{ Fact d Identified by p * p' Holds when True. +p(A) }"
    )
    assert drafts.eflint(text).steps[1].changes == ["-d(A)", "+d(A, A)"]


def test_a_step_is_quoted_with_the_blanks_in_its_strings_and_no_comment(drafts):
    run = drafts.eflint('Fact p.\n+p( // why\n  "a  b").\n?p("a  b").')
    assert (run.steps[0].text, run.result["answers"][0]["text"]) == ('+p( "a  b")', '?p("a  b")')


def test_a_scenario_can_trigger_an_event_named_settle(drafts):
    assert outcome(drafts.eflint("Bool done Event settle Creates done().", "agree | settle | ?done")) == ("T", 0)
