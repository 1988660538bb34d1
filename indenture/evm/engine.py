"""A generated contract on an EVM, as an engine. All that it reports comes from receipts, logs, views and balances."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache

from eth_abi.exceptions import DecodingError
from eth_utils.address import to_checksum_address

from indenture.ir import nodes as ir
from indenture.ir.engine import NEEDS_MORE_GAS, EngineFault
from indenture.ir.observations import Cause, Observation, Outcome, Purse, Refusal
from indenture.ir.steps import Agree, Call, Step, Wait, read_terms
from indenture.ir.values import Row, Value

from .abi import Decoded
from .accounts import AddressBook
from .artifact import Artifact
from .creation import DeploymentBuilder, Signature, SigningDomain, clone_in, signed_with
from .evm import Evm, Message, Receipt, Reverted, address_of, key_of, revert_of
from .getters import Getters
from .ledger import Ledger, Outlays
from .translation import Request, Translation

_MOST_SETTLES = 1_000
# The deadlines are too many for the call's own transaction, or one of them may release the token that it pays in.
_MENDED_BY_SETTLING = ("TimersDue", "OnlyOneToken")

Snapshot = tuple[object, int, Outlays, dict[Purse, int]]

# The same few getters are read after every step.
_getter_message = lru_cache(maxsize=1024)(Message)


@contextmanager
def _answers_in_form() -> Iterator[None]:
    try:
        yield
    except (Reverted, DecodingError, IndexError) as failure:
        raise EngineFault(f"a getter or a log is not as it was generated ({type(failure).__name__})") from None


def _gas_of(receipts: list[Receipt]) -> int | None:
    return None if any(receipt.gas is None for receipt in receipts) else sum(receipt.gas or 0 for receipt in receipts)


class EvmEngine:
    """Each role has an account of its own, and one more stands for every outsider.

    A contract that takes addresses as values can tell outsiders apart. For that, `guests` more accounts are kept,
    and each caller or address that is no role's takes one when it is first named.
    """

    def __init__(self, artifact: Artifact, start_evm: Callable[[int, int], Evm], start: int, guests: int = 0) -> None:
        self.artifact, self.contract = artifact, artifact.solidity.contract
        self.translation = Translation(artifact.contract_interface)
        roles = [role.name for role in self.contract.roles]
        self.evm = start_evm(len(roles) + guests + 1, start)
        self.addresses = dict(zip(roles, self.evm.accounts, strict=False))
        self.translation.book = AddressBook(self.addresses, self.evm.accounts[len(roles) : -1])
        self.outsider = self.evm.accounts[-1]
        self.ledger = Ledger(self.evm, self.contract, self.addresses, artifact.solc)
        self.getters = Getters(self.translation, self._read)
        self._has_guests = guests > 0
        self.address: str | None = None
        self.factory: str | None = None
        self.deploy_gas: int | None = None  # Without the factory's.
        self._nonce = 0
        self._received = self.ledger.received()

    def _read(self, data: bytes) -> bytes:
        return self.evm.call(_getter_message(self.outsider, self.address, data))

    def snapshot(self) -> Snapshot:
        return self.evm.snapshot(), self.evm.time, self.ledger.outlays.copy(), self._received

    def rewind(self, snapshot: Snapshot) -> None:
        """To any time after the deployment."""
        state, self.evm.time, self.ledger.outlays, self._received = snapshot
        self.evm.rewind(state)

    def balance(self, token: ir.Token | None) -> int:
        return self.ledger.balance(self.address, token) if self.address else 0

    def take(self, step: Step) -> Outcome:
        with _answers_in_form():
            if isinstance(step, Agree):
                return self._agree(step)
            if self.address is None:
                return Outcome(Refusal(Cause.NOT_AGREED))
            return self._call(step) if isinstance(step, Call) else self._wait(step)

    def _agree(self, step: Agree) -> Outcome:
        if self.address is None:
            terms = read_terms(step, self.contract)
            return Outcome(terms) if isinstance(terms, Refusal) else self._deploy(terms)
        if not self.translation.abi.has("agree"):
            return Outcome(Refusal(Cause.ALREADY_AGREED))
        return self._outcome([self._send(self._message(self.evm.accounts[0], "agree"))])

    def _deploy(self, terms: Mapping[str, Value]) -> Outcome:
        """The first party deploys. The others sign beforehand if they can, and otherwise consent afterwards."""
        if self.translation.interface.factory and self.factory is None:
            self.factory = self._send(Message(self.outsider, None, self.artifact.bytecode)).created
        founding, self._nonce = self._founding(terms), self._nonce + 1
        venue, signers = self._venue(founding), self._signers()
        return self._found(founding, [self._signature(founding, each, venue) for each in signers] if venue else [])

    def _founding(self, terms: Mapping[str, Value], others: Mapping[str, str] | None = None) -> DeploymentBuilder:
        return DeploymentBuilder(
            self.artifact, {**self.addresses, **(others or {})}, terms, self.ledger.tokens, self.factory
        )

    def _signers(self) -> list[str]:
        return [self.addresses[role.name] for role in self.contract.roles[1:] if role.consents]

    def _venue(self, founding: DeploymentBuilder) -> SigningDomain | None:
        """A rehearsal shows where the contract will be. None if it takes no signatures, or there are no keys."""
        if not self.translation.interface.text_hash or self.evm.accounts[0].lower() != address_of(0):
            return None
        snapshot = self.evm.snapshot()
        rehearsal = self.evm.send(founding.message(self.evm.accounts[0], self._nonce))
        self.evm.rewind(snapshot)
        address = clone_in(rehearsal.logs, founding.factory) if founding.factory else rehearsal.created
        return SigningDomain(self.evm.chain_id, address, self._nonce) if address else None

    def _signature(self, founding: DeploymentBuilder, signer: str, venue: SigningDomain, late_by: int = 0) -> Signature:
        expiry, key = self.evm.time - late_by, key_of(self.evm.accounts.index(signer))
        return Signature(signer, expiry, signed_with(key, founding.typed_data(signer, venue, expiry)))

    def _found(self, founding: DeploymentBuilder, signatures: list[Signature]) -> Outcome:
        creation = self._send(founding.message(self.evm.accounts[0], self._nonce, signatures))
        if creation.revert is not None:
            return self._outcome([creation])
        self.address = creation.created
        if founding.factory:
            if (clone := clone_in(creation.logs, founding.factory)) is None:
                raise EngineFault("the factory does not log the contract that it makes")
            # Each EVM writes addresses either in small letters or with their checksum.
            self.address = clone if all(map(str.islower, self.evm.accounts)) else to_checksum_address(clone)
        self.deploy_gas = creation.gas
        consents = [] if signatures else [self._consent(each) for each in self._signers()]
        outcome = replace(self._outcome([creation, *consents]), gas=_gas_of(consents))
        if outcome.refusal is not None:  # It can never start, so the parties would deploy another.
            self.address = self.deploy_gas = None
        return outcome

    def _consent(self, party: str) -> Receipt:
        return self._send(self._message(party, "agree"))

    def _wait(self, step: Wait) -> Outcome:
        self.evm.time += step.seconds
        return self._outcome(self._settle() if step.settle else [])

    def _settle(self) -> list[Receipt]:
        """Not every contract has `settle`. One with a pile of timers needs several transactions."""
        receipts: list[Receipt] = []
        more = self.contract.can_settle
        while more:
            if len(receipts) == _MOST_SETTLES:
                raise EngineFault(f"it has not settled after {_MOST_SETTLES:,} transactions")
            receipts.append(self._send(self._message(self.outsider, "settle")))
            more = any(event.name == "SettlePaused" for event in self._events(receipts[-1]))
        return receipts

    def _call(self, step: Call) -> Outcome:
        requests = self.translation.requests(step)
        sender = self._address_of_caller(step.caller)
        if not requests:
            return Outcome(Refusal(Cause.NO_SUCH_FUNCTION))
        receipts = [self._request(sender, requests)]
        if self.contract.timers and self.translation.error_name(receipts[0].revert) in _MENDED_BY_SETTLING:
            snapshot = self.snapshot()
            receipts += [*self._settle(), self._request(sender, requests)]
            if receipts[-1].revert is not None:  # A refused step changes nothing, so nobody would have settled for it.
                self.rewind(snapshot)
                receipts = receipts[-1:]
        return self._outcome(receipts)

    def _address_of_caller(self, caller: str) -> str:
        if self._has_guests:
            return self.translation.book.address_of(caller)
        return self.addresses.get(caller, self.outsider)

    def _request(self, sender: str, requests: list[Request]) -> Receipt:
        def message(request: Request) -> Message:
            return Message(sender, self.address, request.data, request.value)

        request = self.translation.choose(requests, lambda each: revert_of(self.evm.call, message(each)))
        for token, units in request.units.items():
            self.ledger.provide(sender, str(self.address), token, units)
        receipt = self._send(message(request))
        if receipt.revert is None:
            self.ledger.outlays.update({(sender, token): units * token.grain for token, units in request.units.items()})
        return receipt

    def _message(self, sender: str, function: str) -> Message:
        return Message(sender, self.address, self.translation.abi.call(function))

    def _send(self, message: Message) -> Receipt:
        receipt = self.evm.send(message)
        if receipt.is_out_of_gas:
            raise EngineFault(NEEDS_MORE_GAS)
        self.ledger.outlays[message.sender, None] += receipt.fee + (message.value if receipt.revert is None else 0)
        return receipt

    def _events(self, receipt: Receipt) -> list[Decoded]:
        return [self.translation.abi.event(log.topics, log.data) for log in receipt.logs if log.address == self.address]

    def _outcome(self, receipts: list[Receipt]) -> Outcome:
        """The last transaction gives the verdict."""
        revert = receipts[-1].revert if receipts else None
        before, self._received = self._received, self.ledger.received()
        return Outcome(
            refusal=None if revert is None else self.translation.refusal(revert),
            log=tuple(self.translation.log(event for receipt in receipts for event in self._events(receipt))),
            payouts={purse: gain for purse, total in self._received.items() if (gain := total - before[purse])},
            gas=_gas_of(receipts),
        )

    def observe(self) -> Observation:
        with _answers_in_form():
            return Observation() if self.address is None else self.getters.observation(self._received)

    def title(self) -> Mapping[str, int]:
        return {} if self.address is None else self.getters.title()

    def rows(self, relation: str) -> tuple[Row, ...]:
        with _answers_in_form():
            return self.getters.rows(relation)

    def variable(self, name: str) -> Value:
        return self.getters.variable(next(each for each in self.contract.variables if each.name == name))

    def ask(self, query: str, arguments: Row) -> Value | Refusal:
        with _answers_in_form():
            return self.getters.ask(query, arguments)
