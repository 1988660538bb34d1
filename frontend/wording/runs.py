"""The parts of `run`'s report that any language can use."""

from collections.abc import Iterable, Iterator

from ..interface.printing import Block, Cell, Column, Paragraph, Table
from ..interface.results import RunResult, StepResult
from .amounts import Sum, in_words
from .effects import happenings, in_possession


def describe_run(run: RunResult) -> list[Block]:
    """Report a run from its steps alone, for a language that has no report of its own."""
    blocks: list[Block] = [steps_table(run)]
    if run.payments or run.payouts:
        blocks.append(payments_table(run))
    states = [step.state for step in _timeline(run) if step.state is not None]
    ending = f"The contract ends in state {states[-1]}." if states else "The parties never agreed."
    return [*blocks, Paragraph([ending, *_title_changes(run), *gas_summary(run)])]


def _title_changes(run: RunResult) -> Iterator[str]:
    """Say who holds the contract's title at first, and after each step that moves it."""
    holders: dict[str, str] = {}
    for step in _timeline(run):
        if step.possessors and step.possessors != holders:
            when = f"After line {step.line}" if holders else "At first"
            holders = step.possessors
            yield f"{when}, the title is held by {in_possession(holders)}."


def steps_table(run: RunResult) -> Table:
    """List each step, and each time that deadlines fell due between steps, with what happened."""
    columns = [Column("Line", is_numeric=True), Column("Step"), Column("What happened"), Column("State")]
    if any(step.gas for step in _timeline(run)):
        columns.append(Column("Gas", is_numeric=True))
    settles = {id(settle) for settle in run.settles}
    rows = []
    for step in _timeline(run):
        label = ["", "(deadlines fall due)"] if id(step) in settles else [str(step.line), step.text]
        row: list[str | Cell] = [*label, _what_happened(step), step.state or "", gas_of(step)]
        rows.append(row[: len(columns)])
    return Table(columns, rows)


def payments_table(run: RunResult) -> Table:
    columns = [Column("Party"), Column("Paid", is_numeric=True), Column("Received", is_numeric=True)]
    rows = [[party, _total_of(party, run.payments), _total_of(party, run.payouts)] for party in run.paid]
    return Table(columns, rows)


def gas_of(step: StepResult) -> str:
    return f"{step.gas:,}" if step.gas else ""


def gas_summary(run: RunResult) -> list[str]:
    """Say what a run on an EVM cost. A run on the simulator has no such lines."""
    if run.deploy_gas is None:
        return []
    total = sum(step.gas or 0 for step in run.steps)
    steps = f", and {total:,} for the steps" if total else ""  # Some engines do not measure them.
    lines = [f"Gas on {run.engine}: {run.deploy_gas:,} to deploy{steps}."]
    if "://" in run.engine:
        lines.append("The node's clock has moved on with the scenario, for every contract there.")
    return lines


def _timeline(run: RunResult) -> list[StepResult]:
    return sorted([*run.steps, *run.settles], key=lambda step: step.line)


def _what_happened(step: StepResult) -> Cell:
    lines = list(happenings(vars(step), ether=""))
    if step.reason:
        return Cell([f"rejected: {step.reason}", *lines], is_error=True)
    return Cell(lines)


def _total_of(party: str, sums: Iterable[Sum]) -> str:
    amounts = [in_words(each["amount"], each["token"], "") for each in sums if each["party"] == party]
    return ", ".join(amounts) or "0"
