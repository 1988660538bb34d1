"""`agree` signs only for a contract that is what the text and the terms say. The record may be forged."""

import hashlib
from pathlib import Path

import pytest

from indenture.evm.abi import Abi
from indenture.evm.solc import compile_standard_input
from support.parties import LOAN, LOAN_TERMS, RECORD, address_of

LENDER, BORROWER = address_of("Lender"), address_of("Borrower")


@pytest.fixture
def deployed(desk):
    desk.draft(LOAN, ["Lender", "Borrower"], LOAN_TERMS).deploy("Lender")
    desk.anvil.ask("anvil_impersonateAccount", LENDER)
    return desk


def stopped(desk, *flags):
    refused = desk.agree("Borrower", *flags, exits=1)
    assert (refused["cause"], desk.anvil.sent_by(BORROWER)) == ("mismatch", 0)
    return refused["reason"]


def point_at(desk, creation):
    """Deploy this in place of the real thing, and mend the record to suit."""
    receipt = desk.anvil.transact(LENDER, None, creation)
    code = bytes.fromhex(desk.anvil.ask("eth_getCode", receipt["contractAddress"], "latest")[2:])
    sent = desk.record["transactions"][0] | {
        "hash": receipt["transactionHash"],
        "block": int(receipt["blockNumber"], 16),
    }
    desk.edit_record(
        address=receipt["contractAddress"], transactions=[sent], code_sha256=hashlib.sha256(code).hexdigest()
    )


def redeploy_edited(desk, right, wrong, **keys):
    solc = desk.record["solc"]
    source = solc["input"]["sources"]["Loan.sol"]
    assert right in source["content"]
    source["content"] = source["content"].replace(right, wrong)
    compiled = compile_standard_input(solc["input"])["contracts"]["Loan.sol"]["Loan"]
    arguments = Abi(compiled["abi"]).constructor_arguments([LENDER, BORROWER], [3 * 10**18, 7_200])
    point_at(desk, bytes.fromhex(compiled["evm"]["bytecode"]["object"]) + arguments)
    desk.edit_record(solc=solc, abi=compiled["abi"], **keys)


def test_the_parties_and_terms_are_shown_before_anything_is_signed(deployed):
    shown = deployed.show(
        "agree", RECORD, "--as", "Borrower", "--source", deployed.file, "--deal", "deal.toml", key="Borrower"
    )
    review = shown[: shown.index("Sent transaction")]
    assert all(each in review for each in (LENDER, BORROWER, "cost      3", "period    2 hours", "your copy"))


def test_terms_other_than_the_records(deployed):
    deployed.edit_record(deal=deployed.record["deal"] | {"terms": {"cost": "2", "period": "2 hours"}})
    assert "transaction that created the contract is not" in stopped(deployed)


@pytest.mark.parametrize("mends_the_hash", [True, False])
def test_a_text_other_than_the_records(deployed, mends_the_hash):
    text = LOAN.replace("wallet / 2", "wallet / 1")
    hashes = {"sha256": hashlib.sha256(text.encode()).hexdigest()} if mends_the_hash else {}
    deployed.edit_record(source=deployed.record["source"] | {"text": text} | hashes)
    assert ("is not what this source" if mends_the_hash else "recorded hash") in stopped(deployed)


def test_code_that_has_been_changed(deployed):
    address = deployed.record["address"]
    deployed.anvil.ask("anvil_setCode", address, deployed.anvil.ask("eth_getCode", address, "latest") + "00")
    assert f"the code at {address} is not" in stopped(deployed)


def test_a_constructor_that_returns_the_right_code_over_forged_storage(deployed):
    code = deployed.anvil.ask("eth_getCode", deployed.record["address"], "latest")
    size, honest = (len(code) - 2) // 2, deployed.record["transactions"]
    # sstore(9, 1), then return the code that follows these 15 bytes.
    point_at(deployed, bytes.fromhex(f"600160095561{size:04x}80600f5f395ff3{code[2:]}"))
    assert deployed.anvil.ask("eth_getCode", deployed.record["address"], "latest") == code
    assert "transaction that created the contract is not" in stopped(deployed)
    deployed.edit_record(transactions=honest)
    assert "did not create the contract" in stopped(deployed)


def test_a_record_whose_interface_would_misdirect_later_calls(deployed):
    interface = deployed.record["interface"]
    pay, tip = (next(each for each in interface["functions"] if each["name"] == name) for name in ("pay", "tip"))
    pay["solidity"], tip["solidity"] = tip["solidity"], pay["solidity"]
    deployed.edit_record(interface=interface)
    assert "ABI, interface or Solidity" in stopped(deployed)
    deployed.edit_record(indenture="0.0.1")
    assert "does not do what the source says" in stopped(deployed)


def test_a_record_that_is_true_but_is_not_the_deal_that_the_party_read(deployed):
    Path("mine.stipula").write_text(LOAN.replace("wallet / 2", "wallet / 1"))
    Path("mine.toml").write_text(Path("deal.toml").read_text().replace("2 hours", "2 days"))
    assert "differs from mine.stipula at line 11" in stopped(deployed, "--source", "mine.stipula")
    assert "`terms.period` is 2 hours in the record, but 2 days in mine.toml" in stopped(
        deployed, "--deal", "mine.toml"
    )
    assert "`options.unit`" in stopped(deployed, "--source", deployed.file, "--option", "unit=hour")


@pytest.mark.sweep(sample=1)
@pytest.mark.parametrize("other", [{"indenture": "0.0.1"}, {"generator": "0" * 64}], ids=str)
def test_other_bytes_from_another_version_get_the_weaker_check(deployed, other):
    redeploy_edited(deployed, "_RESERVE_GAS = 65_000", "_RESERVE_GAS = 66_000")
    assert "is not what this source" in stopped(deployed)
    deployed.edit_record(**other)
    assert "this check is weaker" in deployed.show("agree", RECORD, "--as", "Borrower", key="Borrower")
    assert deployed.call("Lender: offer(1)")["transactions"][0]["state"] == "Offered"


@pytest.mark.sweep(sample=1)
@pytest.mark.parametrize(
    ("right", "wrong", "words"),
    [
        (
            "_pay(Party.Borrower, Borrower,",
            "_pay(Party.Borrower, Lender,",
            "does not do what the source says",
        ),
        ("function _pay(", "function sweep() external { wallet = 0; }\nfunction _pay(", "`sweep`"),
    ],
)
def test_the_weaker_check_still_stops_other_behaviour(deployed, right, wrong, words):
    redeploy_edited(deployed, right, wrong, indenture="0.0.1")
    assert words in stopped(deployed)


def test_the_weaker_check_needs_the_recorded_solidity_to_be_what_is_deployed(deployed):
    honest = deployed.record["solc"]
    redeploy_edited(deployed, "_RESERVE_GAS = 65_000", "_RESERVE_GAS = 66_000", indenture="0.0.1")
    deployed.edit_record(solc=honest)
    assert "is not what the recorded Solidity" in stopped(deployed)
