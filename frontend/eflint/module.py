"""What an eFLINT file gives the rest of Indenture."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from indenture.frontend.imports import ImportResolver
from indenture.frontend.interface.module import Module
from indenture.frontend.options import Calendar, read_calendar
from indenture.frontend.recursion import raised_recursion_limit
from indenture.ir import nodes as ir
from indenture.ir.observations import Notice, Observation
from indenture.ir.steps import Argument, Call
from indenture.support.diagnostics import Diagnostic
from indenture.support.source import Source

from .file import EflintFile

if TYPE_CHECKING:
    from indenture.frontend.interface.audit import AuditView
    from indenture.frontend.interface.hints import FuzzHints
    from indenture.frontend.interface.live import LiveView
    from indenture.frontend.interface.playground import Playground, PlaygroundHost
    from indenture.frontend.interface.scripts import Script, Session
    from indenture.frontend.interface.semantics import DealFacts, SourceSemantics

    from .lowering.hoisting import Hoisted
    from .lowering.lower import Lowered
    from .onchain.codec import EflintCodec
    from .scenario import Line


class EflintModule(Module):
    """Lowering is imported only when it is needed, which `check` and a plain `run` never do."""

    def __init__(self, file: EflintFile) -> None:
        self.file = file
        self._calendar = read_calendar({})

    @property
    def calendar(self) -> Calendar:
        return self._calendar

    @property
    def holds_assets(self) -> bool:
        return False

    @property
    def is_lowered_by_check(self) -> bool:
        return False

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return self.file.warnings

    @cached_property
    def _hoisted(self) -> "Hoisted":
        from .lowering.hoisting import hoist

        with raised_recursion_limit():
            return hoist(self.file)

    @cached_property
    def lowered(self) -> "Lowered":
        from .lowering.lower import lower

        with raised_recursion_limit():
            return lower(self._hoisted.specification, self.file.source, self.file.enforces)

    @property
    def contract(self) -> ir.Contract:
        return self.lowered.contract

    @property
    def codec(self) -> "EflintCodec":
        from .onchain.codec import EflintCodec

        return EflintCodec(self.file, self.lowered)

    def agreeing(self, start: int, terms: Mapping[str, Argument] | None = None) -> "EflintModule":
        return self

    def _lines(self, source: Source) -> "list[Line]":
        from .scenario import read_scenario

        with raised_recursion_limit():
            return read_scenario(source, self.file.checker.copy())

    def _lines_for_the_contract(self, source: Source) -> "list[Line]":
        from .scenario import read_scenario

        checker = self.file.checker.copy()
        checker.drop_all_but(self.lowered.specification.types)
        return read_scenario(source, checker)

    def read_call(self, source: Source) -> Call:
        from .onchain.calls import only_call

        with raised_recursion_limit():
            return only_call(self.lowered, source, self._lines_for_the_contract(source), self.file.limit)

    def source_script(self, scenario: Source | None) -> "Script | None":
        """Interpret the steps, unless they name senders, accounts or batches, which only a contract has."""
        from .narrating import InterpretedScript, script_of_scenario

        if scenario is None:
            return InterpretedScript(self.file, self.file.source, self.file.steps)
        return script_of_scenario(self.file, scenario, self._lines(scenario))

    def engine_script(self, scenario: Source | None, session: "Session") -> "Script":
        from .onchain.performing import EngineScript

        with raised_recursion_limit():
            lines = self._lines_for_the_contract(scenario) if scenario else self._hoisted.steps
        return EngineScript(self.file, self.lowered, scenario or self.file.source, lines, session)

    def result(self, last: Observation, notices: Sequence[Notice]) -> dict[str, Any]:
        from .onchain.standing import standing

        with raised_recursion_limit():
            return standing(self.lowered, last, self.file.limit)

    def semantics(self, deal: "DealFacts") -> "SourceSemantics":
        from .reference import EflintSemantics

        return EflintSemantics(self, deal)

    def fuzz_hints(self) -> "FuzzHints":
        from .fuzz_hints import fuzz_hints

        return fuzz_hints(self)

    def live_view(self) -> "LiveView":
        from .views.live import EflintLiveView

        return EflintLiveView(self)

    def audit_view(self) -> "AuditView":
        from .views.audit import EflintAuditView

        return EflintAuditView(self)

    def playground(self, host: "PlaygroundHost") -> "Playground":
        from .views.playground import EflintPlayground

        return EflintPlayground(self, host)


def load(source: Source, options: Mapping[str, str], resolver: ImportResolver) -> EflintModule:
    return EflintModule(EflintFile(source, options, resolver))
