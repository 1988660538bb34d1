"""Faults planted in generated Solidity are found, shrunk and reported; harmless edits pass."""

import json

import pytest

from indenture import api
from indenture.cli import main
from indenture.evm.evms import evm_class, fastest_evm

pytestmark = pytest.mark.toolchain

RENTAL = next(example.file for example in api.examples() if example.name == "rental")


@pytest.fixture
def edited(drafts):
    def edit(old, new):
        solidity = api.build(RENTAL).solidity
        assert old in solidity
        return drafts.write(solidity.replace(old, new, 1), "Edited.sol")

    return edit


@pytest.mark.sweep(sample=2)
@pytest.mark.parametrize(
    ("old", "new", "differs", "most_steps"),
    [
        ("damage <= deposit)) revert", "damage < deposit)) revert", "status", 5),
        ("_owedTo_Owner += uint128(payment)", "_owedTo_Hirer += uint128(payment)", "received", 3),
        ("(_blockTime(), 3 days)", "(_blockTime(), 3 days) + 1", "timers", 4),
        ("payment = _payment();", "payment = _payment() + 1;", "status", 3),
        ("handBack() external {\n        _prepare();", "handBack() external { _requireUnlocked();", "log", 5),
    ],
)
def test_a_fault_is_found_and_shrunk_to_a_scenario_that_run_replays(edited, drafts, old, new, differs, most_steps):
    found = api.verify(RENTAL, solidity=edited(old, new), seed=1).counterexample
    assert differs in found.differs and found.simulator[differs] != found.evm[differs]
    assert found.step == len(found.scenario.splitlines()) <= most_steps
    replayed = api.run(RENTAL, drafts.write(found.scenario, "found.scenario"))
    assert replayed.steps[-1].status == found.simulator["status"]


@pytest.mark.sweep(sample=2)
@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("if (!_consent(msg.sender)) revert WrongParty(msg.sender);", "_consent(msg.sender);", "an outsider's consent"),
        ("credit[_payee] += _amount;", "revert NoCredit();", "blocks this step"),
        ("credit[msg.sender] = 0;", "", "stands after it is withdrawn"),
        ("if (_locked != 0) revert Reentered();", "", "can call back in"),
        ("settle() external {\n        _requireUnlocked();", "settle() external {", "back in to `settle`"),
        ("(State _found) {\n        _requireUnlocked();", "(State _found) {", "back in to `offer`"),
    ],
)
def test_a_lost_safeguard_is_found_though_no_scenario_reaches_it(edited, old, new, fault):
    found = api.verify(RENTAL, solidity=edited(old, new), seed=1).counterexample
    assert found.differs == ["fault"] and fault in found.evm["fault"]


def test_the_command_reports_a_difference_and_how_to_find_it_again(edited, capsys):
    arguments = ["verify", str(RENTAL), "--solidity", str(edited("lockerCode = code;", "")), "--seed", "9"]
    assert main(arguments) == 1
    printed = capsys.readouterr().out
    assert "differ at step 2" in printed and 'Owner: offer("a")' in printed
    assert printed.count("* variables:") == 2 and "--seed 9" in printed
    assert main([*arguments, "--json", "--jobs", "2"]) == 1
    report = json.loads(capsys.readouterr().out)
    assert not report["equivalent"] and report["counterexample"]["evm"]["variables"]["lockerCode"] == ""


def test_a_harmless_edit_passes(edited):
    file = edited(
        "    function _begin() private {", "    event Begun();\n    function _begin() private { emit Begun();"
    )
    assert api.verify(RENTAL, solidity=file, seed=1, runs=24).equivalent


def test_a_fault_of_the_fast_evm_is_not_blamed_on_the_contract(monkeypatch):
    fast = evm_class(fastest_evm())
    true_balance = fast.balance
    monkeypatch.setattr(fast, "balance", lambda evm, address: true_balance(evm, address) + 1)
    result = api.verify(RENTAL, seed=1, runs=1)
    assert result.equivalent and result.steps > 1


@pytest.mark.parametrize(
    ("old", "new", "code", "words", "where"),
    [
        ("lockerCode = code;", "lockerCode = kode; // é", "solidity", "Undeclared identifier", "kode"),
        ("function handBack()", "function giveBack()", "missing-function", "`handBack()`", "// SPDX"),
        ("int128 public deposit", "int128 deposit", "missing-function", "`deposit() returns (int128)`", "// SPDX"),
        ("/// @title", 'import "Other.sol";\n/// @title', "solidity", "Other.sol", "import"),
    ],
)
def test_a_file_that_cannot_be_tested_gets_a_located_error(edited, old, new, code, words, where):
    file = edited(old, new)
    with pytest.raises(api.SourceError) as raised:
        api.verify(RENTAL, solidity=file)
    error = raised.value.diagnostics[0].to_json()
    assert (error["code"], error["file"]) == (code, str(file)) and words in error["message"]
    assert file.read_text().splitlines()[error["line"] - 1][error["column"] - 1 :].startswith(where)
