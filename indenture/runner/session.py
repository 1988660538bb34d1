"""The one loop that plays a scenario, in every language and on every engine."""

from collections import Counter
from typing import TYPE_CHECKING, cast

from indenture.driver.compilation import Compilation
from indenture.frontend.interface.module import Module
from indenture.frontend.interface.results import RunResult, StepResult
from indenture.frontend.interface.scripts import Ending, Script, Unmet
from indenture.frontend.scenario import Action, Expectation
from indenture.frontend.wording.amounts import itemised, shares, totals
from indenture.ir.engine import Engine, EngineFault
from indenture.ir.observations import Notice, Observation, Performed, Purse, Refusal
from indenture.ir.steps import SETTLE, Step, Wait, paid_in
from indenture.support.diagnostics import Diagnostic, UsageError
from indenture.support.source import Source
from indenture.support.text import shortened

from .refusals import deadlines, explain
from .targets import SimulatorTarget, Target, open_target

if TYPE_CHECKING:
    from indenture.simulator import Simulator


class Session:
    """One run of one scenario. A language's script sees it as `frontend.interface.scripts.Session`."""

    def __init__(self, compilation: Compilation, scenario: Source | None, target: Target) -> None:
        self._compilation = compilation
        self._scenario = scenario
        self._target = target
        self._start = target.start_time(compilation)
        self._module = compilation.agreeing(self._start)
        self._engine: Engine | None = None
        self._other_runs: list[RunResult] = []

        self._steps: list[StepResult] = []
        self._settles: list[StepResult] = []
        self._failed_expectations: list[Diagnostic] = []
        self._paid: Counter[Purse] = Counter()
        self.notices: list[Notice] = []

        self._state: str | None = None
        self._is_settled = True
        self._step_under_way = "the deployment"

    # Playing

    def run(self) -> RunResult:
        script = None
        if isinstance(self._target, SimulatorTarget):
            script = self._module.source_script(self._scenario)
        script = script or self._module.engine_script(self._scenario, self)
        try:
            self._play(script)
            return self._result(script.ending())
        except EngineFault as fault:
            message = f"the contract cannot take {self._step_under_way} on {self._target.name}: {fault}"
            raise UsageError(message) from None

    def play_on_the_engine(self) -> Engine:
        """Take the scenario's steps on the engine, even if the language could interpret them, and return it."""
        self._play(self._module.engine_script(self._scenario, self))
        return self.engine

    def _play(self, script: Script) -> None:
        for line in script.lines():
            if isinstance(line, Action):
                self._steps.append(self._act(line, script.source))
            elif isinstance(line, Expectation):
                self._expect(line, script)
            else:
                self._steps.append(line)

    def _act(self, action: Action, scenario: Source) -> StepResult:
        if action.source is None:
            text = scenario.excerpt(action.span)
        else:
            text = " ".join(action.source.excerpt(action.span).split())
        self.name_step(action.span.line, text)
        if action.delay:
            self.engine.take(Wait(action.delay, settle=False))
        return self._take(action.step, action.span.line, text)

    def _take(self, step: Step, line: int, text: str) -> StepResult:
        contract = self._compilation.contract
        outcome = self.engine.take(step)
        refusal = outcome.refusal
        paid = paid_in(contract, step, outcome)
        notices = [entry for entry in outcome.log if isinstance(entry, Notice)]
        self._paid.update(paid)
        self.notices += notices
        if refusal is None:
            self._is_settled = isinstance(step, Wait) and step.settle
        for entry in outcome.log:
            if isinstance(entry, Performed):
                self._state = entry.state
        return StepResult(
            line=line,
            text=text,
            status="rejected" if refusal else "ok",
            cause=refusal.cause.value if refusal else None,
            reason=self.explain(refusal, step) if refusal else None,
            gas=outcome.gas,
            state=self._state,
            paid=totals(paid),
            received=totals(outcome.payouts),
            payments=itemised(paid),
            payouts=itemised(outcome.payouts),
            notices=[[notice.role, notice.text] for notice in notices],
            deadlines=deadlines(outcome.log, contract),
            possessors=shares(self.engine.title()),
        )

    def _expect(self, expected: Expectation, script: Script) -> None:
        unmet = self._judge_rejection() if expected.subject == "rejected" else script.judge(expected)
        if unmet is not None:
            message = f"`{script.source.excerpt(expected.span)}` does not hold: {unmet.instead}"
            failure = Diagnostic("error", "expect-failed", message, script.source, expected.span, unmet.help)
            self._failed_expectations.append(failure)

    def _judge_rejection(self) -> Unmet | None:
        if not self._steps:
            return Unmet("no step comes before it")
        last = self._steps[-1]
        return None if last.status == "rejected" else Unmet(f"the step on line {last.line} was accepted")

    def _result(self, ending: Ending) -> RunResult:
        paid = Counter({Purse(party): 0 for party in ending.parties})
        paid.update(self._paid)
        deal = self._compilation.deal
        return RunResult(
            language=self._compilation.language.name,
            engine=self._target.name,
            deploy_gas=self._deploy_gas(),
            steps=tuple(self._steps),
            settles=tuple(self._settles),
            paid=totals(paid),
            payments=itemised(paid),
            payouts=itemised(ending.received),
            result=ending.result,
            diagnostics=(*ending.diagnostics, *(deal.warnings if deal else ()), *self._failed_expectations),
            assertions_hold=ending.assertions_hold,
        )

    def _deploy_gas(self) -> int | None:
        if self._engine is not None:
            return self._engine.deploy_gas
        return sum(run.deploy_gas or 0 for run in self._other_runs) or None

    # What a script may ask for

    @property
    def engine(self) -> Engine:
        if self._engine is None:
            self._engine = self._target.start_engine(self._compilation, self._start, self._count_guests())
        return self._engine

    def _count_guests(self) -> int:
        """An EVM is given its accounts as it starts. Where anyone can take part, a rehearsal shows how many do."""
        if isinstance(self._target, SimulatorTarget) or self._compilation.contract.accounts is None:
            return 0
        return len(rehearse(self._compilation, self._scenario).accounts)

    def observe(self) -> Observation:
        """Firing timers is not a step of the scenario. A contract's own settling would be one, so it is left."""
        if not self._is_settled and self._compilation.contract.settling is None:
            line = self._steps[-1].line
            self._step_under_way = f"the deadlines that are due after line {line}"
            settle = self._take(SETTLE, line, "settle")
            if settle.deadlines:
                self._settles.append(settle)
        return self.engine.observe()

    def explain(self, refusal: Refusal, step: Step) -> str:
        return explain(refusal, self._compilation.contract, step, self._module)

    def name_step(self, line: int, text: str) -> None:
        self._step_under_way = f"the step on line {line}, `{shortened(text)}`,"

    def run_another(self, module: Module) -> RunResult:
        with open_target(self._target.on) as target:
            run = Session(self._compilation.with_module(module), None, target).run()
        self._other_runs.append(run)
        return run


def rehearse(compilation: Compilation, scenario: Source | None) -> "Simulator":
    """Play a scenario, or the file's own steps, on the simulator, and return the simulator as they leave it."""
    return cast("Simulator", Session(compilation, scenario, SimulatorTarget()).play_on_the_engine())
