"""The commands that deploy a contract and work it on a chain."""

import sys
from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from indenture import api

from . import flags
from .chain_reports import show_history, show_sending, show_signing, show_status
from .output import Exit, Output

_rpc = click.option(
    "--rpc", metavar="URL", help="The node. Default: INDENTURE_RPC, or a local one that the record has."
)
_record = click.argument("record")


def _as(required: bool = True) -> Callable[[flags.Command], flags.Command]:
    return click.option("--as", "party", metavar="PARTY", required=required, help="The party who signs.")


def _with_a_key(command: flags.Command) -> flags.Command:
    keystore = "An encrypted key. Default: INDENTURE_PRIVATE_KEY, or the node's."
    yes = "Do not ask, even on a chain that is not known to be for testing."
    command = click.option("--yes", is_flag=True, help=yes)(command)
    return _rpc(click.option("--keystore", metavar="FILE", help=keystore)(command))


def _through_a_factory(command: flags.Command) -> flags.Command:
    record = "Its record. Default: FILE's name, .factory.json."
    command = click.option("--factory-record", metavar="F.json", help=record)(command)
    return click.option("--factory", is_flag=True, help="Make the deal a clone, from a factory.")(command)


def _how_to_send(output: Output, **settings: Any) -> api.Sending:
    prompts: dict[str, Any] = {"password": _password, "ask": _ask} if sys.stdin and sys.stdin.isatty() else {}
    return api.Sending(say=output.tell, **settings, **prompts)


def _sends(command: Callable[..., api.SendResult]) -> Callable[..., Exit]:
    """Adds the flags for signing, and reports the result."""

    @_with_a_key
    @click.option(
        "--timeout", type=float, default=120, metavar="SECONDS", help="How long to wait for a block. Default: 120."
    )
    @flags.common
    @click.pass_obj
    @wraps(command)
    def sending(output: Output, /, keystore: str | None, yes: bool, timeout: float, **settings: Any) -> Exit:
        result = command(**settings, sending=_how_to_send(output, keystore=keystore, yes=yes, timeout=timeout))
        output.report(result.to_json(), result.diagnostics, show_sending(result))
        return Exit.DONE if result.status == "ok" else Exit.FAILED

    return sending


def _password() -> str:
    return str(click.prompt("Keystore password", hide_input=True, default="", show_default=False, err=True))


def _ask(question: str) -> bool:
    return click.confirm(question, err=True)


@click.command()
@flags.reads_source
@click.option("--deal", metavar="DEAL.toml", help="The parties, the terms and any tokens.")
@_as(required=False)
@click.option("--record", metavar="R.json", help="Where to write the record. Default: FILE's name, .deployment.json.")
@click.option("--signature", "signatures", metavar="S.json", multiple=True, help="A party's, from `sign`. Repeatable.")
@_through_a_factory
@click.option("--chain-id", type=int, metavar="N", help="Stop unless the node is on this chain.")
@flags.allow_frozen
@flags.no_optimize
@flags.solc
@_sends
def deploy(file: str, factory: bool, factory_record: str | None, **settings: Any) -> api.SendResult:
    """Deploy a contract, and write the record that the other commands take.

    With --factory, the factory is deployed first if it has no record yet. Leave out --as to deploy only that.
    """
    return api.deploy(file, factory=factory_record or factory, **settings)


@click.command()
@flags.reads_source
@click.option("--deal", metavar="DEAL.toml", required=True, help="The parties, the terms and any tokens.")
@_as()
@click.option("--deployer", metavar="PARTY", help="Who will deploy. Default: the other party, if there is just one.")
@click.option("--out", metavar="S.json", help="Where to write it. Default: FILE's name, the party's, .signature.json.")
@_through_a_factory
@click.option("--expires", metavar="WHEN", help="A duration, or a date in UTC. Default: 7 days.")
@click.option("--nonce", type=click.IntRange(0, 2**63), metavar="N", help="Default: the deployer's next.")
@click.option("--unsigned", is_flag=True, help="Only write what to sign, for a wallet.")
@click.option("--signature", metavar="HEX", help="What the wallet then gave.")
@flags.no_optimize
@flags.solc
@_with_a_key
@flags.common
@click.pass_obj
def sign(output: Output, /, file: str, factory: bool, factory_record: str | None, **settings: Any) -> Exit:
    """Consent off chain, so that one transaction deploys the agreed contract."""
    sending = _how_to_send(output, keystore=settings.pop("keystore"), yes=settings.pop("yes"))
    result = api.sign(file, factory=factory_record or factory, sending=sending, **settings)
    output.report(result.to_json(), result.diagnostics, show_signing(result))
    return Exit.DONE if result.status == "ok" else Exit.FAILED


@click.command()
@_record
@_as()
@click.option("--source", metavar="FILE", help="Your own copy of the text, which the record's must equal.")
@click.option("--deal", metavar="DEAL.toml", help="Your own copy of the deal, which the record's must equal.")
@flags.options
@flags.solc
@_sends
def agree(record: str, **settings: Any) -> api.SendResult:
    """Check a deployed contract against its text and terms, then consent."""
    return api.agree(record, **settings)


@click.command(cls=flags.TakesALeadingMinus)
@_record
@click.argument("step")
@_sends
def call(record: str, step: str, **settings: Any) -> api.SendResult:
    """Send one step, such as 'Borrower: pay()[30]'."""
    return api.call(record, step, **settings)


@click.command()
@_record
@_as(required=False)
@_sends
def settle(record: str, **settings: Any) -> api.SendResult:
    """Fire the deadlines that have passed."""
    return api.settle(record, **settings)


@click.command()
@_record
@_as()
@click.option("--to", metavar="ADDRESS", help="Where to send it. Default: the party's own address.")
@_sends
def withdraw(record: str, **settings: Any) -> api.SendResult:
    """Collect payouts that could not be delivered."""
    return api.withdraw(record, **settings)


@click.command()
@_record
@_rpc
@flags.common
@click.pass_obj
def status(output: Output, record: str, rpc: str | None) -> Exit:
    """Show where a contract stands, and who may do what by when."""
    result = api.status(record, rpc=rpc)
    output.report(result.to_json(), result.diagnostics, lambda: show_status(result))
    return Exit.DONE


@click.command()
@_record
@_rpc
@flags.common
@click.pass_obj
def history(output: Output, record: str, rpc: str | None) -> Exit:
    """Tell what has happened to a contract."""
    result = api.history(record, rpc=rpc)
    output.report(result.to_json(), result.diagnostics, lambda: show_history(result))
    return Exit.DONE


CHAIN_COMMANDS = (deploy, sign, agree, call, settle, withdraw, status, history)
