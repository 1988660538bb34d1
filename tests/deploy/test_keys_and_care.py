"""Where keys come from, that they go nowhere, and what is asked before real money is spent."""

import io
import json
from pathlib import Path

import pytest
from eth_account import Account

from support.anvil import error
from support.parties import LOAN, LOAN_TERMS, RECORD, account_of, address_of

KEY = account_of("Lender").key.hex()


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def drafted(desk):
    Path("key.json").write_text(json.dumps(Account.encrypt(KEY, "open sesame", kdf="pbkdf2", iterations=10)))
    yield desk.draft(LOAN, ["Lender", "Borrower"], LOAN_TERMS)
    assert all(
        KEY[:24] not in text for text in (desk.printed, *(each.read_text() for each in Path().glob("deal.json")))
    )


def test_a_keystore_comes_before_the_environment(drafted, monkeypatch):
    assert "INDENTURE_KEYSTORE_PASSWORD" in drafted.deploy("Lender", "--keystore", "key.json", exits=2)["error"]
    monkeypatch.setenv("INDENTURE_KEYSTORE_PASSWORD", "shut sesame")
    assert "password is wrong" in drafted.deploy("Lender", "--keystore", "key.json", exits=2)["error"]
    monkeypatch.setenv("INDENTURE_KEYSTORE_PASSWORD", "open sesame")
    drafted.deploy("Lender", "--keystore", "key.json", key="Borrower")
    assert drafted.anvil.sent_by(address_of("Lender")) == 1 and "sesame" not in drafted.printed


def test_a_terminal_is_asked_for_the_password(drafted, monkeypatch):
    monkeypatch.setattr("sys.stdin", Terminal())
    monkeypatch.setattr("click.termui.hidden_prompt_func", lambda _: "open sesame")
    assert drafted.deploy("Lender", "--keystore", "key.json", key=None)["address"]


def test_the_key_must_be_the_partys(drafted):
    assert (
        f"is for {address_of('Borrower')}, not for Lender" in drafted.deploy("Lender", key="Borrower", exits=2)["error"]
    )
    assert "no key for Lender" in drafted.deploy("Lender", key=None, exits=2)["error"]
    assert "did you mean `Lender`" in drafted.deploy("lender", exits=2)["error"]
    assert (drafted.anvil.head(), Path(RECORD).exists()) == (0, False)


@pytest.mark.parametrize("value", [KEY[:-1], f"{KEY}zz", "0" * 64, "f" * 64])
def test_a_bad_key_is_not_quoted(drafted, monkeypatch, value):
    monkeypatch.setenv("INDENTURE_PRIVATE_KEY", value)
    assert "is not a private key" in drafted.deploy("Lender", key=None, exits=2)["error"]


@pytest.mark.parametrize(
    "flags", [["--keystore", KEY], ["--keystore", "plain.txt"], ["--as", KEY], [KEY], [f"--key={KEY}"]], ids=range(5)
)
def test_a_key_in_the_wrong_place_is_not_quoted(drafted, flags):
    Path("plain.txt").write_text(KEY)
    assert drafted.deploy("Lender", *flags, exits=2)["error"]


def test_the_secret_parts_of_a_url_are_not_kept_or_shown(drafted, proxy):
    url = proxy.url.replace("//", "//user:SECRET1@") + "/v3/SECRET2?key=SECRET3"
    drafted.deploy("Lender", rpc=url)
    proxy.fault = lambda *_: error(-32000, "no project SECRET2, or key SECRET3")
    drafted.status("--rpc", url, exits=3)
    proxy.stop()
    drafted.status("--rpc", url, exits=3)
    drafted.status("--rpc", url.replace("http", "ws"), exits=2)
    for slip in (["status", RECORD, url], ["status", url], ["verify", drafted.file, "--on", url]):
        drafted.do(*slip, exits=2)
    assert drafted.record["rpc"] == proxy.url and "SECRET" not in drafted.printed + Path(RECORD).read_text()


def test_a_records_own_choice_of_a_distant_node_is_not_followed(drafted, monkeypatch):
    drafted.deploy("Lender")
    drafted.edit_record(rpc="https://node.invalid")
    monkeypatch.setattr("requests.Session.send", lambda *_, **__: pytest.fail("it was asked"))
    assert "--rpc" in drafted.status(exits=2)["error"]


def test_the_chain_and_the_cost_are_shown_first(drafted):
    lines = drafted.show(*drafted.deploying("Lender"), key="Lender").splitlines()
    assert lines[0].startswith("On chain 31337 (a development chain)") and lines[1].startswith(
        "`deploy` costs about 0.00"
    )


@pytest.mark.parametrize("anvil", ["--chain-id 1", "--chain-id 987654"], indirect=True)
def test_a_chain_that_may_be_real_needs_a_yes(drafted, monkeypatch):
    assert "--yes" in drafted.deploy("Lender", exits=2)["error"]
    monkeypatch.setattr("sys.stdin", Terminal("\n"))
    assert "was not sent" in drafted.deploy("Lender", exits=2)["error"]
    assert drafted.err.index("anyone can read it on chain") < drafted.err.index("Send it?")
    assert (drafted.anvil.head(), Path(RECORD).exists()) == (0, False)

    monkeypatch.setattr("sys.stdin", Terminal("y\n"))
    drafted.deploy("Lender")
    monkeypatch.setattr("sys.stdin", io.StringIO("y\n"))
    assert "--yes" in drafted.agree("Borrower", exits=2)["error"]
    drafted.agree("Borrower", "--yes")
    assert drafted.call("Borrower: pay[3]", exits=1)["cause"] == "wrong-state", "a refusal needs no yes"
    assert drafted.anvil.head() == 2


@pytest.mark.parametrize("anvil", ["--chain-id 11155111"], indirect=True)
def test_a_known_test_chain_does_not(drafted):
    assert "Sepolia" in drafted.show(*drafted.deploying("Lender"), key="Lender")
