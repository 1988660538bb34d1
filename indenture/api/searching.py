"""`search` and `build --emit clingo`: an eFLINT file as a logic program."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from indenture.driver.compilation import compile_file
from indenture.driver.settings import Options, PathName, Settings
from indenture.frontend.recursion import raised_recursion_limit
from indenture.support.diagnostics import Diagnostic, UsageError
from indenture.support.source import Source

if TYPE_CHECKING:
    from indenture.frontend.eflint.file import EflintFile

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


def search(
    file: PathName,
    *,
    goal: str | None = None,
    violation: bool = False,
    depth: int = DEFAULT_DEPTH,
    any_act: bool = False,
    language: str | None = None,
    options: Options | None = None,
) -> SearchResult:
    """A shortest scenario from an eFLINT file's last state that makes `goal` true, or ends in a violation."""
    from indenture.frontend.eflint.logic.searching import Search
    from indenture.frontend.eflint.report import violation_as_json
    from indenture.frontend.eflint.text.parser import parse_query

    if (goal is not None) == violation:
        raise UsageError("search for either a goal or a violation: give --goal 'EXPR' or --violation")
    if not 0 <= depth <= _GREATEST_DEPTH:
        raise UsageError(f"the depth is from 0 to {_GREATEST_DEPTH:,}, not {depth}")
    eflint = _eflint_file(file, language, options, "search")
    with raised_recursion_limit():
        query = None if goal is None else eflint.checker.statement(parse_query(Source("--goal", goal)))
        searching = Search(eflint, query, any_act)
        found = searching.run(depth)
    return SearchResult(
        found=found is not None,
        depth=depth,
        scenario=tuple(found.statements if found else ()),
        violations=tuple(violation_as_json(searching.types, each) for each in (found.violations if found else ())),
        diagnostics=searching.warnings,
    )


def emit_clingo(file: PathName, *, language: str | None = None, options: Options | None = None) -> str:
    """An eFLINT file as a program for clingo, whose one model has the answers to its queries, and its violations."""
    from indenture.frontend.eflint.logic.emitting import emit

    eflint = _eflint_file(file, language, options, "--emit clingo")
    with raised_recursion_limit():
        return emit(eflint)


def _eflint_file(file: PathName, language: str | None, options: Options | None, wanted_by: str) -> "EflintFile":
    from indenture.frontend.eflint.module import EflintModule

    program: object = compile_file(file, Settings.of(language, options)).module
    if not isinstance(program, EflintModule):
        raise UsageError(f"`{wanted_by}` is for eFLINT, and {file} is in another language")
    return program.file
