"""A generated contract on an EVM, as an engine. All that it reports comes from receipts, logs, views and balances."""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any

from ..ir import nodes as ir
from ..ir.observations import Cause, Observation, Outcome, PendingTimer, Refusal
from ..ir.steps import Agree, Call, Step, Wait, read_terms
from ..ir.values import Value, zero_of
from .abi import Decoded
from .artifact import Artifact
from .evm import Evm, Message, Receipt, Reverted
from .translation import Translation, decoded

# A call that meets one of these goes on to the next function that it fits. The last has got furthest.
_NOT_APPLICABLE = (Cause.WRONG_STATE, Cause.WRONG_PARTY, Cause.GUARD_FAILED)


class EvmEngine:
    """Each role has an account of its own, and one more stands for every outsider."""

    def __init__(self, artifact: Artifact, start_evm: Callable[[int, int], Evm], start: int) -> None:
        self._solidity = artifact.solidity
        self._contract = artifact.solidity.contract
        self._translation = Translation(artifact)
        self._abi = self._translation.abi
        roles = [role.name for role in self._contract.roles]
        self.evm = start_evm(len(roles) + 1, start)
        self.addresses = dict(zip(roles, self.evm.accounts, strict=False))
        self._outsider = self.evm.accounts[-1]
        self.address: str | None = None
        self.deploy_gas: int | None = None
        self._funds = {address: self.evm.balance(address) for address in self.addresses.values()}
        self._spent: Counter[str] = Counter()  # Fees and payments, by address.
        self._received = dict.fromkeys(roles, 0)

    def take(self, step: Step) -> Outcome:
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
        consents = [self._send(self._message(party, "agree")) for party in consenting if party != deployer]
        return self._outcome([creation, *consents], gas=sum(consent.gas for consent in consents))

    def _wait(self, step: Wait) -> Outcome:
        self.evm.time += step.seconds
        return self._outcome(self._settle() if step.settle else [])

    def _settle(self) -> list[Receipt]:
        """A contract with no timers has no `settle`. One with a pile of them needs several transactions."""
        receipts: list[Receipt] = []
        more = bool(self._contract.timers)
        while more:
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
            receipts += [*self._settle(), self._send(self._choose(messages))]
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
        receipt = self.evm.send(message)
        self._spent[message.sender] += receipt.fee + (message.value if receipt.revert is None else 0)
        return receipt

    def _events(self, receipt: Receipt) -> list[Decoded]:
        return [self._abi.event(log.topics, log.data) for log in receipt.logs if log.address == self.address]

    def _outcome(self, receipts: list[Receipt], gas: int | None = None) -> Outcome:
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
            gas=sum(receipt.gas for receipt in receipts) if gas is None else gas,
        )

    def observe(self) -> Observation:
        if self.address is None:
            return Observation()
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
        return self._abi.answer(function, self.evm.call(self._message(self._outsider, function, *arguments)))
