"""Playing a scenario on any engine."""

from collections import Counter

from indenture.frontend.interface.module import Module
from indenture.frontend.interface.results import RunResult, StepResult
from indenture.frontend.scenario import Action, Scenario
from indenture.frontend.wording.amounts import itemised, shares, totals
from indenture.ir import nodes as ir
from indenture.ir.engine import Engine
from indenture.ir.observations import Notice, Observation, Performed, Purse
from indenture.ir.steps import SETTLE, Step, Wait, paid_in
from indenture.support.diagnostics import Diagnostic

from .expectations import Judge
from .refusals import deadlines, explain


class Player:
    def __init__(self, module: Module, contract: ir.Contract, scenario: Scenario, engine: Engine) -> None:
        self.module = module
        self.contract = contract
        self.scenario = scenario
        self.engine = engine
        self.judge = Judge(scenario.source)
        self.steps: list[StepResult] = []
        self.settles: list[StepResult] = []
        self.notices: list[Notice] = []
        self.paid = Counter({Purse(role.name): 0 for role in contract.roles if not contract.title})
        self.state: str | None = None
        self.is_settled = True

    def play(self, language: str, engine_name: str, warnings: tuple[Diagnostic, ...]) -> RunResult:
        for line in self.scenario.lines:
            if isinstance(line, Action):
                if line.delay:
                    self.engine.take(Wait(line.delay, settle=False))
                text = " ".join(line.source.excerpt(line.span).split()) if line.source else None
                self.steps.append(self.take(line.step, line.span.line, text or self.scenario.source.excerpt(line.span)))
            elif line.subject == "outcome":
                self.judge.judge_outcome(line, self.module.result(self.observe(), ())["traces"][0])
            elif not self.judge.judge_step(line, self.steps[-1] if self.steps else None):
                self.judge.judge_state(line, self.observe(), self.contract.states)
        last = self.observe()
        return RunResult(
            language=language,
            engine=engine_name,
            deploy_gas=self.engine.deploy_gas,
            steps=tuple(self.steps),
            settles=tuple(self.settles),
            paid=totals(self.paid),
            payments=itemised(self.paid),
            payouts=itemised(last.received),
            result=self.module.result(last, self.notices),
            diagnostics=(*warnings, *self.judge.failures.found),
        )

    def take(self, step: Step, line: int, text: str) -> StepResult:
        outcome = self.engine.take(step)
        paid = paid_in(self.contract, step, outcome)
        if outcome.refusal is None:
            self.is_settled = isinstance(step, Wait) and step.settle
        notices = [entry for entry in outcome.log if isinstance(entry, Notice)]
        self.notices += notices
        self.paid.update(paid)
        self.state = next((entry.state for entry in reversed(outcome.log) if isinstance(entry, Performed)), self.state)
        return StepResult(
            line=line,
            text=text,
            status="rejected" if outcome.refusal else "ok",
            cause=outcome.refusal.cause.value if outcome.refusal else None,
            reason=explain(outcome.refusal, self.contract, step, self.module) if outcome.refusal else None,
            gas=outcome.gas,
            state=self.state,
            paid=totals(paid),
            received=totals(outcome.payouts),
            payments=itemised(paid),
            payouts=itemised(outcome.payouts),
            notices=[[notice.role, notice.text] for notice in notices],
            deadlines=deadlines(outcome.log, self.contract),
            possessors=shares(self.engine.title()),
        )

    def observe(self) -> Observation:
        """Timers fire before anything is read, which is not a step. A contract's own settling would be one."""
        if not self.is_settled and self.contract.settling is None:
            settle = self.take(SETTLE, self.steps[-1].line, "settle")
            self.settles += [settle] if settle.deadlines else []
        return self.engine.observe()
