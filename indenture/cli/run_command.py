"""The `run` command."""

from typing import Any

import click

from indenture import api
from indenture.frontend.interface.language import language_named

from . import flags
from .blocks import render
from .output import Exit, Output


@click.command()
@flags.reads_source
@flags.deal
@click.argument("scenario", required=False)
@click.option(
    "--on",
    metavar="ENGINE",
    default="sim",
    help="sim (the default), eth-tester, revm, py-evm, or a development node's URL.",
)
@flags.token_node
@flags.compiles
@flags.common
@click.pass_obj
def run(output: Output, /, file: str, scenario: str | None, **settings: Any) -> Exit:
    """Play a scenario, and show who paid and received what."""
    result = api.run(file, scenario, **settings)
    language = language_named(result.language)
    output.report(result.to_json(), result.diagnostics, lambda: render(language.describe_run(result)))
    return Exit.DONE if result.passed else Exit.FAILED
