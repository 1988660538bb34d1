"""`explain` and `repl`."""

from pathlib import Path
from typing import Any

import click

from indenture import api

from . import flags
from .output import Exit, Output
from .reasons import show_reasons


@click.command(cls=flags.TakesALeadingMinus)
@flags.reads_source
@click.argument("expression")
@click.option("--line", type=int, metavar="N", help="Ask before this line. Default: at the end of the file.")
@flags.common
@click.pass_obj
def explain(output: Output, /, file: str, expression: str, **settings: Any) -> Exit:
    """Answer an eFLINT query, and show the clauses that decide it."""
    result = api.explain(file, expression, **settings)
    output.report(result.to_json(), result.diagnostics, lambda: show_reasons(result.reason, str(Path(file))))
    return Exit.DONE


@click.command()
@click.argument("file", required=False)
@flags.language
@flags.options
@flags.common
@click.pass_obj
def repl(output: Output, /, file: str | None, language: str | None, options: dict[str, str]) -> Exit:
    """Run an eFLINT file, then take phrases one at a time."""
    from .repl import converse

    return converse(output, file, language, options)
