"""Which kind each asset is, and what that changes on every engine."""

import pytest

from indenture import api
from support.drafts import causes, stipula
from support.parties import SALE

COIN = '{ erc20 = "0x1111111111111111111111111111111111111111", decimals = 6 }'
ART = '{ erc721 = "0x2222222222222222222222222222222222222222", id = 7 }'


def deal_of(drafts, **assets):
    return drafts.write("[assets]\n" + "".join(f'"{key}" = {kind}\n' for key, kind in assets.items()), "deal.toml")


def play(drafts, text, steps, on, **assets):
    scenario = drafts.write(steps.replace(" | ", "\n"), "draft.scenario")
    return api.run(drafts.write(text), scenario, on=on, deal=deal_of(drafts, **assets))


def test_a_parameter_takes_the_kind_of_where_it_flows(drafts):
    text = stipula("@S A : f[h, k, t] { h -o pot  pot -o far  k -o art  t -o B } => @S", assets="pot, far, art")
    printed = api.emit_ir(drafts.write(text), deal=deal_of(drafts, far=COIN, art=ART, **{"f.t": '"ether"'}))
    assert "f()[h: far, k: art, t]" in printed and "holding pot: far" in printed


@pytest.mark.parametrize(
    ("clauses", "code", "line", "words"),
    [
        ("@S A : f {\npot -o art } => @S", "asset-kinds-mixed", 3, "`pot`, which is the token of `pot`, into `art`"),
        ("@S A : f[h] { 1 -o h, pot\nh -o art } => @S", "asset-kinds-mixed", 3, "`h`"),
        ("@S A : f { now >> @S {\nart -o pot } => @S } => @S", "asset-kinds-mixed", 3, "`art`"),
        ("@S A : f {\nart / 2 -o B } => @S", "asset-split", 3, "cannot be split"),
        ("@S A : f(n)[h] {\nn -o h, B  h -o art } => @S", "asset-split", 3, "`h`"),
        ("@S A : tip[h] { h -o B } => @S", "asset-kind-unknown", 2, "`tip.h`"),
        ("@S A : f[h] (h > 1) { h -o pot } => @S\n@S A : f[h] { h -o art } => @S", "unsupported-overload", 3, "`f`"),
    ],
)
def test_mistakes_of_kind_are_placed_in_the_text(drafts, clauses, code, line, words):
    checked = drafts.check(stipula(clauses, assets="pot, art"), deal=deal_of(drafts, pot=COIN, art=ART))
    [error] = checked.diagnostics
    assert (error.code, error.line) == (code, line) and words in error.message


def test_a_holding_is_not_assumed_to_be_ether_beside_a_token(drafts):
    [error] = drafts.check(SALE, deal=deal_of(drafts, art=ART)).diagnostics
    assert error.code == "asset-kind-unknown" and "`money`" in error.message


@pytest.mark.toolchain
def test_a_deal_of_only_ether_changes_no_byte(drafts):
    assert drafts.build(SALE, deal=deal_of(drafts, art='"ether"')).bytecode == drafts.build(SALE).bytecode


def test_what_is_finer_than_the_token_stays_in_the_source(drafts, engine):
    steps = "agree price = 1.000001 | Seller: list[1] | Buyer: pay[1.0000011] | Buyer: pay[1.000001] | Seller: undo"
    run = play(drafts, SALE, steps, engine, art=ART, money=COIN)
    assert causes(run) == [None, "no-such-function", None, None]
    assert run.steps[2].reason == "1.0000011 cannot be paid: `money` has 6 decimals"
    assert run.payouts == [
        {"party": "Seller", "amount": "1", "token": "art"},
        {"party": "Seller", "amount": "0.500001", "token": "money"},
        {"party": "Buyer", "amount": "0.5", "token": "money"},
    ]
    assert run.result["received"] == {"Seller": "1.500001", "Buyer": "0.5"}


def test_a_move_is_judged_before_it_is_cut_to_base_units(drafts, engine):
    text = stipula("@S A : f(n)[h] { n -o h, B  h -o pot } => @S")
    run = play(drafts, text, "agree | A: f(1.0000001)[1] | A: f(-0.0000001)[1] | A: f(0.0000019)[1]", engine, pot=COIN)
    assert causes(run) == ["cannot-move", "cannot-move", None]
    assert (run.result["assets"], run.result["received"]["B"]) == ({"pot": "0.999999"}, "0.000001")


def test_there_is_one_of_a_unique_token(drafts, engine):
    text = stipula("@S _ : put[h] { h -o pot  now + 1 >> @S { 1 -o pot, A } => @S } => @S")
    run = play(
        drafts, text, "agree | A: put[2] | A: put[0.5] | A: put[1] | B: put[1] | idle 1 | B: put[1]", engine, pot=ART
    )
    assert causes(run) == ["no-such-function", "no-such-function", None, "only-one-token", None, None]
    assert (run.result["assets"], run.result["received"]) == ({"pot": "1"}, {"A": "1", "B": "0"})


def test_one_name_can_take_different_kinds_in_different_states(drafts, engine):
    clauses = """@S A : put[h] { h -o art } => @T  @T A : put[h] { h -o pot } => @U
        @U A : put[a, b, c] { a -o B  b -o pot  0.25 -o c, B } => @V"""
    kinds = {"pot": COIN, "art": ART, "put.a": '"ether"', "put.c": '"ether"'}
    run = play(
        drafts, stipula(clauses, assets="pot, art"), "agree | A: put[1] | A: put[1] | A: put[3, 4, 1]", engine, **kinds
    )
    assert [[(each["amount"], each["token"]) for each in step.payments] for step in run.steps[1:]] == [
        [("1", "art")],
        [("1", "pot")],
        [("4", None), ("4", "pot")],
    ]
    assert (run.result["assets"], run.result["stranded"]) == ({"pot": "5", "art": "1"}, "0.75")


@pytest.mark.toolchain
def test_remainders_of_different_kinds_are_stranded_apart(drafts):
    text = stipula("@S A : f[h, k] { h / 3 -o pot  k / 3 -o B } => @S")
    verified = api.verify(drafts.write(text), deal=deal_of(drafts, pot=COIN, **{"f.k": '"ether"'}), runs=16, seed=1)
    assert verified.equivalent and verified.coverage["missed"] == []


@pytest.mark.sweep(sample=1)
@pytest.mark.toolchain
@pytest.mark.parametrize("on", [None, "py-evm"])
def test_verify_finds_no_difference_with_a_six_decimal_token_and_a_unique_one(drafts, on):
    verified = api.verify(
        drafts.write(SALE), deal=deal_of(drafts, art=ART, money=COIN), runs=16 if on else 200, seed=1, on=on
    )
    assert verified.equivalent and verified.coverage["missed"] == []


@pytest.mark.sweep(sample=2)
@pytest.mark.toolchain
@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("return _amount - _amount % int128(_grain);", "return _amount + 0 * int128(_grain);"),
        ("_collect(moneyToken, _unitsOf_sum);", ""),
        ("tokenCredit[_token][_payee] += _units;", ""),
        ("tokenCredit[_token][msg.sender] = 0;", ""),
        ("_token0OwedTo_Buyer += uint128(art)", "_token0OwedTo_Seller += uint128(art)"),
    ],
)
def test_verify_finds_a_fault_in_the_handling_of_tokens(drafts, right, wrong):
    deal = deal_of(drafts, art=ART, money=COIN.replace("6", "0"))
    solidity = drafts.build(SALE, deal=deal).solidity
    assert right in solidity
    edited = drafts.write(solidity.replace(right, wrong), "Edited.sol")
    assert not api.verify(drafts.write(SALE), deal=deal, solidity=edited, seed=1).equivalent
