"""Generated contracts give the same outcome and the same observation on both engines, after every step."""

from random import Random

import pytest

from indenture.chain.artifact import compile_contract
from indenture.chain.engine import EvmEngine
from indenture.chain.tester import TesterEvm
from indenture.codegen import generate
from indenture.simulator import Simulator
from support.generated import Author, compiled, steps_of


@pytest.mark.parametrize("seed", range(12))
def test_the_engines_agree(seed):
    author = Author(Random(seed))
    program = compiled(author.contract())
    artifact = compile_contract(generate(program.contract))
    assert artifact.warnings == ()
    simulator = Simulator(program.contract, program.calendar.start)
    evm = EvmEngine(artifact, TesterEvm, program.calendar.start)
    for step in steps_of(program, author.scenario()):
        assert evm.take(step) == simulator.take(step)
        seen = evm.observe()
        assert seen == simulator.observe()
        assert evm.evm.balance(evm.address) == sum(seen.holdings.values())
