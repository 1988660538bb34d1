"""Where each piece of state lives: in the code if it never changes, and otherwise packed into few slots."""

from dataclasses import dataclass

from ..ir import nodes as ir
from ..ir.text import visible
from ..ir.values import Type, ValueType, zero_of
from ..ir.walk import walk_contract
from .expressions import literal
from .names import Names

_SLOT_BYTES = 32


@dataclass(frozen=True)
class Stored:
    type: str
    name: str
    size: int
    initial: str | None = None
    note: str | None = None


@dataclass(frozen=True)
class Layout:
    constants: list[Stored]
    immutables: list[Stored]
    slots: list[list[Stored]]
    consents_type: str
    keeps_agreed_at: bool


def lay_out(contract: ir.Contract, names: Names, deadline_slots: tuple[int, ...]) -> Layout:
    """What every step touches goes first, so that a simple step reads and writes one slot."""
    nodes = list(walk_contract(contract))
    assigned = {node.variable for node in nodes if isinstance(node, ir.Assign)}
    consent_bytes = (len(contract.roles) + 7) // 8
    consents = Stored(f"uint{8 * consent_bytes}", "consents", consent_bytes, note="A bit for each party, in order.")
    stored = [Stored("State", "state", 1)]
    if any(role.consents for role in contract.roles):
        stored.append(consents)
    if contract.timers:
        stored.append(Stored("int48", "settledUntil", 6, note="Every deadline before this has fired or lapsed."))
    stored += [_holding(holding, names) for holding in contract.holdings]
    stored += [Stored("int64", names.deadlines[timer], 8, note=f"Of clause {timer}.") for timer in deadline_slots]
    keeps_agreed_at = any(isinstance(node, ir.AgreedAt) for node in nodes)
    if keeps_agreed_at:
        stored.append(Stored("int64", "agreedAt", 8, note="The block time of the last consent."))

    constants, immutables = [], []
    for variable in contract.variables:
        fixed = variable.name not in assigned
        if fixed and isinstance(variable.initial, ir.Constant):
            constants.append(_variable(variable, names, literal(variable.initial, names)))
        elif fixed and variable.initial is None and variable.type is not Type.TEXT:
            immutables.append(_variable(variable, names, None))
        else:
            stored.append(_variable(variable, names, _nonzero_constant(variable.initial, names)))
    return Layout(constants, immutables, _packed(stored), consents.type, keeps_agreed_at)


def _holding(holding: ir.Holding, names: Names) -> Stored:
    unit = f"the token {names.tokens[holding.token][0]}, with 18 decimals" if holding.token else "wei"
    note = (
        f"What no clause passed on, in {unit}. Nobody can take it out." if holding.stranded else f"An asset, in {unit}."
    )
    return Stored("int128", names.globals[holding.name], 16, note=note)


def _variable(variable: ir.Variable, names: Names, initial: str | None) -> Stored:
    sizes: dict[ValueType, int] = {Type.NUMBER: 16, Type.INTEGER: 16, Type.TIME: 8, Type.TEXT: _SLOT_BYTES}
    size, note = sizes.get(variable.type, 1), visible(variable.note)
    return Stored(names.type_of(variable.type), names.globals[variable.name], size, initial, note)


def _nonzero_constant(initial: ir.Expr | None, names: Names) -> str | None:
    is_nonzero = isinstance(initial, ir.Constant) and initial.value != zero_of(initial.type)
    return literal(initial, names) if is_nonzero and isinstance(initial, ir.Constant) else None


def _packed(stored: list[Stored]) -> list[list[Stored]]:
    """Each goes in the first slot with room. Solidity packs neighbours, so it arrives at the same slots."""
    slots: list[list[Stored]] = []
    free: list[int] = []
    for each in stored:
        index = next((index for index, room in enumerate(free) if room >= each.size), len(slots))
        if index == len(slots):
            slots.append([])
            free.append(_SLOT_BYTES)
        slots[index].append(each)
        free[index] -= each.size
    return slots
