"""`audit`, and `audit --check`."""

from typing import Any

import click
from click.core import ParameterSource

from indenture import api
from indenture.support.text import visible

from . import flags
from .output import Exit, Output

_ONLY_FOR_WRITING = ("out", "runs", "seed", "language", "options", "deal")


@click.command()
@click.argument("file", required=False)
@click.option("--out", metavar="DIR", default="audit", help="Where to write the bundle. Default: audit.")
@click.option("--runs", type=int, default=200, metavar="N", help="How many scenarios to verify. Default: 200.")
@click.option("--seed", type=int, default=0, metavar="S", help="Which scenarios. Default: 0.")
@flags.language
@flags.options
@flags.deal
@click.option("--check", "folder", metavar="DIR", help="Instead, rebuild this bundle and confirm every hash.")
@click.option("--record", metavar="R.json", help="With --check, also confirm this deployment's code on chain.")
@click.option("--rpc", metavar="URL", help="The node to ask about the record, or about the deal's tokens.")
@flags.compiles
@flags.common
@click.pass_context
def audit(context: click.Context, /, file: str | None, folder: str | None, record: str | None, **settings: Any) -> Exit:
    """Write an audit bundle with a report for a reviewer, or check one."""
    if folder is None:
        if file is None or record is not None:
            raise click.UsageError("Name a FILE to audit, or a bundle with --check. Only that takes --record.")
        return _report_audit(context.obj, api.audit(file, **settings))
    is_given_a_writing_flag = settings["options"] or any(
        context.get_parameter_source(name) is ParameterSource.COMMANDLINE for name in _ONLY_FOR_WRITING
    )
    if is_given_a_writing_flag or (file and record):
        raise click.UsageError("--check takes all that it needs from the bundle, but for a record, --rpc and --solc.")
    result = api.check_audit(folder, record=record or file, rpc=settings["rpc"], solc=settings["solc"])
    return _report_check(context.obj, result)


def _report_audit(output: Output, result: api.AuditResult) -> Exit:
    count = len(result.diagnostics)
    findings = "1 finding" if count == 1 else f"{count or 'no'} findings"
    lines = [f"Wrote {result.files[0]}, with {findings}, and {len(result.files) - 1} more files beside it."]
    if result.liquid is False:
        lines.append("Assets can freeze.")
    lines += result.tested
    output.report(result.to_json(), result.diagnostics, "\n".join(map(visible, lines)))
    return Exit.DONE if result.equivalent else Exit.FAILED


def _report_check(output: Output, result: api.AuditCheck) -> Exit:
    parts = {"Confirmed": result.confirmed, "Note": result.limits, "Wrong": result.problems}
    lines = [f"{heading}: {words}." for heading, sentences in parts.items() for words in sentences]
    lines.append("The bundle passes." if result.passed else "The bundle does not pass.")
    output.report(result.to_json(), text="\n".join(map(visible, lines)))
    return Exit.DONE if result.passed else Exit.FAILED
