"""Working a built contract by hand on eth-tester, as a wallet or another contract would."""

from indenture.evm.abi import Abi
from indenture.evm.evm import TRANSACTION_GAS, Message
from indenture.evm.tester import TesterEvm
from support.tools import compiled

ETHER = 10**18
DAY = 86_400
START = 2_000_000_000


def new_evm():
    return TesterEvm(accounts=5, time=START)


class Deployed:
    def __init__(self, evm, abi, bytecode, *arguments, value=0):
        self.evm, self.abi = evm, Abi(abi)
        data = bytes.fromhex(bytecode.removeprefix("0x")) + self.abi.constructor_arguments(*arguments)
        self.creation = evm.send(Message(evm.accounts[0], None, data, value))
        self.address = self.creation.created

    def send(self, sender, function, *arguments, value=0, gas=TRANSACTION_GAS):
        return self.evm.send(Message(sender, self.address, self.abi.call(function, *arguments), value), gas)

    def view(self, function, *arguments):
        message = Message(self.evm.accounts[0], self.address, self.abi.call(function, *arguments))
        return self.abi.answer(function, self.evm.call(message))

    def events(self, receipt):
        return [self.abi.event(log.topics, log.data) for log in receipt.logs if log.address == self.address]

    def error(self, receipt):
        return None if receipt.revert is None else self.abi.error(receipt.revert).name

    @property
    def balance(self):
        return self.evm.balance(self.address)


def deploy(evm, built, parties, *terms, tokens=()):
    """Deployed by the first account, and agreed by every party that is a plain account."""
    contract = Deployed(evm, built.abi, built.bytecode, *filter(None, [parties, terms, tokens]))
    for party in parties:
        if party in evm.accounts[1:]:
            contract.send(party, "agree")
    return contract


def deploy_mock(evm, name, *arguments, value=0):
    return Deployed(evm, *compiled(name), *arguments, value=value)
