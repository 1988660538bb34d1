"""`explain`: the reasons for each kind of answer, and that every claim in a tree is one that a run agrees with."""

import json
import re
from random import Random
from textwrap import dedent

import pytest

from indenture import api
from indenture.cli import main
from indenture.frontend.eflint.random_programs import EflintGenerator

LIBRARY = """Fact reader
Fact book Identified by Atlas, Herbal
Fact loan Identified by reader * book
Bool term-over
Duty bring-back Holder reader Claimant actor Related to book
  Violated when term-over
Act borrow Actor reader Related to book
  Holds when Not(Exists reader': loan(reader', book))
  Conditioned by Not(term-over)
  Creates loan(), bring-back(actor = Library)
Act order Actor reader Holds when True Syncs with borrow(reader, Atlas).
+reader(Mina). +reader(Otto).
borrow(Mina, Atlas).
+term-over.
"""


@pytest.fixture
def why(drafts, capsys):
    """What the command prints, without the margin."""

    def why(text, expression, *flags):
        assert main(["explain", str(drafts.write_eflint(text)), expression, *flags]) == 0
        heading, *lines = capsys.readouterr().out.splitlines()
        return [heading, *(line.partition("- ")[2] for line in lines)]

    return why


def within(reason):
    yield reason
    for each in reason.reasons:
        yield from within(each)


def test_a_disabled_act_as_a_tree_with_lines(drafts, capsys):
    assert main(["explain", str(drafts.write_eflint(LIBRARY)), "Enabled(borrow(Otto, Atlas))"]) == 0
    assert capsys.readouterr().out == dedent("""\
        `Enabled(borrow(Otto, Atlas))` is false.
           7  - borrow(Otto, Atlas) is not enabled
           7    - borrow(Otto, Atlas) does not hold, as no rule derives it
           9      - this condition is not met: Conditioned by Not(term-over)
          14        - term-over() holds, as it was created by: +term-over
           8      - this rule does not apply: Holds when Not(Exists reader': loan(reader', book))
           8        - `(Exists reader': loan(reader', book))` is true, for instance with reader' = Mina
          13          - loan(Mina, Atlas) holds, as it was created by: borrow(Mina, Atlas)
          10            - through its clause: Creates loan()
        """)


def test_a_violated_duty_holds_and_meets_a_condition(why):
    assert why(LIBRARY, "Violated(bring-back(Mina, Library, Atlas))")[1:] == [
        "bring-back(Mina, Library, Atlas) is violated",
        "bring-back(Mina, Library, Atlas) holds, as it was created by: borrow(Mina, Atlas)",
        "through its clause: Creates bring-back(actor = Library)",
        "this condition is met: Violated when term-over",
        "term-over() holds, as it was created by: +term-over",
    ]


def test_the_chain_to_an_act_at_fault(why):
    assert why(LIBRARY, "Enabled(order(Otto))")[1:4] == [
        "order(Otto) is not enabled",
        "it sets off borrow(Otto, Atlas), which is at fault",
        "order(Otto) sets off borrow(Otto, Atlas): Syncs with borrow(reader, Atlas)",
    ]


@pytest.mark.parametrize(
    ("text", "expression", "reason"),
    [
        ("Fact p.", "p(A)", "p(A) does not hold, as nothing has created it"),
        ("Fact p. +p(A). -p(A).", "p(A)", "p(A) does not hold, as it was terminated by: -p(A)"),
        ("Fact p. +p(A). ~p(A).", "p(A)", "p(A) does not hold, as it was obfuscated by: ~p(A)"),
        ("Fact p Derived from B. +p(A). ~p(A).", "p(A)", "it was obfuscated by: ~p(A)"),
        ("Fact p Derived from B.", "p(A)", "it gives p(B) instead"),
        (
            "Fact p Derived from A. -p(A).",
            "p(A)",
            "p(A) does not hold, whatever its rules say, as it was terminated by: -p(A)",
        ),
        ("Var p. +p(A). +p(B).", "p(A)", "p(A) does not hold, as it was displaced when p(B) was created by: +p(B)"),
        ("Fact n Identified by 1..3. +n(4).", "n(4)", "n(4) is not among the values listed for `n`"),
        (
            "Fact n Identified by Int When n > 5. +n(4).",
            "n(4)",
            "the constraint of `n` is not met, with n = 4: When n > 5",
        ),
        ("Bool b Bool c When b Holds when True.", "c", "the constraint of `c` is not met: When b"),
        (
            LIBRARY,
            "borrow(Zed, Herbal)",
            "Zed is outside the range of `reader`, which takes only the instances of `reader` that hold",
        ),
        ("Open Fact p.", "p(A)", "input is missing, as it is not known whether `p(A)` holds: `p` is open"),
        ("Var n Identified by Int. +n(2).", "n > 2", "`n > 2`, here `2 > 2`, is false"),
        ("Fact n Identified by 1..3.", "(Forall n: n < 3)", "`(Forall n: n < 3)` is false, for instance with n = 3"),
        ("Fact p.", "1 / 0 == 1", "`1 / 0` has no value, since it divides by zero"),
        (
            "Fact n Identified by 0..0.",
            "Sum(Foreach n: 6 / n) > 0",
            "with n = 0, it has no value and is skipped",
        ),
    ],
)
def test_why_not(why, text, expression, reason):
    heading, *reasons = why(text, expression)
    assert heading.endswith(" false.")
    assert reason in reasons


def test_a_bool_is_not_told_as_a_variable(why):
    assert why("Bool b Predicate c When b.", "c")[1:] == [
        "c() does not hold, as no rule derives it",
        "this rule does not apply: Holds when b",
        "b() does not hold, as nothing has created it",
    ]


def test_a_derivation_in_a_ring_is_traced_to_its_ground(why):
    text = """Fact town Identified by A, B, C Fact road Identified by town * town'
    Fact reached Identified by town Holds when reached(town') && road(town', town), town == A.
    +road(A, B). +road(B, C). +road(C, B). +road(B, A)."""
    assert [each for each in why(text, "reached(C)") if each.startswith("reached")] == [
        "reached(C) holds",
        "reached(B) holds",
        "reached(A) holds",
    ]


def test_facts_that_only_support_each_other_do_not_hold(why):
    reasons = why("Bool a Holds when b Bool b Holds when a.", "a")
    assert reasons[-1] == "a() does not hold, as no rule derives it (see above: this goes round in a ring)"


def test_a_stable_model(why):
    text = """Fact spot Identified by 1..3 Fact move Identified by spot * spot'
    Fact wins Identified by spot Holds when move(spot, spot') && Not(wins(spot')). +move(1, 2). +move(2, 3)."""
    reasons = why(text, "wins(2)")
    assert reasons[2].startswith("in the one stable model, by this rule, with spot = 2, spot' = 3")
    assert "wins(3) does not hold, as no rule derives it" in reasons


@pytest.mark.parametrize("later", ["Act sign Actor p Related to p'.", "Placeholder sign For p.", "Fact sign."])
def test_an_act_is_told_as_it_was_before_its_type_was_replaced(why, later):
    text = f"Fact p Fact signed Identified by p Act sign Actor p Creates signed(). +p(A). sign(p). {later}"
    assert why(text, "signed(A)")[2] == "through sign(A) and its clause: Creates signed()"


def test_quotations_keep_the_blanks_of_strings_and_lose_comments(why):
    text = 'Fact p Bool b Holds when p("a  b") // The first.\n  && /* And */ Not(p("a b")). +p("a  b").'
    reasons = why(text, 'b && p("a  b")')
    assert reasons[0] == '`b && p("a  b")` is true.'
    assert reasons[2] == 'by this rule: Holds when p("a  b") && Not(p("a b"))'
    assert reasons[3] == 'p("a  b") holds, as it was created by: +p("a  b")'


def test_control_characters_stay_text(why):
    printed = "".join(why('Fact [p\x1b[1m]. +[p\x1b[1m]("\x07\u202e").', "[p\x1b[1m]"))
    assert printed.isprintable()
    assert r'+[p\u{1b}[1m]("\u{7}\u{202e}")' in printed


@pytest.mark.parametrize(("line", "answer"), [(13, False), (14, True), (15, True), (None, True)])
def test_a_question_before_a_line(drafts, line, answer):
    assert api.explain(drafts.write_eflint(LIBRARY), "loan(Mina, Atlas)", line=line).answer is answer


def test_within_braces_the_declarations_count_and_the_statements_do_not(drafts):
    path = drafts.write_eflint("{ Fact p.\n+p(A).\n?p(A) }\n")
    assert [api.explain(path, "p(A)", line=3).answer] == api.run(path).result["queries"] == [False]


def test_included_files_of_one_name_are_told_apart(drafts, capsys):
    for folder, text in {"old": "Bool b. +b.", "new": "\nBool c Holds when b."}.items():
        (drafts.folder / folder).mkdir()
        drafts.write(text, f"{folder}/rules.eflint")
    assert main(["explain", str(drafts.write_eflint('#include "old/rules"\n#include "new/rules"')), "c"]) == 0
    places = [line.split()[0].replace("\\", "/") for line in capsys.readouterr().out.splitlines()[1:]]
    assert places == ["new/rules.eflint:2", "new/rules.eflint:2", "old/rules.eflint:1"]


def test_options_apply(drafts):
    path = drafts.write_eflint(LIBRARY + "borrow(Otto, Herbal).")
    assert api.explain(path, "loan(Otto, Herbal)").answer
    assert not api.explain(path, "loan(Otto, Herbal)", options={"enforce": "true"}).answer


def test_json(drafts, capsys):
    path = str(drafts.write_eflint("Fact p.\n  +p(A)."))
    assert main(["explain", path, "?p(A).", "--json"]) == 0
    leaf = {"clause": "+p(A)", "file": path, "line": 2, "column": 3, "left_out": False, "reasons": []}
    root = {"clause": None, "file": None, "line": None, "column": None, "left_out": False}
    reason = {"text": "`p(A)` is true", **root, "reasons": [{"text": "p(A) holds, as it was created by", **leaf}]}
    assert json.loads(capsys.readouterr().out) == {"answer": True, "reason": reason, "diagnostics": []}


@pytest.mark.parametrize(
    ("text", "expression", "left_out"),
    [
        ("Fact n Identified by Int Derived from 0, n + 1 When n < 300.", "n(300)", "the reasons deeper than 40 levels"),
        ("Fact n Identified by 1..1000.", "(Forall n: n > 0)", "the cases after these 5"),
        ("Fact p.", " || ".join(f"p(A{each})" for each in range(30)), "the reasons after these 20"),
        (
            "Fact n Identified by 1..5.",
            "(Forall n: (Forall n1: (Forall n2: (Forall n3: n + n1 + n2 + n3 > 0))))",
            "its reasons, as the tree has 500 already",
        ),
    ],
    ids=["depth", "cases", "width", "size"],
)
def test_a_large_tree_says_what_it_leaves_out(drafts, text, expression, left_out):
    reasons = list(within(api.explain(drafts.write_eflint(text), expression).reason))
    assert len(reasons) < 600
    assert any(each.left_out and each.text.startswith(f"left out: {left_out}") for each in reasons)


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["lone(Mina, Atlas)"], 1, "`lone` is not declared\n  the question:1:1"),
        (["term-over. term-over"], 1, "expected the end of the expression"),
        (["+term-over"], 1, "expected an expression, but found `+`"),
        (["term-over", "--line", "2"], 0, ""),
        (["term-over", "--line", "1"], 1, "`term-over` is not declared"),
        (["term-over", "--line", "16"], 2, "there is no line 16"),
        (["term-over", "--line", "0"], 2, "there is no line 0"),
        (["\udcff"], 2, "the question is not text in UTF-8"),
    ],
)
def test_what_may_be_asked(drafts, capsys, arguments, code, message):
    assert main(["explain", str(drafts.write_eflint(LIBRARY)), *arguments]) == code
    printed = capsys.readouterr()
    assert message in printed.err
    assert bool(printed.out) == (code == 0)


def test_another_language_is_refused(drafts):
    with pytest.raises(api.UsageError, match="only eFLINT has explanations"):
        api.explain(drafts.write(""), "x")


CLAIM = re.compile(r"([a-z-]+\(.*?\)) (holds|does not hold|is (?:not )?(enabled|violated))(?:,|$| \()")


@pytest.mark.parametrize("seed", range(25))
def test_a_run_agrees_with_every_answer_and_every_claim(drafts, seed):
    legislator = EflintGenerator(Random(seed))
    declarations = legislator.declarations()
    text, expected = declarations + legislator.scenario(12), {}
    path = drafts.write_eflint(text)
    for kind, name in re.findall(r"^(\w+) ([a-z-]+)", declarations, re.MULTILINE):
        question = {"Act": f"Enabled({name})", "Duty": f"Violated({name})"}.get(kind, name)
        found = api.explain(path, question)
        expected[question] = found.answer
        for claim in filter(None, (CLAIM.match(each.text) for each in within(found.reason))):
            answer = "not" not in claim[2]
            assert expected.setdefault(f"{(claim[3] or 'holds').title()}({claim[1]})", answer) == answer
    answers = drafts.eflint(text + "".join(f"?{each}.\n" for each in expected)).result["queries"]
    assert dict(zip(expected, answers[-len(expected) :], strict=True)) == expected
