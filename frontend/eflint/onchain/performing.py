"""A scenario on an engine. Nothing here asks the interpreter."""

from collections.abc import Iterable, Iterator

from indenture.frontend.interface.results import StepResult
from indenture.frontend.interface.scripts import Ending, Script, Session, Unmet
from indenture.frontend.recursion import raised_recursion_limit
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
from ..narrating import judge_violations
from ..report import Reporter, violation_as_json
from ..scenario import Line, Order, Sent, allowing
from ..text.quoting import on_one_line
from ..types import QUERIES, Step
from .calls import Calls, Ground, values_of
from .remote import RemoteKnowledge

MOST_CALLS = 1_000  # For one step.


class EngineScript(Script):
    """Takes each step on the engine itself, since the calls that a statement needs depend on the state."""

    def __init__(
        self, file: EflintFile, lowered: Lowered, source: Source, lines: Iterable[Line], session: Session
    ) -> None:
        self.source = source
        self._file = file
        self._lowered = lowered
        self._lines = lines
        self._session = session
        self._reporter = Reporter(source)
        self._calls = Calls(lowered)
        self._types = lowered.specification.types
        self._bound: set[str] = set()  # The actors whose own accounts have been allowed, or disallowed.
        self._is_gathering = False
        self._outcomes: list[Outcome] = []  # Of the step under way.

    @property
    def _engine(self) -> Engine:
        return self._session.engine

    def lines(self) -> Iterator[StepResult | Expectation]:
        with raised_recursion_limit():
            self._deploy()
        for line in self._lines:
            if isinstance(line, Expectation):
                yield line
                continue
            with raised_recursion_limit():
                result = self._take(line)
            if result is not None:
                yield result

    def _deploy(self) -> None:
        start = Place(self._file.source, START)
        opening = self._engine.take(Agree({}))
        if opening.refusal:
            message = f"the contract cannot start: {self._session.explain(opening.refusal, Agree({}))}"
            raise Mistake("unsupported-large-number", message, start, STILL_RUNS)
        violations = [violation_as_json(self._types, each) for each in self._calls.violations_in(opening.log)]
        self._reporter.add_unprompted(start, violations)

    def _take(self, line: Step | Sent | Order) -> StepResult | None:
        if isinstance(line, Order) and line.call is None:
            return None
        place = line.step.place if isinstance(line, Sent) else line.place
        self._session.name_step(place.span.line, on_one_line(place))
        self._outcomes = []
        report = self._order(line) if isinstance(line, Order) else self._step(line)
        log = [entry for outcome in self._outcomes for entry in outcome.log]
        report.violations = list(self._calls.violations_in(log))
        gas = sum(each.gas or 0 for each in self._outcomes) or None
        notes = [f"{len(self._outcomes):,} transactions"] if len(self._outcomes) > 1 else []
        return self._reporter.add(self._types, report, (), notes, gas, isinstance(line, Order))

    def judge(self, expected: Expectation) -> Unmet | None:
        return judge_violations(expected, self._violations())

    def ending(self) -> Ending:
        return Ending(result=self._reporter.result(self._violations()), diagnostics=self._file.warnings)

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
            if not knowledge.extents[each.instance.type].can_be_constructed(each.instance.value):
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
            report.cause = outcome.refusal.cause.value
            report.reason = self._session.explain(outcome.refusal, call)
        elif call.name in (BATCH, COMMIT, ABANDON):
            self._is_gathering = call.name == BATCH
        return outcome.refusal is None
