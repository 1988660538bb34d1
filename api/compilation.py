"""One source on its way through the stages. Asking for an output runs only the stages behind it."""

from collections.abc import Mapping
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from ..analysis import find_warnings
from ..frontend.decoding import read_source
from ..frontend.language import compile_source, language_of
from ..host.files import write_atomically
from ..ir import nodes as ir
from ..ir.diagnostics import Diagnostic, UsageError, in_order
from ..ir.validate import require_sound

if TYPE_CHECKING:
    from ..chain.artifact import Artifact

PathName = str | PathLike[str]
Options = Mapping[str, str | bool]


class Compilation:
    def __init__(self, file: PathName, language: str | None, options: Options | None, solc: PathName | None = None):
        """Raises SourceError if the source has errors."""
        path = Path(file)
        texts = {
            name: str(value).lower() if isinstance(value, bool) else value for name, value in (options or {}).items()
        }
        self.program = compile_source(read_source(path), language_of(path, language), texts)
        self.solc = None if solc is None else str(solc)

    @cached_property
    def contract(self) -> ir.Contract:
        require_sound(self.program.contract)
        return self.program.contract

    def warnings(self, analysis: bool = True) -> tuple[Diagnostic, ...]:
        """Those of the front end and, unless left out, of the analyses."""
        contract = self.contract if self.program.always_lowers else None
        return in_order([*self.program.warnings, *(find_warnings(contract) if contract and analysis else ())])

    @cached_property
    def artifact(self) -> "Artifact":
        from ..chain.artifact import compile_contract
        from ..codegen import generate

        return compile_contract(generate(self.contract), self.solc)


def write_outputs(files: Mapping[Path, bytes]) -> None:
    try:
        write_atomically(files)
    except (OSError, ValueError) as failure:
        reason = failure.strerror if isinstance(failure, OSError) else failure
        raise UsageError(f"cannot write to {next(iter(files)).parent}: {reason}") from None
