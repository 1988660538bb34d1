import pytest

from support.drafts import stipula
from support.onchain import ETHER, deploy, new_evm

CLAIMS = stipula(
    """@S B : claim(x) { x -> A } => @T
       @S @T B : claim(x) (x > 0) { } => @T"""
)


@pytest.mark.toolchain
def test_types_do_not_lead_a_caller_past_a_clause_that_takes_every_call(drafts):
    evm = new_evm()
    contract, b = deploy(evm, drafts.build(CLAIMS), evm.accounts[:2]), evm.accounts[1]
    assert contract.error(contract.send(b, "claim_", ETHER)) == "EarlierClauseApplies"
    assert contract.error(contract.send(b, "claim", "1")) is None
    assert contract.error(contract.send(b, "claim_", ETHER)) is None


def test_functions_that_compete_for_a_call_are_warned_of(drafts):
    assert [(each.code, each.line) for each in drafts.check(CLAIMS).diagnostics] == [("overload-types", 3)]
