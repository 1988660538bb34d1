"""A file's traces on an EVM. Each has its own contract and deployment, and its outcome is read from there."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from indenture.driver.compilation import Compilation
from indenture.frontend.interface.narration import Narration, Regulative
from indenture.frontend.interface.results import RunResult, StepResult
from indenture.support.diagnostics import SourceError
from indenture.support.text import without_secrets

_UNKNOWN: dict[str, Any] = dict.fromkeys(("party", "reason", "rule", "deadline", "time", "deploy_gas"))


def run_traces(
    compilation: Compilation, narration: Narration, play: Callable[[Compilation], RunResult], on: str
) -> RunResult:
    """`narration` is the run on the source, which gives only the other directives and the warnings."""
    assert isinstance(compilation.module, Regulative)
    traces, steps, engine = [], list[StepResult](), without_secrets(on)
    for program, on_the_source in zip(compilation.module.traces(), narration.result["traces"], strict=True):
        unsupported = on_the_source | _UNKNOWN | {"outcome": "unsupported", "duties": [], "steps": 0}
        try:
            played = play(compilation.with_module(program))
        except SourceError as refusal:
            error = next(each for each in refusal.diagnostics if each.severity == "error")
            traces.append(unsupported | {"why": f"{error.message} (line {error.line})"})
            continue
        shown = _through_the_first_refusal(played.steps)
        trace = played.result["traces"][0]
        if shown[-1].reason:
            trace = unsupported | {"why": f"the contract refuses line {shown[-1].line}: {shown[-1].reason}"}
        elif trace["is_behind"]:
            trace = unsupported | {"why": "its last event passes more deadlines than one transaction can notice"}
        traces.append(trace | {"steps": len(shown), "deploy_gas": played.deploy_gas})
        steps, engine = steps + [replace(each, state=None) for each in shown], played.engine
    return RunResult(
        language=compilation.language.name,
        engine=engine,
        deploy_gas=sum(each["deploy_gas"] or 0 for each in traces) or None,
        steps=tuple(steps),
        settles=(),
        paid={},
        result=narration.result | {"traces": traces},
        diagnostics=narration.warnings,
    )


def _through_the_first_refusal(steps: tuple[StepResult, ...]) -> tuple[StepResult, ...]:
    """In L4 no event is refused, so what comes after one that is would be another trace."""
    return steps[: next((at + 1 for at, step in enumerate(steps) if step.reason), len(steps))]
