"""A run that a language has told itself, as a result."""

from indenture.frontend.interface.narration import Narration, Told
from indenture.frontend.interface.results import RunResult, StepResult

from .expectations import Judge


def retell(language: str, narration: Narration, engine: str = "sim", deploy_gas: int | None = None) -> RunResult:
    judge = Judge(narration.source)
    steps: list[StepResult] = []
    for line in narration.lines:
        if isinstance(line, Told):
            steps.append(StepResult(status="rejected" if line.cause else "ok", **vars(line)))
        elif line.found is not None and line.subject == "outcome":
            judge.judge_outcome(line, line.found)
        elif line.found is not None and line.subject == "violations":
            if line.found["violations"] != line.amount:
                judge.fail(line, f"the count is {line.found['violations']}")
        elif not judge.judge_step(line, steps[-1] if steps else None):
            judge.fail(line, "a title has no such thing", "write `expect possessors Ann, Ben`")
    return RunResult(
        language=language,
        engine=engine,
        deploy_gas=deploy_gas,
        steps=tuple(steps),
        settles=(),
        paid={},
        result=narration.result,
        diagnostics=(*narration.warnings, *judge.failures.found),
    )
