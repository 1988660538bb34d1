"""Each error has its code and its place. In the clauses below, `▸` marks where it must be reported."""

import pytest

from support.drafts import stipula


def marked(text):
    before = text[: text.index("▸")]
    return text.replace("▸", ""), before.count("\n") + 1, len(before.rpartition("\n")[2]) + 1


def only(drafts, text, severity):
    plain, line, column = marked(text)
    [diagnostic] = [each for each in drafts.check(plain).diagnostics if each.severity == severity]
    assert (diagnostic.line, diagnostic.column) == (line, column)
    return diagnostic


def clause(body, head="f(x)[h]"):
    return stipula(f"@S A : {head} {{\n{body}\n}} => @S", terms="fee", fields="n = 1")


@pytest.mark.parametrize(
    ("code", "text"),
    [
        ("duplicate-name", stipula("", assets="pot", fields="▸pot")),
        ("duplicate-name", stipula("", parties="A, ▸A")),
        ("duplicate-name", clause("", head="f(x)[▸x]")),
        ("duplicate-name", clause("", head="f(▸fee)")),
        ("duplicate-name", stipula("@S A : f(C) { } => @S\n@S ▸C : g { } => @S")),
        ("undeclared-name", clause("1 +\n▸m -> n")),
        ("undeclared-name", clause("▸Done -> A")),
        ("undeclared-name", clause("h -o ▸C")),
        ("undeclared-name", clause("1 -o ▸purse, A")),
        ("undeclared-name", clause("▸purse / 2 -o A")),
        ("undeclared-name", "stipula T { agreement (A) { A : ▸fee } => @S }"),
        ("undeclared-name", "stipula T { fields fee agreement (A) { ▸B : fee } => @S }"),
        ("agreed-asset", "stipula T { assets pot agreement (A) { A : ▸pot } => @S }"),
        ("parameter-in-event", clause("now + x >> @S { ▸x -> A } => @S")),
        ("parameter-in-event", clause("now >> @S { ▸h -o A } => @S")),
        ("asset-copied", clause("h -> ▸pot")),
        ("asset-copied", clause("1 -> A, ▸h")),
        ("not-an-asset", clause("▸fee -o A")),
        ("not-an-asset", clause("▸3 -o A")),
        ("not-an-asset", clause("▸h + pot -o A")),
        ("not-an-asset", clause("1 -o ▸B, A")),
        ("bad-target", clause("h -o ▸fee")),
        ("bad-target", clause("pot -o ▸h")),
        ("bad-target", clause("1 -> ▸x")),
        ("type-mismatch", clause("", head="f(x) (▸x + 1)")),
        ("type-mismatch", clause("if ▸h { }")),
        ("type-mismatch", clause('x -> n\n"one" -> fee,\n▸n')),
        ("type-mismatch", clause('x == "a" -> A\n1 + ▸x -> A')),
        ("type-mismatch", clause("x -> fee\n!fee -> A\n▸x -o h, A")),
        ("type-mismatch", clause('n == ▸"a" -> A')),
        ("type-mismatch", clause('▸"soon" >> @S { } => @S')),
        ("type-mismatch", clause('!▸"2030-01-01" -> A')),
        ("type-mismatch", clause("▸B -> A")),
        ("type-mismatch", stipula("@S ▸pot : f { } => @S")),
        ("bad-deadline", clause("▸now + 1 + now >> @S { } => @S")),
        ("bad-literal", clause("▸170141183460469231732 -> n")),
        ("bad-literal", clause(f"▸{'9' * 5000} -> n")),
        ("bad-literal", clause("▸0.0000000000000000001 -> n")),
        ("bad-literal", clause("▸999999999999Y -> n")),
        ("bad-literal", clause('▸"2031-02-29" >> @S { } => @S')),
        ("bad-literal", clause('▸"soon"T -> A')),
        ("bad-literal", clause(f'▸"{"x" * 4097}" -> A')),
        ("unsupported-amendment", stipula("@S A : amend(x)[h] (▸[ X, Y ])")),
        ("unsupported-amendment", stipula("@S A : amend (▸| X |)")),
        ("unsupported-amendment", stipula("@S A : amend() ▸⦇ X ⦈")),
        ("unsupported-amendment", stipula("@S A : amend(x) (x > 0) ▸([ X ])")),
        ("syntax", clause("", head="f(▸²)")),
        ("bad-literal", stipula("@S A : f() (now < t) { } => @S", fields="t = ▸1000000000000000")),
        (
            "too-large",
            stipula(
                f"▸@S A : f {{ {'1 -> _ ' * 400} }} => @S", parties=", ".join(["A", *(f"P{n}" for n in range(300))])
            ),
        ),
        ("too-deep", clause(f"{'(' * 126}▸{'(' * 100_000}")),
        ("too-deep", clause(f"▸1{' + 1' * 20_000} -> n")),
    ],
    ids=lambda value: value if len(value) < 25 else "",
)
def test_error(drafts, code, text):
    assert only(drafts, text, "error").code == code


@pytest.mark.parametrize(
    ("text", "mend"),
    [
        (clause("(1 + 2 ▸-> n"), "a closing `)` may be missing"),
        ("stipula T { agreement (A) { } => @S @S A : f { } => @S▸", "a closing `}` may be missing"),
        (clause("n ▸= 1"), "write `value -> field`"),
        (clause("", head="f(x) (x ▸= 1)"), "write `==`"),
        (clause("", head="f(x) (x > 1 ▸and x < 3)"), "write `&&`"),
        (clause("", head="f(x) (1 < x ▸< 3)"), "do not chain"),
        (clause("", head="f(x ▸> 3)"), "a guard follows the parameters"),
        (clause("1▸,200 -> n"), "without commas"),
        (clause("now + 3 ▸days >> @S { } => @S"), "such as `14D`"),
        (clause("h ▸–o A"), "plain hyphen"),
        (clause("5▸% -> n"), "as a fraction"),
        (clause('▸"open -> A'), "matching quotation mark"),
        (clause("▸/* open"), "`*/`"),
        (clause("now >> @S { } => @S\n▸h -o A"), "above the event"),
        (clause("now >> @S { if true { ▸now >> @S { } => @S } } => @S"), "after the outer event"),
        (stipula("@S A : f { } => ▸End"), "write `@End`"),
        (stipula("@S A : f { }\n▸@S A : g { } => @S"), "`} => @State`"),
        (stipula("@S A ▸f { } => @S"), "`:` may be missing"),
        (stipula("", fields="▸now"), "reserved word"),
        ("stipula T { ▸asets pot }", "did you mean `assets`?"),
        ("stipula T { asset a ▸asset b }", "one `assets` line"),
        ("stipula T { field a ▸party A }", "declared by the agreement"),
        ("stipula T { ▸@S A : f { } => @S }", "every contract has an agreement"),
        ("▸// nothing yet", "starts with `stipula Name {`"),
    ],
    ids=lambda value: value if len(value) < 35 else "",
)
def test_a_syntax_error_comes_alone_with_a_mend(drafts, text, mend):
    diagnostic = only(drafts, text, "error")
    assert diagnostic.code == "syntax"
    assert mend in diagnostic.help


@pytest.mark.parametrize(
    ("code", "text"),
    [
        ("undeclared-party", stipula("@S ▸C : f { 1 -> C } => @S @S C : g { } => @S")),
        ("init-mismatch", "stipula T { init ▸Q agreement (A) { } => @S }"),
        ("terms-mismatch", "stipula T { fields a, b agreement (A) ▸(a) { A : a, b } => @S }"),
        ("unset-field", stipula("@S A : f { ▸n -> A  n -> B } => @S", fields="n")),
    ],
)
def test_a_warning_leaves_the_contract_valid(drafts, code, text):
    assert only(drafts, text, "warning").code == code
    assert drafts.check(marked(text)[0]).valid


def test_independent_errors_come_in_one_run_in_order(drafts):
    text = clause('"a" + 1 -> n\nfees -> A\nh -> pot\n1 -> x')
    found = [(each.line, each.code) for each in drafts.check(text).diagnostics]
    assert found == [(3, "type-mismatch"), (4, "undeclared-name"), (5, "asset-copied"), (6, "bad-target")]


def test_a_near_name_is_suggested(drafts):
    assert only(drafts, clause("▸Fee -> A"), "error").help == "did you mean `fee`?"
