"""Nodes that are down, wrong, slow or odd, and commands that are killed. The chain is real; only faults are not."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path

import pytest

from indenture import api
from support.anvil import ETHER, HttpError, error, running_anvil
from support.parties import LOAN, LOAN_TERMS, RECORD, account_of, address_of

LENDER, BORROWER = address_of("Lender"), address_of("Borrower")
EVERY_COMMAND = [
    ["agree", RECORD, "--as", "Borrower"],
    ["call", RECORD, "Lender: offer(1)"],
    ["settle", RECORD],
    ["withdraw", RECORD, "--as", "Lender"],
    ["status", RECORD],
    ["history", RECORD],
]


@pytest.fixture
def drafted(desk):
    return desk.draft(LOAN, ["Lender", "Borrower"], LOAN_TERMS)


@pytest.fixture
def using(desk):
    """The borrower may tip as often as they like, so a second sending would not be refused."""
    desk.begin().call("Lender: offer(1)")
    desk.call("Borrower: pay[3]")
    return desk


def one_message(desk, *arguments, **settings):
    [line] = desk.show(*arguments, **settings, exits=3).splitlines()
    assert desk.out == ""
    return line


def tips(desk):
    return desk.status()["result"]["received"]["Lender"]


def test_a_node_that_is_down(drafted, proxy):
    proxy.stop()
    assert "cannot reach" in one_message(drafted, *drafted.deploying("Lender", proxy.url), key="Lender")
    assert not Path(RECORD).exists()
    drafted.deploy("Lender")
    for command in EVERY_COMMAND:
        assert "cannot reach" in one_message(drafted, *command, "--rpc", proxy.url)


@pytest.mark.parametrize(("flags", "words"), [(["--chain-id", "1337"], "is for chain 31337"), ([], "no code at")])
def test_another_chain_or_a_fresh_one(drafted, tmp_path, flags, words):
    assert "you asked for chain 5" in one_message(drafted, *drafted.deploying("Lender"), "--chain-id", 5)
    drafted.deploy("Lender")
    with running_anvil(tmp_path, *flags) as other:
        for command in EVERY_COMMAND:
            assert words in one_message(drafted, *command, "--rpc", other.url)
        assert other.head() == 0


def test_another_contract_at_the_address(using):
    using.anvil.ask("anvil_setCode", using.record["address"], "0x00")
    assert "is not what deal.json records" in one_message(using, "call", RECORD, "Borrower: tip[1]", key="Borrower")


def test_too_few_funds(drafted):
    drafted.anvil.fund(LENDER, 10**9)
    assert "has 0.000000001 ether" in one_message(drafted, *drafted.deploying("Lender"), key="Lender")
    assert (drafted.anvil.head(), Path(RECORD).exists()) == (0, False)
    drafted.begin().call("Lender: offer(1)")
    for wei in (ETHER, 3 * ETHER):
        drafted.anvil.fund(BORROWER, wei)
        assert "and needs 3" in one_message(drafted, "call", RECORD, "Borrower: pay[3]", key="Borrower")
    assert drafted.anvil.sent_by(BORROWER) == 1


@pytest.mark.parametrize("anvil", ["--hardfork shanghai"], indirect=True)
def test_a_chain_that_is_too_old(drafted):
    assert "Cancun" in one_message(drafted, *drafted.deploying("Lender"), key="Lender")


@pytest.mark.parametrize(
    "answer", [{"result": None}, {"result": {"a": 1}}, {"result": "zz"}, {}, (200, "<html>"), (401,)], ids=str
)
def test_something_that_is_no_node(drafted, proxy, answer):
    def fault(*_):
        if isinstance(answer, tuple):
            raise HttpError(*answer)
        return answer

    proxy.fault = fault
    assert proxy.url in one_message(drafted, *drafted.deploying("Lender", proxy.url))


def test_a_deployment_that_times_out_is_made_once(drafted):
    drafted.anvil.ask("evm_setAutomine", False)
    for _ in range(2):
        complaint = drafted.deploy("Lender", "--timeout", 0.1, exits=3)["error"]
        [sent] = drafted.record["transactions"]
        assert sent["hash"] in complaint and (sent["status"], drafted.record["address"]) == ("pending", None)
    assert "has not finished" in drafted.status(exits=2)["error"]
    assert "not this deployment's record" in drafted.deploy("Borrower", exits=2)["error"]
    drafted.anvil.ask("evm_mine")
    assert drafted.deploy("Lender")["transactions"][0]["resumed"]
    assert "already deployed" in drafted.deploy("Lender")["reason"]
    assert (drafted.anvil.sent_by(LENDER), drafted.status()["awaiting"]) == (1, ["Borrower"])


def test_three_sends_before_a_block(using):
    using.anvil.ask("evm_setAutomine", False)
    for amount in (1, 2, 4):
        using.call(f"Borrower: tip[{amount}]", "--timeout", 0, exits=3)
    using.anvil.ask("evm_mine")
    assert all(using.call(f"Borrower: tip[{amount}]")["transactions"][0]["resumed"] for amount in (4, 1, 2))
    assert tips(using) == "7"


@pytest.mark.parametrize("has_reached_the_node", [True, False])
def test_a_command_that_is_killed_as_it_sends(using, proxy, has_reached_the_node):
    def kill(method, _, forward):
        if method != "eth_sendRawTransaction":
            return forward()
        saved.append(using.record["transactions"][-1])
        if has_reached_the_node:
            forward()
        process.kill()
        raise HttpError

    proxy.fault, saved = kill, []
    command = [sys.executable, "-m", "indenture.cli", "call", RECORD, "Borrower: tip[1]", "--rpc", proxy.url]
    environment = {**os.environ, "INDENTURE_PRIVATE_KEY": account_of("Borrower").key.hex()}
    process = subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
    assert process.wait() == -9 and saved[0]["status"] == "pending"
    [sent] = using.call("Borrower: tip[1]")["transactions"]
    assert (sent["hash"], sent["resumed"], tips(using)) == (saved[0]["hash"], has_reached_the_node, "1")
    using.call("Borrower: tip[1]")
    assert tips(using) == "2", "a command that has finished can be given again"


@pytest.mark.parametrize("has_reached_the_node", [True, False])
def test_a_lost_answer_from_a_node_that_signs_only_as_it_sends(desk, proxy, has_reached_the_node):
    def fault(method, _, forward):
        if method == "eth_sendTransaction" and losing:
            losing.pop() and forward()
            raise HttpError
        return error(-32601, "no such method") if method == "eth_signTransaction" else forward()

    proxy.fault, losing = fault, [has_reached_the_node]
    desk.draft(LOAN, dict(zip(["Lender", "Borrower"], desk.anvil.accounts, strict=False)), LOAN_TERMS)
    desk.deploy("Lender", rpc=proxy.url, key=None, exits=3)
    desk.anvil.ask("anvil_mine", 9)
    desk.deploy("Lender", rpc=proxy.url, key=None)
    assert (desk.anvil.sent_by(desk.anvil.accounts[0]), desk.agree("Borrower", key=None)["check"]) == (1, "exact")


@pytest.mark.parametrize("is_the_same", [True, False])
def test_a_transaction_that_a_wallet_replaces(using, is_the_same):
    using.anvil.ask("evm_setAutomine", False)
    using.call("Borrower: tip[1]", "--timeout", 0, exits=3)
    using.anvil.ask("anvil_dropAllTransactions")
    using.anvil.ask("evm_setAutomine", True)
    using.anvil.ask("anvil_impersonateAccount", BORROWER)
    using.contract.send("tip", sender=BORROWER, value=ETHER if is_the_same else 10 * ETHER)
    assert using.call("Borrower: tip[1]")["transactions"][0]["resumed"] == is_the_same
    assert tips(using) == ("1" if is_the_same else "11")


def test_a_node_whose_receipts_lag_does_not_cause_a_second_sending(using, proxy):
    proxy.fault = lambda method, _, forward: {"result": None} if method == "eth_getTransactionReceipt" else forward()
    for _ in range(2):
        using.call("Borrower: tip[1]", "--rpc", proxy.url, "--timeout", 0.1, exits=3)
    using.call("Borrower: tip[1]")
    assert tips(using) == "1"


def test_a_transaction_that_the_node_turns_down_leaves_no_trace(drafted, proxy):
    proxy.fault = lambda method, _, forward: error(-32000, "underpriced") if "sendRaw" in method else forward()
    assert "underpriced" in drafted.deploy("Lender", rpc=proxy.url, exits=3)["error"]
    assert not Path(RECORD).exists()


@pytest.mark.parametrize("answer", [(504,), (500,), error(-32603, "timeout")], ids=str)
def test_an_error_from_a_gateway_that_forwards_later_is_no_refusal(using, proxy, answer):
    def fault(method, params, forward):
        if method != "eth_sendRawTransaction":
            return forward()
        held.append(params[0])
        if isinstance(answer, tuple):
            raise HttpError(*answer)
        return answer

    proxy.fault, held = fault, []
    assert "resume" in using.call("Borrower: tip[1]", "--rpc", proxy.url, exits=3)["error"]
    using.anvil.ask("eth_sendRawTransactionSync", held[0])
    assert using.status()["unfinished"] == ["Borrower: tip[1]"]
    assert "It was not sent again" in using.show("call", RECORD, "Borrower: tip[1]", key="Borrower")
    assert (tips(using), using.status()["unfinished"]) == ("1", [])


def test_an_interruption_between_the_block_and_the_report(using, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr("indenture.evm.getters.Getters.title", interrupt)
        using.call("Borrower: tip[1]", exits=130)
    assert using.call("Borrower: tip[1]")["transactions"][0]["resumed"] and tips(using) == "1"


def test_a_node_that_has_the_receipt_before_the_code(drafted, proxy, monkeypatch):
    monkeypatch.setattr("time.sleep", lambda _: None)
    proxy.fault = lambda method, _, forward: {"result": "0x"} if method == "eth_getCode" else forward()
    assert "resume" in drafted.deploy("Lender", rpc=proxy.url, exits=3)["error"]
    assert drafted.deploy("Lender")["address"] and drafted.anvil.sent_by(LENDER) == 1


def test_a_transaction_that_is_mined_too_late_is_a_refusal(using):
    using.anvil.ask("evm_setAutomine", False)
    using.call("Borrower: end", "--timeout", 0, exits=3)
    using.anvil.pass_time(86_400)
    using.anvil.ask("evm_mine")
    refused = using.call("Borrower: end", exits=1)
    assert refused["reason"].startswith("it was mined, and failed there")
    assert using.record["transactions"][-1]["status"] == "failed"


def test_a_failure_after_the_block_does_not_invite_a_second_payment(using, proxy):
    def fault(method, _, forward):
        if "eth_getTransactionReceipt" in proxy.methods and method == "eth_call":
            raise HttpError
        return forward()

    proxy.fault = fault
    result = using.call("Borrower: tip[1]", "--rpc", proxy.url)
    assert result["transactions"][0]["payouts"] == [{"party": "Lender", "amount": "1", "token": None}]
    assert tips(using) == "1"


def test_parties_who_share_a_record_lose_nothing_of_each_others(desk):
    lender, borrower = desk.anvil.accounts[:2]
    desk.draft(LOAN, {"Lender": lender, "Borrower": borrower}, LOAN_TERMS).deploy("Lender", key=None)
    desk.agree("Borrower", key=None)
    for step in ("Lender: offer(1)", "Borrower: pay[3]"):
        desk.call(step, key=None)
    desk.anvil.ask("evm_setAutomine", False)
    together = threading.Barrier(4)

    def tip(amount):
        with pytest.raises(api.ChainError):
            api.call(RECORD, f"Borrower: tip[{amount}]", sending=api.Sending(timeout=0, say=meet(together)))

    def meet(barrier):
        return lambda line: "costs" in line and barrier.wait(60)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(tip, (1, 2, 4, 8)))
    desk.anvil.ask("evm_mine")
    assert (len(desk.record["transactions"]), tips(desk)) == (8, "15")


def test_rate_limits_of_every_form(drafted, proxy):
    def fault(method, _, forward):
        turn = next(turns) % 21
        if turn == 1 or (method == "eth_sendRawTransaction" and not repeated and not repeated.append(forward())):
            raise HttpError(429)
        return {8: error(-32005, "limit exceeded"), 15: error(-32016, "Too many requests")}.get(turn) or forward()

    proxy.fault, turns, repeated = fault, count(), []
    drafted.begin(rpc=proxy.url).call("Lender: offer(1)")
    assert (drafted.status()["state"], len(drafted.history()), drafted.anvil.sent_by(LENDER)) == ("Offered", 3, 2)


def test_a_rate_limit_that_never_lifts(drafted, proxy, monkeypatch):
    monkeypatch.setattr("time.sleep", lambda _: None)
    proxy.fault = lambda *_: error(429, "slow down")
    assert "rate limit" in one_message(drafted, *drafted.deploying("Lender", proxy.url))


def cap(blocks, refusal):
    def fault(method, params, forward):
        if method == "eth_getLogs" and int(params[0]["toBlock"], 16) - int(params[0]["fromBlock"], 16) >= blocks:
            if isinstance(refusal, tuple):
                raise HttpError(*refusal)
            return refusal
        return forward()

    return fault


@pytest.mark.parametrize(
    "refusal", [error(-32005, "limit exceeded"), error(-32602, "range too large"), (413,)], ids=str
)
def test_a_cap_on_the_range_of_logs_gives_every_event_once(using, proxy, refusal):
    for gap in (99, 0, 100, 151):
        using.anvil.ask("anvil_mine", gap)
        using.call("Borrower: tip[1]")
    proxy.fault = cap(100, refusal)
    assert using.history("--rpc", proxy.url) == using.history() and len(using.history()) == 8
    assert using.status("--rpc", proxy.url)["result"] == using.status()["result"]


def test_status_stops_asking_for_logs_and_says_what_it_lacks(using, proxy):
    proxy.fault, asked = cap(2, error(-32602, "range too large")), []
    for _ in range(2):
        using.anvil.ask("anvil_mine", 150)
        proxy.methods.clear()
        result = using.status("--rpc", proxy.url)["result"]
        asked.append(len(proxy.methods))
    assert asked[0] == asked[1]
    assert result == {"state": "Using", "assets": {"wallet": "3"}, "received": None, "notices": None, "stranded": "0"}


def test_a_node_that_has_forgotten_logs_is_not_believed(using, proxy):
    proxy.fault = lambda method, _, forward: {"result": forward()["result"][3:]} if "Logs" in method else forward()
    assert "no longer has" in one_message(using, "history", RECORD, "--rpc", proxy.url)
    assert using.status("--rpc", proxy.url)["result"]["received"] is None


def with_headers(change, missing=()):
    def fault(method, params, forward):
        if method in missing or ("pending" in missing and "pending" in params and method != "eth_getTransactionCount"):
            return error(-32601, "not available")
        answer = forward()
        return {"result": change(answer["result"])} if method == "eth_getBlockByNumber" else answer

    return fault


@pytest.mark.parametrize(
    ("fault", "kind"),
    [
        (with_headers(lambda block: block | {"extraData": "0x" + "ab" * 97}), "0x2"),
        (with_headers(lambda block: block, ["eth_maxPriorityFeePerGas", "pending"]), "0x2"),
        (
            with_headers(
                lambda block: {key: block[key] for key in block if key != "baseFeePerGas"}, ["eth_maxPriorityFeePerGas"]
            ),
            "0x0",
        ),
    ],
    ids=["proof of authority", "no tips or pending block", "no EIP-1559"],
)
def test_other_sorts_of_chain(drafted, proxy, fault, kind):
    proxy.fault = fault
    drafted.begin(rpc=proxy.url).call("Lender: offer(1)")
    drafted.call("Borrower: pay[3]")
    assert drafted.status()["result"]["assets"] == {"wallet": "3"}
    assert {drafted.anvil.ask("eth_getTransactionByHash", each["hash"])["type"] for each in drafted.history()} == {kind}


@pytest.mark.parametrize(
    "wrap", [lambda data: {"data": data}, lambda data: f"Reverted {data}"], ids=["nested", "worded"]
)
def test_each_clients_form_of_an_error_gives_the_same_words(using, proxy, wrap):
    def fault(method, _, forward):
        answer = forward()
        return {"error": answer["error"] | {"data": wrap(answer["error"]["data"])}} if "error" in answer else answer

    proxy.fault = fault
    assert (
        using.call("Borrower: pay[3]", "--rpc", proxy.url, exits=1)["reason"] == "`pay` is not allowed in state Using"
    )


def test_run_refuses_a_node_that_is_not_for_development(desk, proxy):
    proxy.fault = lambda method, _, forward: forward() if method.startswith("eth_") else error(-32601, "no")
    files = api.copy_example("rental")[:2]
    assert "not a development node" in desk.do("run", *files, "--on", proxy.url, exits=2)["error"]
    assert desk.anvil.head() == 0
