"""The commands and `--emit` forms that languages declare, as parts of the command line."""

from collections.abc import Collection
from typing import Any

import click

from indenture.driver.input_file import CommandInput
from indenture.frontend.interface.commands import Command, Commands, EmitForm, Flag
from indenture.frontend.interface.language import Language, languages
from indenture.support.diagnostics import InternalError

from . import flags
from .output import Exit, Output


def add_language_commands(group: click.Group) -> None:
    for language in languages():
        for command in _declared_by(language).commands:
            _require_unused(command.name, group.commands, language)
            group.add_command(_click_command(command, language))


def emit_forms(taken: Collection[str]) -> dict[str, tuple[Language, EmitForm]]:
    """Find each form that a language adds to those that are taken, by its name."""
    forms: dict[str, tuple[Language, EmitForm]] = {}
    for language in languages():
        for form in _declared_by(language).emit_forms:
            _require_unused(form.name, [*taken, *forms], language)
            forms[form.name] = (language, form)
    return forms


def _declared_by(language: Language) -> Commands:
    return language.commands() if language.commands else Commands()


def _require_unused(name: str, taken: Collection[str], language: Language) -> None:
    if name in taken:
        raise InternalError(f"{language.title} declares `{name}`, which the command line has already")


def _click_command(command: Command, owner: Language) -> click.Command:
    @click.pass_obj
    def run(output: Output, /, file: str | None, language: str | None, options: dict[str, str], **values: Any) -> Exit:
        if file is None:
            language = language or owner.name
        succeeded = command.run(output, CommandInput(file, language, options), **values)
        return Exit.DONE if succeeded else Exit.FAILED

    decorators = [
        click.argument("file", required=command.needs_file),
        flags.language,
        flags.options,
        *(click.argument(name) for name in command.arguments),
        *(_click_option(flag) for flag in command.flags),
        flags.common,
    ]
    for decorator in reversed(decorators):
        run = decorator(run)
    command_class = flags.TakesALeadingMinus if command.arguments else click.Command
    return click.command(command.name, cls=command_class, help=command.summary)(run)


def _click_option(flag: Flag) -> Any:
    name = f"--{flag.name}"
    if flag.value_type is bool:
        return click.option(name, is_flag=True, help=flag.help)
    return click.option(name, type=flag.value_type, metavar=flag.metavar, default=flag.default, help=flag.help)
