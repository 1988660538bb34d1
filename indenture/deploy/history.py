"""`history`: a transaction and its logs, in the text's names."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import groupby

from eth_abi.exceptions import DecodingError
from eth_utils.address import to_checksum_address

from indenture.evm.abi import Decoded
from indenture.evm.evm import Message
from indenture.evm.rpc.logs import fetch_logs
from indenture.evm.rpc.responses import MinedLog
from indenture.frontend.interface.narration import Normative
from indenture.frontend.wording.amounts import Sum, itemised, name_of, printed_as, shares
from indenture.ir import nodes as ir
from indenture.ir.observations import LogEntry, Notice, Outcome, Performed, Purse
from indenture.ir.steps import Call, paid_in
from indenture.ir.values import decimal
from indenture.runner.refusals import deadlines
from indenture.support.diagnostics import ChainError
from indenture.support.text import listed

from .deployment import Deployment
from .results import HistoryResult, Transaction


def history(deployment: Deployment) -> HistoryResult:
    node, teller, told = deployment.node, LogDecoder(deployment), []
    time_of, logs = cache(lambda block: node.header(block).timestamp), logs_until(deployment, node.head())
    if logs is None:
        raise ChainError(f"the node at {node.name} no longer has this contract's first logs; use another")
    for (hash_, block), own in groupby(logs, lambda log: (log.transaction_hash, log.block_number)):
        transaction = node.transaction(hash_)
        told.append(teller.tell(hash_, block, time_of(block), transaction.message if transaction else None, list(own)))
    if deployment.contract.title or deployment.contract.settling:
        _add_what_was_stored(deployment, told)
    name, address = deployment.record.interface.contract, deployment.address
    return HistoryResult(
        name=name,
        language=deployment.language.name,
        chain_id=node.chain_id,
        address=address,
        transactions=tuple(told),
    )


def _add_what_was_stored(deployment: Deployment, told: list[Transaction]) -> None:
    """No log has the possessors or the outcome. From the latest block back, while the node keeps past states."""
    with suppress(ChainError):
        for block, index in reversed({each.block: index for index, each in enumerate(told)}.items()):
            possessors, verdict = shares(deployment.getters(block).title()), deployment.verdict(block)
            told[index] = replace(told[index], possessors=possessors, outcome=verdict["outcome"] if verdict else None)


def logs_until(deployment: Deployment, block: int, most_requests: int | None = None) -> list[MinedLog] | None:
    """None if they cannot all be had. A deployment logs something, so a node with nothing for it has forgotten."""
    logs = fetch_logs(deployment.node, deployment.address, deployment.first_block, block, most_requests)
    return logs if logs and logs[0].block_number == deployment.first_block else None


class LogDecoder:
    def __init__(self, deployment: Deployment) -> None:
        self.deployment, self.contract, self.translation = deployment, deployment.contract, deployment.translation

    def events(self, logs: Iterable[MinedLog]) -> list[Decoded]:
        return [
            self.translation.abi.event(log.topics, log.data) for log in logs if log.address == self.deployment.address
        ]

    def tell(
        self, hash_: str, block: int, time: int, message: Message | None, logs: Iterable[MinedLog], purpose: str = ""
    ) -> Transaction:
        events = self.events(logs)
        log = tuple(self.translation.log(events))
        performed = [entry for entry in log if isinstance(entry, Performed)]
        clauses = [
            each
            for entry in performed
            if isinstance(each := self.contract.clauses.get(entry.clause), ir.Transition)
            and (each.callers or each.actor)
        ]
        call, program = self._call_in(message, clauses), self.deployment.module
        return Transaction(
            hash=hash_,
            block=block,
            time=time,
            sender=message.sender if message else "",
            text=self._written(call) if call else (not events and purpose) or self._described(message, events, clauses),
            state=performed[-1].state if performed else None,
            consents=[
                role for each in events if each.name == "Agreed" for role in self.deployment.roles_of(each.arguments[0])
            ],
            payments=itemised(paid_in(self.contract, call, Outcome(log=log))) if call else [],
            payouts=itemised(self.sums(events, "Paid")),
            credits=itemised(self.sums(events, "Credited")),
            withdrawals=[self._withdrawal(event) for event in events if event.name.endswith("Withdrawn")],
            notices=notices_in(log),
            violations=program.violations_in(log) if isinstance(program, Normative) else [],
            deadlines=deadlines(log, self.contract),
            quotation=next((self._words_of(each) for each in clauses if self.contract.title and not each.note), None),
        )

    def _words_of(self, clause: ir.Clause) -> str:
        return " ".join(self.contract.source.excerpt(clause.span).split())

    def sums(self, events: Iterable[Decoded], name: str) -> Counter[Purse]:
        """Of the events with that name, and with `Token` before it."""
        sums, roles = Counter[Purse](), self.translation.interface.roles
        for event in events:
            if event.name in (name, f"Token{name}"):
                token, amount = self._amount_in(event)
                sums[Purse(roles[event.arguments[0]], token)] += amount
        return sums

    def _amount_in(self, event: Decoded) -> tuple[ir.Token | None, int]:
        token = self.translation.tokens[event.arguments[1]] if event.name.startswith("Token") else None
        return token, event.arguments[-1] * (token.grain if token else 1)

    def _withdrawal(self, event: Decoded) -> Sum:
        (token, amount), to = self._amount_in(event), to_checksum_address(event.arguments[-2])
        party = listed(self.deployment.roles_of(event.arguments[0]))
        return {"party": party, "amount": decimal(amount), "token": name_of(token), "to": to}

    def _call_in(self, message: Message | None, clauses: Sequence[ir.Transition]) -> Call | None:
        """None if a wallet contract made the call, since logs do not have its arguments."""
        if message is None or message.to != self.deployment.address or len(clauses) != 1:
            return None
        caller = next((role for role in self.deployment.roles_of(message.sender) if role in clauses[0].callers), None)
        caller = self.translation.book.name_of(message.sender) if clauses[0].actor else caller
        try:
            return self.translation.call_in(caller, message.data, message.value) if caller else None
        except DecodingError:
            return None

    def _written(self, call: Call) -> str:
        """In the language's own words, if they say just this call."""
        codec = self.deployment.module.codec
        near = codec.normalize(call)
        pairs = zip(call.arguments, near.arguments, strict=True) if isinstance(near, Call) else None
        if pairs is not None and all(sent.items() <= read.items() for sent, read in pairs):
            return codec.write(call)
        values = (printed_as(type_, value) for argument in call.arguments for type_, value in argument.items())
        return f"{call.caller}: {call.name}({', '.join(values)})[{', '.join(map(decimal, call.amounts))}]"

    def _described(self, message: Message | None, events: Sequence[Decoded], clauses: Sequence[ir.Transition]) -> str:
        if clauses:
            return listed(
                [
                    f"{listed(each.callers, 'or') or 'An actor'}: {each.name}, on line {each.span.line}"
                    for each in clauses
                ]
            )
        if message is not None and message.to in (None, self.deployment.factory):
            return "deploy"
        names = {event.name.removeprefix("Token") for event in events}
        return "agree" if "Agreed" in names else "withdraw" if "Withdrawn" in names else "settle"


def notices_in(log: Iterable[LogEntry]) -> list[list[str]]:
    return [[entry.role, entry.text] for entry in log if isinstance(entry, Notice)]
