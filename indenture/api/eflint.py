"""The public functions that only eFLINT has. No other module outside a language's folder may import its internals."""

from indenture.driver.input_file import CommandInput
from indenture.driver.settings import Options, PathName
from indenture.frontend.eflint.commands.explain import Explanation, Reason, explain_query
from indenture.frontend.eflint.commands.search import DEFAULT_DEPTH, SearchResult, logic_program, search_scenario

__all__ = ["Explanation", "Reason", "SearchResult", "emit_clingo", "explain", "search"]


def explain(
    file: PathName,
    expression: str,
    *,
    line: int | None = None,
    language: str | None = None,
    options: Options | None = None,
) -> Explanation:
    """Answer an eFLINT query, with reasons, at the end of the file or before a line. Raises SourceError."""
    return explain_query(CommandInput(file, language, options), expression, line)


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
    """Find a shortest scenario from an eFLINT file's last state that makes `goal` true, or ends in a violation."""
    return search_scenario(CommandInput(file, language, options), goal, violation, depth, any_act)


def emit_clingo(file: PathName, *, language: str | None = None, options: Options | None = None) -> str:
    """Write an eFLINT file as a program for clingo, whose one model has its queries' answers and its violations."""
    return logic_program(CommandInput(file, language, options))
