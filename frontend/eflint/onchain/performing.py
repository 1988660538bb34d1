"""A scenario on an engine. Nothing here asks the interpreter."""

from collections.abc import Iterable

from indenture.frontend.interface.narration import Explain, Narration, Told
from indenture.frontend.scenario import Expectation
from indenture.ir.engine import Engine
from indenture.ir.observations import Cause, Outcome, Refusal
from indenture.ir.steps import Agree, Call
from indenture.ir.values import NUMBER_RANGE
from indenture.support.source import START, Source

from ..file import EflintFile
from ..lowering.layout import ABANDON, ADMINISTRATOR, ALLOW, BATCH, COMMIT, COUNT
from ..lowering.lower import Lowered
from ..lowering.refusals import STILL_RUNS
from ..meaning.extents import Instance
from ..meaning.interpreter import Report, answer
from ..mistakes import Mistake, Place
from ..narrating import judged
from ..report import Reporter, violation_as_json
from ..scenario import Line, Order, Sent, allowing
from ..terms import Value
from ..types import QUERIES, Step
from .calls import Calls, Ground, values_of
from .remote import RemoteKnowledge

MOST_CALLS = 1_000  # For one step.


class Performance:
    def __init__(self, file: EflintFile, lowered: Lowered, engine: Engine, explain: Explain) -> None:
        self._file, self._lowered, self._engine, self._explain = file, lowered, engine, explain
        self._calls, self._types = Calls(lowered), lowered.specification.types
        self._bound: set[str] = set()  # The actors whose own accounts have been allowed, or disallowed.
        self._is_gathering = False
        self._outcomes: list[Outcome] = []  # Of the step under way.

    def play(self, source: Source, lines: Iterable[Line]) -> Narration:
        reporter, told = Reporter(source), list[Told | Expectation]()
        opening = self._engine.take(Agree({}))
        if opening.refusal:
            message = f"the contract cannot start: {self._explain(opening.refusal, Agree({}))}"
            raise Mistake("unsupported-large-number", message, Place(self._file.source, START), STILL_RUNS)
        violations = [violation_as_json(self._types, each) for each in self._calls.violations_in(opening.log)]
        reporter.add_unprompted(Place(self._file.source, START), violations)
        for line in lines:
            if isinstance(line, Expectation):
                told.append(judged(line, self._violations()))
                continue
            if isinstance(line, Order) and line.call is None:
                continue
            self._outcomes = []
            report = self._order(line) if isinstance(line, Order) else self._step(line)
            report.violations = list(self._calls.violations_in(e for each in self._outcomes for e in each.log))
            gas = sum(each.gas or 0 for each in self._outcomes) or None
            notes = [f"{len(self._outcomes):,} transactions"] if self._outcomes[1:] else []
            told += filter(None, [reporter.add(self._types, report, (), notes, gas, isinstance(line, Order))])
        return Narration(told, reporter.result(self._violations()), self._file.warnings, source)

    def _violations(self) -> int:
        return int(self._engine.variable(COUNT.name))

    def _order(self, order: Order) -> Report:
        report = Report(Step(order.place, []))
        if order.call is not None and self._send(order.call, report) and order.call.name == ALLOW:
            actor, account, _ = values_of(order.call)
            self._bound.update([str(actor)] * (actor == account))
        return report

    def _step(self, line: Step | Sent) -> Report:
        step, sender = (line.step, line.sender) if isinstance(line, Sent) else (line, None)
        knowledge, report = RemoteKnowledge(self._lowered, self._engine, self._file.limit, step.place), Report(step)
        report.answers = [(each, answer(knowledge, each)) for each in step.statements if each.word in QUERIES]
        grounds = {
            Ground(each.word, Instance(each.type, value)): None
            for each in step.statements
            if each.word not in QUERIES
            for value in knowledge.values(each)
        }
        if len(grounds) > MOST_CALLS:
            message = f"on chain each instance is a transaction, and a step has at most {MOST_CALLS:,} of them"
            raise Mistake("unsupported-large-step", message, step.place, STILL_RUNS)
        if self._is_gathering and len(grounds) > 1:
            message = "in an open batch a step is one instance, since a refusal could not take back the others"
            raise Mistake("unsupported-large-step", message, step.place, "write each on a line of its own")
        for each in grounds:
            if not _can_be_constructed(knowledge, *each.instance):
                message = f"`{knowledge.show(*each.instance)}` breaks a constraint, so no call can name it"
                raise Mistake("unsupported-ill-formed-instance", message, step.place, STILL_RUNS)
        self._send_as_one_step(list(grounds), sender, report)
        return report

    def _send_as_one_step(self, grounds: list[Ground], sender: str | None, report: Report) -> None:
        calls = [self._calls.call_of(each, sender) for each in grounds]
        for ground, call in zip(grounds, calls, strict=True):
            if call.caller == self._calls.actor_of(ground) and call.caller not in self._bound:
                self._bound.add(call.caller)
                self._send(allowing(ADMINISTRATOR, call.caller, call.caller), report)
        if calls[1:]:
            calls = [Call(ADMINISTRATOR, BATCH), *calls, Call(ADMINISTRATOR, COMMIT)]
        if not all(self._send(each, report) for each in calls) and calls[0].name == BATCH:
            self._send(Call(ADMINISTRATOR, ABANDON), report)

    def _send(self, call: Call, report: Report) -> bool:
        """An integer that no word holds cannot even be sent."""
        fits = all(each in NUMBER_RANGE for each in values_of(call) if isinstance(each, int))
        self._outcomes.append(outcome := self._engine.take(call) if fits else Outcome(Refusal(Cause.OVERFLOW)))
        if outcome.refusal:
            report.cause, report.reason = outcome.refusal.cause.value, self._explain(outcome.refusal, call)
        elif call.name in (BATCH, COMMIT, ABANDON):
            self._is_gathering = call.name == BATCH
        return outcome.refusal is None


def _can_be_constructed(knowledge: RemoteKnowledge, name: str, instance: Value) -> bool:
    extent = knowledge.extents[name]
    if not extent.type.is_product:
        return True
    parts = (
        _can_be_constructed(knowledge, field.type, each)
        for field, each in zip(extent.type.fields, instance, strict=True)
    )
    return all(parts) and (extent.type.constraint is None or extent.meets_constraint(instance))
