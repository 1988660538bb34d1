"""L4 in words: each trace's events and how it ends, and the other directives."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from indenture.api import RunResult, StepResult
from indenture.support.text import shortened, visible

Json = Mapping[str, Any]

_MOST_STEPS_SHOWN = 40


def show_directives(run: RunResult) -> str:
    blocks, first = [], 0
    for trace in run.result["traces"]:
        count = trace.get("steps", len(run.steps))
        blocks.append((trace["line"], ["", *_trace(trace, run.steps[first : first + count]), ""]))
        first += count
    blocks += [(each["line"], list(_evaluation(each))) for each in run.result["evaluations"]]
    lines = [line for _, block in sorted(blocks, key=lambda block: block[0]) for line in block]
    lines = [line for line, before in zip(lines, ["", *lines], strict=False) if line or before]
    if failed := sum(not each["passed"] for each in run.result["evaluations"]):
        lines += [
            *([""] if lines[-1] else []),
            f"{failed} of {len(run.result['evaluations'])} other directives failed.",
        ]
    return "\n".join(map(visible, lines)).strip() or "The file has no #TRACE, #EVAL or #ASSERT to run."


def _trace(trace: Json, steps: Sequence[StepResult]) -> Iterator[str]:
    yield f"Line {trace['line']}: {shortened(trace['text'], 200)}"
    if steps[_MOST_STEPS_SHOWN:]:
        yield f"  ({len(steps) - _MOST_STEPS_SHOWN:,} earlier events; --json has them all)"
    for step in steps[-_MOST_STEPS_SHOWN:]:
        notes = [f"rejected: {step.reason}"] if step.reason else step.notes
        notes = [*notes, f"{step.gas:,} gas"] if step.gas else notes
        yield f"  {step.line:>4}  {shortened(step.text, 200)}" + (
            f"  [{shortened('; '.join(notes), 300)}]" if notes else ""
        )
    yield from (f"  {line}" for line in standing(trace))
    yield from [f"  It took {trace['deploy_gas']:,} gas to deploy."] if trace.get("deploy_gas") else ()


def standing(verdict: Json, moment: Callable[[int], str] | None = None) -> Iterator[str]:
    """`moment` puts a block's time in words."""
    outcome, party, reason = verdict["outcome"], verdict["party"], verdict["reason"]
    if outcome in (None, "unsupported"):
        yield f"{'It cannot go on chain' if outcome else 'No outcome'}: {verdict['why'] or 'the parties never agreed'}."
        return
    blame = (f" by {party}" if party is not None else "") + (f": {reason}" if reason is not None else "")
    yield f"{outcome.capitalize()}{blame}".removesuffix(".") + "."
    yield from [f"  {verdict['why']}"] if verdict["why"] else ()
    yield from ["Still open:"] if verdict["duties"] and outcome != "pending" else ()
    for duty in verdict["duties"]:
        when = f" ({moment(duty['block_time'])})" if moment and duty["block_time"] is not None else ""
        choice = ", one of several ways to perform" if duty["is_alternative"] else ""
        yield f"  {duty['sentence']}{when}.  [line {duty['line']}{choice}]"


def _evaluation(found: Json) -> Iterator[str]:
    heading = f"Line {found['line']}: {shortened(found['text'], 100)}"
    if found["error"] or not found["text"].startswith("#ASSERT"):
        yield from (heading, f"  FAILS: {found['error']}" if found["error"] else f"  {found['value']}")
    else:
        yield f"{heading}  [{'holds' if found['passed'] else 'FAILS'}]"
