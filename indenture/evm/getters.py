"""What a generated contract has stored, read through its getters."""

from collections.abc import Callable, Mapping
from typing import Any

from indenture.ir import nodes as ir
from indenture.ir.observations import Observation, PendingTimer, Purse, Refusal
from indenture.ir.values import Row, Type, Value, ValueType, zero_of

from .evm import Reverted
from .translation import Translation


class Getters:
    def __init__(self, translation: Translation, call: Callable[[bytes], bytes]) -> None:
        self._translation, self._call = translation, call
        self._contract, self._interface = translation.contract, translation.interface
        self._calldata: dict[tuple[str, tuple[Any, ...]], bytes] = {}

    def view(self, function: str, *arguments: Any) -> Any:
        abi = self._translation.abi
        data = self._calldata.get((function, arguments))
        if data is None:
            data = self._calldata[function, arguments] = abi.call(function, *arguments)
        return abi.answer(function, self._call(data))

    def observation(self, received: Mapping[Purse, int]) -> Observation:
        return Observation(
            state=self.state(),
            variables={each.name: self.variable(each) for each in self._contract.variables},
            holdings={each.name: self.named(each.name) for each in self._contract.holdings},
            received=received,
            timers=self.pending_timers(),
            tables={table.name: self.entries(table) for table in self._contract.tables},
            title=self.title(),
            views={view.name: self.answer(view) for view in self._contract.views},
            relations=self.relations(),
        )

    def relations(self) -> dict[str, tuple[Row, ...]]:
        return {each.name: rows for each in self._contract.relations if (rows := self.rows(each.name))}

    def rows(self, relation: str) -> tuple[Row, ...]:
        count, words = self.view("rowsOf", self._interface.relations.index(relation))
        columns, left = self._contract.relations_by_name[relation].columns, iter(words)
        return tuple(tuple([self._cell(each.type, next(left)) for each in columns]) for _ in range(count))

    def _cell(self, type_: ValueType, word: bytes) -> Value:
        if type_ is Type.INTEGER:
            return int.from_bytes(word, signed=True)
        if type_ is Type.ACCOUNT:
            return self._translation.decoded(type_, f"0x{word[12:].hex()}")
        return str(self.view("textOf", word)) if word[-1] else word.rstrip(b"\0").decode(errors="backslashreplace")

    def ask(self, query: str, arguments: Row) -> Value | Refusal:
        abi, function = self._translation.abi, self._interface.getters[query]
        try:
            answer: Value = abi.answer(function, self._call(abi.call(function, *arguments)))
        except Reverted as reverted:
            return self._translation.refusal(reverted.data)
        return answer

    def answer(self, view: ir.Function) -> Value | dict[Value, Value]:
        assert view.result is not None
        if not view.parameters:
            return self._translation.decoded(view.result, self.named(view.name))
        return self._by_member(view.name, view.parameters[0].type, view.result)

    def _by_member(self, name: str, enum: ValueType, type_: ValueType) -> dict[Value, Value]:
        getter, keys = self._interface.getters[name], self._interface.enums[enum.value]
        return {key: self._translation.decoded(type_, self.view(getter, at)) for at, key in enumerate(keys)}

    def named(self, name: str) -> Any:
        """A role's address, or a holding's amount."""
        return self.view(self._interface.getters[name])

    def state(self) -> str | None:
        state: str | None = self._translation.states[self.view("state")]
        return state

    def variable(self, variable: ir.Variable) -> Value:
        return self._translation.decoded(variable.type, self.named(variable.name))

    def title(self) -> Mapping[str, int]:
        title, decoded = self._contract.title, self._translation.decoded
        if title is None:
            return {}
        shares = zip(*self.view("possessors"), strict=True)
        return {str(decoded(title.holders, holder)): share for holder, share in shares}

    def credit(self, address: str, token: ir.Token | None) -> int:
        """As a number."""
        if not self._translation.may_credit(token):
            return 0
        if token is None:
            return int(self.view("credit", address))
        return int(self.view("tokenCredit", self._translation.tokens.index(token), address)) * token.grain

    def entries(self, table: ir.Table) -> dict[Value, Value]:
        values = self._by_member(table.name, table.key, table.type)
        return {key: value for key, value in values.items() if value != zero_of(table.type)}

    def pending_timers(self) -> tuple[PendingTimer, ...]:
        """A lapsed timer stays in storage until it is met, and `settledUntil` tells it from a pending one."""
        if not self._contract.timers:
            return ()
        if self._interface.has_one_deadline:
            return self._the_one_pending()
        if self._interface.deadlines is None:
            states = {self._translation.states.index(timer.state) for timer in self._contract.timers}
            entries = sorted(entry for state in states for entry in self.view("queuedTimers", state))
            stored = [PendingTimer(entry >> 96, entry % 2**32) for entry in entries]
        else:
            stored = [PendingTimer(self.view(getter), clause) for clause, getter in self._interface.deadlines]
        settled_until = self.view("settledUntil")
        pending = (each for each in stored if each.deadline >= settled_until)
        return tuple(sorted(pending, key=lambda each: each.deadline))

    def _the_one_pending(self) -> tuple[PendingTimer, ...]:
        state, timers = self.state(), self._contract.timers_by_number
        waiting = [
            (clause, getter) for clause, getter in self._interface.deadlines or () if timers[clause].state == state
        ]
        return tuple(PendingTimer(deadline, clause) for clause, getter in waiting if (deadline := self.view(getter)))
