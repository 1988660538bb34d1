"""Token hazards, with real token contracts: OpenZeppelin's where they behave, and odd ones where they do not."""

import pytest

from indenture.evm.evm import Message
from support.drafts import stipula
from support.onchain import DAY, deploy, deploy_mock, new_evm

pytestmark = pytest.mark.toolchain

PLAIN, SILENT, SAYS_FALSE, TAKES_A_FEE, CALLS_BACK, BURNS_GAS, REVERTS_AT_LENGTH, NEEDS_ITS_GAS, ANSWERS_SHORT = range(
    9
)
HOOK_ACCEPTS, HOOK_REVERTS, HOOK_BURNS_GAS, HOOK_CALLS_BACK, HOOK_ANSWERS_WRONGLY = range(5)
SOMEWHERE = "0x" + "11" * 20
UNIT = 10**6

SHARING = stipula(
    """
    @S A : fund[h] { h -o pot  now + 5 >> @Held { pot / 2 -o B  pot -o C } => @End } => @Held
    @Held A : share { pot / 2 -o B  pot -o C } => @Held
    """,
    parties="A, B, C",
)
GIFT = stipula("@S A : put[h] { h -o pot } => @S  @S A : give { pot -o B } => @S")


def build(drafts, text, binding):
    return drafts.build(text, deal=drafts.write(f"[assets]\npot = {{ {binding} }}", "deal.toml"))


class Coins:
    def __init__(self, drafts, *token):
        self.evm = new_evm()
        self.a, self.b, self.c, self.stranger = self.evm.accounts[:4]
        self.token = deploy_mock(self.evm, *(token or ["OddCoin"]))
        built = build(drafts, SHARING, f'erc20 = "{SOMEWHERE}"')
        self.contract = deploy(self.evm, built, [self.a, self.b, self.c], tokens=[self.token.address])

    def behave(self, manner, callback=b""):
        self.token.send(self.a, "behave", manner, callback)

    def fund(self, units=2 * UNIT):
        self.token.send(self.a, "mint", self.a, units)
        self.token.send(self.a, "approve", self.contract.address, units)
        return self.contract.send(self.a, "fund", units)

    def standing(self):
        """What B and C have, what they are owed, and what the contract has."""
        has = [self.token.view("balanceOf", each) for each in (self.b, self.c, self.contract.address)]
        return has[:2], [self.contract.view("tokenCredit", 0, each) for each in (self.b, self.c)], has[2]


@pytest.mark.parametrize(("decimals", "held"), [(6, 1_000_001 * 10**12), (0, 1_000_001 * 10**18), (18, 1_000_001)])
def test_a_split_loses_no_base_unit(drafts, decimals, held):
    deal = Coins(drafts, "Coin", decimals)
    deal.fund(1_000_001)
    assert deal.contract.view("pot") == held
    deal.contract.send(deal.a, "share")
    assert deal.standing() == ([500_000, 500_001], [0, 0], 0)


def test_a_token_that_returns_nothing_works(drafts):
    deal = Coins(drafts)
    deal.behave(SILENT)
    assert deal.fund().revert is None
    deal.contract.send(deal.a, "share")
    assert deal.standing() == ([UNIT, UNIT], [0, 0], 0)


@pytest.mark.parametrize(
    ("manner", "error"), [(SAYS_FALSE, "PaymentFailed"), (ANSWERS_SHORT, "PaymentFailed"), (TAKES_A_FEE, "Shortfall")]
)
def test_a_payment_that_does_not_arrive_whole_is_refused(drafts, manner, error):
    deal = Coins(drafts)
    deal.behave(manner)
    assert deal.contract.error(deal.fund()) == error
    assert (deal.contract.view("pot"), deal.token.view("balanceOf", deal.a)) == (0, 2 * UNIT)


def test_a_payment_needs_its_approval(drafts):
    deal = Coins(drafts, "Coin", 6)
    deal.token.send(deal.a, "mint", deal.a, UNIT)
    assert deal.contract.error(deal.contract.send(deal.a, "fund", UNIT)) == "PaymentFailed"


@pytest.mark.parametrize("units", [2**127 // 10**12 + 1, 2**128 + 1, 2**256 - 1])
def test_more_than_a_number_can_count_is_refused(drafts, units):
    deal = Coins(drafts)
    assert deal.contract.error(deal.fund(units)) == "Overflow"


@pytest.mark.parametrize("manner", [SAYS_FALSE, ANSWERS_SHORT, BURNS_GAS, REVERTS_AT_LENGTH])
def test_a_payout_that_fails_is_a_credit(drafts, manner):
    deal = Coins(drafts)
    deal.fund()
    deal.behave(manner)
    assert deal.contract.send(deal.a, "share").revert is None
    assert deal.standing() == ([0, 0], [UNIT, UNIT], 2 * UNIT)


def test_deployment_refuses_a_token_with_no_code_or_too_many_decimals(drafts):
    evm = new_evm()
    for binding, tokens in (
        (f'erc20 = "{SOMEWHERE}"', [SOMEWHERE]),
        (f'erc20 = "{SOMEWHERE}"', [deploy_mock(evm, "Coin", 19).address]),
        (f'erc721 = "{SOMEWHERE}", id = 7', [SOMEWHERE, 7]),
    ):
        contract = deploy(evm, build(drafts, GIFT, binding), [evm.accounts[0]] * 2, tokens=tokens)
        assert contract.error(contract.creation) == "UnfitToken"


def test_a_token_whose_code_has_gone_is_not_taken_to_have_paid(drafts):
    deal = Coins(drafts)
    deal.fund()
    deal.evm.set_code(deal.token.address, b"")
    deal.contract.send(deal.a, "share")
    assert [deal.contract.view("tokenCredit", 0, each) for each in (deal.b, deal.c)] == [UNIT, UNIT]


def test_a_blocked_payee_blocks_nobody_and_withdraws_once_unblocked(drafts):
    deal = Coins(drafts)
    deal.fund()
    deal.token.send(deal.a, "setBlocked", deal.b, True)
    deal.evm.time += 5 * DAY
    assert deal.contract.send(deal.stranger, "settle").revert is None
    assert deal.standing() == ([0, UNIT], [UNIT, 0], UNIT)
    for to in (deal.b, deal.contract.address):
        assert deal.contract.error(deal.contract.send(deal.b, "withdrawToken", 0, to)) == "WithdrawalFailed"

    deal.token.send(deal.a, "setBlocked", deal.b, False)
    assert deal.contract.send(deal.b, "withdrawToken", 0, deal.b).revert is None
    assert deal.contract.error(deal.contract.send(deal.b, "withdrawToken", 0, deal.b)) == "NoCredit"
    assert deal.standing() == ([UNIT, UNIT], [0, 0], 0)


@pytest.mark.parametrize(
    "entry", [["share"], ["fund", 0], ["settle"], ["agree"], ["withdrawToken", 0, SOMEWHERE]], ids=str
)
def test_a_token_that_calls_back_is_refused_on_the_way_in_and_out(drafts, entry):
    deal = Coins(drafts)
    deal.behave(CALLS_BACK, deal.contract.abi.call(*entry))
    receipts = [deal.fund(), deal.contract.send(deal.a, "share")]
    answers = [event.arguments for receipt in receipts for event in deal.token.events(receipt)]
    assert [(succeeded, deal.contract.abi.error(reply).name) for succeeded, reply in answers] == [
        (False, "Reentered")
    ] * 3
    assert deal.standing() == ([UNIT, UNIT], [0, 0], 0)


@pytest.mark.long
def test_no_gas_limit_turns_a_token_payment_into_a_credit(drafts):
    deal = Coins(drafts)
    deal.fund()
    deal.behave(NEEDS_ITS_GAS)
    outcomes = set()
    for gas in range(100_000, 520_000, 7_000):
        snapshot = deal.evm.snapshot()
        receipt = deal.contract.send(deal.a, "share", gas=gas)
        outcomes.add(tuple(event.name for event in deal.contract.events(receipt)))
        deal.evm.rewind(snapshot)
    assert outcomes == {(), ("Performed", "TokenPaid", "TokenPaid")}


def test_a_long_reply_from_a_token_costs_no_more_than_burning_the_gas(drafts):
    gas = {}
    for manner in (REVERTS_AT_LENGTH, BURNS_GAS):
        deal = Coins(drafts)
        deal.fund()
        deal.behave(manner)
        gas[manner] = deal.contract.send(deal.a, "share").gas
    assert 0.8 * gas[BURNS_GAS] < gas[REVERTS_AT_LENGTH] <= gas[BURNS_GAS], "the token had the gas for its reply"


def test_tokens_sent_uninvited_are_in_no_holding(drafts):
    deal = Coins(drafts, "Coin", 6)
    deal.token.send(deal.a, "mint", deal.contract.address, 5)
    deal.fund()
    deal.contract.send(deal.a, "share")
    assert deal.standing() == ([UNIT, UNIT], [0, 0], 5)


def test_ether_is_refused_where_a_token_is_paid(drafts):
    deal = Coins(drafts)
    assert deal.contract.send(deal.a, "fund", 0, value=1).revert is not None
    assert deal.contract.send(deal.a, "fund", 0).revert is None


class Gift:
    """A has token 7, and can give it through the contract to B, which is a contract."""

    def __init__(self, drafts, receiver="Collector", token="Artwork"):
        self.evm = new_evm()
        self.a, self.stranger = self.evm.accounts[:2]
        self.token, self.b = deploy_mock(self.evm, token), deploy_mock(self.evm, receiver)
        built = build(drafts, GIFT, f'erc721 = "{SOMEWHERE}", id = 7')
        self.contract = deploy(self.evm, built, [self.a, self.b.address], tokens=[self.token.address, 7])
        self.as_b("agree")
        self.token.send(self.a, "mint", self.a, 7)
        self.token.send(self.a, "approve", self.contract.address, 7)

    def as_b(self, function, *arguments):
        return self.b.send(self.a, "act", self.contract.address, self.contract.abi.call(function, *arguments))

    def give(self):
        self.contract.send(self.a, "put", 1)
        return self.contract.send(self.a, "give")

    def standing(self):
        return self.token.view("ownerOf", 7).lower(), self.contract.view("tokenCredit", 0, self.b.address)


def test_a_unique_token_reaches_a_contract_that_accepts_it(drafts):
    deal = Gift(drafts)
    deal.give()
    assert deal.standing() == (deal.b.address.lower(), 0)


@pytest.mark.parametrize("hook", [None, HOOK_REVERTS, HOOK_BURNS_GAS, HOOK_ANSWERS_WRONGLY])
def test_a_missing_or_failing_hook_leaves_a_credit_and_strands_nothing(drafts, hook):
    deal = Gift(drafts, "Payee" if hook is None else "Collector")
    if hook is not None:
        deal.b.send(deal.a, "behave", hook, SOMEWHERE, b"")
    assert deal.give().revert is None
    assert deal.standing() == (deal.contract.address.lower(), 1)
    assert deal.as_b("withdrawToken", 0, deal.stranger).revert is None
    assert deal.standing() == (deal.stranger.lower(), 0)


@pytest.mark.parametrize("entry", [["give"], ["put", 1], ["withdrawToken", 0, SOMEWHERE]], ids=str)
def test_a_hook_that_calls_back_is_refused(drafts, entry):
    deal = Gift(drafts)
    deal.b.send(deal.a, "behave", HOOK_CALLS_BACK, deal.contract.address, deal.contract.abi.call(*entry))
    [(_, (succeeded, reply))] = deal.b.events(deal.give())
    assert (succeeded, deal.contract.abi.error(reply).name) == (False, "Reentered")
    assert deal.standing() == (deal.b.address.lower(), 0)


def test_an_unsolicited_safe_transfer_is_refused(drafts):
    deal = Gift(drafts)
    words = (int(deal.a, 16), int(deal.contract.address, 16), 7)
    arguments = b"".join(word.to_bytes(32) for word in words)
    safely, plainly = (
        Message(deal.a, deal.token.address, bytes.fromhex(each) + arguments) for each in ("42842e0e", "23b872dd")
    )
    assert deal.evm.send(safely).revert is not None
    assert deal.evm.send(plainly).revert is None, "nothing can stop this one"
    assert deal.contract.error(deal.contract.send(deal.a, "put", 1)) == "OnlyOneToken", "but it is nobody's payment"


def test_a_unique_token_is_paid_in_once_and_must_arrive(drafts):
    deal = Gift(drafts)
    errors = [deal.contract.error(deal.contract.send(deal.a, "put", count)) for count in (2, 1, 1)]
    assert errors == ["OnlyOneToken", None, "OnlyOneToken"]

    stuck = Gift(drafts, token="OddArtwork")
    stuck.token.send(stuck.a, "stick")
    assert stuck.contract.error(stuck.contract.send(stuck.a, "put", 1)) == "Shortfall"
