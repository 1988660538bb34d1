"""The signed and clone forms, worked by hand. The typed data is written out here as a wallet's author would."""

import json
import re

import pytest
from eth_account import Account
from eth_utils import keccak, to_checksum_address
from rlp import encode

from indenture.evm.abi import Abi
from indenture.evm.evm import ZERO_ADDRESS, Message, key_of
from support.drafts import stipula
from support.onchain import START, Deployed, deploy_mock, new_evm

pytestmark = pytest.mark.toolchain

CONTRACT = stipula("@S A : pay[h] (h == price) { h -o B } => @End", terms="price", assets="")
TYPES = {
    "Consent": "address signer,bytes32 text,Parties parties,Terms terms,uint256 nonce,uint256 expiry",
    "Parties": "address A,address B",
    "Terms": "int128 price",
}
AWAITING, PRICE = 0, 7
REVERTS, EMPTY, ECHO = 1, 2, 3


class Form:
    """Makes deals between the first account, who deploys, and another."""

    def __init__(self, drafts, form):
        self.evm, self.built = new_evm(), drafts.build(CONTRACT, options={"form": form}, out=drafts.folder)
        self.factory_abi = json.loads((drafts.folder / "T.json").read_text()).get("factory_abi", [])
        self.a, self.b, self.stranger = self.evm.accounts[:3]
        self.text = re.search(r"_TEXT = (0x\w+);", self.built.solidity)[1]
        self.factory = Deployed(self.evm, self.factory_abi, self.built.bytecode) if form == "clone" else None

    def next_address(self, b, nonce=0):
        if self.factory:
            return to_checksum_address(self.factory.view("addressOf", self.a, [self.a, b], [PRICE], nonce))
        sent = self.evm.web3.eth.get_transaction_count(self.a)
        return to_checksum_address(keccak(encode([bytes.fromhex(self.a[2:]), sent]))[12:])

    def signature(self, b=None, key=1, expiry=START, domain=None, **message):
        b = b or self.b
        ours = {"name": "T", "version": "1", "chainId": self.evm.chain_id, "verifyingContract": self.next_address(b)}
        types = {
            name: [dict(zip(("type", "name"), each.split(), strict=True)) for each in members.split(",")]
            for name, members in TYPES.items()
        }
        deal = {"text": self.text, "parties": {"A": self.a, "B": b}, "terms": {"price": PRICE}, "nonce": 0}
        message = {"signer": b, "expiry": expiry} | deal | message
        signed = Account.sign_typed_data(key_of(key), ours | (domain or {}), types, message)
        return message["signer"], expiry, bytes(signed.signature)

    def make(self, *signatures, b=None, nonce=0, price=PRICE):
        """The error, or else the state."""
        deal = [self.a, b or self.b], [price], nonce, signatures
        if self.factory:
            receipt = self.factory.send(self.a, "create", *deal)
            self.address = receipt.logs and to_checksum_address(receipt.logs[0].topics[1][12:])
        else:
            receipt = Deployed(self.evm, self.built.abi, self.built.bytecode, *deal).creation
            self.address = receipt.created
        if receipt.revert is not None:
            return Abi(self.built.abi + self.factory_abi).error(receipt.revert).name
        return "awaiting" if self.view(self.address, "state") == AWAITING else "agreed"

    def view(self, address, function):
        abi = Abi(self.built.abi)
        return abi.answer(function, self.evm.call(Message(self.a, address, abi.call(function))))

    def send(self, sender, address, function, *arguments, value=0):
        abi = Abi(self.built.abi)
        receipt = self.evm.send(Message(sender, address, abi.call(function, *arguments), value))
        return receipt.revert and abi.error(receipt.revert).name


@pytest.fixture(params=["signed", "clone"])
def form(request, drafts):
    return Form(drafts, request.param)


@pytest.fixture
def clones(drafts):
    return Form(drafts, "clone")


def test_one_transaction_makes_the_agreed_contract(form):
    assert form.make(form.signature()) == "agreed"
    had = form.evm.balance(form.b)
    assert form.send(form.a, form.address, "pay", value=PRICE) is None
    assert form.evm.balance(form.b) - had == PRICE


def test_a_party_who_has_not_signed_agrees_afterwards(form):
    assert form.make() == "awaiting"
    assert form.send(form.a, form.address, "pay", value=PRICE) == "WrongState"
    assert form.send(form.b, form.address, "agree") is None
    assert form.send(form.a, form.address, "pay", value=PRICE) is None


@pytest.mark.parametrize(
    "other",
    [
        {"domain": {"chainId": 1}},
        {"domain": {"verifyingContract": ZERO_ADDRESS}},
        {"terms": {"price": PRICE + 1}},
        {"text": bytes(32)},
        {"nonce": 1},
        {"key": 2},
    ],
    ids=lambda other: str(other)[:40],
)
def test_a_signature_of_anything_else_is_refused(form, other):
    assert form.make(form.signature(**other)) == "BadSignature"


def test_a_signature_is_not_replayed_on_another_contract(form):
    signature = form.signature()
    assert form.make(signature) == "agreed"
    assert form.make(signature) == ("NonceUsed" if form.factory else "BadSignature")
    assert form.make(signature, nonce=1) == "BadSignature"


def test_a_signature_is_not_replayed_on_the_same_contract(form):
    assert form.make(*[form.signature()] * 2) == "AlreadyAgreed"


def test_a_signature_is_not_replayed_at_another_factory(clones):
    signature = clones.signature()
    clones.factory = Deployed(clones.evm, clones.factory_abi, clones.built.bytecode)
    assert clones.make(signature) == "BadSignature"


def test_a_signature_is_good_to_the_second_of_its_expiry(form):
    form.evm.time = START + 10
    assert form.make(form.signature(expiry=START + 9)) == "SignatureExpired"
    signer, _, data = form.signature(expiry=START + 9)
    assert form.make((signer, START + 10, data)) == "BadSignature"
    assert form.make(form.signature(expiry=START + 10)) == "agreed"


@pytest.mark.parametrize("data", [bytes(65), b"", b"\xff" * 65], ids=["zeros", "empty", "ones"])
def test_what_recovers_to_zero_is_nobodys_signature(form, data):
    assert form.make((ZERO_ADDRESS, START, data)) == "BadSignature"
    assert form.make((form.b, START, data)) == "BadSignature"
    assert form.make((ZERO_ADDRESS, START, data), b=ZERO_ADDRESS) == "ZeroAddress"


def test_a_strangers_own_signature_is_no_consent(form):
    assert form.make(form.signature(signer=form.stranger, key=2)) == "WrongParty"


def test_a_wallet_contract_consents_if_it_says_so(form):
    wallet = deploy_mock(form.evm, "Wallet", form.b)
    assert form.make(form.signature(wallet.address, key=2), b=wallet.address) == "BadSignature"
    assert form.make(form.signature(wallet.address), b=wallet.address) == "agreed"


@pytest.mark.parametrize("answer", [REVERTS, EMPTY, ECHO])
def test_any_other_answer_of_a_wallet_is_no_consent(form, answer):
    wallet = deploy_mock(form.evm, "Wallet", form.b)
    wallet.send(form.stranger, "behave", answer)
    assert form.make(form.signature(wallet.address), b=wallet.address) == "BadSignature"


def test_neither_a_clone_nor_the_implementation_can_be_initialised(clones):
    assert clones.make() == "awaiting"
    implementation = to_checksum_address(clones.factory.view("implementation"))
    for address in (clones.address, implementation):
        again = [clones.stranger] * 2, [0], 0, [], clones.stranger
        assert clones.send(clones.stranger, address, "initialise", *again) == "AlreadyInitialised"
    assert clones.send(clones.a, implementation, "agree") == "WrongParty"
    assert clones.send(clones.a, implementation, "pay", value=PRICE) == "WrongState"


def test_a_copy_of_a_clones_code_cannot_be_initialised_by_its_maker(clones):
    clones.make()
    code = bytes(clones.evm.web3.eth.get_code(clones.address))
    copy = clones.evm.send(Message(clones.a, None, bytes.fromhex(f"61{len(code):04x}3d81600a3d39f3") + code)).created
    assert clones.send(clones.a, copy, "initialise", [clones.a, clones.b], [PRICE], 0, [], clones.b) == "WrongParty"


def test_each_clone_has_its_own_parties_terms_and_state(clones):
    clones.make(clones.signature())
    first = clones.address
    clones.make(b=clones.stranger, price=-5)
    seen = [[clones.view(each, name) for name in ("B", "price", "state")] for each in (first, clones.address)]
    assert [[str(b).lower(), price, state != AWAITING] for b, price, state in seen] == [
        [clones.b.lower(), PRICE, True],
        [clones.stranger.lower(), -5, False],
    ]
