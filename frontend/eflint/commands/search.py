"""`search` and `build --emit clingo`: an eFLINT file as a logic program."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from indenture.frontend.interface.commands import Console, InputFile
from indenture.frontend.recursion import raised_recursion_limit
from indenture.support.diagnostics import Diagnostic, UsageError
from indenture.support.source import Source

if TYPE_CHECKING:
    from ..file import EflintFile

DEFAULT_DEPTH = 8
_GREATEST_DEPTH = 1_000


@dataclass(frozen=True, kw_only=True)
class SearchResult:
    found: bool  # If not, there is no scenario within the depth and the ranges.
    depth: int  # The most steps that were allowed.
    scenario: tuple[str, ...]  # Statements to append to the file. With none, the goal is met already.
    violations: tuple[dict[str, Any], ...]  # Those that its last statement brings, as `run` gives them.
    diagnostics: tuple[Diagnostic, ...]

    def to_json(self) -> dict[str, Any]:
        return {
            "found": self.found,
            "depth": self.depth,
            "scenario": list(self.scenario),
            "violations": list(self.violations),
            "diagnostics": [each.to_json() for each in self.diagnostics],
        }


def run_search(console: Console, file: InputFile, goal: str | None, violation: bool, depth: int, any_act: bool) -> bool:
    result = search_scenario(file, goal, violation, depth, any_act)
    console.report(result.to_json(), result.diagnostics, _show(result, violation, any_act))
    return True


def search_scenario(file: InputFile, goal: str | None, violation: bool, depth: int, any_act: bool) -> SearchResult:
    """Find a shortest scenario from the file's last state that makes `goal` true, or ends in a violation."""
    from ..report import violation_as_json
    from ..searching import Search
    from ..text.parser import parse_query
    from .loading import load_to_solve

    if (goal is not None) == violation:
        raise UsageError("search for either a goal or a violation: give --goal 'EXPR' or --violation")
    if not 0 <= depth <= _GREATEST_DEPTH:
        raise UsageError(f"the depth is from 0 to {_GREATEST_DEPTH:,}, not {depth}")
    eflint = load_to_solve(file, "search")
    with raised_recursion_limit():
        query = None if goal is None else eflint.checker.statement(parse_query(Source("--goal", goal)))
        search = Search(eflint, query, any_act)
        found = search.run(depth)
    if found is None:
        return SearchResult(found=False, depth=depth, scenario=(), violations=(), diagnostics=search.warnings)
    return SearchResult(
        found=True,
        depth=depth,
        scenario=tuple(found.statements),
        violations=tuple(violation_as_json(search.types, each) for each in found.violations),
        diagnostics=search.warnings,
    )


def logic_program(file: InputFile) -> str:
    """Write the file as a program for clingo."""
    from ..logic.emitting import emit
    from .loading import load_to_solve

    eflint = load_to_solve(file, "--emit clingo")
    with raised_recursion_limit():
        _refuse_missing_input(eflint)
        return emit(eflint.steps, eflint.limit, eflint.enforces)


def _refuse_missing_input(file: "EflintFile") -> None:
    """Run the file, and raise Mistake if input is missing. While none is, an open type means what a closed one does."""
    from ..mistakes import Mistake

    interpreter = file.interpreter()
    for step in file.steps:
        report = interpreter.take(step)
        warnings = interpreter.knowledge.warnings.values()
        if report.cause == "missing-input" or any(each.code == "missing-input" for each in warnings):
            message = "input of an open type is missing at this step, which the logic program cannot express"
            raise Mistake("unsupported-open-type", message, step.place, report.reason)


def _show(result: SearchResult, wants_violation: bool, any_act: bool) -> str:
    """Write the result as eFLINT, so that it can be appended to the file."""
    aim = "a violation" if wants_violation else "the goal"
    if not result.found:
        acts = "acts" if any_act else "enabled acts"
        return (
            f"// No scenario of up to {_steps(result.depth)} reaches {aim}.\n"
            f"// Only events and {acts} were tried, with each field in its range:\n"
            "// the listed values of a finite type, and the true instances of any other."
        )
    if not result.scenario:
        return "// The goal is met already."
    heading = f"// A shortest scenario reaches {aim} in {_steps(len(result.scenario))}."
    violations = [f"// Violation: {each['text']}" for each in result.violations]
    return "\n".join([heading, *result.scenario, *violations])


def _steps(count: int) -> str:
    return "1 step" if count == 1 else f"{count:,} steps"
