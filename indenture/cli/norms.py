"""eFLINT in words: each step's changes and violations, and the answers to queries."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from indenture.api import RunResult, StepResult
from indenture.support.text import shortened, visible

Json = Mapping[str, Any]

_MOST_LISTED = 20
_MOST_INSTANCES = 1_000


def show_norms(run: RunResult) -> str:
    between: defaultdict[int, list[str]] = defaultdict(list)
    for each in run.result["declared"]:
        between[each["after"]].append(f"{_line(each)}  violation: {each['text']}")
    for each in run.result["answers"]:
        between[each["after"]] += _answer(each)
    lines = list(between[0])
    for number, step in enumerate(run.steps, 1):
        lines += [*_step(step), *between[number]]
    return "\n".join(map(visible, [*lines, *([""] if lines else []), *_ending(run)]))


def _line(found: Json) -> str:
    return f"{found['line']:>4}" if found["file"] is None else f"{found['file']}:{found['line']}"


def indented(lines: Sequence[str], most: int = _MOST_LISTED, margin: int = 8) -> Iterable[str]:
    more = [f"({len(lines) - most:,} more; --json has them)"] if lines[most:] else []
    return (" " * margin + shortened(line, 300) for line in (*lines[:most], *more))


def _step(step: StepResult) -> Iterator[str]:
    notes = [*([f"rejected: {step.reason}"] if step.reason else []), *step.notes]
    notes += [f"{step.gas:,} gas"] if step.gas else []
    yield f"{step.line:>4}  {step.text}" + (f"  [{'; '.join(notes)}]" if notes else "")
    if step.changes and step.changes != [step.text]:
        yield from indented(step.changes)
    if step.violations:
        yield from indented([f"violation: {each['text']}" for each in step.violations])


def _answer(found: Json) -> Iterator[str]:
    instances = found["instances"]
    answer = str(found["answer"]).lower() if instances is None else f"{len(instances):,} found"
    yield f"{_line(found)}  {found['text']}  [{answer}{': ' + found['missing'] if found['missing'] else ''}]"
    yield from indented(instances or (), _MOST_INSTANCES)


def count_of_violations(count: int) -> str:
    return f"{count:,} violation{'s' * (count != 1)}." if count else "No violations."


def _ending(run: RunResult) -> Iterator[str]:
    if not (run.steps or run.result["answers"]):
        yield "There is no statement or query to run."
    yield count_of_violations(run.result["violations"])
    if run.deploy_gas is not None:
        steps = f", and {total:,} for the steps" if (total := sum(step.gas or 0 for step in run.steps)) else ""
        yield f"Gas on {run.engine}: {run.deploy_gas:,} to deploy{steps}."


def norms_in(result: Json) -> dict[str, list[str]]:
    """The sections of `status`."""
    if "queries" not in result:
        return {}
    sections = {"Violated now": result["violated"], "Duties": result["duties"] or [], "Facts": result["facts"]}
    sections["Facts"] = ["Too many to list."] if result["facts"] is None else result["facts"]
    sections["Accounts"] = [f"{account} may act for {actor}" for actor, account in result["accounts"]]
    return {title: list(indented(lines, _MOST_INSTANCES, 0)) for title, lines in sections.items()}
