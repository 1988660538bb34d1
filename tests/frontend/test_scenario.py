import pytest
from hypothesis import given
from hypothesis import strategies as st

from indenture import api
from indenture.frontend.decoding import decode
from support.drafts import causes, stipula, told
from support.generated import compiled

CONTRACT = stipula("@S A : f(x)[h] { x -> B  h -o pot  now + gap >> @T { pot -o B } => @End } => @T", terms="gap")


def test_comments_and_blank_lines_are_no_steps(drafts):
    run = drafts.run(CONTRACT, '# first\n\nagree gap = 36h  # inline\n  A : f("a # b")[1] // also\nwait 1.5')
    assert [(step.line, step.text) for step in run.steps] == [
        (3, "agree gap = 36h"),
        (4, 'A : f("a # b")[1]'),
        (5, "wait 1.5"),
    ]
    assert (told(run), run.result["state"]) == (["a # b"], "End")


def test_a_party_may_be_named_like_a_step(drafts):
    run = drafts.run(stipula("@S wait, expect : f { } => @S", parties="wait, expect"), "agree | wait: f | expect: f")
    assert causes(run) == [None, None]


def test_expectations_that_hold_pass(drafts, engine):
    scenario = "agree gap = 1 | A: f(1)[2] | expect asset pot 2.0 | A: f(1)[2] | expect rejected | idle 1"
    run = drafts.run(CONTRACT, f"{scenario} | expect state @End | expect received B 2", engine)
    assert run.passed
    assert len(run.steps) == 4


def test_every_expectation_that_fails_is_reported(drafts):
    expectations = "expect rejected | expect state S | expect asset pot 1 | expect received B 2 | expect asset pott 2"
    run = drafts.run(CONTRACT, f"expect state S | agree gap = 1 | A: f(1)[2] | {expectations}")
    assert not run.passed
    assert [(each.line, each.message.partition(" does not hold: ")[2]) for each in run.diagnostics] == [
        (1, "the parties have not agreed"),
        (4, "the step on line 3 was accepted"),
        (5, "the state is T"),
        (6, "pot holds 2"),
        (7, "B has received 0"),
        (8, "`pott` is not an asset"),
    ]


def test_a_misspelt_caller_and_a_negative_term_are_warned_of(drafts):
    run = drafts.run(CONTRACT, "agree gap = -1 | a: f(1)[1]")
    assert [(each.code, each.help) for each in run.diagnostics] == [
        ("negative-term", None),
        ("unknown-caller", "did you mean `A`?"),
    ]
    assert causes(run) == ["wrong-party"]


@pytest.mark.parametrize(
    ("line", "column", "words"),
    [
        ("wiat 3", 1, "did you mean `wait`?"),
        ("wait -1", 6, "cannot go back"),
        ("wait 9999999999", 6, "four million years"),
        ("wait 3 days", 8, "expected the end of the line"),
        ("agree gap = 1,5", 15, "without commas"),
        ("agree gap = 1, gap = 2", 16, "given twice"),
        ("A: f(hello)[1]", 6, "needs quotation marks"),
        ('A: f("hello)[1]', 6, "never closed"),
        ("A: f(1)[1", 10, "expected `,` or `]`"),
        ("A: f(1)[1e3]", 10, "expected `,` or `]`"),
        ("A: f(1)[0.0000000000000000001]", 9, "more than 18 decimal places"),
        ("expect rejected", 1, "needs a step before it"),
        ("expect nothing", 8, "`rejected`, `state`"),
    ],
)
def test_a_bad_line_is_located_and_hides_no_other(drafts, line, column, words):
    with pytest.raises(api.SourceError) as failure:
        drafts.run(CONTRACT, f"{line} | ?")
    first, second = failure.value.diagnostics
    assert (first.file, first.line, first.column, second.line) == (str(drafts.folder / "draft.scenario"), 1, column, 2)
    assert words in f"{first.message} {first.help}"


def test_an_empty_scenario_does_not_pass(drafts):
    with pytest.raises(api.SourceError, match="has no steps"):
        drafts.run(CONTRACT, "# to do")


PROGRAM = compiled(CONTRACT)
PIECES = [
    *"agree wait idle settle expect state asset A : f ( ) [ ] , = gap 1 -2.5 3h true # @ T".split(),
    '"2030-02-30"',
    '"',
    "\n",
]


@given(st.binary() | st.lists(st.sampled_from(PIECES)).map(lambda pieces: " ".join(pieces).encode()))
def test_any_bytes_give_a_scenario_or_a_diagnostic(data):
    try:
        lines = PROGRAM.read_scenario(decode("any.scenario", data)).lines
        assert [line.span.line for line in lines] == sorted({line.span.line for line in lines})
    except api.SourceError as failure:
        assert any(diagnostic.severity == "error" for diagnostic in failure.diagnostics)


def test_a_negative_term_is_warned_of_when_it_is_left_to_its_initial_value(drafts):
    run = drafts.run(CONTRACT.replace("fields gap", "fields gap = -5"), "agree")
    assert [each.code for each in run.diagnostics] == ["negative-term"]
