"""Paying in tokens with the commands."""

import pytest

from support.anvil import error
from support.parties import RECORD, SALE, address_of

SELLER, BUYER = address_of("Seller"), address_of("Buyer")
TAKES_A_FEE, APPROVES_FROM_ZERO = 3, 9


class Sale:
    def __init__(self, desk, *coin):
        self.desk, self.coin, self.art = desk, desk.anvil.deploy(*coin), desk.anvil.deploy("Artwork")
        self.art.send("mint", SELLER, 2**200)
        self.coin.send("mint", BUYER, 5_000_000)
        desk.begin(SALE, ["Seller", "Buyer"], deal(self.art.address, self.coin.address))
        self.address = desk.record["address"]

    def coins(self):
        return [self.coin.view("balanceOf", each) for each in (SELLER, BUYER, self.address)]


def deal(art, coin, more=""):
    assets = f'art = {{ erc721 = "{art}", id = {2**200} }}\nmoney = {{ erc20 = "{coin}"{more} }}'
    return f'[terms]\nprice = "1.000001"\n[assets]\n{assets}'


def texts(result):
    return [each["text"] for each in result["transactions"]]


def test_a_stablecoin_pays_for_a_unique_token(desk):
    sale = Sale(desk, "Coin", 6)
    assert texts(desk.call("Seller: list[1]")) == ["approve 1 art token", "Seller: list()[1]"]
    assert texts(desk.call("Buyer: pay[1.000001]")) == ["approve 1.000001 money tokens", "Buyer: pay()[1.000001]"]
    assert (sale.coins(), sale.coin.view("allowance", BUYER, sale.address)) == ([0, 3_999_999, 1_000_001], 0)
    assert desk.status()["holdings"] == [
        {"asset": "art", "amount": "1", "token": "art"},
        {"asset": "money", "amount": "1.000001", "token": "money"},
    ]
    desk.anvil.pass_time(3 * 86_400)
    desk.do("settle", RECORD, key="Buyer")
    assert (sale.coins(), sale.art.view("ownerOf", 2**200)) == ([1_000_001, 3_999_999, 0], BUYER)
    assert "Seller receives 1.000001 money tokens\n  Buyer receives 1 art token" in desk.show("history", RECORD)


def test_nothing_is_approved_for_a_call_that_would_be_refused(desk):
    sale = Sale(desk, "OddCoin")
    assert desk.call("Buyer: pay[1.000001]", exits=1)["cause"] == "wrong-state"
    desk.call("Seller: list[1]")
    assert desk.call("Buyer: pay[2]", exits=1)["cause"] == "guard-failed"
    assert "6 decimals" in desk.call("Buyer: pay[1.0000011]", exits=1)["reason"]
    sale.coin.send("behave", TAKES_A_FEE, b"")
    assert desk.call("Buyer: pay[1.000001]", exits=1)["cause"] == "shortfall"
    assert desk.anvil.sent_by(BUYER) == 1


def test_a_node_that_cannot_rehearse_costs_only_the_approval(desk, proxy):
    sale = Sale(desk, "OddCoin")
    proxy.fault = lambda method, _, forward: error(-32601, "no") if method == "eth_simulateV1" else forward()
    desk.call("Seller: list[1]", "--rpc", proxy.url)
    sale.coin.send("behave", TAKES_A_FEE, b"")
    refused = desk.call("Buyer: pay[1.000001]", "--rpc", proxy.url, exits=1)
    assert (refused["cause"], texts(refused)) == ("shortfall", ["approve 1.000001 money tokens"])
    assert "The approval stands" in refused["reason"]


def test_too_few_tokens_or_too_little_ether_sends_nothing(desk):
    sale = Sale(desk, "Coin", 7)
    desk.anvil.fund(SELLER, 10**14)
    assert "ether, and needs" in desk.call("Seller: list[1]", exits=3)["error"]
    desk.anvil.fund(SELLER)
    assert desk.anvil.sent_by(SELLER) == 1
    desk.call("Seller: list[1]")
    assert "has 0.5 of the token of `money`, and needs 1.000001" in desk.call("Buyer: pay[1.000001]", exits=3)["error"]
    assert (desk.anvil.sent_by(BUYER), sale.coins()[2]) == (1, 0)


def test_one_who_does_not_own_the_token_is_told_so(desk):
    art, coin = desk.anvil.deploy("Artwork"), desk.anvil.deploy("Coin", 6)
    desk.begin(SALE, ["Seller", "Buyer"], deal(art.address, coin.address))
    assert "does not own `art`" in desk.call("Seller: list[1]", exits=3)["error"]


@pytest.mark.parametrize(("allowed", "approvals"), [(5, ["0", "1.000001"]), (2_000_000, [])])
def test_an_allowance_is_used_if_enough_and_cleared_if_the_token_insists(desk, allowed, approvals):
    sale = Sale(desk, "OddCoin")
    sale.coin.send("behave", APPROVES_FROM_ZERO, b"")
    desk.anvil.ask("anvil_impersonateAccount", BUYER)
    sale.coin.send("approve", sale.address, allowed, sender=BUYER)
    desk.call("Seller: list[1]")
    assert texts(desk.call("Buyer: pay[1.000001]"))[:-1] == [f"approve {each} money tokens" for each in approvals]


def test_a_blocked_payee_withdraws_elsewhere(desk):
    sale = Sale(desk, "OddCoin")
    desk.call("Seller: list[1]")
    desk.call("Buyer: pay[1.000001]")
    sale.coin.send("setBlocked", BUYER, True)
    desk.call("Seller: undo")
    assert desk.status()["credits"] == [{"party": "Buyer", "amount": "0.5", "token": "money"}]
    assert desk.do("withdraw", RECORD, "--as", "Buyer", key="Buyer", exits=1)["cause"] == "withdrawal-failed"
    desk.do("withdraw", RECORD, "--as", "Buyer", "--to", desk.anvil.accounts[0], key="Buyer")
    assert (sale.coin.view("balanceOf", desk.anvil.accounts[0]), sale.coins()) == (500_000, [500_001, 3_999_999, 0])


def test_a_timed_out_approval_is_not_sent_twice(desk):
    Sale(desk, "Coin", 6)
    desk.anvil.ask("evm_setAutomine", False)
    desk.call("Seller: list[1]", "--timeout", 0, exits=3)
    desk.call("Seller: list[1]", "--timeout", 0, exits=3)
    desk.anvil.ask("evm_mine")
    desk.anvil.ask("evm_setAutomine", True)
    assert [each["resumed"] for each in desk.call("Seller: list[1]")["transactions"]] == [True, False]
    assert desk.anvil.sent_by(SELLER) == 3


def test_deploy_asks_each_token_what_it_is(desk):
    art, coin, fine = (desk.anvil.deploy(*each).address for each in (["Artwork"], ["Coin", 6], ["Coin", 24]))
    for given, exits, words in (
        (deal(coin, art), 1, "`assets.art` is not an ERC-721 token"),
        (deal(coin, art), 1, "`assets.money` is not an ERC-20 token"),
        (deal(art, fine), 1, "`assets.money` is a token with 24 decimals"),
        (deal(art, coin, ", decimals = 18"), 1, "`assets.money` is said to have 18 decimals, but the token has 6"),
        (deal(art, coin).replace("1.000001", "1.0000001"), 1, "`terms.price` is 1.0000001"),
        (deal(art, BUYER), 3, "no code at"),
    ):
        found = desk.draft(SALE, ["Seller", "Buyer"], given).deploy("Seller", exits=exits)["diagnostics"]
        assert any(words in each["message"] for each in found)
    assert desk.anvil.sent_by(SELLER) == 0


def test_agree_notices_a_record_that_lies_about_decimals(desk):
    art, coin = desk.anvil.deploy("Artwork"), desk.anvil.deploy("Coin", 6)
    desk.draft(SALE, ["Seller", "Buyer"], deal(art.address, coin.address)).deploy("Seller")
    dealt = desk.record["deal"]
    dealt["assets"]["money"]["decimals"] = 12
    desk.edit_record(deal=dealt)
    assert "with 6 decimals on the chain" in desk.agree("Buyer", exits=1)["reason"]
