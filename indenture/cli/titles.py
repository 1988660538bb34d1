"""A deed's run in words: the title after each statement."""

from collections.abc import Iterator
from typing import Any

from indenture.api import RunResult, StepResult
from indenture.support.text import listed, shortened, visible


def show_story(run: RunResult) -> str:
    lines = [line for step in run.steps for line in _step(step)]
    interests = run.result["interests"]
    if not run.steps or run.steps[-1].interests != interests:
        lines += ["The whole title:", *map(_interest, interests), ""]
    lines.append(f"In possession: {listed(run.result['possessors'])}.")
    return "\n".join(map(visible, lines))


def _step(step: StepResult) -> Iterator[str]:
    yield f"Line {step.line}: {shortened(step.text, 400)}"
    if step.reason:
        yield f"  Rejected: {step.reason}."
    else:
        yield from map(_interest, step.interests)
        yield from (f"  Note: {note}" for note in step.notes)
    yield ""


def _interest(interest: dict[str, Any]) -> str:
    return f"  {interest['sentence']}.  [line {interest['line']}: {interest['clause']}]"
