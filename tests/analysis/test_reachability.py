"""Clauses that can never run, with the reason; and the warnings that a careful drafter would want."""

import subprocess
import sys

import pytest

from indenture import api
from support.drafts import causes, stipula


def checked(drafts, clauses, fields="n = 0", **settings):
    """The first clause is on line 2."""
    return drafts.check(stipula(clauses, terms="fee, gap", fields=fields), **settings)


@pytest.mark.parametrize(
    ("clauses", "reason"),
    [
        ("@S A : f { } => @S\n@T A : g { } => @S", "there is no way into state T"),
        ("@S A : f(x) (x > 1) { x -> n } => @T\n@T A : g() (n < 1) { } => @T", "its guard can never hold"),
        ("@S A : f { n + 2 -> n } => @S\n@S A : g() (n == 5) { } => @S", "its guard can never hold"),
        ('@S A : f(x) (x == "a") { x -> fee } => @T\n@T A : g() (fee == "b") { } => @T', "its guard can never hold"),
        ("@S A : f { } => @S\n@S A : g() (fee < 0) { } => @S", "its guard can never hold"),
        ("@S A : f { } => @S\n@S A : g(x) (x * 2 == 0.000000000000000001) { } => @S", "its guard can never hold"),
        ("@S A : f { now >> @T { } => @U } => @T\n@T A : g { } => @S", "in state T, a deadline always comes first"),
        ("@S A : f(x) (x > 1) { } => @T\n@S A : f(x) (x > 2) { } => @T", "its guard can never hold"),
        ("@S _ : f { } => @T\n@S A : f { } => @T", "an earlier `f` takes every call"),
        ("@S A : f { } => @S\n@S A : g { 1 -o pot, B } => @S", "it always fails"),
        ("@S A : f { if (fee < 0) {\nnow >> @S { } => @T } } => @S", "no run sets its deadline"),
        ("@S A : f {\nnow - 1 >> @S { } => @T } => @S", "its deadline has always passed before it is set"),
        ('@S A : f {\n"2020-01-01"T >> @S { } => @T } => @S', "its deadline has always passed before it is set"),
        ("@S A : f {\nnow + 1 >> @S { } => @U } => @T", "there is no way into state S in time"),
        (
            "@S A : f { now + 2 >> @T { } => @U\nnow + 1 >> @U { } => @V } => @T",
            "passed before the contract is in state U",
        ),
        (
            "@S A : f { now + gap >> @T { } => @U\nnow + gap >> @T { } => @V } => @T",
            "another deadline always comes first",
        ),
    ],
)
def test_a_dead_clause_comes_with_its_reason(drafts, clauses, reason):
    result = checked(drafts, clauses)
    [found] = (each for each in result.diagnostics if each.code in ("unreachable", "undecided"))
    assert (result.unreachable, found.line) == ((3,), 3) and reason in found.message


def test_the_events_of_a_dead_function_are_dead_too(drafts):
    assert checked(drafts, "@Z A : f {\nnow >> @S { } => @S\n} => @S").unreachable == (2, 3)


@pytest.mark.parametrize(
    "clauses",
    [
        "@S A : f { n + 1 -> n } => @S  @S B : h { } => @S  @S A : g() (n == 20) { } => @T",
        "@S A : f { now + 1 >> @U { } => @V  now + 1 >> @T { } => @U } => @T",
        "@S A : f { now >> @U { } => @V } => @T  @T A : g { } => @U",
        "@S A : f(x, y) (x * y == 6 && x > 2 && fee / y > 1) { } => @T",
        "@S A : f(x) (x > 1) { } => @T  @S B : f(x) (x > 2) { } => @T",
        '@S A : f() (now > "2040-01-01"T && now < 1) { } => @T',
        "@S A : f { now + 2 >> @T { } => @S } => @U  @U A : g { } => @S  @S A : h { now + 1 >> @V { } => @T } => @V",
    ],
)
def test_a_clause_that_needs_the_right_run_is_not_called_dead_or_undecided(drafts, clauses):
    assert not {each.code for each in checked(drafts, clauses).diagnostics} & {"unreachable", "undecided"}


def warned(drafts, code, clauses, **declared):
    return [each for each in checked(drafts, clauses, **declared).diagnostics if each.code == code]


def replayed(drafts, found):
    run = api.run(drafts.folder / "draft.stipula", drafts.write(found.scenario, "w.scenario"))
    assert run.passed
    return run


def test_two_deadlines_that_can_tie(drafts):
    text = "@S A : f {{ now + gap >> @T {{ }} => @U\n{} >> @{} {{ }} => @V }} => @T  @T A : g {{ }} => @W"
    [found] = warned(drafts, "deadline-tie", text.format("now + 3", "T"))
    assert (found.line, found.related[0].line, replayed(drafts, found).result["state"]) == (2, 3, "U")
    assert "gap = 3D" in found.scenario
    assert warned(drafts, "deadline-tie", text.format("now + gap + 1", "T")) == []
    assert warned(drafts, "deadline-tie", text.format("now + gap", "W")) == []


def test_a_division_that_can_be_by_zero(drafts):
    [found] = warned(drafts, "division-by-zero", "@S A : f(x) (x >= 0) { 1 / (x - fee) -> n } => @S")
    assert causes(replayed(drafts, found)) == ["division-by-zero"]
    [found] = warned(drafts, "division-by-zero", "@S A : f { now + 1 >> @T { 1 / pot -> B } => @U } => @T")
    assert replayed(drafts, found).steps[-1].deadlines[0]["failure"] == "a number is divided by zero"
    for safe in ("(x > 0) { 1 / x -> n }", "(x != 0 && 1 / x > 0) { }", "{ x / (fee + 1) -> n }", "{ x / 2 -> n }"):
        assert warned(drafts, "division-by-zero", f"@S A : f(x) {safe} => @S") == []


def test_a_field_that_can_be_read_before_it_is_set(drafts):
    text = "@S A : quote(x) {{ x -> price }} => @{}\n@S, @T B : buy[h] (h == price) {{ h -o A }} => @U"
    [found] = warned(drafts, "read-before-set", text.format("S"), fields="price")
    assert found.line == 3 and replayed(drafts, found).steps[-1].text == "B: buy()[0]"
    assert warned(drafts, "read-before-set", text.format("S"), fields="price = 0") == []
    assert warned(drafts, "read-before-set", text.format("T").replace("@S, @T", "@T"), fields="price") == []
    assert (
        warned(drafts, "read-before-set", "@S A : f() (total < 3) { total + 1 -> total } => @S", fields="total") == []
    )


@pytest.mark.parametrize(
    ("field", "clauses", "is_secret"),
    [
        ("word", "@S A : f(x) { x -> word } => @T  @T B : g { word -> B } => @U", True),
        ("word", "@S A : f(x) { x -> word } => @T  @T B : g(y) (y == word) { } => @U", True),
        ("doorCode", "@S A : f(x) (x > 0) { x -> doorCode } => @T  @T B : g { doorCode -> B } => @U", True),
        ("my_password", "@S A : f(x) { x -> my_password } => @T", True),
        ("word", "@S A : f(x) { x -> word, B } => @T  @T B : g { word -> B } => @U", False),
        ("word", "@S A : f(x) { x -> word } => @T  @T B : g { word -> A } => @U", False),
        ("owed", "@S A : f(x) (x > 0) { x -> owed } => @T  @T B : g { owed -> B } => @U", False),
        ("shipping", "@S A : f(x) { x -> shipping } => @T", False),
    ],
)
def test_a_secret_that_will_be_public(drafts, field, clauses, is_secret):
    assert [each.line for each in warned(drafts, "public-secret", clauses, fields=field)] == [1] * is_secret


def test_z3_is_not_imported_where_the_fast_pass_decides(drafts):
    path = drafts.write(stipula("@S A : f[h] { h -o pot } => @T  @T _ : g { pot -o B } => @U  @Z A : h { } => @Z"))
    code = "import sys; from indenture import api; r = api.check(sys.argv[1])\n"
    code += "print(r.liquid, r.unreachable, 'z3' in sys.modules)"
    assert (
        subprocess.run([sys.executable, "-c", code, path], capture_output=True, text=True).stdout == "True (2,) False\n"
    )
