"""Playing a scenario on any engine, and judging its `expect` lines."""

from collections import Counter
from collections.abc import Collection, Mapping

from ..frontend.hints import Speller
from ..frontend.language import Program
from ..frontend.scenario import Action, Expectation, Scenario
from ..ir.diagnostics import Diagnostic, Diagnostics
from ..ir.engine import Engine
from ..ir.observations import Notice, Observation, Outcome, Performed, TimerFailed
from ..ir.steps import SETTLE, Call, Step, Wait
from ..ir.values import decimal
from .reasons import explain
from .run_result import RunResult, StepResult


class Player:
    def __init__(self, program: Program, scenario: Scenario, engine: Engine) -> None:
        self.program = program
        self.contract = program.contract
        self.scenario = scenario
        self.engine = engine
        self.failures = Diagnostics(scenario.source)
        self.speller = Speller()
        self.steps: list[StepResult] = []
        self.settles: list[StepResult] = []
        self.notices: list[Notice] = []
        self.paid: Counter[str] = Counter()
        self.state: str | None = None
        self.is_settled = True

    def play(self, engine_name: str, warnings: tuple[Diagnostic, ...]) -> RunResult:
        for line in self.scenario.lines:
            if isinstance(line, Action):
                self.steps.append(self.take(line.step, line.span.line, self.scenario.source.excerpt(line.span)))
            else:
                self.judge(line)
        last = self.observe()
        return RunResult(
            language=self.program.language,
            engine=engine_name,
            deploy_gas=self.engine.deploy_gas,
            steps=tuple(self.steps),
            settles=tuple(self.settles),
            paid=_decimals({role.name: self.paid[role.name] for role in self.contract.roles}),
            result=self.program.result(last, self.notices),
            diagnostics=(*warnings, *self.scenario.warnings, *self.failures.found),
        )

    def take(self, step: Step, line: int, text: str) -> StepResult:
        outcome = self.engine.take(step)
        paid = {}
        if outcome.refusal is None:
            self.is_settled = isinstance(step, Wait) and step.settle
            paid = {step.caller: sum(step.amounts)} if isinstance(step, Call) and any(step.amounts) else {}
        notices = [entry for entry in outcome.log if isinstance(entry, Notice)]
        self.notices += notices
        self.paid.update(paid)
        self.state = next((entry.state for entry in reversed(outcome.log) if isinstance(entry, Performed)), self.state)
        return StepResult(
            line=line,
            text=text,
            status="rejected" if outcome.refusal else "ok",
            cause=outcome.refusal.cause.value if outcome.refusal else None,
            reason=explain(outcome.refusal, self.contract, step) if outcome.refusal else None,
            gas=outcome.gas,
            state=self.state,
            paid=_decimals(paid),
            received=_decimals(outcome.payouts),
            notices=[[notice.role, notice.text] for notice in notices],
            deadlines=self.deadlines(outcome),
        )

    def deadlines(self, outcome: Outcome) -> list[dict[str, int | str | None]]:
        timers = self.contract.timers_by_number
        return [
            {
                "line": timers[entry.clause].span.line,
                "failure": explain(entry.refusal, self.contract, SETTLE) if isinstance(entry, TimerFailed) else None,
            }
            for entry in outcome.log
            if not isinstance(entry, Notice) and entry.clause in timers
        ]

    def observe(self) -> Observation:
        """The contract settles before anything is read. That is not a step."""
        if not self.is_settled:
            settle = self.take(SETTLE, self.steps[-1].line, "settle")
            self.settles += [settle] if settle.deadlines else []
        return self.engine.observe()

    def judge(self, expected: Expectation) -> None:
        if expected.subject == "rejected":
            if self.steps[-1].status != "rejected":
                self.fail(expected, f"the step on line {self.steps[-1].line} was accepted")
            return
        seen = self.observe()
        if seen.state is None:
            self.fail(expected, "the parties have not agreed")
        elif expected.subject == "received":
            self.judge_amount(expected, seen.received, "a party", "has received")
        elif expected.subject == "asset":
            self.judge_amount(expected, seen.holdings, "an asset", "holds")
        elif self.knows(expected, self.contract.states, "a state") and seen.state != expected.name:
            self.fail(expected, f"the state is {seen.state}")

    def judge_amount(self, expected: Expectation, amounts: Mapping[str, int], kind: str, verb: str) -> None:
        if self.knows(expected, amounts, kind) and amounts[expected.name] != expected.amount:
            self.fail(expected, f"{expected.name} {verb} {decimal(amounts[expected.name])}")

    def knows(self, expected: Expectation, names: Collection[str], kind: str) -> bool:
        if expected.name not in names:
            self.fail(expected, f"`{expected.name}` is not {kind}", self.speller.suggest(expected.name, names))
        return expected.name in names

    def fail(self, expected: Expectation, instead: str, help: str | None = None) -> None:
        message = f"`{self.scenario.source.excerpt(expected.span)}` does not hold: {instead}"
        self.failures.error("expect-failed", message, expected.span, help)


def _decimals(amounts: Mapping[str, int]) -> dict[str, str]:
    return {name: decimal(amount) for name, amount in amounts.items()}
