"""Opening a command's file, which must be eFLINT."""

from indenture.frontend.imports import ImportResolver
from indenture.frontend.interface.commands import InputFile
from indenture.support.diagnostics import UsageError

from ..file import EflintFile
from ..module import EflintModule


def load_to_explain(file: InputFile) -> tuple[EflintFile, ImportResolver]:
    """Load the file of `explain` or `repl`. Raises SourceError or UsageError."""
    if file.language_name() != "eflint":
        raise UsageError("only eFLINT has explanations and a REPL; to see what another contract does, use `run`")
    module, resolver = file.load()
    assert isinstance(module, EflintModule)
    return module.file, resolver


def load_to_solve(file: InputFile, command: str) -> EflintFile:
    """Load the file of a command that needs clingo. Raises SourceError or UsageError."""
    module, _ = file.load()
    if not isinstance(module, EflintModule):
        raise UsageError(f"`{command}` is for eFLINT, and {file.path} is in another language")
    return module.file
