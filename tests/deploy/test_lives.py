"""Whole lives of contracts on a real anvil, through the commands. The node's balances are the judge."""

import json
from datetime import UTC, datetime
from pathlib import Path

import pytest

from indenture import api
from support.anvil import ETHER, running_anvil
from support.drafts import stipula
from support.parties import LOAN, LOAN_TERMS, RECORD, SALE, address_of

HOUR, DAY = 3_600, 86_400


def gains(desk, *roles):
    """In ether, with fees given back."""
    addresses = map(address_of, roles)
    return [(desk.anvil.balance(each) + desk.anvil.fees_of(each)) - 100 * ETHER for each in addresses]


def offered(status):
    return [(each["step"], each["not_before"], each["before"]) for each in status["actions"]]


def test_a_contract_from_deployment_to_its_end(desk):
    deployed = desk.draft(LOAN, ["Lender", "Borrower"], LOAN_TERMS).deploy("Lender")
    assert (deployed["address"], deployed["awaiting"]) == (desk.record["address"], ["Borrower"])
    assert (desk.status()["result"]["state"], desk.status()["actions"]) == (None, [])
    assert desk.call('Lender: offer("x")', exits=1)["cause"] == "not-agreed"
    assert desk.agree("Lender")["reason"] == "Lender has already consented"

    agreed = desk.agree("Borrower")
    assert (agreed["check"], agreed["deal"]["terms"]) == ("exact", {"cost": "3", "period": "2 hours"})
    assert desk.agree("Borrower", exits=1)["cause"] == "already-agreed"
    desk.call('Lender: offer("Zoë 12")')
    assert offered(desk.status()) == [("Borrower: pay()[3]", None, None)]
    desk.call("Borrower: pay()[3]")
    assert desk.anvil.balance(deployed["address"]) == 3 * ETHER
    end = desk.anvil.time() + 2 * HOUR
    assert offered(desk.status()) == [("Borrower: end()[]", None, end), ("Borrower: tip()[h]", None, end)]
    desk.call("Borrower: end")

    assert gains(desk, "Lender", "Borrower") == [3 * ETHER // 2, -3 * ETHER // 2]
    assert (desk.anvil.balance(deployed["address"]), desk.status()["deadlines"]) == (0, [])
    assert [desk.anvil.sent_by(address_of(role)) for role in ("Lender", "Borrower")] == [2, 3]
    Path("same.scenario").write_text('agree\nLender: offer("Zoë 12")\nBorrower: pay[3]\nBorrower: end', "utf-8")
    assert desk.status()["result"] == desk.do("run", desk.file, "same.scenario", "--deal", "deal.toml")["result"]
    story = desk.history()
    steps = ["deploy", "agree", 'Lender: offer("Zoë 12")[]', "Borrower: pay()[3]", "Borrower: end()[]"]
    assert [each["text"] for each in story] == steps
    assert [each["hash"] for each in story] == [each["hash"] for each in desk.record["transactions"]]
    assert "Borrower pays 3 ether\n  Borrower is told: Zoë 12\n  the state becomes Using" in desk.show(
        "history", RECORD
    )


def test_status_shows_a_passed_deadline_as_settling_will_leave_it(desk):
    desk.begin().call('Lender: offer("1")')
    desk.call("Borrower: pay[3]")
    assert desk.do("settle", RECORD, key="Lender")["reason"] == "no deadline is due"
    desk.anvil.pass_time(2 * HOUR)
    before = desk.status()
    assert (before["stored_state"], before["state"], before["due"]) == ("Using", "End", [{"line": 9, "failure": None}])
    assert desk.call("Borrower: end", exits=1)["reason"] == "`end` is not allowed in state End"

    desk.anvil.fund(address_of("a stranger"))
    desk.do("settle", RECORD, key="a stranger")
    after = desk.status()
    assert (after["stored_state"], after["due"], after["result"]) == ("End", [], before["result"])
    assert gains(desk, "Lender", "Borrower", "a stranger") == [3 * ETHER, -3 * ETHER, 0]


def test_a_deed_from_deployment_to_its_last_taker(desk):
    text = api.copy_example("mill")[0].read_text()
    deployed = desk.draft(text, ["Registrar", "Gideon", "Nora"], name="mill.deed").deploy("Gideon")
    assert (deployed["possessors"], deployed["awaiting"]) == ({"Nora": "1"}, [])
    assert desk.agree("Nora")["check"] == "exact"
    assert {("Nora", "deed 2"), ("Registrar", "NAME dies.")} <= {
        (each["party"], each["step"]) for each in desk.status()["actions"]
    }
    assert desk.call("Gideon: Nora dies.", exits=1)["cause"] == "wrong-party"
    assert desk.call("Pia marries Oscar.", key="Registrar", exits=1)["cause"] == "no-such-function"

    assert desk.call("Nora leases Weir Mill to Quentin for twenty years.", key="Nora")["possessors"] == {"Quentin": "1"}
    assert desk.call("deed 2", key="Nora", exits=1)["cause"] == "wrong-state"
    for event in ("Twelve years pass.", "Nora dies.", "Oscar sells the water rights."):
        desk.call(event, key="Registrar")
    assert desk.call("Nora dies.", key="Registrar", exits=1)["reason"] == "impossible event"
    assert desk.status()["result"]["possessors"] == ["Pia"]
    assert "In possession: Pia." in desk.show("status", RECORD)
    assert [each["text"] for each in desk.history()][:4] == ["deploy", "deed 2", "12 years pass.", "Nora dies."]
    assert "deed 2\n  Nora leases Weir Mill to Quentin for twenty years" in desk.show("history", RECORD)
    assert [list(each["possessors"]) for each in desk.history()] == [
        ["Nora"],
        ["Quentin"],
        ["Quentin"],
        ["Oscar"],
        ["Pia"],
    ]
    assert desk.do("settle", RECORD)["reason"] == "this contract has no deadlines"
    assert [desk.anvil.sent_by(address_of(role)) for role in ("Gideon", "Nora", "Registrar")] == [1, 1, 3]
    assert gains(desk, "Gideon", "Nora", "Registrar") == [0, 0, 0]


def test_a_deed_needs_the_address_of_whoever_can_act(desk):
    desk.draft("O conveys to A for life, then to B.", ["O"], name="land.deed")
    [error] = desk.deploy("O", exits=1)["diagnostics"]
    assert error["message"] == "`parties.Registrar` is missing"
    desk.draft("O conveys to A for life, then to B.", ["Registrar"], name="land.deed").deploy("Registrar")
    assert desk.agree("Registrar")["check"] == "exact"


def test_a_payout_that_was_refused_is_withdrawn(desk):
    desk.begin().call('Lender: offer("1")')
    desk.call("Borrower: pay[3]")
    desk.anvil.ask("anvil_setCode", address_of("Lender"), "0x5f5ffd")
    [tipped] = desk.call("Borrower: tip[2]")["transactions"]
    desk.anvil.ask("anvil_setCode", address_of("Lender"), "0x")
    assert tipped["credits"] == desk.status()["credits"] == [{"party": "Lender", "amount": "2", "token": None}]

    withdrawing = ("withdraw", RECORD, "--as", "Lender")
    assert desk.do(*withdrawing, "--to", desk.record["address"], key="Lender", exits=1)["cause"] == "withdrawal-failed"
    assert (
        "checksum" in desk.do(*withdrawing, "--to", address_of("Lender").swapcase().replace("X", "x"), exits=2)["error"]
    )
    assert "Lender withdraws 2 ether" in desk.show(*withdrawing, key="Lender")
    assert desk.do(*withdrawing, key="Lender", exits=1)["cause"] == "no-credit"
    assert (gains(desk, "Lender"), desk.status()["credits"]) == ([2 * ETHER], [])


def test_roles_that_share_an_address_keep_their_own_accounts(desk):
    text = stipula("@S A : f[h] { h / 4 -o B  h -o C } => @S", parties="A, B, C")
    desk.draft(text, {"A": address_of("A"), "B": address_of("B"), "C": address_of("B")}).deploy("A")
    assert desk.agree("B")["transactions"][0]["consents"] == ["B", "C"]
    desk.call("A: f[4]")
    assert desk.status()["result"]["received"] == {"A": "0", "B": "1", "C": "3"}


def test_dates_count_from_the_last_consent_whenever_that_is(desk):
    day = datetime.fromtimestamp(desk.anvil.time() + 10 * DAY, UTC).replace(hour=0, minute=0, second=0)
    closes = int(day.timestamp())
    clauses = """@S A : open (now < due && now >= 1) { due >> @T {} => @U } => @T
        @T A : again(at) { at >> @T {} => @U } => @T  @T A : never (fee > 1) {} => @T"""
    text = stipula(clauses.replace("open (", "open() (").replace("never (", "never() ("), terms="due, fee")
    desk.draft(text, ["A", "B"], f"[terms]\ndue = {day:%Y-%m-%d}\nfee = 1\n").deploy("A")
    desk.anvil.pass_time(3 * DAY + 17)
    assert desk.agree("B")["deal"]["terms"]["due"] == f"{day:%Y-%m-%d}:00:00"
    assert offered(desk.status()) == [("A: open()[]", desk.anvil.time() + DAY, closes)]
    desk.anvil.pass_time(DAY)
    desk.call("A: open")
    desk.call(f'A: again("{day:%Y-%m-%d}:06:00")')
    status = desk.status()
    assert [each["time"] for each in status["deadlines"]] == [closes, closes + 6 * HOUR]
    assert offered(status) == [("A: again(at)[]", None, closes)]


def test_what_is_open_follows_what_deadlines_will_do(desk):
    clauses = """@S A : start { now + 1 >> @R { price * 2 -> price } => @R  now + 2 >> @R {} => @E
            now + 1 >> @R { 9 -o pot, B } => @R } => @R
        @R B : early() (price < 4) {} => @R  @R B : buy[h] (h == price) { h -o A } => @R  @E B : claim {} => @F"""
    desk.begin(stipula(clauses, terms="price"), ["A", "B"], "[terms]\nprice = 3").call("A: start")
    first, second = (desk.anvil.time() + days * DAY for days in (1, 2))
    assert offered(desk.status()) == [
        ("B: early()[]", None, first),
        ("B: buy()[3]", None, first),
        ("B: buy()[6]", first, second),
        ("B: claim()[]", second, None),
    ]
    desk.anvil.pass_time(DAY)
    assert "line 3 will fail: 9 cannot be moved" in desk.show("status", RECORD)


def test_a_pile_of_deadlines_is_settled_by_one_command(desk):
    desk.begin(stipula("@S A : f { now + 1 >> @S { 1 -> B } => @S } => @S"), ["A", "B"], "")
    desk.anvil.ask("anvil_impersonateAccount", address_of("A"))
    for _ in range(40):
        desk.contract.send("f", sender=address_of("A"))
    desk.anvil.pass_time(2 * DAY)
    assert desk.call("A: f", exits=1)["cause"] == "deadlines-due"
    assert [len(each["deadlines"]) for each in desk.do("settle", RECORD, key="B")["transactions"]] == [32, 8]
    assert len(desk.status()["result"]["notices"]) == 40


def test_text_from_the_chain_stays_text(desk):
    desk.begin()
    for role in ("Lender", "Borrower"):
        desk.anvil.ask("anvil_impersonateAccount", address_of(role))
    data = desk.contract.abi.call("offer", "\x1b[2J'\"???").replace(b"???", b"\xff\xfe\n")
    desk.anvil.transact(address_of("Lender"), desk.record["address"], data)
    desk.call("Borrower: pay[3]")
    for command in ("status", "history"):
        shown = desk.show(command, RECORD)
        assert "\\u{1b}[2J'\"\\xff\\xfe\\u{a}" in shown and "\x1b" not in shown


def test_a_call_through_a_wallet_contract_is_in_the_history(desk):
    wallet = desk.anvil.deploy("Payee")
    desk.draft(LOAN, {"Lender": wallet.address, "Borrower": address_of("Borrower")}, LOAN_TERMS).deploy("Borrower")
    for call in (["agree"], ["offer", "x"]):
        wallet.send("act", desk.record["address"], desk.contract.abi.call(*call))
    assert [each["text"] for each in desk.history()] == ["deploy", "agree", "Lender: offer, on line 5"]


@pytest.mark.parametrize("step", ["wait 3", "agree", "Lender: offer(1)\nLender: offer(2)", "", "Lender offer"])
def test_call_takes_one_call(desk, step):
    [error] = desk.begin().do("call", RECORD, step, exits=1)["diagnostics"]
    assert (error["code"], error["file"]) == ("syntax", "the step")


def test_status_asks_no_more_of_a_long_history(desk, proxy):
    def requests():
        proxy.methods.clear()
        return desk.status("--rpc", proxy.url)["result"]["received"]["Lender"], len(proxy.methods)

    desk.begin().call('Lender: offer("1")')
    desk.call("Borrower: pay[3]")
    _, at_first = requests()
    desk.anvil.ask("anvil_impersonateAccount", address_of("Borrower"))
    for _ in range(60):
        desk.contract.send("tip", sender=address_of("Borrower"), value=ETHER)
    desk.anvil.ask("anvil_mine", 300)
    assert requests() == ("60", at_first)


@pytest.mark.parametrize("example", ["rental", "auction", "mill"])
def test_a_scenario_on_a_node_gives_what_it_gives_on_eth_tester(desk, example):
    files = api.copy_example(example)[:2]
    expected = desk.do("run", *files, "--on", "eth-tester")
    for _ in range(2):  # The second time, the node's clock is past the usual start.
        played = desk.do("run", *files, "--on", f"{desk.anvil.url}/?key=SECRET")
        assert (played["engine"], played["result"], played["passed"]) == (desk.anvil.url, expected["result"], True)
        assert [each["cause"] for each in played["steps"]] == [each["cause"] for each in expected["steps"]]
    assert desk.anvil.head() >= 2 * len(expected["steps"]) and desk.anvil.sent_by(desk.anvil.accounts[0]) == 0


def test_a_scenario_on_a_node_stands_in_its_own_tokens(desk):
    coin, art = desk.anvil.deploy("Coin", 2), desk.anvil.deploy("Artwork")
    assets = f'[assets]\nart = {{ erc721 = "{art.address}", id = 1 }}\nmoney = {{ erc20 = "{coin.address}" }}'
    desk.draft(SALE, ["Seller", "Buyer"], assets)
    Path("s.scenario").write_text("agree price = 0.03\nSeller: list[1]\nBuyer: pay[0.03]\nSeller: undo")
    running = ["run", desk.file, "s.scenario", "--deal", "deal.toml", "--on", desk.anvil.url, "--rpc", desk.anvil.url]
    assert desk.do(*running)["result"]["received"] == {"Seller": "1.02", "Buyer": "0.01"}


def test_a_scenario_needs_a_node_whose_clock_it_can_set(desk, tmp_path):
    files = api.copy_example("rental")[:2]
    late = desk.do("run", *files, "--on", desk.anvil.url, "--option", "start=2020-01-01", exits=2)
    assert "clock is past" in late["error"]
    with running_anvil(tmp_path, "--no-mining") as paused:
        assert "mine each transaction at once" in desk.do("run", *files, "--on", paused.url, exits=2)["error"]


def test_build_writes_the_input_that_gives_its_bytecode(desk):
    from indenture.evm.solc import compile_standard_input

    desk.begin().do("build", desk.file)
    given = json.loads(Path("build/Loan.input.json").read_text())
    bytecode = compile_standard_input(given)["contracts"]["Loan.sol"]["Loan"]["evm"]["bytecode"]["object"]
    assert given == desk.record["solc"]["input"]
    assert desk.anvil.ask("eth_getTransactionByHash", desk.history()[0]["hash"])["input"].startswith(f"0x{bytecode}")
