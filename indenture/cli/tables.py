"""A run as tables: each step, then who paid and received what."""

import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from io import StringIO

from rich import box
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from indenture.api import Example, RunResult, StepResult
from indenture.frontend.wording.amounts import Sum, in_words
from indenture.frontend.wording.effects import happenings, in_possession
from indenture.support.text import visible

from .output import is_coloured

_RIGHT_ALIGNED = ("Line", "Gas", "Paid", "Received")
_WIDTH_OFF_A_TERMINAL = 200


def show_run(run: RunResult) -> str:
    if "possessors" in run.result:
        return _show_registry(run)
    on_chain = run.engine != "sim"
    timeline = sorted([*run.steps, *run.settles], key=lambda step: step.line)
    settles = {id(settle) for settle in run.settles}
    rows = [_row(step, is_step=id(step) not in settles)[: 4 + on_chain] for step in timeline]
    steps = _table(["Line", "Step", "What happened", "State", "Gas"][: 4 + on_chain], rows)
    sums = [_cells(name, _sum_of(name, run.payments), _sum_of(name, run.payouts)) for name in run.paid]
    parties = _table(["Party", "Paid", "Received"], sums)
    return "\n\n".join([steps, parties, "\n".join(map(visible, _ending(run)))])


def _sum_of(party: str, sums: Iterable[Sum]) -> str:
    return ", ".join(in_words(each["amount"], each["token"], "") for each in sums if each["party"] == party) or "0"


def _show_registry(run: RunResult) -> str:
    rows = [
        _cells(
            str(step.line),
            step.text,
            f"rejected: {step.reason}" if step.reason else in_possession(step.possessors),
            f"{step.gas:,}" if step.gas else "",
        )
        for step in run.steps
    ]
    table = _table(["Line", "Statement", "In possession", "Gas"], rows)
    return "\n\n".join([table, *_gas(run)])


def _gas(run: RunResult) -> Iterator[str]:
    if run.deploy_gas is not None:
        total = sum(step.gas or 0 for step in run.steps)
        yield f"Gas on {run.engine}: {run.deploy_gas:,} to deploy, and {total:,} for the steps."
        if "://" in run.engine:
            yield "The node's clock has moved on with the scenario, for every contract there."


def show_examples(examples: Iterable[Example]) -> str:
    rows = [_cells(example.name, example.language, example.summary) for example in examples]
    return f"{_table(['Name', 'Language', 'What it is'], rows)}\n\nCopy one here with `indenture examples NAME`."


def _row(step: StepResult, is_step: bool) -> list[Text]:
    happenings = Text("\n".join(map(visible, _happenings(step))), style="red" if step.reason else "")
    label = _cells(str(step.line), step.text) if is_step else _cells("", "(deadlines fall due)")
    return [*label, happenings, *_cells(step.state or "", f"{step.gas:,}" if step.gas else "")]


def _happenings(step: StepResult) -> Iterator[str]:
    if step.reason:
        yield f"rejected: {step.reason}"
    yield from happenings(vars(step), ether="")


def _ending(run: RunResult) -> Iterator[str]:
    result = run.result
    if result["state"] is None:
        yield "The parties never agreed."
        return
    held = [f"{amount} in {name}" for name, amount in result["assets"].items() if amount != "0"]
    yield f"The contract ends in state {result['state']}, and holds {', '.join(held) or 'nothing'}."
    if result["stranded"] != "0":
        yield f"{result['stranded']} is stranded: it was paid in, and no clause passed it on."
    yield from _gas(run)


def _cells(*texts: str) -> list[Text]:
    """As `Text`, so that rich reads no markup in them."""
    return [Text(visible(text)) for text in texts]


def _table(headings: Sequence[str], rows: Iterable[Sequence[Text]]) -> str:
    columns = [
        Column(name, justify="right" if name in _RIGHT_ALIGNED else "left", overflow="fold") for name in headings
    ]
    is_unicode = (sys.stdout.encoding or "utf-8").lower().startswith("utf")
    table = Table(*columns, box=box.SIMPLE_HEAD if is_unicode else box.MARKDOWN, show_edge=False, pad_edge=False)
    for row in rows:
        table.add_row(*row)
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else _WIDTH_OFF_A_TERMINAL
    drawn = StringIO()
    Console(file=drawn, width=width, force_terminal=is_coloured(sys.stdout)).print(table)
    return "\n".join(line.rstrip() for line in drawn.getvalue().rstrip("\n").split("\n"))
