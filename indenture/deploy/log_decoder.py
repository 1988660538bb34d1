"""A transaction and its logs, in the text's names."""

from collections import Counter
from collections.abc import Iterable, Sequence

from eth_abi.exceptions import DecodingError
from eth_utils.address import to_checksum_address

from indenture.evm.abi import Decoded
from indenture.evm.evm import Message
from indenture.evm.rpc.responses import MinedLog
from indenture.frontend.wording.amounts import Sum, itemised, name_of
from indenture.ir import nodes as ir
from indenture.ir.observations import Notice, Performed, Purse
from indenture.ir.steps import Call
from indenture.ir.values import decimal
from indenture.runner.refusals import deadlines
from indenture.support.text import listed

from .client import ContractClient
from .results import Transaction


class LogDecoder:
    def __init__(self, client: ContractClient) -> None:
        self._address = client.address
        self._recorded = client.recorded
        self._contract = client.recorded.contract
        self._translation = client.recorded.translation

    def events(self, logs: Iterable[MinedLog]) -> list[Decoded]:
        """Decode the contract's own logs. A transaction may also have a token's."""
        return [self._translation.abi.event(log.topics, log.data) for log in logs if log.address == self._address]

    def transaction(
        self, hash_: str, block: int, time: int, message: Message | None, logs: Iterable[MinedLog], purpose: str = ""
    ) -> Transaction:
        """Describe a transaction. `purpose` names one that logged nothing here, such as a token's approval."""
        events = self.events(logs)
        log = tuple(self._translation.log(events))
        performed = [entry for entry in log if isinstance(entry, Performed)]
        clauses = self._called_clauses(message, performed)
        call = self._call_in(message, clauses)
        if call is not None:
            text = self._recorded.view.write_call(call)
        elif purpose and not events:
            text = purpose
        else:
            text = self._without_a_call(message, events, clauses, performed)
        remarks = self._recorded.view.remarks(clauses, log)
        agreed = [event.arguments[0] for event in events if event.name == "Agreed"]
        return Transaction(
            hash=hash_,
            block=block,
            time=time,
            sender=message.sender if message else "",
            text=text,
            state=performed[-1].state if performed else None,
            consents=[role for address in agreed for role in self._recorded.roles_of(address)],
            payments=_payments(call, clauses[0]) if call else [],
            payouts=itemised(self.sums(events, "Paid")),
            credits=itemised(self.sums(events, "Credited")),
            withdrawals=[self._withdrawal(event) for event in events if event.name.endswith("Withdrawn")],
            notices=[[entry.role, entry.text] for entry in log if isinstance(entry, Notice)],
            deadlines=deadlines(log, self._contract),
            quotation=remarks.quotation,
            violations=list(remarks.violations),
            remarks=tuple(remarks.lines),
        )

    def sums(self, events: Iterable[Decoded], name: str) -> Counter[Purse]:
        """Add up the events with that name, and with `Token` before it."""
        sums: Counter[Purse] = Counter()
        for event in events:
            if event.name in (name, f"Token{name}"):
                token, amount = self._amount_in(event)
                role = self._translation.interface.roles[event.arguments[0]]
                sums[Purse(role, token)] += amount
        return sums

    def _amount_in(self, event: Decoded) -> tuple[ir.Token | None, int]:
        token = self._translation.tokens[event.arguments[1]] if event.name.startswith("Token") else None
        return token, event.arguments[-1] * (token.grain if token else 1)

    def _withdrawal(self, event: Decoded) -> Sum:
        token, amount = self._amount_in(event)
        return {
            "party": listed(self._recorded.roles_of(event.arguments[0])),
            "amount": decimal(amount),
            "token": name_of(token),
            "to": to_checksum_address(event.arguments[-2]),
        }

    def _called_clauses(self, message: Message | None, performed: Sequence[Performed]) -> list[ir.Transition]:
        """List the clauses that someone performed by calling them."""
        if self._recorded.basis == "abi":
            # An outline has no clause numbers, so only the calldata can name the function.
            name = self._function_called(message) if performed else None
            pairs = zip(self._translation.interface.functions, self._contract.transitions, strict=True)
            return [transition for function, transition in pairs if function.solidity == name]
        clauses = [self._contract.clauses.get(entry.clause) for entry in performed]
        return [each for each in clauses if isinstance(each, ir.Transition) and (each.callers or each.actor)]

    def _function_called(self, message: Message | None) -> str | None:
        if message is None or message.to != self._address:
            return None
        try:
            called = self._translation.abi.called(message.data)
        except DecodingError:
            return None
        return called.name if called else None

    def _call_in(self, message: Message | None, clauses: Sequence[ir.Transition]) -> Call | None:
        """Read the call from the calldata. None if a wallet contract made it, since logs do not have arguments."""
        if message is None or message.to != self._address or len(clauses) != 1:
            return None
        if clauses[0].actor or self._recorded.basis == "abi":
            callers = [self._translation.book.name_of(message.sender)]
        else:
            callers = [role for role in self._recorded.roles_of(message.sender) if role in clauses[0].callers]
        try:
            return self._translation.call_in(callers[0], message.data, message.value) if callers else None
        except DecodingError:
            return None

    def _without_a_call(
        self,
        message: Message | None,
        events: Sequence[Decoded],
        clauses: Sequence[ir.Transition],
        performed: Sequence[Performed],
    ) -> str:
        """Say what a transaction did, where it has no call that a scenario could write."""
        if clauses:
            return listed([_clause_in_words(each) for each in clauses])
        if message is not None and message.to in (None, self._recorded.record.factory):
            return "deploy"
        names = {event.name.removeprefix("Token") for event in events}
        if "Agreed" in names:
            return "agree"
        if "Withdrawn" in names:
            return "withdraw"
        if self._recorded.basis == "abi" and performed and self._function_called(message) != "settle":
            return listed([f"clause {entry.clause}" for entry in performed])
        return "settle"


def _clause_in_words(clause: ir.Transition) -> str:
    return f"{listed(clause.callers, 'or') or 'An actor'}: {clause.name}, on line {clause.span.line}"


def _payments(call: Call, clause: ir.Transition) -> list[Sum]:
    paid: Counter[Purse] = Counter()
    for token, amount in zip(clause.kinds, call.amounts, strict=True):
        paid[Purse(call.caller, token)] += amount
    return itemised(paid)
