"""Every EVM gives a transaction 2^24 gas, and says when that is too little."""

import pytest

from indenture import api
from indenture.evm.evm import Message
from indenture.evm.evms import EVMS, evm_class
from indenture.ir.engine import TRANSACTION_GAS

pytestmark = pytest.mark.toolchain

TARGET = "0x" + "22" * 20
# Returns the gas that it has left.
GAS_LEFT = bytes.fromhex("5a5f5260205ff3")
# Takes three words: a first slot, an end and a value. Stores the value in each slot from the first up to the end.
FILLS_SLOTS = bytes.fromhex("5f355b60403581556001018060203511600257")
# Takes a size, and touches that much memory. It burns gas with few instructions.
EXPANDS_MEMORY = bytes.fromhex("5f3551")
# Its one step needs 22 million gas.
TOO_BIG = "Fact n Identified by 1..300.\nFact p Identified by n.\nEvent go Creates (Foreach n: p(n)).\ngo().\n"


def evm_with(name, code):
    evm = evm_class(name)(1, 2_000_000_000)
    evm.set_code(TARGET, code)
    return evm


def send(evm, *words):
    return evm.send(Message(evm.accounts[0], TARGET, b"".join(word.to_bytes(32) for word in words)))


@pytest.mark.parametrize("name", EVMS)
def test_a_transaction_has_exactly_the_cap(name):
    def cost(words):
        calldata = sum(16 if byte else 4 for byte in (32 * (words - 1)).to_bytes(32))
        return 21_000 + calldata + 8 + 3 * words + words**2 // 512

    most = max(words for words in range(90_000, 93_000) if cost(words) <= TRANSACTION_GAS)
    evm = evm_with(name, EXPANDS_MEMORY)
    assert send(evm, 32 * (most - 1)).revert is None
    assert send(evm, 32 * most).is_out_of_gas


@pytest.mark.parametrize("name", EVMS)
def test_a_call_is_no_transaction_and_has_more(name):
    evm = evm_with(name, GAS_LEFT)
    assert int.from_bytes(evm.call(Message(evm.accounts[0], TARGET, b""))) > TRANSACTION_GAS


@pytest.mark.parametrize("name", EVMS)
def test_a_bare_revert_is_not_taken_for_a_lack_of_gas(name):
    receipt = send(evm_with(name, bytes.fromhex("5f5ffd")))
    assert (receipt.revert, receipt.is_out_of_gas) == (b"", False)


def test_slots_that_earlier_transactions_wrote_cost_their_full_price_on_revm():
    evm = evm_with("revm", FILLS_SLOTS)
    for first in range(0, 3_400, 680):
        assert send(evm, first, first + 680, 1).revert is None
    # Each costs a little over 5,000 gas.
    assert send(evm, 0, 3_400, 2).is_out_of_gas
    assert send(evm, 0, 3_300, 2).revert is None


def test_run_and_verify_name_a_step_that_needs_more(drafts):
    file = drafts.write(TOO_BIG, "big.eflint")
    with pytest.raises(api.IndentureError, match=r"needs more than the 2\^24"):
        api.run(file, on="revm")
    found = api.verify(file, seed=1).counterexample
    assert found.scenario.splitlines()[-1] == "go()." and "needs more than the 2^24" in found.evm["fault"]


def test_a_development_node_has_the_same_cap(drafts, anvil):
    with pytest.raises(api.IndentureError, match=r"needs more than the 2\^24"):
        api.run(drafts.write(TOO_BIG, "big.eflint"), on=anvil.url)
