"""Playing an L4 file: a scenario or the file's own directives, on the interpreter or on an engine."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from indenture.frontend.fixed_script import NOT_AGREED, FixedScript
from indenture.frontend.interface.results import StepResult, step_result
from indenture.frontend.interface.scripts import Ending, Script, Session, Unmet
from indenture.frontend.recursion import raised_recursion_limit
from indenture.frontend.scenario import Expectation
from indenture.ir.observations import Cause
from indenture.ir.steps import Agree
from indenture.support.diagnostics import SourceError, in_order

from .directives import DirectiveRunner, diagnostic_of, event_result, heading_of
from .meaning.contracts import Duty, Event, Run
from .meaning.showing import ValuePrinter
from .meaning.values import Failure
from .report import NO_VERDICT, Json, Reporter, doing

if TYPE_CHECKING:
    from . import scripts
    from .module import L4Module

_UNSUPPORTED: Json = {
    **dict.fromkeys(("party", "reason", "rule", "deadline", "time", "deploy_gas")),
    "outcome": "unsupported",
    "duties": [],
    "steps": 0,
}


class ContractScript(FixedScript):
    """Plays events on one contract, on an engine."""

    def judge(self, expected: Expectation) -> Unmet | None:
        result = self.module.result(self.session.observe(), ())
        return _judge(expected, result["traces"][0])


class InterpretedScript(Script):
    """Plays events on one contract, on the interpreter."""

    def __init__(self, events: "scripts.Script") -> None:
        self.source = events.source
        self._events = events
        self._interpreter = events.file.interpreter
        self._reporter = Reporter(self._interpreter, events.file.source, self._how_to_do)
        self._run: Run | None = None

    def _how_to_do(self, duty: Duty, described: Json) -> Json:
        return doing(ValuePrinter(self._interpreter).value(duty.party), duty, described)

    def lines(self) -> Iterator[StepResult | Expectation]:
        for line in self._events.lines:
            yield line if isinstance(line, Expectation) else self._step(line)

    def _step(self, event: "scripts.Cue") -> StepResult:
        is_agreement = isinstance(event.happening, Agree)
        if is_agreement and self._run is not None:
            return _refused(event, Cause.ALREADY_AGREED, "the parties have already agreed")
        if not is_agreement and self._run is None:
            return _refused(event, Cause.NOT_AGREED, "the parties have not agreed yet")
        with raised_recursion_limit():
            try:
                self._interpreter.start_afresh()
                self._run = self._run or self._start()
                turns = self._run.offer(event.happening) if isinstance(event.happening, Event) else []
            except Failure as failure:
                raise SourceError((diagnostic_of(failure, event.place),)) from None
            return event_result(event.place, [self._reporter.note(each) for each in turns])

    def _start(self) -> Run:
        entry = self._events.entry
        return Run(self._interpreter, self._interpreter.delay(entry.body, self._events.scope), entry.start)

    def _verdict(self) -> Json:
        with raised_recursion_limit():
            return self._reporter.verdict(self._run.root) if self._run else NO_VERDICT

    def judge(self, expected: Expectation) -> Unmet | None:
        return _judge(expected, self._verdict())

    def ending(self) -> Ending:
        entry = self._events.entry
        verdict = heading_of(entry.trace or entry.place) | self._verdict()
        warnings = (*self._events.file.warnings, *self._events.warnings)
        return Ending(result={"traces": [verdict], "evaluations": []}, diagnostics=warnings)


class DirectivesScript(Script):
    """Runs a file's own directives on the interpreter."""

    def __init__(self, module: "L4Module") -> None:
        file = module.file
        self.source = file.source
        runner = DirectiveRunner(file.interpreter, Reporter(file.interpreter, file.source))
        with raised_recursion_limit():
            self._traces = [runner.trace(each) for each in file.traces]
            self._evaluations = list(runner.evaluations(file.module.directives))
        self._steps = runner.steps
        self._diagnostics = in_order([*file.warnings, *runner.errors])

    def lines(self) -> Iterator[StepResult]:
        return iter(self._steps)

    def judge(self, expected: Expectation) -> Unmet | None:
        raise AssertionError("directives have no `expect` lines")

    def ending(self) -> Ending:
        return Ending(
            result={"traces": self._traces, "evaluations": self._evaluations},
            diagnostics=self._diagnostics,
            assertions_hold=all(each["passed"] for each in self._evaluations),
        )


class DeployedTracesScript(DirectivesScript):
    """Runs a file's traces on an EVM. Each has its own deployment, and its outcome is read from there.

    The interpreter gives only the other directives, the warnings and each trace's heading.
    """

    def __init__(self, module: "L4Module", session: Session) -> None:
        super().__init__(module)
        self._module = module
        self._session = session

    def lines(self) -> Iterator[StepResult]:
        for index, contract in enumerate(self._module.traces()):
            self._traces[index], steps = self._deploy_and_play(contract, self._traces[index] | _UNSUPPORTED)
            for step in steps:
                yield replace(step, state=None)

    def _deploy_and_play(self, contract: "L4Module", unsupported: Json) -> tuple[Json, Sequence[StepResult]]:
        try:
            run = self._session.run_another(contract)
        except SourceError as refusal:
            error = next(each for each in refusal.diagnostics if each.severity == "error")
            return unsupported | {"why": f"{error.message} (line {error.line})"}, ()
        steps = _through_the_first_refusal(run.steps)
        trace = run.result["traces"][0]
        if steps[-1].reason:
            trace = unsupported | {"why": f"the contract refuses line {steps[-1].line}: {steps[-1].reason}"}
        elif trace["is_behind"]:
            trace = unsupported | {"why": "its last event passes more deadlines than one transaction can notice"}
        return trace | {"steps": len(steps), "deploy_gas": run.deploy_gas}, steps


def _through_the_first_refusal(steps: Sequence[StepResult]) -> Sequence[StepResult]:
    """In L4 no event is refused, so what comes after one that is would be another trace."""
    for index, step in enumerate(steps):
        if step.reason:
            return steps[: index + 1]
    return steps


def _refused(event: "scripts.Cue", cause: Cause, reason: str) -> StepResult:
    heading = heading_of(event.place)
    return step_result(heading["line"], heading["text"], cause.value, reason)


def _judge(expected: Expectation, verdict: Mapping[str, Any]) -> Unmet | None:
    """A breach meets `expect breach`, and `expect breach by` the party that is blamed."""
    outcome = verdict["outcome"]
    if outcome is None:
        return NOT_AGREED
    in_full = outcome
    if verdict["party"] is not None:
        in_full = " ".join(f"{outcome} by {verdict['party']}".replace('"', "").split())
    return None if expected.name in (outcome, in_full) else Unmet(f"the outcome is {in_full}")
