"""How a language adds commands of its own to `indenture`, and forms to `build --emit`.

A language only declares them. The command line parses the arguments, adds the flags that all commands share, and
hands over the file and the console. Every command reads these declarations as it starts, so import the work late.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from indenture.support.diagnostics import Diagnostic

from ..imports import ImportResolver

if TYPE_CHECKING:
    from .module import Module


class InputFile(Protocol):
    """The file that the user named, with `--language` and `--option`. Nothing has been read yet."""

    @property
    def path(self) -> str | None:
        """None stands for an empty text, which imports from the current folder."""

    @property
    def options(self) -> Mapping[str, str]: ...

    def language_name(self) -> str:
        """Say which language the file is in. It need not be the command's own. Raises UsageError."""

    def load(self) -> "tuple[Module, ImportResolver]":
        """Read and check the file. Raises SourceError or UsageError."""


class Console(Protocol):
    @property
    def as_json(self) -> bool:
        """Whether `--json` was given. If so, a command must report exactly once."""

    def report(
        self, data: dict[str, Any], diagnostics: Sequence[Diagnostic] = (), text: str | Callable[[], str] = ""
    ) -> None:
        """Print `data` as JSON, or else the text and the diagnostics. Escape a user's words with `visible`."""

    def error(self, message: str) -> None:
        """Print an error that has no place in a file, and that does not end the command."""


class Flag(NamedTuple):
    """`--NAME VALUE`, or `--NAME` alone if its value is a `bool`."""

    name: str
    help: str
    value_type: type[str] | type[int] | type[bool] = str
    metavar: str | None = None
    default: str | int | None = None


class Command(NamedTuple):
    """`indenture NAME FILE ARGUMENT...`, which also takes `--language`, `--option`, `--json` and `--help`.

    `run` is given the `Console`, the `InputFile`, and then each argument and flag by keyword. It returns whether the
    command succeeded, and may raise any `IndentureError`.
    """

    name: str
    summary: str
    run: Callable[..., bool]
    arguments: tuple[str, ...] = ()  # Each is a text, which may begin with a minus sign.
    flags: tuple[Flag, ...] = ()
    needs_file: bool = True


class EmitForm(NamedTuple):
    """`build --emit NAME`, which prints the file in another form."""

    name: str
    noun: str  # What is printed, with its article: "a flow chart".
    write: Callable[[InputFile], str]


class Commands(NamedTuple):
    """What one language adds. Its names must differ from those that the command line and other languages have."""

    commands: tuple[Command, ...] = ()
    emit_forms: tuple[EmitForm, ...] = ()
