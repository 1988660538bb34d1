"""Where each piece of state lives: in the code if it never changes, and otherwise packed into few slots."""

from dataclasses import dataclass

from indenture.ir import nodes as ir
from indenture.ir.values import Type, ValueType, zero_of
from indenture.ir.walk import walk_contract
from indenture.support.text import visible

from .expressions import literal
from .forms import Form, is_immutable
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


def lay_out(contract: ir.Contract, names: Names, deadline_slots: tuple[int, ...], form: Form) -> Layout:
    """What every step touches goes first, so that a simple step reads and writes one slot."""
    consent_bytes = (len(contract.roles) + 7) // 8
    consents = Stored(f"uint{8 * consent_bytes}", "consents", consent_bytes, note="A bit for each party, in order.")
    stored = [Stored("State", "state", 1)]
    if any(role.consents for role in contract.roles):
        stored.append(consents)
    if form == "clone":
        stored.append(Stored("bool", "isInitialised", 1))
    if contract.timers and not contract.has_one_deadline:
        stored.append(Stored("int48", "settledUntil", 6, note="Every deadline before this has fired or lapsed."))
    stored += [_holding(holding, names) for holding in contract.holdings]
    stored += _deadlines(contract, names, deadline_slots)
    if form == "clone":  # It is not known until the token is asked.
        note = "One base unit of that token, as a number."
        stored += [
            Stored("uint128", names.tokens[each][2], 16, note=note) for each in contract.tokens if not each.is_unique
        ]
    keeps_agreed_at = any(isinstance(node, ir.AgreedAt) for node in walk_contract(contract))
    if keeps_agreed_at:
        stored.append(Stored("int64", "agreedAt", 8, note="The block time of the last consent."))

    constants, immutables = [], []
    for variable in contract.variables:
        if variable.is_fixed and isinstance(variable.initial, ir.Constant):
            constants.append(_variable(variable, names, literal(variable.initial, names)))
        elif is_immutable(variable):
            immutables.append(_variable(variable, names, None))
        else:
            stored.append(_variable(variable, names, _nonzero_constant(variable.initial, names)))
    return Layout(constants, immutables, _packed(stored), consents.type, keeps_agreed_at)


def _deadlines(contract: ir.Contract, names: Names, slots: tuple[int, ...]) -> list[Stored]:
    if contract.has_one_deadline:
        note = "Of the event that waits in the current state, if one does; 0 if none is pending."
        return [Stored("uint64", names.deadlines[slots[0]], 8, note=note)]
    return [Stored("int64", names.deadlines[timer], 8, note=f"Of clause {timer}.") for timer in slots]


def _holding(holding: ir.Holding, names: Names) -> Stored:
    unit = f"the token {names.tokens[holding.token][0]}, with 18 decimals" if holding.token else "wei"
    note = (
        f"What no clause passed on, in {unit}. Nobody can take it out." if holding.stranded else f"An asset, in {unit}."
    )
    return Stored("int128", names.globals[holding.name], 16, note=note)


def _variable(variable: ir.Variable, names: Names, initial: str | None) -> Stored:
    sizes: dict[ValueType, int] = {Type.NUMBER: 16, Type.INTEGER: 16, Type.TIME: 8, Type.TEXT: _SLOT_BYTES}
    size, note = variable.size or sizes.get(variable.type, 1), visible(variable.note)
    type_ = f"int{8 * size}" if variable.size else names.type_of(variable.type)
    return Stored(type_, names.globals[variable.name], size, initial, note)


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
