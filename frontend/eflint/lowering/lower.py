"""The declarations as one contract."""

from dataclasses import dataclass, replace
from pathlib import PurePath

from indenture.ir import nodes as ir
from indenture.ir.values import Type as IrType
from indenture.ir.walk import walk_through_calls
from indenture.support.source import START, Source

from ..specification import Specification
from ..types import TRIGGERED
from .building import FALSE
from .entries import ACCOUNT_COLUMNS, STATE, Entries
from .layout import ACCOUNTS, ADMINISTRATOR, CHANGE, COUNT, GATHERING, Layout, words_of
from .refusals import MOST_TYPES, refuse_what_is_unbounded, too_large
from .truth import Truth


@dataclass(frozen=True)
class Lowered:
    contract: ir.Contract
    specification: Specification
    triggers: dict[str, ir.Transition]  # These three are by type.
    postulations: dict[str, ir.Transition]
    logs: dict[str, str]
    queries: dict[tuple[str, str], str]  # By word and type.
    relations: dict[tuple[str, str], str]  # By type and purpose: `true`, `plus`, `minus` or `violated`.
    broken: dict[str, str]  # The variable of each invariant.


def lower(specification: Specification, source: Source, enforces: bool) -> Lowered:
    """Raises SourceError. Which derived types must be stored shows only in lowering, so it may take a few tries."""
    refuse_what_is_unbounded(specification)
    tables = frozenset(name for name, each in specification.components.items() if each.is_recursive)
    if len(specification.types) > MOST_TYPES:
        place = Layout(specification, source, tables).place_of(list(specification.types)[MOST_TYPES])
        raise too_large(f"it has more than {MOST_TYPES} types", place)
    while True:
        truth = Truth(Layout(specification, source, tables))
        lowered = _lower(truth, enforces)
        if not (wanted := {name for name in truth.scanned if not truth.layout.is_stored(name)}):
            return lowered
        tables |= wanted


def _lower(truth: Truth, enforces: bool) -> Lowered:
    layout, entries, types = truth.layout, Entries(truth, enforces), truth.types
    triggers = {name: entries.trigger(each) for name, each in types.items() if each.kind in TRIGGERED}
    postulations = {name: entries.postulation(each) for name, each in types.items()}
    queries = {(word, name): query for name, each in types.items() for word, query in entries.queries(each).items()}
    transitions = [*triggers.values(), *postulations.values(), *entries.administration()]
    accounts = ir.Relation(ACCOUNTS, ACCOUNT_COLUMNS, START, "Which addresses may perform each actor's acts.")
    broken = (ir.Variable(name, IrType.BOOL, FALSE, START, "Whether it is now.") for name in layout.broken.values())
    contract = ir.Contract(
        name="".join(word[0].upper() + word[1:] for word in words_of(PurePath(layout.source.name).stem).split()),
        roles=(ir.Role(ADMINISTRATOR, START, consents=False),),
        variables=(COUNT, GATHERING, *broken),
        holdings=(),
        states=(STATE,),
        initial_state=STATE,
        transitions=tuple(replace(each, number=number) for number, each in enumerate(transitions, 1)),
        timers=(),
        source=layout.source,
        span=START,
        enums=(CHANGE,),
        opening=entries.opening(),
        functions=tuple(truth.functions.made.values()),
        relations=(accounts, *sorted(layout.relations.values(), key=lambda each: each.is_scratch)),
        logs=tuple(layout.logs.values()),
        accounts=ACCOUNTS,
    )
    return Lowered(
        _without_unused_functions(contract),
        layout.specification,
        triggers,
        postulations,
        {name: log.name for name, log in layout.logs.items()},
        {key: query.name for key, query in queries.items()},
        {key: each.name for key, each in layout.relations.items() if not each.is_scratch},
        layout.broken,
    )


def _without_unused_functions(contract: ir.Contract) -> ir.Contract:
    roots = [*contract.opening, *(node for each in (*contract.transitions, *contract.queries) for node in each.body)]  # type: ignore[attr-defined]
    used = {node.function for node in walk_through_calls(roots, contract) if isinstance(node, ir.Run | ir.Invoke)}
    return replace(contract, functions=tuple(each for each in contract.functions if each.is_query or each.name in used))
