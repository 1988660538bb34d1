"""The commands and their flags."""

import re
from collections.abc import Sequence
from typing import Any

import click

from indenture import api
from indenture.driver.input_file import CommandInput
from indenture.frontend.interface.printing import Column, Paragraph, Table
from indenture.support.text import listed, visible
from indenture.support.version import version

from . import flags
from .audit_command import audit
from .blocks import render
from .chain_commands import CHAIN_COMMANDS
from .language_commands import add_language_commands, emit_forms
from .output import Exit, Output
from .run_command import run
from .studio_command import studio
from .verification import progress_bar, show_verification

_EMIT_FORMS = emit_forms(taken=["ir"])


def _show_version(context: click.Context, _parameter: click.Parameter, wanted: bool) -> None:
    if wanted:
        context.obj.report({"version": version()}, text=f"indenture {version()}")
        context.exit()


@click.group(invoke_without_command=True, subcommand_metavar="COMMAND [ARGS]...")
@click.option(
    "--version", is_flag=True, is_eager=True, expose_value=False, callback=_show_version, help="Show the version."
)
@flags.common
@click.pass_context
def indenture(context: click.Context) -> Exit:
    """Compile legal contracts to Solidity, and run them on a simulator or an EVM.

    To begin: `indenture examples rental`, which copies an example here and says how to run it.
    """
    if context.invoked_subcommand is None:
        if not context.obj.as_json:
            click.echo(f"{context.get_help()}\n", err=True)
        raise click.UsageError("Name a command.", context)
    return Exit.DONE


def _counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count or 'no'} {noun}s"


@indenture.command()
@flags.reads_source
@flags.deal
@click.option("--no-analysis", is_flag=True, help="Stop after syntax, names, types and linearity.")
@flags.common
@click.pass_obj
def check(output: Output, /, file: str, no_analysis: bool, **settings: Any) -> Exit:
    """Check a contract for mistakes, frozen assets and dead clauses."""
    result = api.check(file, **settings, analysis=not no_analysis)
    errors = sum(diagnostic.severity == "error" for diagnostic in result.diagnostics)
    warnings = len(result.diagnostics) - errors
    summary = f"{_counted(errors, 'error')} and {_counted(warnings, 'warning')}"
    proved = ". No asset can freeze." if result.liquid else ""
    output.report(result.to_json(), result.diagnostics, f"{visible(file)}: {summary}{proved}")
    return Exit.DONE if result.valid else Exit.FAILED


def _emit_help() -> str:
    others = [f"{language.title} as {form.noun}" for language, form in _EMIT_FORMS.values()]
    return f"Print {', or '.join(['the IR', *others])}, and write nothing."


def _emitted(name: str, file: str, language: str | None, options: dict[str, str], deal: str | None) -> str:
    if name == "ir":
        return api.emit_ir(file, language=language, options=options, deal=deal)
    _, form = _EMIT_FORMS[name]
    if deal is not None:
        raise click.UsageError(f"{form.noun[0].upper()}{form.noun[1:]} has no deal: leave out --deal.")
    return form.write(CommandInput(file, language, options))


@indenture.command()
@flags.reads_source
@flags.deal
@click.option("--out", metavar="DIR", default="build", help="Where to write the files. Default: build.")
@click.option("--emit", type=click.Choice(["ir", *_EMIT_FORMS]), help=_emit_help())
@flags.allow_frozen
@flags.compiles
@flags.common
@click.pass_obj
def build(
    output: Output, /, file: str, out: str, emit: str | None, solc: str | None, allow_frozen: bool, **settings: Any
) -> Exit:
    """Compile a contract to Solidity, ABI and bytecode."""
    if emit:
        text = _emitted(emit, file, **settings)
        warnings = api.check(file, **settings).diagnostics
        output.report({emit: text, "diagnostics": [each.to_json() for each in warnings]}, warnings, text.rstrip("\n"))
        return Exit.DONE
    result = api.build(file, out=out, solc=solc, allow_frozen=allow_frozen, **settings)
    written = visible(listed([str(path) for path in result.files]))
    output.report(result.to_json(), result.diagnostics, f"Wrote {written} ({result.code_size:,} bytes of code).")
    return Exit.DONE


def _read_shard(_context: click.Context, _parameter: click.Parameter, given: str) -> tuple[int, int]:
    if not (shard := re.fullmatch(r"([0-9]{1,9})/([0-9]{1,9})", given)):
        raise click.BadParameter(f"`{given}` is not K/N.")
    return int(shard[1]), int(shard[2])


@indenture.command()
@flags.reads_source
@flags.deal
@click.option("--runs", type=int, default=200, metavar="N", help="How many scenarios to try. Default: 200.")
@click.option("--seed", type=int, metavar="S", help="The same seed gives the same scenarios. Default: a new one.")
@click.option("--on", metavar="ENGINE", help="revm, py-evm or eth-tester. Default: the fastest that is installed.")
@click.option("--jobs", type=int, default=1, metavar="N", help="How many processes to use.")
@click.option("--shard", default="1/1", metavar="K/N", callback=_read_shard, help="Do only this part of the runs.")
@click.option("--solidity", metavar="X.sol", help="Test this file in place of the generated one.")
@flags.token_node
@flags.compiles
@flags.common
@click.pass_obj
def verify(output: Output, /, file: str, **settings: Any) -> Exit:
    """Compare the text, the simulator and the bytecode on generated scenarios."""
    with progress_bar() as progress:
        result = api.verify(file, **settings, progress=progress)
    output.report(result.to_json(), result.diagnostics, show_verification(result, file, settings))
    return Exit.DONE if result.equivalent else Exit.FAILED


def _show_examples(shipped: Sequence[api.Example]) -> str:
    columns = [Column("Name"), Column("Language"), Column("What it is")]
    rows = [[each.name, each.language, each.summary] for each in shipped]
    return render([Table(columns, rows), Paragraph(["Copy one here with `indenture examples NAME`."])])


@indenture.command()
@click.argument("name", required=False)
@flags.common
@click.pass_obj
def examples(output: Output, name: str | None) -> Exit:
    """List the shipped examples, or copy one here."""
    if name is None:
        shipped = api.examples()
        rows = [{"name": each.name, "language": each.language, "summary": each.summary} for each in shipped]
        output.report({"examples": rows}, text=lambda: _show_examples(shipped))
    else:
        files = [str(path) for path in api.copy_example(name)]
        output.report({"files": files}, text=f"Wrote {listed(files)}.\nTry: indenture run {' '.join(files[:2])}")
    return Exit.DONE


for command in (run, audit, studio, *CHAIN_COMMANDS):
    indenture.add_command(command)
add_language_commands(indenture)
