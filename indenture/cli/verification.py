"""What `verify` shows: its progress, and its report."""

import json
import shlex
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from indenture.api import Counterexample, VerifyResult
from indenture.ir.engine import NEEDS_MORE_GAS
from indenture.support.text import counted, listed, shortened, visible


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    # It is drawn only on an update, since a thread of its own would not survive the fork that starts jobs.
    with Progress(console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
        task = bar.add_task("Comparing", total=None)
        yield lambda done, planned: bar.update(task, completed=done, total=planned, refresh=True)


def show_verification(result: VerifyResult, file: str, settings: Mapping[str, Any]) -> str:
    if result.counterexample is not None:
        lines = [*_difference(result.counterexample), "", *_how_to_repeat(result, file, settings)]
    elif result.deal_refusal is not None:
        lines = list(_deal_refused(result))
    elif result.never_started is not None:
        lines = list(_never_started(result))
    else:
        lines = [*_no_difference(result), *_what_the_source_judged(result), *_coverage(result)]
    return "\n".join(map(visible, lines))


def _deal_refused(result: VerifyResult) -> Iterator[str]:
    yield f"The contract never starts on this deal's terms. The agreement is refused: {result.deal_refusal}."
    yield f"So the deal was not verified. Seed {result.seed}."


def _never_started(result: VerifyResult) -> Iterator[str]:
    yield f"The contract never starts. The agreement is refused: {result.never_started}."
    yield f"None of the {counted(result.runs_not_started, 'planned run')} took place, so nothing was verified."
    yield f"If it starts only on certain terms, give them with --deal. Seed {result.seed}."


def _no_difference(result: VerifyResult) -> Iterator[str]:
    if result.judged_steps == 0:
        yield f"No difference between the simulator and the EVM ({result.engine}). The source judged no step."
    elif result.unjudged_steps:
        yield f"No difference between the simulator and the EVM ({result.engine}), or the source where it could judge."
    else:
        yield f"No difference between the source, the simulator and the EVM ({result.engine})."
    if result.no_clause_ran:
        yield "But no clause ran, so only refusals were tested."
    steps = f"{counted(result.steps, 'step')}, {result.accepted_steps:,} accepted"
    yield f"{counted(result.runs, 'run')}, {steps}, in {result.seconds:.1f} s. Seed {result.seed}."
    if result.runs_not_started:
        yield f"Another {counted(result.runs_not_started, 'run')} did not start, because the agreement was refused."


def _what_the_source_judged(result: VerifyResult) -> Iterator[str]:
    yield f"The source judged {result.judged_steps:,} of {counted(result.steps, 'step')}."
    for reason, count in result.unjudged_steps.items():
        yield f"  {count:,} not judged: {reason}."
    for cause, count in result.excused_refusals.items():
        yield f"  {count:,} that the text allows, and the contract refuses at a limit of the chain: {cause}."


def _coverage(result: VerifyResult) -> Iterator[str]:
    coverage = result.coverage
    clauses = coverage["clauses"]
    covered = f"{clauses['covered']} of {clauses['total']} clauses"
    if branches := coverage["total"] - clauses["total"]:
        covered += f" and {coverage['covered'] - clauses['covered']} of {branches} branches"
    yield f"Covered {covered}."
    if missed := [str(line) for line in coverage["missed"]]:
        yield f"Something on {'line' if len(missed) == 1 else 'lines'} {listed(missed)} never ran."
    yield "This is testing, not proof."


def _difference(found: Counterexample) -> Iterator[str]:
    scenario = ["", *(f"    {line}" for line in found.scenario.splitlines()), ""]
    if found.source is not None:
        yield f"The source and the simulator differ at step {found.step} of this scenario:"
        yield from scenario
        compared = dict.fromkeys([*found.source, *found.differs])
        yield from _side("Source", found.source, found.differs)
        yield from _side("Simulator", {key: found.simulator.get(key) for key in compared}, found.differs)
        yield ""
        yield "A * marks what differs. The EVM does what the simulator does, so the fault is in Indenture's reading"
        yield "of the text: in its lowering, or in its semantics of the source. Please report it, and do not deploy."
    elif found.evm.get("fault") == NEEDS_MORE_GAS:
        yield f"The EVM cannot take step {found.step} of this scenario, replayed on eth-tester:"
        yield from scenario
        yield f"On the EVM, {NEEDS_MORE_GAS}. The simulator counts no gas."
    else:
        yield f"The simulator and the EVM differ at step {found.step} of this scenario, replayed on eth-tester:"
        yield from scenario
        yield from _side("Simulator", found.simulator, found.differs)
        yield from _side("EVM", found.evm, found.differs)
        yield ""
        yield "A * marks what differs."


def _side(name: str, side: Mapping[str, Any], differs: list[str]) -> Iterator[str]:
    yield f"{name}:"
    for key, value in side.items():
        if value or key in differs:
            mark = "*" if key in differs else " "
            yield f"  {mark} {key}: {shortened(json.dumps(value, ensure_ascii=False), 600)}"


def _how_to_repeat(result: VerifyResult, file: str, settings: Mapping[str, Any]) -> Iterator[str]:
    options = [f"--option={name}={value}" for name, value in settings["options"].items()]
    for flag in ("language", "deal"):
        if settings[flag]:
            options += [f"--{flag}", settings[flag]]
    search = ["indenture", "verify", file]
    if settings["solidity"]:
        search += ["--solidity", settings["solidity"]]
    search += ["--seed", str(result.seed), "--runs", str(settings["runs"])]
    yield f"To find it again: {shlex.join([*search, *options])}"
    yield f"To replay it, save the steps in a file and: {shlex.join(['indenture', 'run', file, 'SCENARIO', *options])}"
