import pytest

from support.drafts import stipula
from support.onchain import DAY, START, Deployed, new_evm

pytestmark = pytest.mark.toolchain

CONTRACT = stipula("@S A : pay[h] { now -> A  h -o B  3 >> @S { } => @End } => @S", parties="A, B, C")


@pytest.fixture
def evm():
    return new_evm()


def deployed(evm, drafts, parties):
    built = drafts.build(CONTRACT)
    return Deployed(evm, built.abi, built.bytecode, parties)


def test_nothing_works_before_the_last_consent(evm, drafts):
    a, b, c, stranger = evm.accounts[:4]
    contract = deployed(evm, drafts, [a, b, c])
    assert contract.error(contract.send(stranger, "agree")) == "WrongParty"
    contract.send(b, "agree")
    contract.send(b, "agree")
    assert [contract.error(contract.send(a, function)) for function in ("pay", "settle")] == ["WrongState"] * 2
    contract.send(c, "agree")
    assert contract.error(contract.send(a, "pay")) is None
    assert contract.error(contract.send(c, "agree")) == "AlreadyAgreed"


def test_time_counts_from_the_last_consent(evm, drafts):
    a, b, c = evm.accounts[:3]
    contract = deployed(evm, drafts, [a, b, c])
    contract.send(b, "agree")
    evm.time += 10 * DAY
    contract.send(c, "agree")
    assert contract.events(contract.send(a, "pay"))[0] == ("NumberNotice", (0, 0))
    assert contract.view("agreedAt") == START + 10 * DAY


def test_one_address_consents_for_all_its_roles(evm, drafts):
    a, b = evm.accounts[:2]
    contract = deployed(evm, drafts, [a, b, b])
    contract.send(b, "agree")
    assert contract.error(contract.send(a, "pay", value=5)) is None


def test_a_deployer_who_is_every_party_starts_the_contract(evm, drafts):
    a = evm.accounts[0]
    contract = deployed(evm, drafts, [a, a, a])
    assert contract.error(contract.send(a, "pay", value=5)) is None


def test_a_deployer_who_is_no_party_consents_for_nobody(evm, drafts):
    contract = deployed(evm, drafts, evm.accounts[1:4])
    assert contract.view("consents") == 0
