"""Flags that several commands take."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from indenture.frontend.interface.language import languages
from indenture.support.text import listed

Command = TypeVar("Command", bound=Callable[..., Any])


class TakesALeadingMinus(click.Command):
    """A command whose arguments may begin with a minus sign, as a piece of a source text may.

    Whatever is not a flag is moved behind a `--`.
    """

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        options = {name: each for each in self.params if isinstance(each, click.Option) for name in each.opts}
        flags: list[str] = []
        arguments: list[str] = []
        rest = iter(args)
        for word in rest:
            if word == "--":
                arguments += rest
            elif word in options and not options[word].is_flag:
                value = next(rest, None)
                if value is None:
                    return super().parse_args(ctx, args)  # It says what is missing.
                flags += [word, value]
            elif word in options or word.startswith("--"):
                flags.append(word)
            else:
                arguments.append(word)
        return super().parse_args(ctx, [*flags, "--", *arguments])


def _note(name: str, when_given: str | None = None) -> Callable[[click.Context, click.Parameter, Any], None]:
    """Make the callback of a flag that is short for an option. Records and bundles keep it with the other options."""

    def note(context: click.Context, _parameter: click.Parameter, given: str | bool | None) -> None:
        if given is not None and given is not False:
            context.meta.setdefault("options", {})[name] = when_given or given

    return note


def _read_options(context: click.Context, _parameter: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    options: dict[str, str] = dict(context.meta.get("options", {}))
    for option in given:
        name, equals, value = option.partition("=")
        if not equals:
            raise click.BadParameter(f"`{option}` is not NAME=VALUE.")
        is_quoted = len(value) > 1 and value[0] == value[-1] == '"'
        options[name] = value[1:-1] if is_quoted else value
    return options


def _show_help(context: click.Context, _parameter: click.Parameter, wanted: bool) -> None:
    if wanted:
        context.obj.report({"help": context.get_help()}, text=context.get_help())
        context.exit()


def common(command: Command) -> Command:
    flag: dict[str, Any] = {"is_flag": True, "expose_value": False}
    command = click.option("-h", "--help", **flag, is_eager=True, callback=_show_help, help="Show this text.")(command)
    return click.option("--json", **flag, help="Print one JSON object, whatever happens.")(command)


def _languages_with(option: str) -> str:
    return listed([each.title for each in languages() if option in each.options])


_SHORT_FOR_AN_OPTION: dict[str, Any] = {"is_eager": True, "expose_value": False}
_entry = click.option(
    "--entry",
    metavar="NAME",
    callback=_note("entry"),
    help=f"In {_languages_with('entry')}, which contract of a file that has several: its name, or a line.",
    **_SHORT_FOR_AN_OPTION,
)
no_optimize = click.option(
    "--no-optimize",
    is_flag=True,
    callback=_note("optimize", "false"),
    help="Turn off the passes that save gas.",
    **_SHORT_FOR_AN_OPTION,
)
_as_a_clone = click.option(
    "--factory",
    is_flag=True,
    callback=_note("form", "clone"),
    help="Take the contract as a factory and its clones.",
    **_SHORT_FOR_AN_OPTION,
)
_options = click.option(
    "--option",
    "options",
    metavar="NAME=VALUE",
    multiple=True,
    callback=_read_options,
    help="An option of the language, such as unit=hour. Repeatable.",
)
solc = click.option("--solc", metavar="PATH", help="The Solidity compiler to use, instead of finding one.")
deal = click.option("--deal", metavar="DEAL.toml", help="A deal, whose tokens the assets are.")
token_node = click.option("--rpc", metavar="URL", help="A node to ask for the decimals of the deal's tokens.")
allow_frozen = click.option("--allow-frozen", is_flag=True, help="Go on even if assets are shown to freeze.")
language = click.option("--language", metavar="NAME", help="The language, if the extension does not say.")


def options(command: Command) -> Command:
    return _options(_entry(command))


def reads_source(command: Command) -> Command:
    return click.argument("file")(language(options(command)))


def compiles(command: Command) -> Command:
    return no_optimize(_as_a_clone(solc(command)))
