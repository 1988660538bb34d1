"""Stipula's stages, in order, and what they give."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ...ir import nodes as ir
from ...ir.diagnostics import Diagnostic, Diagnostics, UsageError, in_order
from ...ir.observations import Notice, Observation, by_role
from ...ir.source import Source
from ...ir.steps import Argument, Call
from ...ir.values import decimal
from ..neighbours import Neighbours
from ..options import Calendar, read_calendar, require_known
from ..scenario import Scenario, argument_of, only_call
from .inference import infer
from .limits import check_limits
from .lower import lower
from .names import resolve
from .notation import StipulaNotation
from .parser import parse
from .scenario import StipulaScenarioReader
from .syntax import Literal
from .times import spread_times


@dataclass(frozen=True)
class StipulaProgram:
    contract: ir.Contract
    calendar: Calendar
    warnings: tuple[Diagnostic, ...]
    initial_terms: Mapping[str, Literal]
    dealt_terms: Mapping[str, Argument] = field(default_factory=dict)
    language: str = "stipula"
    always_lowers: bool = True

    @property
    def notation(self) -> StipulaNotation:
        return StipulaNotation(self.calendar)

    @property
    def defaults(self) -> Mapping[str, Argument]:
        initial = {name: argument_of(each.kind, each.text, self.calendar) for name, each in self.initial_terms.items()}
        return {**initial, **self.dealt_terms}

    def agreeing(self, start: int, terms: Mapping[str, Argument] | None = None) -> "StipulaProgram":
        return replace(self, calendar=replace(self.calendar, start=start), dealt_terms=terms or {})

    def read_call(self, source: Source) -> Call:
        return only_call(self.read_scenario(source))

    def narrate(self, source: Source | None) -> None:
        return None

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


def compile_source(source: Source, options: Mapping[str, str], _neighbours: Neighbours) -> StipulaProgram:
    require_known(options, ("unit", "start"), "Stipula")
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
    return StipulaProgram(contract, calendar, in_order(diagnostics.found), initial_terms)
