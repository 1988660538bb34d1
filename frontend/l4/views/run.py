"""What `run` prints: each trace's events and how it ends, and the other directives."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from indenture.frontend.interface.printing import Block, Paragraph
from indenture.frontend.interface.results import RunResult, StepResult
from indenture.support.text import shortened

Json = Mapping[str, Any]

_MOST_STEPS_SHOWN = 40


def describe_run(run: RunResult) -> list[Block]:
    """Give each trace a paragraph, in the file's order. The other directives between two traces share one."""
    evaluations = run.result["evaluations"]
    directives = [(trace["line"], True, lines) for trace, lines in _traces(run)]
    directives += [(each["line"], False, _evaluation(each)) for each in evaluations]
    paragraphs: list[list[str]] = [[]]
    for _, is_trace, lines in sorted(directives, key=lambda directive: directive[0]):
        if is_trace:
            paragraphs += [lines, []]
        else:
            paragraphs[-1] += lines
    failed = sum(not each["passed"] for each in evaluations)
    if failed:
        paragraphs.append([f"{failed} of {len(evaluations)} other directives failed."])
    if not directives:
        paragraphs.append(["The file has no #TRACE, #EVAL or #ASSERT to run."])
    return [Paragraph(lines) for lines in paragraphs]


def _traces(run: RunResult) -> Iterator[tuple[Json, list[str]]]:
    """Each trace says how many of the run's steps are its own. A scenario has one trace, with all of them."""
    first = 0
    for trace in run.result["traces"]:
        count = trace.get("steps", len(run.steps))
        yield trace, _trace(trace, run.steps[first : first + count])
        first += count


def _trace(trace: Json, steps: Sequence[StepResult]) -> list[str]:
    lines = [f"Line {trace['line']}: {shortened(trace['text'], 200)}"]
    if len(steps) > _MOST_STEPS_SHOWN:
        lines.append(f"  ({len(steps) - _MOST_STEPS_SHOWN:,} earlier events; --json has them all)")
    lines += map(_event, steps[-_MOST_STEPS_SHOWN:])
    lines += [f"  {line}" for line in standing(trace)]
    if trace.get("deploy_gas"):
        lines.append(f"  It took {trace['deploy_gas']:,} gas to deploy.")
    return lines


def _event(step: StepResult) -> str:
    notes = [f"rejected: {step.reason}"] if step.reason else list(step.notes)
    if step.gas:
        notes.append(f"{step.gas:,} gas")
    line = f"  {step.line:>4}  {shortened(step.text, 200)}"
    return f"{line}  [{shortened('; '.join(notes), 300)}]" if notes else line


def standing(verdict: Json, moment: Callable[[int], str] | None = None) -> list[str]:
    """Say how a contract stands: its outcome and its open rules. `moment` puts a block's time in words."""
    outcome = verdict["outcome"]
    if outcome in (None, "unsupported"):
        heading = "It cannot go on chain" if outcome else "No outcome"
        return [f"{heading}: {verdict['why'] or 'the parties never agreed'}."]
    lines = [_outcome(verdict)]
    if verdict["why"]:
        lines.append(f"  {verdict['why']}")
    if verdict["duties"] and outcome != "pending":
        lines.append("Still open:")
    return [*lines, *(_duty(duty, moment) for duty in verdict["duties"])]


def _outcome(verdict: Json) -> str:
    sentence = str(verdict["outcome"]).capitalize()
    if verdict["party"] is not None:
        sentence += f" by {verdict['party']}"
    if verdict["reason"] is not None:
        sentence += f": {verdict['reason']}"
    return sentence.removesuffix(".") + "."


def _duty(duty: Json, moment: Callable[[int], str] | None) -> str:
    when = f" ({moment(duty['block_time'])})" if moment and duty["block_time"] is not None else ""
    choice = ", one of several ways to perform" if duty["is_alternative"] else ""
    return f"  {duty['sentence']}{when}.  [line {duty['line']}{choice}]"


def _evaluation(found: Json) -> list[str]:
    heading = f"Line {found['line']}: {shortened(found['text'], 100)}"
    if found["error"]:
        return [heading, f"  FAILS: {found['error']}"]
    if found["text"].startswith("#ASSERT"):
        return [f"{heading}  [{'holds' if found['passed'] else 'FAILS'}]"]
    return [heading, f"  {found['value']}"]
