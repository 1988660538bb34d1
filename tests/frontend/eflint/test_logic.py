"""Stable models and `--emit clingo`. The interpreter and the logic program share no evaluation."""

import json
from random import Random

import clingo
import pytest

from indenture import api
from indenture.cli import main
from indenture.frontend.eflint.logic import solver
from indenture.frontend.eflint.logic.emitting import answers_of
from indenture.frontend.eflint.random_programs import EflintGenerator

GAME = """Fact spot Identified by 1..4 Fact move Identified by spot * spot'
Fact wins Identified by spot Holds when move(spot, spot') && Not(wins(spot')).
"""
NUMBERS = "Fact n Identified by Int"


@pytest.fixture
def write(tmp_path):
    def write(text):
        (path := tmp_path / "norms.eflint").write_text(text, "utf-8")
        return path

    return write


def interpreted(path, **options):
    result = api.run(path, options=options).result
    return result["queries"], result["violations"]


def refusal(call, path, **options):
    with pytest.raises(api.SourceError) as raised:
        call(path, options=options)
    return raised.value.diagnostics[0]


@pytest.mark.sweep(sample=8)
@pytest.mark.parametrize("seed", range(25))
def test_clingo_agrees_with_the_interpreter(seed, write):
    legislator, options = EflintGenerator(Random(seed)), {"enforce": seed % 5 == 4}
    path = write(legislator.declarations() + legislator.scenario(14))
    assert answers_of(api.emit_clingo(path, options=options)) == interpreted(path, **options)


@pytest.mark.parametrize(
    ("text", "queries", "violations"),
    [
        ("", [], 0),
        ("?-7 / 2. ?(-7 / 2 == -4 && 7 / -2 == -4 && -7 % 2 == 1 && 7 % -2 == -1). ?1 / 0 == 1 || True.", [1, 0], 0),
        (f"{NUMBERS}. ?Max(Foreach n: n) == 0. +n(-3). +n(3). ?Sum(Foreach n: n * n) == 18.", [1, 1], 0),
        (f"{NUMBERS}. +n(2000000000). ?n / 7 == 285714285.", [1], 0),
        ("Fact n Identified by 0..10000000000. +n(5). ?n(5). ?n(6).", [1, 0], 0),
        ('Var s. { +s("é"). +s("z"). +s("a\\"\\\\\\n") } ?s("z"). ?s("a\\"\\\\\\n").', [0, 1], 0),
        ("Fact a-b Fact a_b Fact a b. +a b(X). ?a-b(X). ?a_b(X). ?a b(X).", [0, 0, 1], 0),
        ("Fact n Identified by 0..4 Holds when (Forall n1: n(n1) When n1 < n). ?n(4). -n(2). ?n(4).", [1, 0], 0),
        ("Act a Holds when Enabled(b()) Physical b Syncs with a(). +actor(A). ?Enabled(a(A)). a(A).", [0], 1),
        (f"{NUMBERS}. +n(1). Fact n Identified by 1..3. ?n(1). Fact n. {NUMBERS}. ?n(1).", [1, 0], 0),
        ("Bool b. Invariant i When b. Invariant i When False. Bool i. Invariant i When b.", [], 2),
        ("Open Bool b. -b(). ?b. +b(). ?b.", [0, 1], 0),
        (f"{GAME}+move(1, 2). +move(2, 3). ?wins(1). ?wins(2). +move(3, 4). ?wins(1).", [0, 1, 1], 0),
        (f"{GAME}-wins(1). +move(1, 1). +move(2, 1). +wins(4). ?wins(1). ?wins(2). ?wins(4).", [0, 1, 1], 0),
        (f"{NUMBERS} Derived from 0, n + 1 When Not(n(-1) || n == 7). ?n(7). ?n(8).", [1, 0], 0),
        (
            f"{GAME}Fact safe Identified by spot Holds when Not(wins(spot)) && Not(safe(spot + 1)).\n"
            "+move(3, 4). ?safe(4). ?safe(3). ?safe(2). ?safe(1).",
            [1, 0, 1, 0],
            0,
        ),
    ],
)
def test_both_give_the_answers_of_the_reference(text, queries, violations, write):
    assert answers_of(api.emit_clingo(write(text))) == interpreted(write(text)) == (queries, violations)


def test_the_emitted_program_needs_only_clingo(write, capsys):
    path = write("Act enter Creates actor(Ben).\nenter(Ann).\n?actor(Ben).\n?-actor.")
    assert main(["build", str(path), "--emit", "clingo", "--json"]) == 0
    control = clingo.Control(["0", "--warn=none"])
    control.add(json.loads(capsys.readouterr().out)["clingo"])
    control.ground([("base", [])])
    with control.solve(yield_=True) as models:
        shown = [set(map(str, model.symbols(shown=True))) for model in models]
    assert shown == [{"query(1,true)", 'instance(1,"Ben")', 'violation(2,act,"enter",("Ann",))', "violations(1)"}]


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        (f"{GAME}+move(3, 4). +move(1, 2). +move(2, 1).", "several-stable-models", "over `wins(1)` and `wins(2)`"),
        (f"{GAME}+move(3, 4). +move(1, 1).", "no-stable-model", "cannot settle `wins(1)`"),
        ("Bool p Holds when Not(Not(p)).", "several-stable-models", "`p()`"),
        ("Bool p Holds when Count(Foreach p: p When Holds(p)) == 0.", "no-stable-model", "`p()`"),
        (f"{NUMBERS} Derived from 0, n + 1 When Not(n(-1)).", "limit-exceeded", "`n + 1 When Not(n(-1))`"),
        (f"{NUMBERS} Derived from 2, n * n When Not(n(-1)).", "unsupported-large-integer", "`n * n When"),
        (f"{NUMBERS} Derived from 0 When Not(n(1)). +n(3000000000).", "unsupported-large-integer", "`+n(3000000000)`"),
        ("Open Bool o Bool p Holds when o && Not(p).", "unsupported-open-type", "`o`"),
    ],
)
def test_a_run_stops_where_unstratified_rules_have_no_one_meaning(text, code, words, write):
    found = refusal(api.run, write(text), limit="500")
    assert found.code == code
    assert words in found.message


def test_a_join_that_yields_nothing_is_stopped_in_time(write, monkeypatch):
    monkeypatch.setattr(solver, "SECONDS", 1)
    rule = "Holds when Not(p) && n1 < n2 && n2 < n3 && n3 < n4 && n4 < n5 && n5 < n1"
    found = refusal(api.run, write(f"Fact n Identified by 1..900 Bool p {rule}."))
    assert found.code == "limit-exceeded"
    assert "seconds" in found.message


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("?2147483648 > 0.", "unsupported-large-integer"),
        (f"{NUMBERS}. +n(100000). ?n * n / n == n.", "unsupported-large-integer"),
        (f"{NUMBERS}. +n(2000000000). +n(1000000000). ?Sum(Foreach n: n) > 0.", "unsupported-large-integer"),
        ("Fact n Identified by 4000000000. ?n > 0.", "unsupported-large-integer"),
        ('Fact s. +s("a\x1bb"). ?s(A).', "unsupported-string"),
        ("Open Bool b. ?b.", "unsupported-open-type"),
    ],
)
def test_what_clingo_would_get_wrong_is_refused(text, code, write):
    assert refusal(api.emit_clingo, write(text)).code == code


def test_only_eflint_has_a_logic_program(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(api.UsageError, match="is for eFLINT"):
        api.emit_clingo(api.copy_example("rental")[0])
