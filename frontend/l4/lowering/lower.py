"""The whole contract. Names in the IR keep apart by their underscores, which Solidity drops.

Terms and roles have none, variables one, an action's fields two, locals three and views four.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from indenture.ir import nodes as ir
from indenture.ir.values import EnumType, ValueType, zero_of
from indenture.ir.walk import walk, walk_contract, walk_through_calls
from indenture.support.diagnostics import Diagnostic, SourceError, fatal
from indenture.support.source import START

from ..entries import Entry
from ..meaning.contracts import Interpreter
from ..meaning.values import Data
from .cast import Action, Cast
from .deadlines import Deadlines
from .dispatching import Dispatcher, parameters_of
from .exploring import Exploration, Unbounded
from .folding import ASSUMED, Folder
from .helpers import number_helpers
from .memory import Memory
from .stages import DONE, IDLE
from .symbolic import NoFiniteForm, constant
from .views import Views

RUNNING = "Running"
MAX_PASSES = 120
MOST_IDLE_ACTIONS = 20

_A_CENTURY = 36_500 * 86_400
_NOTES = {
    "stage": "Where a thread of the contract stands.",
    "deadline": "The last second that is in time for its rule.",
    "start": "When its rule started.",
    "length": "How long its rule allows after the anchor.",
    "noticed": "When its breach was noticed.",
    "reason": "The `BECAUSE` of its breach.",
    "stalled": "In this event it has met a deadline no later than its rule's start.",
    "deaf": "It has met a second, and does not see this event.",
    "began": "The block time of the last consent.",
    "behind": "More deadlines have passed than one transaction could notice.",
    "last": "When the action was last done, or 0.",
}


@dataclass(frozen=True)
class Lowered:
    contract: ir.Contract
    found: Exploration
    warnings: tuple[Diagnostic, ...]


def lower(entry: Entry, interpreter: Interpreter, unit: int) -> Lowered:
    """Raises SourceError, which names what has no finite form."""
    try:
        found = _explored(entry, interpreter, unit)
        contract = _contract(found, interpreter.counts_from_deadlines, unit)
    except NoFiniteForm as refusal:
        raise error_of(refusal, entry) from None
    return Lowered(contract, found, tuple(_warnings(contract, found, unit)))


def error_of(refusal: NoFiniteForm, entry: Entry) -> SourceError:
    place = entry.place if refusal.place is None or refusal.place.is_built_in else refusal.place
    return fatal(place.source, refusal.code, refusal.message, getattr(place, "heading", place.span), refusal.help)


def _explored(entry: Entry, interpreter: Interpreter, unit: int) -> Exploration:
    folder = Folder(entry.place.source)
    cast = Cast(entry, folder, interpreter)
    memory, stage_type = Memory(folder, cast.party_type), EnumType("Stage", (IDLE, DONE))
    for _ in range(MAX_PASSES):
        cast.has_learnt = memory.has_learnt = False
        cast.parties.clear()
        deadlines = Deadlines(folder, cast, unit, entry.start, interpreter.counts_from_deadlines)
        found = Exploration(entry, folder, cast, memory, deadlines, stage_type)
        try:
            found.explore(interpreter.counts_from_deadlines)
        except NoFiniteForm as refusal:
            if isinstance(refusal, Unbounded) or not (cast.has_learnt or memory.has_learnt):
                raise
        stage_type = EnumType("Stage", (IDLE, DONE, *(each.name for each in found.stages.values())))
        if not (cast.has_learnt or memory.has_learnt) and stage_type == found.stage_type:
            return found
    raise NoFiniteForm("growth", "a list or other recursive value grows between rounds, and is read")


def _contract(found: Exploration, counts_from_deadlines: bool, unit: int) -> ir.Contract:
    entry, dispatcher, roles = found.entry, Dispatcher(found, counts_from_deadlines), _roles(found)
    callers = tuple(role.name for role in roles if role.consents)
    actions = enumerate(_actions(found, dispatcher) if callers else (), 1)
    transitions = tuple(_transition(number, action, callers, dispatcher, entry) for number, action in actions)
    note = "Lets time pass, so that deadlines which have gone by are noticed. Anyone may call it."
    settling = ir.Transition(
        len(transitions) + 1, "settle", (RUNNING,), (), (), (), None, dispatcher.waiting(), None, entry.place.span, note
    )
    opening, views = dispatcher.opening(), list(Views(dispatcher, found.stage_type).functions())
    helpers = [*found.folder.scalars.failures.values(), *number_helpers(unit, counts_from_deadlines)]
    whole = ir.Contract(
        name=entry.name[:1].upper() + entry.name[1:],
        roles=roles,
        variables=(),
        holdings=(),
        states=(RUNNING,),
        initial_state=RUNNING,
        transitions=transitions,
        timers=(),
        source=entry.place.source,
        span=entry.place.span,
        functions=(*helpers, *dispatcher.functions, *views),
        opening=opening,
        settling=settling,
    )
    return _declared(_without_unused_functions(whole), found)


def _roles(found: Exploration) -> tuple[ir.Role, ...]:
    """Every member of an enumeration; of any other type, those that a rule or a breach names."""
    cast, span = found.cast, found.entry.place.span
    names = [cast.role_of(Data(each, ())) for each in cast.members] or [each.name for each in cast.parties.values()]
    return tuple(ir.Role(name, span) for name in names) or (ir.Role("Nobody", span, consents=False),)


def _actions(found: Exploration, dispatcher: Dispatcher) -> list[Action]:
    """One that nothing here can match does what `settle` does. A statute has so many that they would not fit."""
    every = list(found.cast.actions.values())
    matched = {name for strand in dispatcher.strands for stage in strand.rules for name in stage.on_action}
    anchored = {getattr(each.action, "constructor", None) for each in found.deadlines.anchors.values()}
    could_anchor = bool(anchored - {each.constructor for each in every})
    needed = [each for each in every if each.name in matched or each.constructor in anchored or could_anchor]
    return every if len(every) - len(needed) <= MOST_IDLE_ACTIONS else needed


def _transition(
    number: int, action: Action, callers: tuple[str, ...], dispatcher: Dispatcher, entry: Entry
) -> ir.Transition:
    declared = action.constructor
    is_here = declared is not None and declared.source is entry.place.source
    return ir.Transition(
        number=number,
        name=action.name,
        states=(RUNNING,),
        callers=callers,
        parameters=parameters_of(action),
        assets=(),
        guard=None,
        body=dispatcher.acting(action),
        target=None,
        span=declared.span if declared and is_here else entry.place.span,
        note="" if is_here else "The caller states that it has done this action.",
    )


def _without_unused_functions(contract: ir.Contract) -> ir.Contract:
    blocks = [contract.opening, *(each.body for each in (*contract.clauses.values(), *contract.views))]
    nodes = walk_through_calls([node for block in blocks for node in block], contract)
    called = {node.function for node in nodes if isinstance(node, ir.Invoke | ir.Run)}
    return replace(
        contract, functions=tuple(each for each in contract.functions if each.is_view or each.name in called)
    )


def _declared(contract: ir.Contract, found: Exploration) -> ir.Contract:
    """With the variables and the enums that its code uses."""
    nodes, cast, span = list(walk_contract(contract)), found.cast, contract.span
    used: dict[str, ValueType] = {node.variable: node.value.type for node in nodes if isinstance(node, ir.Assign)}
    used |= {node.name: node.type for node in nodes if isinstance(node, ir.Read) and _underscores(node.name) == 1}
    used |= {strand.name("stage"): found.stage_type for strand in found.root.with_descendants()}
    terms = [
        ir.Variable(name, type_, None, span) for name, type_ in cast.terms.types.items() if name not in cast.naming
    ]
    variables = [
        ir.Variable(name, type_, constant(zero_of(type_), type_), span, _note(name, found))
        for name, type_ in used.items()
    ]
    variables.sort(key=lambda each: not each.name.startswith(("_stage", "_deadline")))
    for name, count in Counter(each.name for each in (*contract.roles, *terms)).items():  # type: ignore[attr-defined]
        if count > 1 or _underscores(name):
            raise NoFiniteForm(
                "name", f"`{name}` is the name of two parties or terms, or starts with `_`", help="rename it"
            )
    types = [each.type for each in (*terms, *variables, *nodes) if isinstance(each, ir.Variable | ir.Expr)]
    types += [each.type for owner in (*contract.transitions, *contract.functions) for each in owner.parameters]  # type: ignore[attr-defined]
    enums = tuple(dict.fromkeys(each for each in types if isinstance(each, EnumType)))
    return replace(contract, variables=(*terms, *variables), enums=enums)


def _underscores(name: str) -> int:
    return len(name) - len(name.lstrip("_"))


def _note(name: str, found: Exploration) -> str:
    return slot.note if (slot := found.memory.slots.get(name)) else _NOTES[name[1:].split()[0].rstrip("0123456789")]


def _warnings(contract: ir.Contract, found: Exploration, unit: int) -> Iterator[Diagnostic]:
    nodes = walk(node for each in contract.functions for node in each.body)
    for span in sorted({node.span for node in nodes if isinstance(node, ir.Arithmetic) and node.is_exact}):
        message = (
            "on chain, a call is refused if this needs more than 18 decimals; that can keep a party from performing"
        )
        help = "say how to round it, as in `ROUND (x * 100 / 3) / 100`, unless the amounts can never be so fine"
        yield Diagnostic(
            "warning", "may-be-inexact", message, contract.source, contract.span if span == START else span, help
        )
    if any(isinstance(node, ir.Refuse) and node.reason == ASSUMED for node in walk_contract(contract)):
        for assumed in found.folder.assumed:
            message = f"`{assumed.name}` has no value, so on chain every call that needs it is refused"
            yield Diagnostic(
                "warning", "assumed-value", message, assumed.source, assumed.span, "define it, or make it a term"
            )
    for rule, time in found.deadlines.fixed_times.items():
        if (time - found.entry.start) * unit > _A_CENTURY:
            message = "on chain, time 0 is the last consent, so this deadline is more than a century away"
            help = "a day's serial is no time on that clock: count from the agreement instead"
            yield Diagnostic("warning", "distant-deadline", message, rule.source, rule.heading, help)
