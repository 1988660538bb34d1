"""Deployment records: what they hold, that none is lost, and that those of every release still open.

`records/` and `factories/` have files as releases wrote them, each folder with the signed transactions that
rebuild its chain. Never regenerate one. For a new format, add a folder.
"""

import hashlib
import json
import shutil
from pathlib import Path

import pytest

from support.parties import LOAN, LOAN_TERMS, RECORD, address_of

KEPT = sorted(Path(__file__).with_name("records").iterdir())
ETHER = 10**18


@pytest.fixture(params=KEPT, ids=lambda folder: folder.name)
def kept(request, desk, monkeypatch):
    return restored(request.param, desk, monkeypatch)


def restored(folder, desk, monkeypatch):
    shutil.copytree(folder, ".", dirs_exist_ok=True)
    blocks = json.loads(Path("chain.json").read_text())
    desk.anvil.ask("evm_setTime", blocks[0]["time"])
    for block in blocks:
        desk.anvil.ask("evm_setNextBlockTimestamp", block["time"])
        assert desk.anvil.ask("eth_sendRawTransactionSync", block["transaction"])["status"] == "0x1"
    monkeypatch.setenv("INDENTURE_RPC", desk.anvil.url)
    return desk


def test_a_kept_record_in_mid_life_is_worked_to_its_end(kept):
    record, lender = "loan.deployment.json", kept.anvil.accounts[0]
    assert [each["text"] for each in kept.do("history", record)["transactions"]][2:] == [
        'Lender: offer("4471")[]',
        "Borrower: pay()[3]",
        "Borrower: tip()[0.5]",
    ]
    kept.do("call", record, "Borrower: tip[1]")
    kept.anvil.pass_time(7_200)
    result, had = kept.do("status", record)["result"], kept.anvil.balance(lender)
    assert (result["state"], result["received"], len(result["notices"])) == (
        "End",
        {"Lender": "4.5", "Borrower": "0"},
        2,
    )
    kept.do("settle", record, "--as", "Borrower")
    assert kept.anvil.balance(lender) - had == 3 * ETHER


@pytest.mark.long
@pytest.mark.parametrize("version", [{}, {"indenture": "0.0.1"}], ids=["as written", "as another version's"])
def test_a_kept_record_with_tokens_is_agreed_and_performed(kept, version):
    record = Path("sale.deployment.json")
    record.write_text(json.dumps(json.loads(record.read_text()) | version))
    assert kept.do("agree", record, "--as", "Buyer")["check"] in (["weaker"] if version else ["exact", "weaker"])
    for step in ("Seller: list[1]", "Buyer: pay[1.000001]", "Seller: undo"):
        kept.do("call", record, step)
    assert kept.do("status", record)["result"]["received"] == {"Seller": "1.500001", "Buyer": "0.5"}


def test_a_kept_record_of_a_deed_is_worked_on(kept):
    record = "mill.deployment.json"
    assert kept.do("status", record)["result"]["possessors"] == ["Quentin"]
    assert kept.do("call", record, "Nora dies.")["possessors"] == {"Oscar": "1"}
    assert [each["text"] for each in kept.do("history", record)["transactions"]] == ["deploy", "deed 2", "Nora dies."]


@pytest.mark.long
@pytest.mark.parametrize("folder", sorted(Path(__file__).with_name("factories").iterdir()), ids=lambda each: each.name)
def test_a_kept_factory_signature_and_clone_are_used(folder, desk, monkeypatch):
    kept = restored(folder, desk, monkeypatch)
    signed = "--factory", "--signature", "loan.Borrower.signature.json"
    assert kept.do("deploy", "loan.stipula", "--deal", "deal.toml", "--as", "Lender", *signed)["awaiting"] == []
    for record in ("clone.json", "signed.json", "loan.deployment.json"):
        assert kept.do("agree", record, "--as", "Borrower")["transactions"] == []
        assert kept.do("call", record, "Lender: offer(1)")["transactions"][0]["state"] == "Offered"


def test_a_record_is_enough_on_another_machine(desk, tmp_path, monkeypatch):
    desk.draft(LOAN, ["Lender", "Borrower"], LOAN_TERMS.replace("2 hours", "2")).deploy(
        "Lender", "--option", "unit=hour"
    )
    record = desk.record
    assert record["source"] == {
        "name": "text.stipula",
        "language": "stipula",
        "sha256": hashlib.sha256(Path("text.stipula").read_bytes()).hexdigest(),
        "text": LOAN,
        "imports": {},
    }
    assert (record["format"], record["chain_id"], record["options"]) == (2, 31_337, {"unit": "hour"})
    assert str(tmp_path) not in json.dumps(record)

    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(tmp_path / "elsewhere")
    Path(RECORD).write_text(json.dumps(record | {"mine": "a note"}, indent=1), "utf-16", newline="\r\n")
    assert desk.agree("Borrower")["deal"]["terms"]["period"] == "2 hours"
    assert (desk.record["mine"], len(desk.record["transactions"])) == ("a note", 2)


def test_no_other_file_is_overwritten(desk):
    desk.draft(LOAN, ["Lender", "Borrower"], LOAN_TERMS).deploy("Lender")
    desk.draft(LOAN, ["Lender", "Borrower"], LOAN_TERMS.replace("3", "4"))
    before = {path: path.read_bytes() for path in Path().iterdir()}
    for name in (RECORD, "deal.toml", desk.file, "."):
        assert "not this deployment's record" in desk.deploy("Lender", "--record", name, exits=2)["error"]
    assert "cannot write" in desk.deploy("Lender", "--record", "deal.toml/r.json", exits=2)["error"]
    assert before == {path: path.read_bytes() for path in Path().iterdir()}
    assert desk.anvil.sent_by(address_of("Lender")) == 1


def test_a_damaged_record_gets_one_clear_message(desk):
    record = desk.begin().record
    whole, interface = json.dumps(record), record["interface"]
    for damaged, words in (
        (whole[:2_000], "not JSON at line 1"),
        ("[" * 200_000, "nested more than"),
        ("[]", "not a deployment record"),
        (record | {"format": 3}, "needs a later release"),
        ({key: record[key] for key in record if key != "abi"}, "`abi` is missing"),
        (record | {"address": "0x12"}, "`address` is malformed"),
        (record | {"abi": record["abi"][:-4]}, "`abi` and `interface`"),
        (record | {"abi": [each for each in record["abi"] if each.get("name") != "consents"]}, "`abi` and `interface`"),
        (record | {"abi": [{"type": "function"}]}, "`abi` and `interface`"),
        (json.loads(whole.replace('"type": "uint8"', '"type": "text"')), "`abi` and `interface`"),
        (json.loads(whole.replace('"type": "uint8"', '"type": "("')), "`abi` and `interface`"),
        (record | {"format": 0}, "`format` is malformed"),
        (record | {"format": 1, "interface": interface | {"roles": ["Lender"]}}, "`abi` and `interface`"),
        (record | {"format": 1, "deal": {"terms": {}}}, "`parties.Lender` is missing"),
        (record | {"interface": interface | {"roles": ["Lender"]}}, "`abi` and `interface`"),
        (record | {"deal": {"terms": {}}}, "`parties.Lender` is missing"),
        (json.loads(whole.replace(address_of("Borrower"), address_of("Lender"))), "`parties.Borrower` is 0x"),
        (record | {"source": record["source"] | {"text": LOAN + " "}}, "recorded hash"),
    ):
        Path(RECORD).write_text(damaged if isinstance(damaged, str) else json.dumps(damaged))
        assert words in desk.status(exits=2)["error"]
