"""`indenture search`. All that it prints is eFLINT, so that it can be appended to the file."""

from typing import Any

import click

from indenture import api
from indenture.api.searching import DEFAULT_DEPTH

from . import flags
from .output import Exit, Output


@click.command()
@flags.reads_source
@click.option("--goal", metavar="EXPR", help="A Boolean query that is to become true.")
@click.option("--violation", is_flag=True, help="Look for a step that counts as a violation.")
@click.option(
    "--depth", type=int, default=DEFAULT_DEPTH, metavar="N", help=f"The most steps. Default: {DEFAULT_DEPTH}."
)
@click.option("--any-act", is_flag=True, help="Try disabled acts too.")
@flags.common
@click.pass_obj
def search(output: Output, /, file: str, **settings: Any) -> Exit:
    """Find a shortest eFLINT scenario that reaches a goal or a violation."""
    result = api.search(file, **settings)
    output.report(result.to_json(), result.diagnostics, _show(result, settings["violation"], settings["any_act"]))
    return Exit.DONE


def _steps(count: int) -> str:
    return f"{count:,} step{'s' * (count != 1)}"


def _show(result: api.SearchResult, wants_violation: bool, any_act: bool) -> str:
    aim = "a violation" if wants_violation else "the goal"
    if not result.found:
        return (
            f"// No scenario of up to {_steps(result.depth)} reaches {aim}.\n"
            f"// Only events and {'' if any_act else 'enabled '}acts were tried, with each field in its range:\n"
            "// the listed values of a finite type, and the true instances of any other."
        )
    if not result.scenario:
        return "// The goal is met already."
    heading = f"// A shortest scenario reaches {aim} in {_steps(len(result.scenario))}."
    return "\n".join([heading, *result.scenario, *(f"// Violation: {each['text']}" for each in result.violations)])
