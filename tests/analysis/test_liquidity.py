"""Whether assets can freeze. Each witness is run as a user would run it."""

import re

import pytest

from indenture import api
from support.drafts import stipula
from support.parties import SALE

FUND = "@S A : fund[h] { h -o pot } => @T\n"


def checked(drafts, clauses, **declared):
    return drafts.check(
        stipula(clauses, **{"terms": "fee, gap", "fields": "n = 0"} | declared), options={"start": "2031-01-01"}
    )


def replayed(drafts, found, on="sim", **settings):
    options = dict(re.findall(r"--option (\w+)=(\S+)", found.scenario))
    run = api.run(
        drafts.folder / "draft.stipula", drafts.write(found.scenario, "w.scenario"), on=on, options=options, **settings
    )
    assert run.passed
    return run


LIQUID = {
    "nothing is paid in": "@S A : f { } => @T",
    "a plain way out": FUND + "@T B : out { pot -o B } => @U",
    "a guard that the caller can meet": FUND + "@T B : out(x) (x == pot + fee) { pot -o B } => @U",
    "the harmful clause is dead": FUND + "@T B : out { pot -o B } => @U  @T B : bad() (fee < 0) { } => @V",
    "any amount may be taken": FUND + "@T B : out(x) (x > 0 && x <= pot) { x -o pot, B } => @T",
    "an amount that is chosen a step earlier": FUND
    + "@T B : ask(x) { x -> n } => @T  @T B : out { n -o pot, B } => @T",
    "a share that is chosen": FUND + "@T B : out(x) (x >= 0 && x <= 1) { x * pot -o A  pot -o B } => @U",
    "a deadline pays": "@S A : f[h] { h -o pot  now + gap >> @T { pot -o A } => @U } => @T",
    "a guard opens with time": FUND + "@T B : out() (now >= gap) { pot -o B } => @U",
    "a deadline outlasts a cycle": "@S A : f[h] "
    "{ h -o pot  now + 9 >> @T { pot -o A } => @V  now + 9 >> @U { pot -o B } => @V } => @T\n@T A : g { } => @U  @U "
    "A : h { } => @T",
    "the payment is exact": "@S A : f[h] (h == 2 * fee) { fee -o h, A  fee -o h, B } => @S",
    "equal parts of an exact payment": "@S A : f[h] (h == 3 * fee) { h -o pot } => @T  @T B : g() (pot >= fee) "
    "{ fee -o pot, B } => @T",
    "twelve instalments": FUND
    + "@T A : pay[h] (h == fee && n < 12) { h -o B  n + 1 -> n } => @T  @T A : out() (n == 12) { pot -o A } => @U",
    "any number of instalments": FUND + "@T A : pay { n + 1 -> n } => @T  @T A : out() (n >= fee) { pot -o A } => @U",
    "a ledger in fields": "@S A : put[h] { n + h -> n  h -o pot } => @S  @S A : get { n -o pot, A  0 -> n } => @S",
    "piles of deadlines": FUND + "@T A : pay { now + 3 >> @U { } => @T } => @U  @U A : out { pot -o A } => @V",
}

FROZEN = {
    "no way out": FUND,
    "a fee above the holding": FUND + "@T B : out { fee -o pot, A  pot -o B } => @U",
    "dust from thirds": "@S A : f[h] { h -> n  h -o pot } => @T  @T B : g "
    "{ n / 3 -o pot, A  n / 3 -o pot, A  n / 3 -o pot, B } => @U",
    "no input can meet the guard": FUND + "@T B : out(x) (x * 3 == pot) { pot -o B } => @U",
    "a guard closes with time": FUND + "@T B : out() (now < 5) { pot -o B } => @U",
    "a deadline comes first": "@S A : f[h] { h -o pot  now + 1 >> @T { } => @V } => @T  @T B : out { pot -o B } => @U",
    "a deadline lapses in a cycle": "@S A : f[h] { h -o pot  now + 9 >> @T { pot -o A } => @V } => @T\n@T A : g { } "
    "=> @U  @U A : h { } => @T",
    "a deadline fails": "@S A : f[h] { h -o pot  now + 1 >> @T { fee -o pot, A  pot -o B } => @V } => @T",
    "a date can be past": '@S A : f[h] (now < 1) { h -o pot  "2040-01-01"T >> @T { pot -o A } => @V } => @T',
    "an earlier clause takes the call": FUND + "@T B : out { } => @T  @T B : out { pot -o B } => @U",
    "a division by a term": FUND + "@T B : out { 1 / fee -> n  pot -o B } => @U",
    "a count is passed": FUND + "@T A : go { n + 1 -> n } => @T  @T A : out() (n <= 5) { pot -o A } => @U",
    "each step back is undone at once": "@S A : f[h] { h -o pot  5 -> n } => @T\n@T A : go() (n > 0) "
    "{ n - 1 -> n  now >> @U { n + 1 -> n } => @T } => @U  @T A : out() (n <= 0) { pot -o A } => @V",
    "halves never end": FUND + "@T B : half { pot / 2 -o B } => @T",
}


@pytest.mark.parametrize("clauses", LIQUID.values(), ids=LIQUID)
def test_proved_liquid(drafts, clauses):
    result = checked(drafts, clauses)
    assert result.liquid is True
    assert {each.code for each in result.diagnostics} <= {"depends-on-party", "unreachable"}


@pytest.mark.parametrize("clauses", FROZEN.values(), ids=FROZEN)
def test_shown_to_freeze_by_a_scenario(drafts, clauses):
    result = checked(drafts, clauses)
    [found] = (each for each in result.diagnostics if each.code == "not-liquid")
    assert result.liquid is False and result.valid
    assert replayed(drafts, found).result["assets"]["pot"] != "0"


@pytest.mark.long
@pytest.mark.toolchain
def test_a_witness_has_round_numbers_and_holds_on_the_evm(drafts):
    [found] = checked(drafts, FROZEN["a deadline comes first"]).diagnostics
    assert found.scenario == 'agree fee = "text", gap = "text"\nA: f()[1]\nwait 1\nexpect state V\nexpect asset pot 1\n'
    assert replayed(drafts, found, "eth-tester").result["assets"] == {"pot": "1"}


@pytest.mark.parametrize(
    ("head", "body", "strands"),
    [
        ("", "", True),
        ("", "1 -o h, B", True),
        ("", "if h > 1 { h -o B }", True),
        ("(h >= fee)", "fee -o h, B", True),
        ("", "h -> n  n / 2 -o h, A  n / 2 -o h, B", True),
        ("", "if h > 1 { h -o B } else if h > 0 { h -o A }", False),
        ("(h == fee)", "fee -o h, B", False),
        ("", "1 -o h, B  h -o A", False),
        ("", "h -o h, B", False),
    ],
)
def test_a_remainder_is_warned_of_at_its_parameter_unless_there_can_be_none(drafts, head, body, strands):
    result = checked(drafts, f"@S A : f[h] {head} {{ {body} }} => @S")
    assert [(each.code, each.line, each.column) for each in result.diagnostics] == [
        ("asset-remainder", 2, 10)
    ] * strands
    assert result.liquid is not strands
    assert all(replayed(drafts, each).result["stranded"] != "0" for each in result.diagnostics)


@pytest.mark.parametrize(("decimals", "liquid"), [(18, False), (6, False), (None, True)])
def test_the_kind_of_an_asset_counts(drafts, decimals, liquid):
    """Only one of a unique token can be paid in, so moving 1 moves it all."""
    address = "0x" + "11" * 20
    kind = f'erc721 = "{address}", id = 1' if decimals is None else f'erc20 = "{address}", decimals = {decimals}'
    deal = drafts.write(f"[assets]\npot = {{ {kind} }}", "deal.toml")
    result = drafts.check(
        stipula("@S A : f[h] { h -o pot } => @S  @S B : out { 1 -o pot, B } => @T  @S B : z() (pot == 0) { } => @S"),
        deal=deal,
    )
    assert result.liquid is liquid
    assert all(replayed(drafts, each, deal=deal) for each in result.diagnostics if each.scenario)


def test_a_price_in_a_token_is_taken_to_be_payable(drafts):
    """A deal with a finer price is refused, so that is no way to freeze."""
    kinds = f'money = {{ erc20 = "0x{"11" * 20}", decimals = 6 }}\nart = {{ erc721 = "0x{"22" * 20}", id = 7 }}'
    assert drafts.check(SALE, deal=drafts.write(f"[assets]\n{kinds}", "deal.toml")).liquid


def test_a_party_on_whom_the_others_depend_is_named(drafts):
    [found] = checked(drafts, FUND + "@T B : out { pot -o A } => @U").diagnostics
    assert found.code == "depends-on-party" and found.message.startswith("if B does nothing")
    assert replayed(drafts, found).result["state"] == "T"
    for mend in (
        "@T A, B : out { pot -o A } => @U",
        "@T B : out { pot -o A } => @U  @T A : g { now + 3 >> @T { pot -o A } => @U } => @T",
    ):
        assert checked(drafts, FUND + mend).diagnostics == ()


def test_what_is_too_hard_is_undecided(drafts):
    """It turns on whether a Collatz sequence meets a solution of a cubic."""
    step = "@T A : go(k) { if (n == 2 * k) { k -> n } else { 3 * n + 1 -> n } } => @T"
    text = "@S A : f(x)[h] (x > 0) { x -> n  h -o pot } => @T\n"
    text += "@T A : out() (n * n * n == 2 * fee * fee + 1) { pot -o A } => @U\n"
    result = checked(drafts, text + step)
    assert result.liquid is None and "undecided" in [each.code for each in result.diagnostics]


@pytest.mark.long
def test_a_long_contract_is_undecided_where_the_limit_ends_and_never_wrong(drafts):
    stages = "".join(
        f"@Q{n} A : f{n}[h] (h > {n} * fee) "
        f"{{ if (h > n) {{ h -> n }}  h -o pot  now + gap >> @Q{n + 1} {{ pot -o A }} => @E }} => @Q{n + 1}\n"
        for n in range(400)
    )
    result = checked(drafts, "@S A : go { } => @Q0\n" + stages + "@Z A : dead { } => @Z")
    assert result.liquid is not False and result.unreachable == (403,)
    assert "undecided" in [each.code for each in result.diagnostics]


def test_the_analyses_can_be_left_out(drafts):
    result = drafts.check(stipula("@S A : f[h] { } => @S  @Z A : g { } => @Z"), analysis=False)
    assert (result.diagnostics, result.liquid, result.unreachable) == ((), None, ())


@pytest.mark.parametrize("clauses", [FUND, "@S A : f[h] { } => @S"])
def test_build_and_deploy_refuse_what_is_shown_to_freeze(desk, clauses):
    desk.draft(stipula(clauses), ["A", "B"])
    for command in (["build", desk.file], desk.deploying("A")):
        [refusal] = desk.do(*command, key="A", exits=1)["diagnostics"]
        assert refusal["severity"] == "error" and "--allow-frozen" in refusal["help"] and refusal["scenario"]
        assert desk.anvil.head() == 0
        assert desk.do(*command, "--allow-frozen", key="A")["diagnostics"][0]["severity"] == "warning"
    assert desk.do("verify", desk.file, "--runs", 8)["equivalent"] and desk.agree("B")["check"] == "exact"
