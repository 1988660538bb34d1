"""Ether hazards, with payees that are real contracts."""

import pytest
import rlp
from eth_utils import keccak, to_checksum_address

from indenture.evm.evm import Message
from support.drafts import stipula
from support.onchain import DAY, ETHER, Deployed, deploy, deploy_mock, new_evm

pytestmark = pytest.mark.toolchain

ACCEPTS, REVERTS, BURNS_GAS, REVERTS_AT_LENGTH, NEEDS_ITS_GAS, CALLS_BACK, IS_COSTLY = range(7)
ZERO = "0x" + "00" * 20

SHARING = stipula(
    """
    @S A : fund[h] { h -o pot  now + 5 >> @Held { pot / 2 -o B  pot -o C } => @End } => @Held
    @Held A, B : share { pot / 2 -o B  pot -o C } => @Held
    """,
    parties="A, B, C",
)


class Deal:
    """A has paid in two ether, which B, a contract, and C, an account, will share."""

    def __init__(self, drafts, manner, callback=b""):
        self.evm = new_evm()
        self.a, self.c, self.stranger = self.evm.accounts[:3]
        self.payee = deploy_mock(self.evm, "Payee")
        self.contract = deploy(self.evm, drafts.build(SHARING), [self.a, self.payee.address, self.c])
        self.as_payee("agree")
        self.contract.send(self.a, "fund", value=2 * ETHER)
        self.behave(manner, callback)
        self.c_had = self.evm.balance(self.c)

    def behave(self, manner, callback=b""):
        self.payee.send(self.a, "behave", manner, callback)

    def as_payee(self, function, *arguments):
        return self.payee.send(self.a, "act", self.contract.address, self.contract.abi.call(function, *arguments))

    def standing(self):
        """What B has, what B is owed, and what C has gained."""
        return (
            self.payee.balance,
            self.contract.view("credit", self.payee.address),
            self.evm.balance(self.c) - self.c_had,
        )


@pytest.mark.parametrize("entry", ["share", "fund", "settle", "agree", "withdraw"])
def test_a_payee_that_calls_back_is_refused_and_paid_once(drafts, entry):
    deal = Deal(drafts, ACCEPTS)
    deal.behave(CALLS_BACK, deal.contract.abi.call(entry, *([deal.stranger] if entry == "withdraw" else [])))
    receipt = deal.contract.send(deal.a, "share")
    [(_, (succeeded, reply))] = deal.payee.events(receipt)
    assert not succeeded
    assert deal.contract.abi.error(reply).name == "Reentered"
    assert deal.standing() == (ETHER, 0, ETHER)
    assert deal.contract.send(deal.a, "share").revert is None, "the lock clears"


def test_a_payee_sees_the_books_already_closed(drafts):
    deal = Deal(drafts, ACCEPTS)
    deal.behave(CALLS_BACK, deal.contract.abi.call("pot"))
    [(_, (succeeded, reply))] = deal.payee.events(deal.contract.send(deal.a, "share"))
    assert (succeeded, int.from_bytes(reply)) == (True, 0)


def test_nobody_else_can_run_a_timer_early(drafts):
    evm, can_fail = new_evm(), stipula("@S A : f { now + 5 >> @T { 1 -o pot, B } => @End } => @T")
    contract = deploy(evm, drafts.build(can_fail), evm.accounts[:2])
    contract.send(evm.accounts[0], "f")
    assert [contract.error(contract.send(each, "attemptTimer", 2)) for each in evm.accounts[:3]] == ["WrongParty"] * 3


@pytest.mark.parametrize("manner", [REVERTS, BURNS_GAS, IS_COSTLY])
@pytest.mark.parametrize("function", ["share", "settle"])
def test_a_payee_that_cannot_be_paid_blocks_nobody_and_withdraws_once(drafts, manner, function):
    deal = Deal(drafts, manner)
    deal.evm.time += 5 * DAY * (function == "settle")
    assert deal.contract.send(deal.a, function).revert is None
    assert deal.standing() == (0, ETHER, ETHER)

    had = deal.evm.balance(deal.stranger)
    assert deal.as_payee("withdraw", deal.stranger).revert is None
    assert deal.contract.error(deal.as_payee("withdraw", deal.stranger)) == "NoCredit"
    assert (deal.evm.balance(deal.stranger) - had, deal.contract.balance) == (ETHER, 0)


def test_a_withdrawal_has_no_cap_on_gas(drafts):
    deal = Deal(drafts, IS_COSTLY)
    deal.contract.send(deal.a, "share")
    assert deal.as_payee("withdraw", deal.payee.address).revert is None
    assert deal.standing() == (ETHER, 0, ETHER)


def test_a_failed_withdrawal_keeps_the_credit(drafts):
    deal = Deal(drafts, REVERTS)
    deal.contract.send(deal.a, "share")
    assert deal.contract.error(deal.as_payee("withdraw", deal.payee.address)) == "WithdrawalFailed"
    assert deal.contract.error(deal.as_payee("withdraw", ZERO)) == "ZeroAddress"
    assert deal.standing() == (0, ETHER, ETHER)


def test_a_withdrawal_cannot_be_re_entered(drafts):
    deal = Deal(drafts, REVERTS)
    deal.contract.send(deal.a, "share")
    deal.behave(CALLS_BACK, deal.contract.abi.call("withdraw", deal.payee.address))
    [(_, (succeeded, _))] = deal.payee.events(deal.as_payee("withdraw", deal.payee.address))
    assert not succeeded
    assert deal.standing() == (ETHER, 0, ETHER)


@pytest.mark.long
def test_no_gas_limit_turns_a_payment_into_a_credit(drafts):
    """The payee fails cheaply when given less than the cap, which leaves gas enough to record a credit."""
    evm = new_evm()
    payee = deploy_mock(evm, "Payee")
    a = evm.accounts[0]
    payee.send(a, "behave", NEEDS_ITS_GAS, b"")
    contract = deploy(evm, drafts.build(stipula("@S A : pay[h] { h -o B } => @S")), [a, payee.address])
    payee.send(a, "act", contract.address, contract.abi.call("agree"))

    receipts = [contract.send(a, "pay", value=1, gas=gas) for gas in range(30_000, 140_000, 1_000)]
    paid = sum(receipt.revert is None for receipt in receipts)
    assert 0 < paid < len(receipts)
    assert (payee.balance, contract.view("credit", payee.address)) == (paid, 0)


def test_a_long_reply_costs_no_more_than_burning_the_gas(drafts):
    deals = {manner: Deal(drafts, manner) for manner in (REVERTS_AT_LENGTH, BURNS_GAS)}
    gas = {manner: deal.contract.send(deal.a, "share").gas for manner, deal in deals.items()}
    assert gas[REVERTS_AT_LENGTH] <= gas[BURNS_GAS]
    assert deals[REVERTS_AT_LENGTH].standing() == (0, ETHER, ETHER)


def test_ether_forced_in_changes_nothing(drafts):
    plain, forced = Deal(drafts, REVERTS), Deal(drafts, REVERTS)
    deploy_mock(forced.evm, "Gift", forced.contract.address, value=1)
    traces = [deal.contract.events(deal.contract.send(deal.a, "share")) for deal in (plain, forced)]
    assert traces[0] == traces[1]
    assert forced.standing() == (0, ETHER, ETHER)
    assert forced.contract.balance == forced.contract.view("pot") + ETHER + 1


def test_ether_sent_before_deployment_is_in_no_holding(drafts):
    evm = new_evm()
    a, b, c = evm.accounts[:3]
    future = to_checksum_address(keccak(rlp.encode([bytes.fromhex(a[2:]), 0]))[12:])
    evm.send(Message(b, future, b"", 7))
    contract = deploy(evm, drafts.build(SHARING), [a, b, c])
    contract.send(a, "fund", value=10)
    assert (contract.address, contract.view("pot"), contract.balance) == (future, 10, 17)
    contract.send(a, "share")
    assert contract.balance == 7


def test_ether_is_refused_where_no_clause_takes_it(drafts):
    deal = Deal(drafts, ACCEPTS)
    assert deal.evm.send(Message(deal.a, deal.contract.address, b"", 1)).revert is not None
    assert deal.contract.send(deal.a, "share", value=1).revert is not None


@pytest.mark.parametrize(("amounts", "value"), [((1, 2), 4), ((1, 2), 2), ((-1, 4), 3)])
def test_several_amounts_must_make_up_the_ether_sent(drafts, amounts, value):
    evm = new_evm()
    contract = deploy(evm, drafts.build(stipula("@S A : pay[h, k] { h -o pot  k -o B } => @S")), evm.accounts[:2])
    assert contract.error(contract.send(evm.accounts[0], "pay", *amounts, value=value)) == "WrongPayment"
    assert contract.send(evm.accounts[0], "pay", 1, 2, value=3).revert is None


def test_a_payment_beyond_the_range_of_numbers_is_refused(drafts):
    deal = Deal(drafts, ACCEPTS)
    assert deal.contract.error(deal.contract.send(deal.a, "fund", value=2**128 + 1)) == "Overflow"


def test_deployment_refuses_the_zero_address(drafts):
    evm, built = new_evm(), drafts.build(SHARING)
    contract = Deployed(evm, built.abi, built.bytecode, [evm.accounts[0], ZERO, evm.accounts[1]])
    assert contract.error(contract.creation) == "ZeroAddress"
