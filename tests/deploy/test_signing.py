"""`sign`, and `deploy` with signatures and factories, on anvil."""

import json
from hashlib import sha256
from pathlib import Path

import pytest
from eth_account import Account

from indenture.evm.solc import compile_standard_input
from support.anvil import ETHER, error
from support.parties import LOAN, LOAN_TERMS, RECORD, SALE, account_of, address_of

LENDER, BORROWER = address_of("Lender"), address_of("Borrower")
SIGNATURE, FACTORY = "signed.json", "text.factory.json"
SIGNED = "--signature", SIGNATURE


@pytest.fixture
def loan(desk, monkeypatch):
    monkeypatch.setenv("INDENTURE_RPC", desk.anvil.url)
    return desk.draft(LOAN, ["Lender", "Borrower"], LOAN_TERMS)


@pytest.fixture(params=[(), ("--factory",)], ids=["signed", "clone"])
def form(request, loan):
    if request.param:
        loan.do("deploy", loan.file, "--factory")
    return request.param


def sign(desk, *flags, party="Borrower", out=SIGNATURE, **settings):
    arguments = "sign", desk.file, "--deal", "deal.toml", "--as", party, "--out", out, *flags
    return desk.do(*arguments, **{"key": party} | settings)


def refused(desk, *flags):
    sent, result = desk.anvil.sent_by(LENDER), desk.deploy("Lender", *flags, exits=1)
    assert (desk.anvil.sent_by(LENDER), Path(RECORD).exists()) == (sent, False)
    return f"{result['cause']}: {result['reason']}"


def edit(path, **keys):
    Path(path).write_text(json.dumps(json.loads(Path(path).read_text()) | keys))


def replace_in(path, old, new):
    text = Path(path).read_text()
    assert old in text
    Path(path).write_text(text.replace(old, new))


def test_a_whole_life_after_one_transaction(loan, form):
    promised = sign(loan, *form)["address"]
    deployed = loan.deploy("Lender", *SIGNED, *form)
    assert (deployed["address"], deployed["awaiting"], loan.anvil.sent_by(LENDER)) == (promised, [], 1)
    assert loan.agree("Borrower", "--source", loan.file, "--deal", "deal.toml")["check"] == "exact"
    assert loan.anvil.sent_by(BORROWER) == 0

    loan.call('Lender: offer("4471")')
    loan.call("Borrower: pay[3]")
    loan.anvil.pass_time(7_200)
    had = loan.anvil.balance(LENDER)
    loan.do("settle", RECORD, key="Borrower")
    assert (loan.anvil.balance(LENDER) - had, loan.status()["state"]) == (3 * ETHER, "End")
    assert loan.history()[0]["consents"] == ["Lender", "Borrower"]


def test_a_signature_is_used_once(loan, form):
    sign(loan, *form)
    loan.deploy("Lender", *SIGNED, *form)
    assert loan.deploy("Lender", *SIGNED, *form)["transactions"] == []
    Path(RECORD).unlink()
    assert refused(loan, *SIGNED, *form).startswith("signature-used")
    sign(loan, *form)
    assert loan.deploy("Lender", *SIGNED, *form)["awaiting"] == []


@pytest.mark.parametrize(
    ("path", "old", "new", "words"),
    [("deal.toml", '"3"', '"2"', "`terms.cost`"), ("text.stipula", "/ 2", "/ 4", "another text")],
)
def test_a_signature_is_for_the_deal_that_was_read(loan, path, old, new, words):
    sign(loan)
    replace_in(path, old, new)
    assert words in refused(loan, *SIGNED)


def test_the_contract_refuses_a_file_that_is_mended_to_suit_another_deal(loan, form):
    signature = sign(loan, *form) and json.loads(Path(SIGNATURE).read_text())["signature"]
    replace_in("deal.toml", '"3"', '"2"')
    sign(loan, *form, "--unsigned")
    edit(SIGNATURE, signature=signature)
    assert refused(loan, *SIGNED, *form).startswith("bad-signature")


def test_a_signature_is_for_one_chain(loan):
    sign(loan)
    loan.anvil.ask("anvil_setChainId", 1337)
    assert "it is for chain 31337" in refused(loan, *SIGNED)
    replace_in(SIGNATURE, '"chainId": 31337', '"chainId": 1337')
    assert refused(loan, *SIGNED).startswith("bad-signature")


def test_a_signature_expires(loan, form):
    sign(loan, *form, "--expires", "2 hours")
    loan.anvil.pass_time(7_300)
    assert refused(loan, *SIGNED, *form).startswith("signature-expired")
    assert "later than" in sign(loan, *form, "--expires", "2020-01-01", exits=2)["error"]


def test_without_a_factory_the_deployer_must_send_nothing_in_between(loan):
    sign(loan)
    loan.do("deploy", loan.file, "--factory", key="Lender")
    assert refused(loan, *SIGNED).startswith("signature-stale")
    assert sign(loan, "--nonce", "0", exits=1)["cause"] == "signature-stale"


def test_some_parties_sign_and_others_agree(loan):
    text = LOAN.replace("(Lender, Borrower)", "(Lender, Borrower, Surety)")
    loan.draft(text, ["Lender", "Borrower", "Surety"], LOAN_TERMS)
    assert "--deployer" in sign(loan, exits=2)["error"]
    sign(loan, "--deployer", "Lender")
    assert loan.deploy("Lender", *SIGNED)["awaiting"] == ["Surety"]
    assert loan.agree("Surety")["transactions"][0]["state"] == "Idle"


def test_a_wallet_signs_by_its_own_means(loan, form):
    typed = sign(loan, *form, "--unsigned", key=None)["typed_data"]
    assert "not signed yet" in loan.deploy("Lender", *SIGNED, *form, exits=2)["error"]
    wrong, right = (
        Account.sign_typed_data(account_of(each).key, full_message=typed).signature.to_0x_hex()
        for each in ("Lender", "Borrower")
    )
    assert sign(loan, *form, "--signature", wrong, key=None, exits=1)["cause"] == "bad-signature"
    sign(loan, *form, "--signature", right, key=None)
    assert loan.deploy("Lender", *SIGNED, *form)["awaiting"] == []


def test_a_wallet_contract_consents_by_its_owners_key(loan, form):
    wallet = loan.anvil.deploy("Wallet", BORROWER).address
    loan.draft(LOAN, {"Lender": LENDER, "Borrower": wallet}, LOAN_TERMS)
    assert sign(loan, *form, key="Lender", exits=1)["cause"] == "bad-signature"
    sign(loan, *form)
    assert loan.deploy("Lender", *SIGNED, *form)["awaiting"] == []
    assert loan.agree("Lender")["check"] == "exact"


def test_sign_replaces_only_a_signature_file(loan):
    assert "is not a signature file" in sign(loan, out="deal.toml", exits=2)["error"]
    assert Path("deal.toml").read_text().startswith("[parties]")


def test_a_second_deal_costs_a_fraction_of_the_first(loan):
    factory, first = loan.deploy("Lender", "--factory")["transactions"]
    Path(RECORD).rename("first.json")
    replace_in("deal.toml", '"3"', '"5"')
    [second] = loan.deploy("Lender", "--factory")["transactions"]
    assert second["gas"] < (factory["gas"] + first["gas"]) / 10
    costs = [loan.do("status", each)["fields"]["cost"] for each in ("first.json", RECORD)]
    assert (costs, loan.agree("Borrower")["check"]) == (["3", "5"], "exact")


def test_a_factory_whose_answer_was_lost_is_not_deployed_twice(loan, proxy):
    def silent(method, params, forward):
        return error(-32000, "down") if method == "eth_getTransactionReceipt" else forward()

    proxy.fault = silent
    loan.deploy("Lender", "--factory", rpc=proxy.url, exits=3)
    proxy.mend()
    assert [each["resumed"] for each in loan.deploy("Lender", "--factory")["transactions"]] == [True, False]
    assert loan.anvil.sent_by(LENDER) == 2


def test_a_factory_serves_one_text(loan):
    loan.do("deploy", loan.file, "--factory")
    replace_in(loan.file, "/ 2", "/ 4")
    assert "another text" in refused(loan, "--factory")
    assert sign(loan, "--factory", exits=1)["cause"] == "mismatch"


@pytest.mark.long
def test_a_clone_pays_in_tokens(loan):
    coin, art = loan.anvil.deploy("Coin", 6), loan.anvil.deploy("Artwork")
    art.send("mint", address_of("Seller"), 2**200)
    coin.send("mint", address_of("Buyer"), 5_000_000)
    assets = f'art = {{ erc721 = "{art.address}", id = {2**200} }}\nmoney = {{ erc20 = "{coin.address}" }}'
    loan.draft(SALE, ["Seller", "Buyer"], f'[terms]\nprice = "1.000001"\n[assets]\n{assets}')
    Path("finer.toml").write_text(
        Path("deal.toml").read_text().replace(coin.address, loan.anvil.deploy("Coin", 18).address)
    )
    loan.do("deploy", loan.file, "--factory", "--deal", "finer.toml")
    sign(loan, "--factory", party="Buyer")
    loan.deploy("Seller", *SIGNED, "--factory")
    assert loan.agree("Buyer")["check"] == "exact"
    loan.call("Seller: list[1]")
    loan.call("Buyer: pay[1.000001]")
    loan.anvil.pass_time(3 * 86_400)
    loan.do("settle", RECORD, key="Buyer")
    assert (coin.view("balanceOf", address_of("Seller")), art.view("ownerOf", 2**200)) == (
        1_000_001,
        address_of("Buyer"),
    )


@pytest.mark.long
def test_one_factory_serves_deals_with_any_dates(loan):
    text = LOAN.replace("now + period", "period")
    loan.draft(text, ["Lender", "Borrower"], LOAN_TERMS.replace("2 hours", "2101-01-01"))
    loan.do("deploy", loan.file, "--factory", "--deal", "deal.toml")
    assert sign(loan, "--factory")["typed_data"]["message"]["dates"] == {"period": "4133980800"}
    replace_in("deal.toml", "2101-01-01", "2101-01-02")
    assert "`dates.period`" in refused(loan, *SIGNED, "--factory")
    sign(loan, "--factory")
    loan.deploy("Lender", *SIGNED, "--factory")
    assert loan.agree("Borrower", "--deal", "deal.toml")["check"] == "exact"
    loan.call("Lender: offer(1)")
    loan.call("Borrower: pay[3]")
    assert [each["time"] for each in loan.status()["deadlines"]] == [4_133_980_800 + 86_400]

    replace_in(RECORD, "2101-01-02", "2101-01-03")
    assert loan.agree("Borrower", exits=1)["cause"] == "mismatch"
    Path(RECORD).unlink()
    replace_in("deal.toml", "2101-01-02", "2 hours")
    assert "which terms are dates" in refused(loan, "--factory")


def test_a_deed_is_cloned_and_has_nothing_to_sign(loan):
    loan.draft("O conveys to Ann for life, then to Ben.", ["Registrar"], name="text.deed")
    assert "nothing to sign" in sign(loan, party="Registrar", exits=2)["error"]
    loan.deploy("Registrar", "--factory")
    assert loan.call("Ann dies.", key="Registrar")["possessors"] == {"Ben": "1"}


def forge_a_factory(desk, right, wrong, more=""):
    """A clone of it gets a record that claims the honest Solidity."""
    desk.deploy("Lender", "--factory")
    solc, creation = desk.record["solc"], desk.record["transactions"][0]
    source = solc["input"]["sources"]["Loan.sol"]
    assert right in source["content"]
    source["content"] = source["content"].replace(right, wrong) + more
    code = compile_standard_input(solc["input"])["contracts"]["Loan.sol"]["LoanFactory"]["evm"]["bytecode"]["object"]
    desk.anvil.ask("anvil_impersonateAccount", LENDER)
    made = desk.anvil.transact(LENDER, None, bytes.fromhex(code))
    call = bytes.fromhex(desk.anvil.ask("eth_getTransactionByHash", creation["hash"])["input"][2:])
    cloned = desk.anvil.transact(LENDER, made["contractAddress"], call)
    factory = {"address": made["contractAddress"], "transaction": made["transactionHash"]}
    address = f"0x{cloned['logs'][0]['topics'][1][-40:]}"
    desk.edit_record(
        address=address,
        code_sha256=sha256(bytes.fromhex(desk.anvil.ask("eth_getCode", address, "latest")[2:])).hexdigest(),
        transactions=[creation | {"hash": cloned["transactionHash"], "block": int(cloned["blockNumber"], 16)}],
        founding=desk.record["founding"] | {"factory": factory},
    )
    sent = json.loads(Path(FACTORY).read_text())["transactions"][0] | {"hash": factory["transaction"]}
    edit(FACTORY, address=factory["address"], transactions=[sent])
    return solc


@pytest.mark.long
def test_a_forged_factory_is_refused(loan):
    honest = loan.deploy("Lender", "--factory") and loan.record["founding"]
    Path(RECORD).unlink()
    solc = forge_a_factory(loan, "_consent(_deployer);", "_consent(_deployer); _consent(_parties.Borrower);")
    assert loan.status()["awaiting"] == []
    assert "the factory at" in loan.agree("Borrower", exits=1)["reason"]
    assert sign(loan, "--factory", exits=1)["cause"] == "mismatch"

    loan.edit_record(founding=loan.record["founding"] | {"factory": honest["factory"]})
    assert "did not create the contract" in loan.agree("Borrower", exits=1)["reason"]
    edit(FACTORY, solc=solc, indenture="0.0.1")
    assert "does not do what the source says" in sign(loan, "--factory", exits=1)["reason"]


BACK_DOOR = "function sweep() external { payable(msg.sender).transfer(address(this).balance); }"
SHARED = "address public immutable implementation = address(new Loan());"


@pytest.mark.long
@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        (SHARED.replace("Loan", "Other"), "does not share the code of `Loan`"),
        (f"{SHARED} {BACK_DOOR}", "`sweep`"),
    ],
    ids=["other code shared", "a function of its own"],
)
def test_the_weaker_check_examines_the_code_that_clones_run(loan, wrong, words):
    solc = forge_a_factory(loan, SHARED, wrong, f"contract Other is Loan {{ {BACK_DOOR} }}")
    edit(FACTORY, solc=solc, indenture="0.0.1")
    loan.edit_record(solc=solc, indenture="0.0.1")
    assert words in sign(loan, "--factory", exits=1)["reason"]
    assert words in loan.agree("Borrower", exits=1)["reason"]


@pytest.mark.long
def test_a_factory_of_another_version_gets_the_weaker_check(loan):
    solc = forge_a_factory(loan, "_RESERVE_GAS = 65_000", "_RESERVE_GAS = 66_000")
    Path(RECORD).unlink()
    edit(FACTORY, solc=solc, indenture="0.0.1")
    assert sign(loan, "--factory")["check"] == "weaker"
    assert loan.deploy("Lender", *SIGNED, "--factory")["awaiting"] == []
    assert loan.agree("Borrower")["check"] == "weaker"
    assert loan.call("Lender: offer(1)")["transactions"][0]["state"] == "Offered"
