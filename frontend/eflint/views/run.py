"""What `run` prints: each step's changes and violations, and the answers to queries."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from indenture.frontend.interface.printing import Block, Paragraph
from indenture.frontend.interface.results import RunResult, StepResult
from indenture.support.text import shortened

Json = Mapping[str, Any]

MOST_INSTANCES = 1_000
_MOST_CHANGES = 20


def describe_run(run: RunResult) -> list[Block]:
    # What is not a step is printed after the step that it follows. The key 0 stands for the start.
    after_step: defaultdict[int, list[str]] = defaultdict(list)
    for violation in run.result["declared"]:
        after_step[violation["after"]].append(f"{_place(violation)}  violation: {violation['text']}")
    for answer in run.result["answers"]:
        after_step[answer["after"]] += _answer(answer)
    lines = list(after_step[0])
    for number, step in enumerate(run.steps, 1):
        lines += [*_step(step), *after_step[number]]
    return [Paragraph(lines), Paragraph(_ending(run))]


def indented(lines: Sequence[str], most: int = _MOST_CHANGES, margin: int = 8) -> list[str]:
    """Indent the first lines, and count the rest."""
    shown = list(lines[:most])
    if len(lines) > most:
        shown.append(f"({len(lines) - most:,} more; --json has them)")
    return [" " * margin + shortened(line, 300) for line in shown]


def count_of_violations(count: int) -> str:
    if count == 0:
        return "No violations."
    return "1 violation." if count == 1 else f"{count:,} violations."


def _place(found: Json) -> str:
    return f"{found['line']:>4}" if found["file"] is None else f"{found['file']}:{found['line']}"


def _step(step: StepResult) -> list[str]:
    notes = list(step.notes)
    if step.reason:
        notes.insert(0, f"rejected: {step.reason}")
    if step.gas:
        notes.append(f"{step.gas:,} gas")
    heading = f"{step.line:>4}  {step.text}"
    lines = [f"{heading}  [{'; '.join(notes)}]" if notes else heading]
    if step.changes != [step.text]:
        lines += indented(step.changes)
    return [*lines, *indented([f"violation: {each['text']}" for each in step.violations])]


def _answer(found: Json) -> list[str]:
    instances = found["instances"]
    answer = str(found["answer"]).lower() if instances is None else f"{len(instances):,} found"
    if found["missing"]:
        answer += f": {found['missing']}"
    return [f"{_place(found)}  {found['text']}  [{answer}]", *indented(instances or (), MOST_INSTANCES)]


def _ending(run: RunResult) -> list[str]:
    lines = []
    if not (run.steps or run.result["answers"]):
        lines.append("There is no statement or query to run.")
    lines.append(count_of_violations(run.result["violations"]))
    if run.deploy_gas is not None:
        total = sum(step.gas or 0 for step in run.steps)
        steps = f", and {total:,} for the steps" if total else ""
        lines.append(f"Gas on {run.engine}: {run.deploy_gas:,} to deploy{steps}.")
    return lines
