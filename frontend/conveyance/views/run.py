"""What `run` prints: the whole title after each statement, or on an EVM, who is in possession."""

from typing import Any

from indenture.frontend.interface.printing import Block, Column, Paragraph, Table
from indenture.frontend.interface.results import RunResult, StepResult
from indenture.frontend.wording.effects import in_possession
from indenture.frontend.wording.runs import gas_of, gas_summary
from indenture.support.text import listed, shortened


def describe_run(run: RunResult) -> list[Block]:
    return _titles(run) if run.engine == "sim" else _registry(run)


def _titles(run: RunResult) -> list[Block]:
    blocks: list[Block] = [_title_after(step) for step in run.steps]
    interests = run.result["interests"]
    if not run.steps or run.steps[-1].interests != interests:
        blocks.append(Paragraph(["The whole title:", *map(_interest, interests)]))
    return [*blocks, Paragraph([f"In possession: {listed(run.result['possessors'])}."])]


def _title_after(step: StepResult) -> Paragraph:
    heading = f"Line {step.line}: {shortened(step.text, 400)}"
    if step.reason:
        return Paragraph([heading, f"  Rejected: {step.reason}."])
    notes = [f"  Note: {note}" for note in step.notes]
    return Paragraph([heading, *map(_interest, step.interests), *notes])


def _interest(interest: dict[str, Any]) -> str:
    return f"  {interest['sentence']}.  [line {interest['line']}: {interest['clause']}]"


def _registry(run: RunResult) -> list[Block]:
    """The contract tracks possession, and no future interest."""
    columns = [
        Column("Line", is_numeric=True),
        Column("Statement"),
        Column("In possession"),
        Column("Gas", is_numeric=True),
    ]
    rows = []
    for step in run.steps:
        outcome = f"rejected: {step.reason}" if step.reason else in_possession(step.possessors)
        rows.append([str(step.line), step.text, outcome, gas_of(step)])
    return [Table(columns, rows), Paragraph(gas_summary(run))]
