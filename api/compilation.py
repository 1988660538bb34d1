"""One source on its way through the stages. Asking for an output runs only the stages behind it."""

from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Self, cast

from ..frontend.decoding import read_source
from ..frontend.language import Program, Regulative, compile_source, language_of
from ..frontend.neighbours import Neighbours
from ..host.files import write_atomically
from ..ir import nodes as ir
from ..ir.dates import has_dates
from ..ir.diagnostics import Diagnostic, SourceError, UsageError, in_order
from ..ir.source import Source
from ..ir.text import listed
from ..ir.validate import require_sound

if TYPE_CHECKING:
    from ..analysis.analysing import Analysis
    from ..chain.artifact import Artifact
    from ..chain.deals.deal import Deal
    from ..chain.deals.reading import TokenEnquiry
    from ..codegen import Solidity
    from ..codegen.forms import Form

PathName = str | PathLike[str]
Options = Mapping[str, str | bool]

# These choose how a contract is compiled, and leave its meaning alone. The first choice is the default.
OF_THE_CODE = {"optimize": ("true", "false"), "form": ("plain", "signed", "clone")}


class Compilation:
    def __init__(
        self,
        file: PathName | Source,
        language: str | None,
        options: Options | None,
        solc: PathName | None = None,
        imports: Mapping[str, str] | Neighbours | None = None,
    ):
        """Raises SourceError if the source has errors. One that is no file can import only what is given here."""
        self.source = file if isinstance(file, Source) else read_source(Path(file))
        folder = None if isinstance(file, Source) else Path(file).parent
        self.neighbours = imports if isinstance(imports, Neighbours) else Neighbours(folder, imports)
        self.options = {
            name: str(value).lower() if isinstance(value, bool) else value for name, value in (options or {}).items()
        }
        language = language_of(Path(self.source.name), language)
        own = {name: value for name, value in self.options.items() if name not in OF_THE_CODE}
        self.program = compile_source(self.source, language, own, self.neighbours)
        for name, choices in OF_THE_CODE.items():
            if self.options.get(name, choices[0]) not in choices:
                raise UsageError(f"the option `{name}` is {listed(choices, 'or')}, not `{self.options[name]}`")
        self.solc = None if solc is None else str(solc)
        self.deal: Deal | None = None
        self.fixes_dates = True

    def with_deal(self, file: PathName | None, enquire: "TokenEnquiry | None" = None, to_deploy: bool = False) -> Self:
        """Call it before asking for any output."""
        if file is not None:
            from ..chain.deals.document import parse_toml
            from ..chain.deals.reading import read_deal
            from ..chain.deals.slips import refuse_slips

            document = parse_toml(read_source(Path(file)))
            self.deal = read_deal(document, self.program, to_deploy, enquire)
            refuse_slips(self.deal, document)
        return self

    def of_part(self, program: Program) -> "Compilation":
        """Of another contract in the same file, with no deal."""
        part = copy(self)
        part.program, part.deal = program, None
        for output in ("contract", "solidity", "artifact"):
            vars(part).pop(output, None)
        return part

    def for_scenario(self, scenario: Source | None) -> "Compilation":
        """Of the contract that it is for, in a file that has several."""
        if scenario and not self.deal and isinstance(self.program, Regulative):
            return self.of_part(self.program.for_scenario(scenario))
        return self

    def agreeing(self, start: int) -> Program:
        """For parties who agree then, and may leave out the deal's terms."""
        return self.program.agreeing(start, self.deal.arguments(start) if self.deal else None)

    @cached_property
    def contract(self) -> ir.Contract:
        contract = self.program.contract
        if self.deal is not None:
            contract = self.deal.to_deploy if self.fixes_dates else self.deal.with_tokens
        require_sound(contract)
        return contract

    @cached_property
    def analysis(self) -> "Analysis | None":
        """None for a language whose texts need not have an IR, and hold no assets."""
        if not self.program.always_lowers:
            return None
        from ..analysis.analysing import analyse

        return analyse(self.contract, self.program.notation, self.program.calendar)

    @cached_property
    def findings(self) -> list[Diagnostic]:
        if self.analysis is None:
            return []
        from ..analysis.wording import warnings_of

        contract, notation, is_dated = self.contract, self.program.notation, has_dates(self.contract)
        return warnings_of(self.analysis, contract, lambda witness: witness.scenario(contract, notation, is_dated))

    def warnings(self, analysis: bool = True) -> tuple[Diagnostic, ...]:
        """Those of the front end and, unless left out, of the analyses; then those of the deal."""
        if self.program.always_lowers:
            _ = self.contract  # For the linear check.
        found = in_order([*self.program.warnings, *(self.findings if analysis else ())])
        return (*found, *(self.deal.warnings if self.deal else ()))

    def warnings_on_chain(self) -> tuple[Diagnostic, ...]:
        """With those that matter only once it is compiled."""
        return *(self.program.chain_warnings() if isinstance(self.program, Regulative) else ()), *self.warnings()

    def refuse_if_frozen(self) -> None:
        """The warnings that show it become errors."""
        if self.analysis is not None and self.analysis.liquid is False:
            raise SourceError(tuple(map(_as_a_refusal, self.warnings())))

    @cached_property
    def solidity(self) -> "Solidity":
        from ..codegen import generate

        form = cast("Form", self.options.get("form", "plain"))
        return generate(self.contract, form, self.options.get("optimize") != "false")

    @cached_property
    def artifact(self) -> "Artifact":
        from ..chain.artifact import compile_contract

        return compile_contract(self.solidity, self.solc)


def _as_a_refusal(found: Diagnostic) -> Diagnostic:
    if found.code not in ("not-liquid", "asset-remainder") or found.scenario is None:
        return found
    return replace(found, severity="error", help=f"{found.help}. To go on all the same, give --allow-frozen")


def enquiry_at(rpc: str | None) -> "TokenEnquiry | None":
    if rpc is None:
        return None
    from ..chain.live.node import Node
    from ..chain.live.tokens import enquiry

    return enquiry(Node(rpc))


def write_outputs(files: Mapping[Path, bytes]) -> None:
    try:
        write_atomically(files)
    except (OSError, ValueError) as failure:
        reason = failure.strerror if isinstance(failure, OSError) else failure
        raise UsageError(f"cannot write to {next(iter(files)).parent}: {reason}") from None
