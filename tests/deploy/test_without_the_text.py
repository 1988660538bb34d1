"""A record whose text this release refuses, or reads differently, is worked from its stored IR or from its ABI.

To stand for a text that an earlier release accepted, a test changes the record's text, hash and generator.
"""

import hashlib
import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from indenture import api
from indenture.deploy import due_on_chain, stored_ir_check
from indenture.ir import nodes
from indenture.ir.encoding import decode_contract, decoder, encode_contract
from indenture.ir.values import Type
from indenture.support.source import Source
from released.node import DAY, DEALS, START, fix_the_clock, mine_at, replay, write_deal
from support.anvil import OnAnvil
from support.parties import LOAN, LOAN_TERMS, RECORD, address_of

RELEASED = Path(__file__).parents[1] / "released" / "files"
EARLIER = Path(__file__).with_name("records") / "format-1"
ETHER = 10**18
REVERT = "0x60006000fd"
ANOTHER = "0" * 64  # The hash of another generator.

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
    record["generator"] = ANOTHER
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


@pytest.mark.long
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
        assert "compiles to other IR than the record stores" in desk.show(command, RECORD)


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
    desk.edit_record(ir=other_quotation, generator=ANOTHER)
    assert "cannot be checked, since the stored IR places" in desk.agree("Borrower", exits=2)["error"]
    for forgery in (
        {"ir": other_quotation},
        {"ir": other_share},
        {"ir": other_share, "indenture": "0.0.1"},
        {"ir": other_share, "generator": ANOTHER},
    ):
        desk.edit_record(**honest | forgery)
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


def codes(answer):
    return [each["code"] for each in answer["diagnostics"]]


def with_bodies(record, change):
    """Give the record's IR, with a change to the body of each timer and of the clause for settling."""

    def changed(clause):
        return clause and replace(clause, body=change(clause.body))

    contract = decode_contract(record["ir"], Source("text", record["source"]["text"]))
    timers = tuple(map(changed, contract.timers))
    return encode_contract(replace(contract, timers=timers, settling=changed(contract.settling)))


def always(body):
    return nodes.Constant(True, Type.BOOL, body[0].span)


def lend(desk):
    desk.begin().call("Lender: offer(1)")
    desk.call("Borrower: pay[3]")


@pytest.mark.parametrize("has_dry_runs", [True, False])
def test_the_chain_judges_a_format_1_record_whose_text_is_read_differently(desk, monkeypatch, has_dry_runs):
    if not has_dry_runs:
        monkeypatch.setattr(due_on_chain, "_dry_run", lambda *_: None)
    lend(desk)
    desk.edit_record(format=1)
    rewrite_text(RECORD, lambda text, _: text.replace(">> @Using", ">> @Offered"))
    rewrite_text(RECORD, lambda text, _: text.replace("Borrower : tip", "Lender : tip"))
    assert desk.status()["basis"] == "text"
    assert desk.call("Borrower: tip[1]")["status"] == "ok"
    assert desk.call("Lender: end", exits=1)["cause"] == "wrong-party"
    assert desk.do("settle", RECORD, key="Lender")["reason"] == "no deadline is due"

    desk.anvil.pass_time(DAY)
    [settled] = desk.do("settle", RECORD, key="Lender")["transactions"]
    assert settled["payouts"] == [{"party": "Lender", "amount": "3", "token": None}]
    if has_dry_runs:  # A deadline that has fired may stay in storage.
        assert desk.do("settle", RECORD, key="Lender")["reason"] == "no deadline is due"


def test_an_unreadable_ir_gives_way_to_the_text_and_then_the_abi(desk):
    record = desk.begin().record
    for ir in (None, record["ir"] | {"nodes": record["ir"]["nodes"][1:]}):
        desk.edit_record(ir=ir)
        status = desk.status()
        assert (status["basis"], codes(status)) == ("text", ["ir-not-used"])
        assert "cannot be checked, since the stored IR" in desk.agree("Borrower", exits=2)["error"]
    assert status["diagnostics"][0]["message"].count("cannot be read") == 1
    refuse_text(RECORD)
    assert codes(desk.call('Lender: offer("a")')) == ["ir-not-used", "worked-from-abi"]


def test_a_forged_ir_is_not_vouched_for(desk):
    def to_the_borrower(body):
        return tuple(replace(each, destination="Borrower") if isinstance(each, nodes.Move) else each for each in body)

    lend(desk)
    desk.anvil.pass_time(DAY)
    desk.edit_record(ir=with_bodies(desk.record, to_the_borrower))
    status = desk.status()
    assert [each["party"] for each in status["payouts"]] == ["Lender"]
    assert "the record has been altered" in status["diagnostics"][0]["message"]
    desk.edit_record(generator=ANOTHER)
    assert "the record claims" in desk.status()["diagnostics"][0]["message"]


@pytest.mark.parametrize("unreadable", ["ir"], indirect=True)
def test_a_stored_ir_that_never_ends_gives_way_to_the_abi(unreadable, desk, monkeypatch):
    monkeypatch.setattr("indenture.deploy.status.MOST_STEPS", 10_000)
    monkeypatch.setattr(stored_ir_check, "MOST_STEPS_IN_A_BATCH", 10_000)
    work = unreadable("catering.l4")
    rewrite_text(work.record, lambda text, language: text.removesuffix(f"\n{REFUSED[language]}\n"))
    honest = json.loads(Path(work.record).read_text())
    for most in (None, 10**9):
        ir = with_bodies(honest, lambda body, most=most: (nodes.Repeat(always(body), most, (), body[0].span), *body))
        Path(work.record).write_text(json.dumps(honest | {"ir": ir}))
        status = desk.do("status", work.record)
        assert (status["basis"], codes(status)) == ("abi", ["ir-not-used", "worked-from-abi"])
        assert "more than 10,000 steps" in status["diagnostics"][0]["message"]
    refused = desk.do("agree", work.record, "--as", "Caterer", exits=2)
    assert "cannot be checked, since the stored IR takes more" in refused["error"]
    assert work("settle")["reason"] == "no deadline is due"
    mine_at(desk.anvil, START + 60 * DAY)
    assert len(work("settle", "--as", "Host")["transactions"]) == 1


def test_another_generators_ir_passes_if_the_code_behaves_as_it_does(desk, monkeypatch):
    monkeypatch.setattr(stored_ir_check, "RUNS", 16)
    desk.draft(LOAN, ["Lender", "Borrower"], LOAN_TERMS).deploy("Lender")
    desk.do("audit", desk.file, "--deal", "deal.toml", "--runs", "1")
    ir = with_bodies(desk.record, lambda body: (nodes.If(always(body), body, (), body[0].span),))
    desk.edit_record(ir=ir, generator=ANOTHER)
    checked = desk.do("audit", "--check", "audit", "--record", RECORD)
    assert checked["passed"]
    assert "16 runs found no difference from the code" in checked["limits"][-1]
    agreed = desk.agree("Borrower")
    assert (agreed["check"], agreed["awaiting"]) == ("weaker", [])


def test_a_damaged_record_that_is_worked_from_its_abi(desk):
    lend(desk)
    desk.edit_record(format=1)
    refuse_text(RECORD)
    record = desk.record
    interface = record["interface"]
    damages = [{"interface": interface | {"states": interface["states"][:1]}}]
    for getter in ("state", "consents", interface["getters"]["Lender"]):
        damages.append(
            {"abi": [each | {"outputs": []} if each.get("name") == getter else each for each in record["abi"]]}
        )
    for damage in damages:
        desk.edit_record(**record | damage)
        for command in ("status", "history", "settle"):
            error = desk.do(command, RECORD, key="Lender", exits=2)["error"]
            assert RECORD in error
            assert "`abi` and `interface`" in error
