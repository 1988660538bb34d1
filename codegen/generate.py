"""Putting a contract's Solidity together."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from jinja2 import Environment

from indenture.ir import nodes as ir
from indenture.ir.deadlines import is_final
from indenture.ir.passes import optimised
from indenture.ir.values import MAX_TEXT_BYTES, Type, ValueType
from indenture.ir.walk import walk_contract
from indenture.support.source import START
from indenture.support.templates import templates_in
from indenture.support.text import visible

from .deployment import text_hash, write_form
from .entries import Entry, entries_of
from .escaping import quotation
from .expressions import ExpressionWriter, literal
from .forms import Form, for_any_dates
from .functions import TimerCode, write_entry, write_settling, write_timer
from .gas_bounds import TOKEN_GAS
from .interface import Interface, interface_of
from .limits import require_within_limits
from .names import BEFORE_AGREEMENT, Names
from .payments import write_payouts
from .relations import write_relations
from .shared_functions import write_functions
from .source_map import SourceMap, source_map
from .statements import NOTICE_EVENTS, BodyWriter, Context
from .storage import Layout, lay_out
from .timers import settle_limit, slot_order

_HELPERS_OF_HELPERS = {
    "_fit": {"_add", "_sub", "_mul", "_div", "_mulExactly", "_divExactly", "_times", "_floorDiv"},
    "DivisionByZero": {"_div", "_divExactly", "_rem", "_floorDiv", "_floorMod"},
    "_floorMod": {"_floorDiv"},
    "_insert": {"_insertAll"},
    "_remove": {"_removeAll"},
    "_limit": {"_keep"},
    "Inexact": {"_mulExactly", "_divExactly"},
    "_fitTime": {"_addTime", "_subTime", "_toTime"},
}


@dataclass(frozen=True)
class Solidity:
    """The generated file, and the map back from its names to the text's."""

    text: str
    contract: ir.Contract
    interface: Interface
    lines: SourceMap = field(default_factory=dict)
    functions: Mapping[str, str] = field(default_factory=dict)  # What each of the IR's is called here.


def generate(lowered: ir.Contract, form: Form = "plain", optimize: bool = True) -> Solidity:
    """The same contract gives the same text. Raises SourceError if it has no form on chain."""
    require_within_limits(lowered)
    contract = optimised(lowered) if optimize else lowered
    contract = for_any_dates(contract) if form == "clone" else contract
    entries = entries_of(contract)
    names = Names(contract, entries, form)
    slots, signed = slot_order(contract), text_hash(lowered, form)
    context = Context(contract, names, queued=slots is None)
    layout = lay_out(contract, names, slots or (), form)
    parts = _declarations(context, layout) | _tables(context) | _clauses(context, entries, slots or ())
    parts |= write_relations(context) | write_payouts(context) | write_form(context, layout, form, signed)
    helpers = context.helpers | {helper for helper, users in _HELPERS_OF_HELPERS.items() if users & context.helpers}
    text = _templates().get_template("contract.sol.j2").render(parts, helpers=helpers)
    interface = interface_of(contract, names, slots, form, signed)
    return Solidity(text, lowered, interface, source_map(text, contract, names), names.functions)


def _declarations(context: Context, layout: Layout) -> dict[str, Any]:
    contract, names = context.contract, context.names
    writer = ExpressionWriter(names, names.values, context.helpers)
    if contract.timers or layout.keeps_agreed_at:
        context.helpers.add("_blockTime")
    if any(term.type is Type.TEXT for term in contract.terms):
        context.helpers.add("_limit")
    noticed = {node.value.type for node in walk_contract(contract) if isinstance(node, ir.Notify)}
    types = _types_in(contract)
    return {
        "name": names.contract,
        "uses_decimals_or_time": Type.NUMBER in types or Type.TIME in types,
        "uses_integers": Type.INTEGER in types,
        "quotation": quotation(contract.source, contract.span) if contract.span != START else [],
        "states": list(names.states.values()),
        "initial_state": context.state(contract.initial_state),
        "parties": [names.globals[role.name] for role in contract.roles],
        "terms": [(names.type_of(term.type), names.globals[term.name]) for term in contract.terms],
        "notices": [(event, names.type_of(type_)) for type_, event in NOTICE_EVENTS.items() if type_ in noticed],
        "consenting": [names.globals[role.name] for role in contract.roles if role.consents],
        "opening": BodyWriter(context, None).block(contract.opening),
        "layout": layout,
        "fixed": names.fixed,
        "set_at_agreement": [
            (names.globals[variable.name], writer.write(variable.initial))
            for variable in contract.variables
            if variable.initial is not None and not isinstance(variable.initial, ir.Constant)
        ],
    }


def _types_in(contract: ir.Contract) -> set[ValueType]:
    """Collect the types of what the contract stores, takes and works out. Amounts and shares are numbers."""
    types = {node.type for node in walk_contract(contract) if isinstance(node, ir.Expr)}
    types.update(variable.type for variable in contract.variables)
    types.update(table.type for table in contract.tables)
    for transition in contract.transitions:
        types.update(parameter.type for parameter in transition.parameters)
    if contract.holdings or contract.title or any(transition.assets for transition in contract.transitions):
        types.add(Type.NUMBER)
    return types


def _tables(context: Context) -> dict[str, Any]:
    contract, names, title = context.contract, context.names, context.contract.title
    if title is not None:
        context.helpers.add("_take")
    return {
        "enums": [(names.enums[enum], list(names.members[enum].values())) for enum in contract.enums],
        "tables": [
            (names.enums[table.key], names.type_of(table.type), names.globals[table.name], visible(table.note))
            for table in contract.tables
        ],
        "title": title
        and {
            "name": names.globals[title.name],
            "holder": names.enums[title.holders],
            "holders": len(title.holders.members),
            "whole": literal(ir.Constant(title.whole, Type.NUMBER, title.span), names),
        },
    }


def _clauses(context: Context, entries: list[Entry], slots: tuple[int, ...]) -> dict[str, Any]:
    contract, names = context.contract, context.names
    waiting = [] if contract.pays_at_once else [timer for timer in contract.timers if context.purses(timer)]
    calls_pay = not all(is_final(timer, contract) for timer in waiting)  # Since they fire timers that do.
    timers = {timer.number: write_timer(timer, context) for timer in contract.timers}
    return {
        "entries": [write_entry(entry, context, calls_pay) for entry in entries],
        "settling": contract.settling and write_settling(contract.settling, context),
        "functions": write_functions(context),
        "errors": list(names.errors.values()),
        "guarded": any(transition.guard is not None for transition in contract.transitions),
        "timers": list(timers.values()),
        "fallible_timers": [timer for timer in timers.values() if timer.can_fail],
        "timers_pay": bool(waiting),
        "prepares": context.prepares,
        "one_deadline": contract.has_one_deadline,
        "settle_limit": settle_limit(contract),
        "queued": context.queued,
        "slots_by_state": _by_state(timers, slots),
    }


def _by_state(timers: Mapping[int, TimerCode], slots: tuple[int, ...]) -> dict[str, list[TimerCode]]:
    grouped: dict[str, list[TimerCode]] = {}
    for number in slots:
        grouped.setdefault(timers[number].state, []).append(timers[number])
    return grouped


@cache
def _templates() -> Environment:
    environment = templates_in(f"{__package__}.templates")
    environment.globals.update(BEFORE_AGREEMENT=BEFORE_AGREEMENT, MAX_TEXT_BYTES=MAX_TEXT_BYTES, TOKEN_GAS=TOKEN_GAS)
    return environment
