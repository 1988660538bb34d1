"""eFLINT. `text` parses, `checking` resolves, `meaning` runs the source, and `lowering` gives the IR.

`onchain` works the contract. `explaining` gives explanations and the session, `logic` and `searching` give stable
models and search, and `commands` offers them to users.
"""

from collections.abc import Mapping
from random import Random
from typing import TYPE_CHECKING

from indenture.frontend.imports import ImportResolver
from indenture.frontend.interface.language import Language, RandomProgram
from indenture.support.source import Source

from .highlighting import HIGHLIGHTING

if TYPE_CHECKING:
    from indenture.frontend.interface.commands import Commands
    from indenture.frontend.interface.module import Module
    from indenture.frontend.interface.printing import Block
    from indenture.frontend.interface.results import RunResult


def _load(source: Source, options: Mapping[str, str], resolver: ImportResolver) -> "Module":
    from .module import load

    return load(source, options, resolver)


def _describe_run(run: "RunResult") -> "list[Block]":
    from .views.run import describe_run

    return describe_run(run)


def _random_program(random: Random) -> RandomProgram:
    from .random_programs import random_program

    return random_program(random)


def _commands() -> "Commands":
    from .commands import COMMANDS

    return COMMANDS


LANGUAGE = Language(
    name="eflint",
    title="eFLINT",
    noun="an eFLINT specification",
    extensions=(".eflint",),
    options=("enforce", "limit"),
    highlighting=HIGHLIGHTING,
    load=_load,
    has_imports=True,
    describe_run=_describe_run,
    random_program=_random_program,
    commands=_commands,
)
