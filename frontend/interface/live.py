"""How a deployed contract is put in words, for `status`, `history` and the commands that send.

`PlainView` needs only the IR, and serves a record whose text can no longer be read. `LiveView` adds a module's own
calls and results, which is all that a small language needs. A language overrides what it can say better.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from indenture.ir import nodes as ir
from indenture.ir.observations import LogEntry, Notice, Observation, Refusal, Reported
from indenture.ir.steps import Argument, Call, Step
from indenture.ir.values import EnumType, Row, Value
from indenture.support.source import Source
from indenture.support.text import listed

from ..plain_calls import plain_form, plain_name, plain_value, read_plain_call, write_plain_call
from ..wording.amounts import shares
from .actions import Action

if TYPE_CHECKING:
    from .module import Module

_MOST_ROWS = 1_000


@dataclass(frozen=True, kw_only=True)
class Status:
    """The language's part of `status`."""

    result: dict[str, Any]  # For the JSON. Nothing outside the language's folder reads its keys.
    summary: Sequence[str]  # Sentences under the heading, once the parties have agreed.
    sections: Mapping[str, Sequence[str]] = field(default_factory=dict)  # Lines by title. An empty one is not shown.
    actions: Sequence[Action] | None = None  # None to have them worked out from the IR's states and guards.


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """How the parties stand, in a language that judges them."""

    outcome: str  # One word.
    summary: Sequence[str]
    details: dict[str, Any]  # For the JSON.


@dataclass(frozen=True, kw_only=True)
class Snapshot:
    """What is known of a contract just after a transaction."""

    state: str | None  # None if no clause ran.
    shares: Mapping[str, str] = field(default_factory=dict)  # Of the title, by holder, if there is one.
    verdict: Verdict | None = None


@dataclass(frozen=True, kw_only=True)
class Remarks:
    """What a language says of one transaction, besides its payments, notices and deadlines."""

    quotation: str | None = None  # The words of the text that it put into effect.
    lines: Sequence[str] = ()
    violations: Sequence[dict[str, Any]] = ()  # For the JSON.


class PlainView:
    """Words a contract from its IR alone. Calls are written as `plain_calls.py` has them."""

    def __init__(self, contract: ir.Contract) -> None:
        self.contract = contract

    # Calls

    def read_call(self, source: Source, agreed_at: int, terms: Mapping[str, Argument]) -> Call:
        """Read the step that `call` is given, for parties who agreed on these terms. Raises SourceError."""
        return read_plain_call(source, self.contract)

    def write_call(self, call: Call) -> str:
        """Write a call that was read from a transaction."""
        return write_plain_call(call)

    def forms(self, transition: ir.Transition, caller: str, known: Mapping[str, Value]) -> list[str]:
        """Show how to call a transition, with the values that are known filled in."""
        return [plain_form(transition, caller, known)]

    def action_line(self, action: Action) -> str:
        """Write an action for the list in `status`, so that it names its party once."""
        names = (action.party, plain_name(action.party))
        if action.step.startswith(tuple(f"{name}{mark}" for name in names for mark in (": ", " "))):
            return action.step
        return f"{action.party}: {action.step}"

    def no_account(self, caller: str) -> str:
        """Say that a caller has no address, and what to do about it."""
        return f"the deal has no address for {caller}; name a party, or put an address before the `:`"

    def explain(self, refusal: Refusal, step: Step) -> str | None:
        """Word a refusal. None leaves it to the wording that all languages share."""
        return None

    # How the contract stands

    def status(self, seen: Observation, notices: Sequence[Notice] | None) -> Status:
        """Say how the contract stands. With no `notices` the logs could not be had, and `seen.received` is unknown."""
        title = shares(seen.title)
        views = self._views(seen)
        rows = self._rows(seen)
        sections = {
            "Title": [f"{holder}: {share}" for holder, share in title.items()],
            "Views": [f"{question} = {answer}" for question, answer in views.items()],
            "Relations": rows if len(rows) <= _MOST_ROWS else [*rows[:_MOST_ROWS], "(more; --json has them)"],
            "Values that calls take": self._enums_in_calls(),
        }
        result = {"state": seen.state, "title": title, "views": views, "rows": rows}
        return Status(result=result, summary=[f"The state is {seen.state}."], sections=sections)

    def verdict(self, observe: Callable[[], Observation]) -> Verdict | None:
        """Judge the parties, if the language does. Calling `observe` reads all that is stored from the chain."""
        return None

    def overdue(self, seen: Observation, now: int) -> Sequence[int] | None:
        """List the lines of the deadlines that the contract's own `settling` clause has yet to notice.

        None leaves it to the simulator, for which a deadline is due if settling would change anything.
        """
        return None

    # Transactions

    def remarks(self, clauses: Sequence[ir.Transition], log: Sequence[LogEntry]) -> Remarks:
        """Comment on a transaction, given the clauses that a party performed in it and what it logged."""
        reports = [entry for entry in log if isinstance(entry, Reported)]
        return Remarks(lines=[f"logged: {each.log}({', '.join(map(str, each.row))})" for each in reports])

    def after_sending(self, snapshot: Snapshot) -> Sequence[str]:
        """Give the sentences that end the report of a command that sends."""
        title = [f"The title is held by {_holders(snapshot.shares)}."] if snapshot.shares else []
        if snapshot.verdict is not None:
            return [*snapshot.verdict.summary, *title]
        return [f"The contract is in state {snapshot.state}.", *title] if snapshot.state else title

    def history_line(self, snapshot: Snapshot, previous: str | None) -> str | None:
        """Say what a transaction has changed, if anything. `previous` is the last line that this method gave."""
        if snapshot.verdict is not None:
            line = f"the outcome is {snapshot.verdict.outcome}"
        elif snapshot.state is not None:
            line = f"the state {'is' if snapshot.shares else 'becomes'} {snapshot.state}"
        else:
            return None
        if snapshot.shares:
            line += f", and the title is held by {_holders(snapshot.shares)}"
        return None if line == previous else line

    def _views(self, seen: Observation) -> dict[str, str]:
        answers: dict[str, str] = {}
        for view in self.contract.views:
            if view.name not in seen.views or view.result is None:
                continue
            name = view.name.lstrip("_")
            answer = seen.views[view.name]
            if isinstance(answer, Mapping):
                answers |= {f"{name}({key})": plain_value(view.result, value) for key, value in answer.items()}
            else:
                answers[name] = plain_value(view.result, answer)
        return answers

    def _rows(self, seen: Observation) -> list[str]:
        relations = [each for each in self.contract.relations if not each.is_scratch]
        return [_row(relation, row) for relation in relations for row in seen.relations.get(relation.name, ())]

    def _enums_in_calls(self) -> list[str]:
        types = dict.fromkeys(parameter.type for each in self.contract.transitions for parameter in each.parameters)
        enums = [type_ for type_ in types if isinstance(type_, EnumType)]
        return [f"{enum.value}: {', '.join(map(plain_name, enum.members))}" for enum in enums]


def _holders(title: Mapping[str, str]) -> str:
    return listed([holder if share == "1" else f"{holder} ({share})" for holder, share in title.items()])


def _row(relation: ir.Relation, row: Row) -> str:
    cells = (plain_value(column.type, cell) for column, cell in zip(relation.columns, row, strict=True))
    return f"{relation.name.lstrip('_')}({', '.join(cells)})"


class LiveView(PlainView):
    """Words a contract whose text has been compiled. Calls are written as in the language's scenarios."""

    def __init__(self, module: "Module") -> None:
        super().__init__(module.contract)
        self.module = module

    def read_call(self, source: Source, agreed_at: int, terms: Mapping[str, Argument]) -> Call:
        return self.module.agreeing(agreed_at, terms).read_call(source)

    def write_call(self, call: Call) -> str:
        """Write a call in the language's own words if they say just this call, and else by the IR's names."""
        codec = self.module.codec
        reread = codec.normalize(call)
        if isinstance(reread, Call):
            pairs = zip(call.arguments, reread.arguments, strict=True)
            if all(sent.items() <= read.items() for sent, read in pairs):
                return codec.write(call)
        return write_plain_call(call)

    def forms(self, transition: ir.Transition, caller: str, known: Mapping[str, Value]) -> list[str]:
        return self.module.codec.forms(transition, caller, known)

    def explain(self, refusal: Refusal, step: Step) -> str | None:
        return self.module.explain(refusal, step)

    def status(self, seen: Observation, notices: Sequence[Notice] | None) -> Status:
        """Give the module's result. Without the logs it could be wrong, so the IR's is given instead."""
        status = super().status(seen, notices)
        if notices is None:
            return status
        return replace(status, result=self.module.result(seen, notices))
