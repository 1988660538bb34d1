from random import Random

import pytest

from indenture import api
from indenture.frontend.eflint.random_programs import EflintGenerator

N = "Fact n Identified by Int"


def only(diagnostics):
    [found] = diagnostics
    return found


def stop(call, *arguments, **settings):
    with pytest.raises(api.SourceError) as raised:
        call(*arguments, **settings)
    return raised.value.diagnostics[0]


# The error is at the ▸.
@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("Fact reader.\n+▸raeder(A).", "unknown-type", "did you mean `reader`?"),
        ("+▸late(A).\nFact late.", "unknown-type", "late"),
        ("Fact p Fact q Identified by p * p'. +▸q(A).", "wrong-arguments", "q"),
        (f"{N}. +n(▸Ann).", "type-mismatch", "n"),
        ("Fact p Fact q Identified by p. ?q.▸r == A.", "unknown-field", "p"),
        ("Fact p. ▸p(A).", "not-triggered", "+"),
        ("Fact ▸a Identified by b Fact b Identified by a.", "field-cycle", "`a`"),
        ("Placeholder a For ▸a.", "placeholder-cycle", "`a`"),
        ("Fact a Identified by ▸1, Two.", "bad-domain", "strings"),
        ("Fact a Creates ▸a(X).", "misplaced-clause", "Creates"),
        ("Fact p Fact q Identified by p. +q(r = ▸absent(1)).", "unknown-type", "absent"),
        (f"{N}. Extend Fact n Domain ▸Ann.", "bad-domain", "strings"),
        ("Fact a Identified by Due, ▸Open, Shut.", "syntax", 'write "Open"'),
        ("Fact a. +a(Max▸).", "syntax", 'write "Max"'),
        ("Fact a Identified by ▸.", "syntax", ""),
        ('Fact a. +a(▸"never closed).', "syntax", ""),
        ("?▸Current Time > 0.", "unsupported-time", ""),
        ('▸#include "absent".', "missing-include", "absent"),
        ('▸#include "draft".', "include-cycle", "draft.eflint"),
    ],
)
def test_an_error_is_located_and_explained(text, code, words, drafts):
    before = text[: text.index("▸")].split("\n")
    found = only(api.check(drafts.write_eflint(text.replace("▸", ""))).diagnostics)
    assert (found.code, found.line, found.column) == (code, len(before), len(before[-1]) + 1)
    assert words in f"{found.message} {found.help}"


def test_errors_in_several_phrases_come_in_one_run(drafts):
    checked = api.check(drafts.write_eflint("Fact p.\n+q(A).\n+p(1).\n?r."))
    assert [each.line for each in checked.diagnostics] == [2, 3, 4]


def test_an_error_in_an_included_file_is_placed_there(drafts):
    drafts.write("Fact p.\n+q(A).", "law.eflint")
    found = only(api.check(drafts.write_eflint('#include "law".')).diagnostics)
    assert found.file.endswith("law.eflint") and found.line == 2


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Fact p Fact q Identified by p. +q(r = A).", "ignored-argument"),
        ("Bool p Holds when Not(q) Bool q Holds when Not(p) && False.", "unstratified"),
        ("Var v. { +v(A). +v(B) }", "rivals"),
        ("Open Bool o Bool p Holds when o. ?p.", "missing-input"),
    ],
)
def test_a_warning_leaves_the_run_to_go_on(text, code, drafts):
    run = drafts.eflint(text)
    assert run.passed and (only(run.diagnostics).severity, only(run.diagnostics).code) == ("warning", code)


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        (f"{N} Derived from 0, n + 1. ?n(5).", "`n + 1`"),
        (f"{N} Event e Related to n Syncs with e(n + 1). e(0).", "`e(n + 1)`"),
        ("Fact d Identified by 1..1000000000 Fact q Identified by d * d'. +q.", "q`"),
        ("Fact d Identified by 1..100. ?(Exists d1, d2, d3, d4: d1 * d2 < d3 * d4 - 100000).", "d1 * d2"),
    ],
)
def test_work_without_end_stops_at_the_limit_and_names_the_rule(text, rule, drafts):
    found = stop(drafts.eflint, text, limit="2000")
    assert found.code == "limit-exceeded" and rule in found.message and "--option limit=" in found.help


@pytest.mark.long
@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("?" + "(" * 5_000 + "True" + ")" * 5_000 + ".", "too-deep"),
        ("?" + "Not " * 5_000 + "True.", "too-deep"),
        ("?" + "<" * 500_000, "syntax"),
        ("?" + "9" * 5_000 + " > 0.", "too-large"),
        (f"{N}. ?" + " + ".join(f"n{at}" for at in range(150)) + " > 0.", "too-large"),
    ],
    ids=["brackets", "negations", "angles", "digits", "variables"],
)
def test_past_a_limit_of_size_comes_a_refusal(text, code, drafts):
    assert only(api.check(drafts.write_eflint(text)).diagnostics).code == code


@pytest.mark.parametrize(
    ("scenario", "code", "line"),
    [
        ("+p(A). | Fact q.", "syntax", 2),
        ("+p(A). | +q(A).", "unknown-type", 2),
        ("expect state Running", "syntax", 1),
        ("# nothing", "syntax", 1),
    ],
)
def test_an_error_in_a_scenario_is_placed_there(scenario, code, line, drafts):
    found = stop(drafts.eflint, "Fact p.", scenario)
    assert (found.code, found.line) == (code, line) and found.file.endswith(".scenario")


def test_a_file_that_is_required_by_two_paths_is_refused(drafts):
    drafts.write("Fact p.", "base.eflint")
    checked = api.check(drafts.write_eflint(f'#require "base". #require "../{drafts.folder.name}/base".'))
    assert only(checked.diagnostics).code == "include-twice"


def test_a_rule_whose_own_truth_takes_its_value_away_has_no_meaning(drafts):
    assert stop(drafts.eflint, "Bool g Holds when (g() && 1 / 0 == 1) || True. ?g.").code == "no-stable-model"


def test_a_step_of_several_instances_is_refused_in_an_open_batch(drafts):
    assert stop(drafts.eflint, "Act a.", "batch | { a(A). a(B) }").code == "unsupported-large-step"


def test_an_expectation_can_fail(drafts):
    run = drafts.eflint("Act a.", "a(A). | expect violations 0 | expect rejected")
    assert not run.passed and [(each.code, each.line) for each in run.diagnostics] == [
        ("expect-failed", 2),
        ("expect-failed", 3),
    ]


@pytest.mark.parametrize("seed", range(4))
def test_damaged_text_gets_a_result_or_a_located_error(seed, drafts):
    random, located = Random(seed), 0
    for _ in range(40):
        legislator = EflintGenerator(random)
        words = (legislator.declarations() + legislator.scenario(6)).split(" ")
        words[random.randrange(len(words))] = random.choice([*words, "", "(", "{", ".", '"', "/*", "Extend", "\0"])
        try:
            drafts.eflint(" ".join(words), limit="5000")
        except api.SourceError as failure:
            located += all(each.line >= 1 and each.message for each in failure.diagnostics)
    assert located > 20
