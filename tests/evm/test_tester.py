"""What is assumed of eth-tester."""

import pytest
from eth.vm.forks import CancunVM, PragueVM

from indenture.evm.evm import Message
from indenture.evm.tester import TesterEvm


def test_the_rules_are_cancun():
    vm = TesterEvm(accounts=1, time=1_000).backend.chain.get_vm()
    assert isinstance(vm, CancunVM)
    assert not isinstance(vm, PragueVM)


@pytest.mark.parametrize("start", [1_000, 4_000_000_000], ids=["past", "future"])
def test_block_time_is_the_scenario_clock_and_not_the_wall_clock(start):
    evm = TesterEvm(accounts=2, time=start)
    times = []
    for delay in (0, 0, 1, 0, 86_400):
        evm.time += delay
        assert evm.send(Message(*evm.accounts, b"", 1)).revert is None
        times.append(evm.web3.eth.get_block("latest")["timestamp"] - start)
    assert times == [0, 0, 1, 1, 86_401]
