"""Stipula's stages, in order, and what they give."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from indenture.frontend.imports import ImportResolver
from indenture.frontend.interface.module import Module
from indenture.frontend.options import Calendar, read_calendar
from indenture.frontend.scenario import Scenario, argument_of, only_call
from indenture.ir import nodes as ir
from indenture.ir.observations import Notice, Observation, by_role
from indenture.ir.steps import Argument, Call
from indenture.ir.values import Type, decimal
from indenture.support.diagnostics import Diagnostic, Diagnostics, UsageError, in_order
from indenture.support.source import Source

from .codec import StipulaCodec
from .inference import Typed, infer
from .limits import check_limits
from .lower import lower
from .names import Names, resolve
from .parser import parse
from .scenario import StipulaScenarioReader
from .syntax import Contract, Literal
from .times import spread_times

if TYPE_CHECKING:
    from indenture.frontend.interface.audit import AuditView
    from indenture.frontend.interface.live import LiveView
    from indenture.frontend.interface.playground import Playground, PlaygroundHost
    from indenture.frontend.interface.scripts import Script, Session
    from indenture.frontend.interface.semantics import DealFacts, SourceSemantics


@dataclass(frozen=True)
class StipulaModule(Module):
    tree: Contract
    names: Names
    types: Mapping[Typed, Type]
    source: Source
    _contract: ir.Contract
    _calendar: Calendar
    _warnings: tuple[Diagnostic, ...]
    initial_terms: Mapping[str, Literal]
    dealt_terms: Mapping[str, Argument] = field(default_factory=dict)

    @property
    def calendar(self) -> Calendar:
        return self._calendar

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return self._warnings

    @property
    def holds_assets(self) -> bool:
        """A contract with no assets is analysed too, for its dead clauses and its ties."""
        return True

    @property
    def contract(self) -> ir.Contract:
        return self._contract

    @property
    def codec(self) -> StipulaCodec:
        return StipulaCodec(self.calendar)

    @property
    def defaults(self) -> Mapping[str, Argument]:
        initial = {name: argument_of(each.kind, each.text, self.calendar) for name, each in self.initial_terms.items()}
        return {**initial, **self.dealt_terms}

    def agreeing(self, start: int, terms: Mapping[str, Argument] | None = None) -> "StipulaModule":
        return replace(self, _calendar=replace(self.calendar, start=start), dealt_terms=terms or {})

    def read_call(self, source: Source) -> Call:
        return only_call(self.read_scenario(source))

    def engine_script(self, scenario: Source | None, session: "Session") -> "Script":
        from indenture.frontend.fixed_script import FixedScript

        return FixedScript(self, self.read_scenario(scenario), session)

    def read_scenario(self, source: Source | None) -> Scenario:
        if source is None:
            name = self.contract.source.name
            raise UsageError(f"{name} needs a scenario to run: a file with one step a line, starting with `agree`")
        return StipulaScenarioReader(source, self.contract, self.calendar, self.defaults).read()

    def result(self, last: Observation, notices: Sequence[Notice]) -> dict[str, Any]:
        declared = [holding.name for holding in self.contract.holdings if not holding.stranded]
        assets = {name: last.holdings.get(name, 0) for name in declared}
        received = by_role(last.received)
        return {
            "state": last.state,
            "assets": {name: decimal(amount) for name, amount in assets.items()},
            "received": {role.name: decimal(received[role.name]) for role in self.contract.roles},
            "notices": [[notice.role, notice.text] for notice in notices],
            "stranded": decimal(sum(last.holdings.values()) - sum(assets.values())),
        }

    def how_to_move(self, asset: str, destination: str) -> str:
        return f"with `{asset} -o {destination}`"

    def semantics(self, deal: "DealFacts") -> "SourceSemantics":
        from .reference import StipulaSemantics

        return StipulaSemantics(self, deal)

    def live_view(self) -> "LiveView":
        from .views.live import StipulaLiveView

        return StipulaLiveView(self)

    def audit_view(self) -> "AuditView":
        from .views.audit import StipulaAuditView

        return StipulaAuditView(self)

    def playground(self, host: "PlaygroundHost") -> "Playground":
        from .views.playground import StipulaPlayground

        return StipulaPlayground(self, host)


def load(source: Source, options: Mapping[str, str], _resolver: ImportResolver) -> StipulaModule:
    calendar = read_calendar(options)
    tree = parse(source)
    diagnostics = Diagnostics(source)
    names = resolve(tree, diagnostics)
    types = infer(tree, names, diagnostics)
    diagnostics.stop_on_errors()
    types = spread_times(tree, names, types)
    check_limits(tree, names, types, calendar.unit, diagnostics)
    diagnostics.stop_on_errors()
    contract = lower(tree, names, types, source, calendar.unit)
    initial_terms = {
        declared.name.text: declared.initial
        for declared in tree.fields
        if declared.initial is not None and names.symbols[declared.name] in names.terms
    }
    return StipulaModule(tree, names, types, source, contract, calendar, in_order(diagnostics.found), initial_terms)
