"""What `verify` shows: its progress, and its report."""

import json
import shlex
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from indenture.api import Counterexample, VerifyResult
from indenture.support.text import listed, shortened, visible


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
    if result.never_started is not None:
        return visible(f"Nothing was verified, because the agreement is refused: {result.never_started}.")
    lines = (
        _agreement(result)
        if result.counterexample is None
        else _difference(result, result.counterexample, file, settings)
    )
    return "\n".join(map(visible, lines))


def _agreement(result: VerifyResult) -> Iterator[str]:
    coverage, clauses = result.coverage, result.coverage["clauses"]
    yield f"No difference between the simulator and the EVM ({result.engine})."
    steps = f"{result.steps:,} steps, {result.accepted_steps:,} accepted"
    yield f"{result.runs:,} runs, {steps}, in {result.seconds:.1f} s. Seed {result.seed}."
    taken, branches = (coverage[key] - clauses[key] for key in ("covered", "total"))
    of_branches = f" and {taken} of {branches} branches" if branches else ""
    yield f"Covered {clauses['covered']} of {clauses['total']} clauses{of_branches}."
    if missed := [str(line) for line in coverage["missed"]]:
        yield f"Something on line{'s' * (len(missed) > 1)} {listed(missed)} never ran."
    yield "This is testing, not proof."


def _difference(result: VerifyResult, found: Counterexample, file: str, settings: Mapping[str, Any]) -> Iterator[str]:
    yield f"The simulator and the EVM differ at step {found.step} of this scenario, replayed on eth-tester:"
    yield from ("", *(f"    {line}" for line in found.scenario.splitlines()), "")
    for name, side in (("Simulator", found.simulator), ("EVM", found.evm)):
        yield f"{name}:"
        for key, value in side.items():
            if value or key in found.differs:
                shown = shortened(json.dumps(value, ensure_ascii=False), 600)
                yield f"  {'*' if key in found.differs else ' '} {key}: {shown}"
    options = [f"--option={name}={value}" for name, value in settings["options"].items()]
    options += ["--language", settings["language"]] if settings["language"] else []
    options += ["--deal", settings["deal"]] if settings["deal"] else []
    edited = ["--solidity", settings["solidity"]] if settings["solidity"] else []
    again = ["--seed", str(result.seed), "--runs", str(settings["runs"])]
    yield from ("", f"A * marks what differs. The seed was {result.seed}.")
    yield f"To find it again: {shlex.join(['indenture', 'verify', file, *edited, *again, *options])}"
    replay = shlex.join(["indenture", "run", file, "SCENARIO", *options])
    yield f"To see what the text does, save the steps in a file and: {replay}"
