"""A record whose text this release refuses, or reads differently, is worked from its stored IR or from its ABI.

To stand for a text that an earlier release accepted, a test changes the record's text and mends its hash.
"""

import hashlib
import json
import shutil
from pathlib import Path

import pytest

from indenture import api
from indenture.ir.encoding import decoder
from released.node import DAY, DEALS, START, fix_the_clock, mine_at, replay, write_deal
from support.anvil import OnAnvil
from support.parties import LOAN, LOAN_TERMS, RECORD, address_of

RELEASED = Path(__file__).parents[1] / "released" / "files"
EARLIER = Path(__file__).with_name("records") / "format-1"
ETHER = 10**18
REVERT = "0x60006000fd"

# A line that each language refuses, and that a laxer reader could have let by.
REFUSED = {
    "stipula": "Signed in duplicate.",
    "conveyance": "Nora mortgages Weir Mill.",
    "l4": "spare MEANS `no such rule`",
    "eflint": "Fact spare Identified by no-such-type.",
}


def rewrite_text(path, change):
    record = json.loads(Path(path).read_text())
    text = change(record["source"]["text"], record["source"]["language"])
    assert text != record["source"]["text"]
    record["source"] |= {"text": text, "sha256": hashlib.sha256(text.encode()).hexdigest()}
    Path(path).write_text(json.dumps(record))


def refuse_text(path):
    rewrite_text(path, lambda text, language: f"{text}\n{REFUSED[language]}\n")


class Worked:
    """Runs commands on one record, and requires the warning of each."""

    def __init__(self, desk, record, basis):
        self.desk = desk
        self.record = record
        self.basis = basis

    def __call__(self, command, *arguments, exits=0):
        answer = self.desk.do(command, self.record, *arguments, exits=exits)
        assert answer["diagnostics"][-1]["code"] == f"worked-from-{self.basis}"
        return answer

    def texts(self):
        history = self("history")
        assert history["basis"] == self.basis
        return [each["text"] for each in history["transactions"]]


@pytest.fixture(params=["ir", "abi"])
def unreadable(request, desk, monkeypatch):
    """Gives an example's agreed contract, whose text is refused: newly deployed, or as release 0.1.0 recorded it."""
    fix_the_clock(desk.anvil, monkeypatch)

    def start(example, *first_steps):
        """The release's record has had `first_steps` already."""
        name = Path(example).stem
        record = f"{name}.deployment.json"
        (deployer, other, *_), _ = DEALS[example]
        if request.param == "abi":
            shutil.copy(RELEASED / name / record, record)
            replay(desk.anvil, json.loads((RELEASED / name / "chain.json").read_text()))
        else:
            api.copy_example(name)
            write_deal(example, desk.anvil.accounts)
            desk.do("deploy", example, "--deal", f"{name}.toml", "--as", deployer)
            for step in first_steps:
                desk.do("call", record, step)
        if desk.do("status", record)["awaiting"]:
            # Testing the release's code against its text is left to tests/released.
            stored = json.loads(Path(record).read_text())
            contract = OnAnvil(desk.anvil, stored["address"], stored["abi"])
            contract.send("agree", sender=stored["deal"]["parties"][other])
        refuse_text(record)
        return Worked(desk, record, request.param)

    return start


def test_stipula(unreadable, desk):
    work = unreadable("rental.stipula")
    anvil = desk.anvil
    owner = anvil.accounts[0]
    work("call", 'Owner: offer("4471")')
    assert work("call", "Hirer: hire[0.5]", exits=1)["cause"] == "guard-failed"
    assert work("call", "Owner: hire[0.6]", exits=1)["cause"] == "wrong-party"
    anvil.ask("anvil_setCode", owner, REVERT)  # The owner refuses ether, so that the payout becomes a credit.
    [hired] = work("call", "Hirer: hire[0.6]")["transactions"]
    assert hired["payments"] == [{"party": "Hirer", "amount": "0.6", "token": None}]
    anvil.ask("anvil_setCode", owner, "0x")

    mine_at(anvil, START + 20 * DAY)
    status = work("status")
    assert status["credits"] == [{"party": "Owner", "amount": "0.1", "token": None}]
    if work.basis == "ir":
        assert (status["stored_state"], status["state"], len(status["due"])) == ("OnHire", "Forfeited", 2)
        assert status["fields"]["hireDays"] == "5 days"
    else:
        assert (status["state"], status["result"]["values"]["deposit"]) == ("OnHire", str(ETHER // 2))
        assert [status[key] for key in ("due", "holdings", "deadlines", "actions")] == [None] * 4

    had = anvil.balance(owner)
    work("settle", "--as", "Hirer")
    assert anvil.balance(owner) - had == ETHER // 2
    work("withdraw", "--as", "Owner", "--to", address_of("Vault"))
    assert anvil.balance(address_of("Vault")) == ETHER // 10
    assert work.texts() == ["deploy", "agree", 'Owner: offer("4471")', "Hirer: hire()[0.6]", "settle", "withdraw"]


def test_a_conveyance(unreadable, desk):
    work = unreadable("mill.deed", "Nora leases Weir Mill to Quentin for twenty years.")
    shown = desk.show("status", work.record)
    assert "Quentin: 1" in shown
    assert "attestDeath(<person: Person>)" in shown
    assert "`heirs of Pia`" in shown
    assert work("call", "Registrar: attestDeath(Nora)")["possessors"] == {"Oscar": "1"}
    assert work("call", "Registrar: attest(`Oscar sells water rights`)")["possessors"] == {"Pia": "1"}
    assert work("settle")["reason"] == "this contract has no deadlines"
    assert work("withdraw", "--as", "Nora", exits=1)["cause"] == "no-credit"
    assert work.texts()[1:3] == ["Nora: convey2()", "Registrar: attestDeath(Nora)"]


def test_l4(unreadable, desk):
    work = unreadable("catering.l4")
    refused = work("call", "PARTY Host DOES `confirm guests` 80", exits=1)
    assert "Party: function(values)[amounts]" in refused["diagnostics"][0]["help"]
    work("call", "Host: `confirm guests`(80)")
    if work.basis == "ir":
        assert work("settle")["reason"] == "no deadline is due"
    mine_at(desk.anvil, START + 60 * DAY)
    before = work("status")
    assert before["result"]["views" if work.basis == "ir" else "values"]["outcome"] == "pending"
    assert work.basis == "abi" or before["due"]
    work("settle", "--as", "Host")
    assert work.texts()[2:] == ["Host: `confirm guests`(80)", "settle"]
    # With its text again, the language says what those transactions came to.
    rewrite_text(work.record, lambda text, language: text.removesuffix(f"\n{REFUSED[language]}\n"))
    status = desk.do("status", work.record)
    assert (status["basis"], status["due"], status["diagnostics"]) == ("text", [], [])
    assert [each["line"] for each in status["actions"]] == [16, 17]  # The caterer's two remedies.


def test_eflint(unreadable, desk):
    work = unreadable("market.eflint", "+trader(Florist).")
    baker = desk.anvil.accounts[5]
    assert "Florist: apply(Florist)" in desk.show("status", work.record) or work.basis == "abi"
    work("call", "Florist: apply(Florist)")
    assert work("call", f"{baker}: apply(Baker)", exits=1)["cause"] == "wrong-party"
    assert "no address for Baker" in desk.do("call", work.record, "Baker: apply(Baker)", exits=2)["error"]
    work("call", "Administrator: `postulate trader`(Create, Baker)")
    work("call", f"Administrator: allow(Baker, {baker}, true)")
    work("call", f"{baker}: apply(Baker)")
    assert work.texts()[-1] == f"{baker.lower()}: apply(Baker)"
    rewrite_text(work.record, lambda text, language: text.removesuffix(f"\n{REFUSED[language]}\n"))
    assert {"application(Florist)", "application(Baker)"} <= set(desk.do("status", work.record)["result"]["facts"])


def test_tokens_are_approved_and_paid_from_the_abi(desk, monkeypatch):
    record = "sale.deployment.json"
    shutil.copy(EARLIER / record, record)
    blocks = json.loads((EARLIER / "chain.json").read_text())
    desk.anvil.ask("evm_setTime", blocks[0]["time"])
    replay(desk.anvil, blocks)
    monkeypatch.setenv("INDENTURE_RPC", desk.anvil.url)
    stored = json.loads(Path(record).read_text())
    OnAnvil(desk.anvil, stored["address"], stored["abi"]).send("agree", sender=stored["deal"]["parties"]["Buyer"])
    # The text still compiles, but to another interface.
    rewrite_text(record, lambda text, _: text.replace("undo", "rescind"))
    work = Worked(desk, record, "abi")
    for step in ("Seller: list[1]", "Buyer: pay[1.000001]", "Seller: undo"):
        work("call", step)
    assert {"party": "Seller", "amount": "0.500001", "token": "money"} in work("status")["payouts"]


def test_a_text_that_is_read_differently_gives_way_to_the_stored_ir(desk):
    terms = LOAN_TERMS.replace("2 hours", "2200-01-01")
    desk.begin(LOAN.replace("now + period", "period"), more=terms).call("Lender: offer(1)")
    desk.call("Borrower: pay[3]")
    assert desk.status()["basis"] == "text"
    fields = desk.status()["fields"]
    # Another release may place a node elsewhere. That is no other reading.
    desk.edit_record(ir=forged(desk.record, '"Lender", "4:14-4:20"', '"Lender", "4:3-4:20"'))
    assert desk.status()["basis"] == "text"

    rewrite_text(RECORD, lambda text, _: text.replace("} => @End\n  } => @Using", "} => @Idle\n } => @Using"))
    status = desk.status()
    assert (status["basis"], status["fields"]) == ("ir", fields)
    assert [each["target"] for each in status["deadlines"]] == ["End"]
    for command in ("status", "history"):
        assert "compiles to other IR than was deployed" in desk.show(command, RECORD)


def test_a_language_that_this_release_lacks(desk):
    desk.begin()
    desk.edit_record(source=desk.record["source"] | {"language": "marlowe"})
    assert "`marlowe` is not a language" in desk.status()["diagnostics"][0]["message"]
    assert desk.call('Lender: offer("a")')["transactions"][0]["state"] == "Offered"


@pytest.mark.parametrize("anvil", ["--chain-id 1"], indirect=True)
def test_the_warning_comes_before_a_real_chain_is_paid(desk):
    desk.draft(LOAN, ["Lender", "Borrower"], LOAN_TERMS).deploy("Lender", "--yes")
    desk.agree("Borrower", "--yes")
    refuse_text(RECORD)
    desk.show("call", RECORD, 'Lender: offer("a")', "--yes", key="Lender")
    assert desk.out.startswith("Before you decide: the record's text does not compile")


@pytest.mark.parametrize("format_", [1, 2])
def test_nobody_consents_to_a_text_that_cannot_be_checked(desk, format_):
    desk.draft(LOAN, ["Lender", "Borrower"], LOAN_TERMS).deploy("Lender")
    desk.edit_record(format=format_, indenture="0.0.1")
    refuse_text(RECORD)
    assert "cannot be checked" in desk.agree("Borrower", exits=2)["error"]
    assert desk.anvil.sent_by(address_of("Borrower")) == 0


def forged(record, old, new):
    text = json.dumps(record["ir"])
    assert old in text
    return json.loads(text.replace(old, new))


def test_a_forged_ir_is_refused_whatever_version_the_record_claims(desk):
    desk.draft(LOAN, ["Lender", "Borrower"], LOAN_TERMS).deploy("Lender")
    desk.do("audit", desk.file, "--deal", "deal.toml", "--runs", "1")
    honest = desk.record
    other_share = forged(honest, f'"{2 * ETHER}"', f'"{ETHER}"')
    other_quotation = forged(honest, '"6:31-6:40"', '"6:31-6:32"')  # The guard `h == cost`.
    for ir in (other_share, other_quotation):
        for claim in ({}, {"indenture": "0.0.1"}, {"generator": "0" * 64}):
            desk.edit_record(**honest | claim | {"ir": ir})
            refused = desk.agree("Borrower", exits=1)
            assert (refused["cause"], refused["check"]) == ("mismatch", None)
            assert "the record's IR is not" in refused["reason"]
    assert "the record's IR is not" in desk.do("audit", "--check", "audit", "--record", RECORD, exits=1)["problems"][0]
    assert desk.anvil.sent_by(address_of("Borrower")) == 0

    # In format 1 the key is never checked, so it is never used. Honest code gets the exact check, whatever is claimed.
    desk.edit_record(**honest | {"format": 1, "ir": other_share, "indenture": "0.0.1"})
    assert desk.agree("Borrower")["check"] == "exact"
    refuse_text(RECORD)
    assert desk.status()["basis"] == "abi"


def test_a_contract_past_the_limits_of_stored_ir_gets_a_record_that_opens(desk, monkeypatch):
    monkeypatch.setattr(decoder, "MAX_VALIDATION_STEPS", -1)
    record = desk.begin().record
    assert (record["format"], "ir" in record, desk.status()["basis"]) == (1, False, "text")
