"""A generated contract on an EVM, as an engine. All that it reports comes from receipts, logs, views and balances."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from eth_abi.exceptions import DecodingError

from ..ir import nodes as ir
from ..ir.engine import Misbehaviour
from ..ir.observations import Cause, Observation, Outcome, PendingTimer, Refusal
from ..ir.steps import Agree, Call, Step, Wait, read_terms
from ..ir.values import Value, zero_of
from . import safeguards
from .abi import Decoded
from .artifact import Artifact
from .evm import Evm, Message, Receipt, Reverted
from .payees import PayoutTrial
from .translation import Translation, decoded

# A call that meets one of these goes on to the next function that it fits. The last has got furthest.
_NOT_APPLICABLE = (Cause.WRONG_STATE, Cause.WRONG_PARTY, Cause.GUARD_FAILED)


_MOST_SETTLES = 1_000

Snapshot = tuple[object, int, Counter[str], dict[str, int]]


@contextmanager
def _answers_in_form() -> Iterator[None]:
    try:
        yield
    except (Reverted, DecodingError, IndexError, UnicodeDecodeError) as failure:
        raise Misbehaviour(f"a getter or a log is not as it was generated ({type(failure).__name__})") from None


def _gas_of(receipts: list[Receipt]) -> int | None:
    return None if any(receipt.gas is None for receipt in receipts) else sum(receipt.gas or 0 for receipt in receipts)


class EvmEngine:
    """Each role has an account of its own, and one more stands for every outsider."""

    def __init__(
        self, artifact: Artifact, start_evm: Callable[[int, int], Evm], start: int, tries_safeguards: bool = False
    ) -> None:
        """With `tries_safeguards`, an agreement also tries what no scenario can; Misbehaviour says it worked."""
        self._tries_safeguards = tries_safeguards
        self._solidity = artifact.solidity
        self._contract = artifact.solidity.contract
        self._translation = Translation(artifact)
        self._abi = self._translation.abi
        self._are_payees_untried = tries_safeguards and self._abi.has("withdraw", "address")
        self._tries_payees = False
        roles = [role.name for role in self._contract.roles]
        self.evm = start_evm(len(roles) + 1, start)
        self.addresses = dict(zip(roles, self.evm.accounts, strict=False))
        self._outsider = self.evm.accounts[-1]
        self.address: str | None = None
        self.deploy_gas: int | None = None
        self._funds = {address: self.evm.balance(address) for address in self.addresses.values()}
        self._views: dict[tuple[str, tuple[Any, ...]], Message] = {}
        self._spent: Counter[str] = Counter()  # Fees and payments, by address.
        self._received = dict.fromkeys(roles, 0)

    def snapshot(self) -> Snapshot:
        return self.evm.snapshot(), self.evm.time, self._spent.copy(), self._received

    def rewind(self, snapshot: Snapshot) -> None:
        """To any time after the deployment."""
        state, self.evm.time, self._spent, self._received = snapshot
        self.evm.rewind(state)

    def balance(self) -> int:
        return self.evm.balance(self.address) if self.address else 0

    def take(self, step: Step, should_pay: bool = False) -> Outcome:
        """The first step that should pay someone else than its caller is also tried on payees that are contracts."""
        self._tries_payees = should_pay and self._are_payees_untried
        with _answers_in_form():
            return self._take(step)

    def _take(self, step: Step) -> Outcome:
        if isinstance(step, Agree):
            return self._agree(step)
        if self.address is None:
            return Outcome(Refusal(Cause.NOT_AGREED))
        return self._call(step) if isinstance(step, Call) else self._wait(step)

    def _agree(self, step: Agree) -> Outcome:
        """The first party deploys, and the others consent."""
        deployer = self.addresses[self._contract.roles[0].name]
        consenting = [self.addresses[role.name] for role in self._contract.roles if role.consents]
        if self.address is not None and not consenting:
            return Outcome(Refusal(Cause.ALREADY_AGREED))  # It has no `agree` to call.
        if self.address is not None:
            return self._outcome([self._send(self._message(deployer, "agree"))])
        terms = read_terms(step, self._contract)
        if isinstance(terms, Refusal):
            return Outcome(terms)
        creation = self._send(Message(deployer, None, self._translation.creation(self.addresses, terms)))
        if creation.revert is not None:
            return self._outcome([creation])
        self.address, self.deploy_gas = creation.created, creation.gas
        consents = [self._consent(party) for party in consenting if party != deployer]
        outcome = replace(self._outcome([creation, *consents]), gas=_gas_of(consents))
        if self._tries_safeguards:
            self._require_refused(
                safeguards.once_agreed(self._translation, str(self.address), self.addresses, self._outsider)
            )
            self._require_refused(safeguards.deployments(self._translation, self.addresses, terms))
        return outcome

    def _consent(self, party: str) -> Receipt:
        if self._tries_safeguards:
            if self._view("state"):
                raise Misbehaviour("it starts before every party has consented")
            self._require_refused(
                safeguards.before_the_last_consent(self._translation, str(self.address), party, self._outsider)
            )
        return self._send(self._message(party, "agree"))

    def _require_refused(self, trials: Iterable[safeguards.Trial]) -> None:
        for what, message in trials:
            if self._dry_run(message) is None:
                raise Misbehaviour(f"it accepts {what}")

    def _wait(self, step: Wait) -> Outcome:
        self.evm.time += step.seconds
        return self._outcome(self._settle() if step.settle else [])

    def _settle(self) -> list[Receipt]:
        """A contract with no timers has no `settle`. One with a pile of them needs several transactions."""
        receipts: list[Receipt] = []
        more = bool(self._contract.timers)
        while more:
            if len(receipts) == _MOST_SETTLES:
                raise Misbehaviour(f"it has not settled after {_MOST_SETTLES:,} transactions")
            receipts.append(self._send(self._message(self._outsider, "settle")))
            more = any(event.name == "SettlePaused" for event in self._events(receipts[-1]))
        return receipts

    def _call(self, step: Call) -> Outcome:
        sender = self.addresses.get(step.caller, self._outsider)
        messages = [Message(sender, self.address, data, sum(step.amounts)) for data in self._translation.calldata(step)]
        if not messages:
            return Outcome(Refusal(Cause.NO_SUCH_FUNCTION))
        receipts = [self._send(self._choose(messages))]
        if self._waits_for_timers(receipts[0].revert):
            snapshot = self.snapshot()
            receipts += [*self._settle(), self._send(self._choose(messages))]
            if receipts[-1].revert is not None:  # A refused step changes nothing, so nobody would have settled for it.
                self.rewind(snapshot)
                receipts = receipts[-1:]
        return self._outcome(receipts)

    def _choose(self, messages: list[Message]) -> Message:
        """The first that the contract does not pass over; failing that, the one whose refusal says most."""
        if len(messages) == 1:
            return messages[0]
        passed_over = []
        for message in messages:
            revert = self._dry_run(message)
            refusal = None if revert is None or self._waits_for_timers(revert) else self._translation.refusal(revert)
            if refusal is None or refusal.cause not in _NOT_APPLICABLE:
                return message
            passed_over.append(((-_NOT_APPLICABLE.index(refusal.cause), refusal.details), message))
        return min(passed_over, key=lambda each: each[0])[1]

    def _dry_run(self, message: Message) -> bytes | None:
        try:
            self.evm.call(message)
        except Reverted as reverted:
            return reverted.data
        return None

    def _waits_for_timers(self, revert: bytes | None) -> bool:
        return revert is not None and self._abi.error(revert) == Decoded("TimersDue", ())

    def _message(self, sender: str, function: str, *arguments: Any) -> Message:
        return Message(sender, self.address, self._abi.call(function, *arguments))

    def _send(self, message: Message) -> Receipt:
        if self._tries_payees and message.to is not None:
            trial = PayoutTrial(self.evm, self._abi, message.to, self._outsider)
            self._are_payees_untried &= not trial.attempt(message, list(self.addresses.values()))
        receipt = self.evm.send(message)
        self._spent[message.sender] += receipt.fee + (message.value if receipt.revert is None else 0)
        return receipt

    def _events(self, receipt: Receipt) -> list[Decoded]:
        return [self._abi.event(log.topics, log.data) for log in receipt.logs if log.address == self.address]

    def _outcome(self, receipts: list[Receipt]) -> Outcome:
        """The last transaction gives the verdict. What a role has received is its balance, net of what it spent."""
        revert = receipts[-1].revert if receipts else None
        before = self._received
        self._received = {
            role: self.evm.balance(address) - self._funds[address] + self._spent[address]
            for role, address in self.addresses.items()
        }
        return Outcome(
            refusal=None if revert is None else self._translation.refusal(revert),
            log=tuple(self._translation.log(event for receipt in receipts for event in self._events(receipt))),
            payouts={role: total - before[role] for role, total in self._received.items() if total != before[role]},
            gas=_gas_of(receipts),
        )

    def observe(self) -> Observation:
        if self.address is None:
            return Observation()
        with _answers_in_form():
            return self._observation()

    def _observation(self) -> Observation:
        getters = self._solidity.names.globals
        return Observation(
            state=self._translation.states[self._view("state")],
            variables={
                each.name: decoded(each.type, self._view(getters[each.name])) for each in self._contract.variables
            },
            holdings={holding.name: self._view(getters[holding.name]) for holding in self._contract.holdings},
            received=self._received,
            timers=self._pending_timers() if self._contract.timers else (),
            tables={table.name: self._entries(table) for table in self._contract.tables},
            title=self.title(),
        )

    def title(self) -> Mapping[str, int]:
        title = self._contract.title
        if title is None or self.address is None:
            return {}
        return {title.holders.members[holder]: share for holder, share in zip(*self._view("possessors"), strict=True)}

    def _entries(self, table: ir.Table) -> dict[Value, Value]:
        getter = self._solidity.names.globals[table.name]
        values = {key: decoded(table.type, self._view(getter, index)) for index, key in enumerate(table.key.members)}
        return {key: value for key, value in values.items() if value != zero_of(table.type)}

    def _pending_timers(self) -> tuple[PendingTimer, ...]:
        """A lapsed timer stays in storage until it is met, and `settledUntil` tells it from a pending one."""
        slots = self._solidity.deadline_slots
        if slots is None:
            states = {self._translation.states.index(timer.state) for timer in self._contract.timers}
            entries = sorted(entry for state in states for entry in self._view("queuedTimers", state))
            stored = [PendingTimer(entry >> 96, entry % 2**32) for entry in entries]
        else:
            stored = [PendingTimer(self._view(self._solidity.names.deadlines[clause]), clause) for clause in slots]
        settled_until = self._view("settledUntil")
        return tuple(
            sorted((each for each in stored if each.deadline >= settled_until), key=lambda each: each.deadline)
        )

    def _view(self, function: str, *arguments: Any) -> Any:
        if (function, arguments) not in self._views:
            self._views[function, arguments] = self._message(self._outsider, function, *arguments)
        return self._abi.answer(function, self.evm.call(self._views[function, arguments]))
