"""One source on its way through the stages. Asking for an output runs only the stages behind it."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path, PurePath
from typing import TYPE_CHECKING

from indenture.frontend.decoding import read_source
from indenture.frontend.imports import ImportResolver
from indenture.frontend.interface.language import Language, language_of
from indenture.frontend.interface.module import Module
from indenture.frontend.options import require_known
from indenture.ir import nodes as ir
from indenture.ir.validate import require_sound
from indenture.support.diagnostics import Diagnostic, SourceError, in_order
from indenture.support.source import Source

from .settings import PathName, Settings

if TYPE_CHECKING:
    from indenture.analysis.analysing import Analysis
    from indenture.codegen import Solidity
    from indenture.evm.artifact import Artifact

    from .deals.deal import Deal
    from .deals.reading import TokenEnquiry


@dataclass(frozen=True, eq=False)
class Compilation:
    """A checked source with its settings and deal. `compile_file` and `compile_source` make one.

    It never changes, so an output that it has cached is never stale. Each `with_` method returns a new compilation,
    which shares the checked module and none of the outputs.
    """

    source: Source
    language: Language
    module: Module
    resolver: ImportResolver  # It has the files that the source imported.
    settings: Settings
    deal: "Deal | None" = None
    # Whether a term that the deal gives as a date is compiled into the contract, as it is for a deployment.
    fixes_dates: bool = True

    def with_deal(self, deal: "Deal | None") -> "Compilation":
        return replace(self, deal=deal)

    def with_deal_file(
        self, file: PathName | None, enquire: "TokenEnquiry | None" = None, to_deploy: bool = False
    ) -> "Compilation":
        """Read a deal, if a file is given, and check it against the contract. Raises SourceError."""
        if file is None:
            return self
        from .deals.document import parse_toml
        from .deals.reading import read_deal
        from .deals.slips import refuse_slips

        document = parse_toml(read_source(Path(file)))
        deal = read_deal(document, self.module, to_deploy, enquire)
        refuse_slips(deal, document)
        return self.with_deal(deal)

    def with_open_dates(self) -> "Compilation":
        """Leave the deal's dates as terms, for a scenario that says when the parties agree and may give others."""
        return replace(self, fixes_dates=False)

    def with_start(self, start: int) -> "Compilation":
        """Have the parties agree at another time."""
        return replace(self, module=self.module.agreeing(start))

    def with_module(self, module: Module) -> "Compilation":
        """Compile another contract of the same file. The deal was for this one, so it is dropped."""
        if module is self.module:
            return self
        return replace(self, module=module, deal=None)

    def for_scenario(self, scenario: Source | None) -> "Compilation":
        """Choose the contract that a scenario is for, in a file that has several. A deal has already chosen."""
        if scenario is None or self.deal is not None:
            return self
        return self.with_module(self.module.for_scenario(scenario))

    def agreeing(self, start: int) -> Module:
        """Give the module for parties who agree at `start`, and who may leave out the deal's terms."""
        return self.module.agreeing(start, self.deal.arguments(start) if self.deal else None)

    @cached_property
    def contract(self) -> ir.Contract:
        """The IR, with the deal's tokens, once it has passed the validator and the linear check."""
        contract = self.module.contract
        if self.deal is not None:
            contract = self.deal.to_deploy if self.fixes_dates else self.deal.with_tokens
        require_sound(contract)
        return contract

    @cached_property
    def analysis(self) -> "Analysis | None":
        """What the analyses show. None for a contract that holds no assets, which is not analysed."""
        if not self.module.holds_assets:
            return None
        from indenture.analysis.analysing import analyse

        return analyse(self.contract, self.module.codec, self.module.calendar)

    @cached_property
    def findings(self) -> list[Diagnostic]:
        """The analyses' results, as warnings."""
        if self.analysis is None:
            return []
        from indenture.analysis.wording import warnings_of

        return warnings_of(self.analysis, self.contract, self.module)

    def warnings(self, analysis: bool = True) -> tuple[Diagnostic, ...]:
        """List the warnings of the front end and, unless left out, of the analyses; then those of the deal."""
        if self.module.is_lowered_by_check or self.module.holds_assets:
            _ = self.contract  # For the validator and the linear check.
        found = list(self.module.warnings)
        if analysis:
            found += self.findings
        return (*in_order(found), *(self.deal.warnings if self.deal else ()))

    def warnings_on_chain(self) -> tuple[Diagnostic, ...]:
        """List the same warnings, after those that matter only on a chain."""
        return (*self.module.chain_warnings, *self.warnings())

    def refuse_if_frozen(self) -> None:
        """Raise SourceError if assets are shown to freeze. The warnings that show it become its errors."""
        if self.analysis is not None and self.analysis.liquid is False:
            raise SourceError(tuple(map(_as_a_refusal, self.warnings())))

    @cached_property
    def solidity(self) -> "Solidity":
        from indenture.codegen import generate

        return generate(self.contract, self.settings.form, self.settings.optimize)

    @cached_property
    def artifact(self) -> "Artifact":
        from indenture.evm.artifact import compile_contract

        return compile_contract(self.solidity, self.settings.solc)


def compile_file(file: PathName, settings: Settings | None = None) -> Compilation:
    """Read and check a file, which may import others from its folder. Raises SourceError or UsageError."""
    path = Path(file)
    return compile_source(read_source(path), settings, ImportResolver(path.parent))


def compile_source(
    source: Source, settings: Settings | None = None, resolver: ImportResolver | None = None
) -> Compilation:
    """Check a text, which may import only what the resolver gives. Raises SourceError or UsageError."""
    settings = settings or Settings()
    resolver = resolver or ImportResolver()
    language = language_of(PurePath(source.name), settings.language)
    require_known(settings.language_options, language.options, language.noun)
    module = language.load(source, settings.language_options, resolver)
    settings.validate()
    return Compilation(source, language, module, resolver, settings)


def _as_a_refusal(found: Diagnostic) -> Diagnostic:
    if found.code not in ("not-liquid", "asset-remainder") or found.scenario is None:
        return found
    return replace(found, severity="error", help=f"{found.help}. To go on all the same, give --allow-frozen")
