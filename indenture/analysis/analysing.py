"""The analyses in order, each with its share of one budget."""

from dataclasses import dataclass

from indenture.frontend.interface.codec import ScenarioCodec
from indenture.frontend.options import Calendar
from indenture.ir import nodes as ir
from indenture.ir.walk import walk_clause

from .liquidity import Liquidity, Verdict
from .reachability import reason_for
from .sketch import Sketch
from .survey import Survey
from .symbolic.budget import Budget
from .symbolic.exploring import Precision
from .symbolic.situations import Event, Kind
from .unsupported import Unsupported, unsupported_clause, unsupported_node
from .witnesses import Witness

_UNITS = 500_000
_UNITS_FOR_A_SEARCH = 40_000
_UNITS_FOR_CAUTIONS = 6_000
_UNITS_FOR_LIQUIDITY = 50_000
_UNITS_FOR_AN_IDLE_PARTY = 12_000
_MOST_IDLE_PARTIES = 12


@dataclass(frozen=True)
class Analysis:
    unreachable: dict[int, str]  # The reason, by clause.
    runs: dict[int, Witness]  # For each clause that was shown to run.
    undecided: list[int]  # Clauses with neither a proof nor a witness.
    drains: Verdict
    # Whether the holdings drain if that party does nothing more. Empty if they do not anyway.
    without: dict[str, Verdict]
    # Strandings and divisions by zero that were not ruled out, and ties and unset reads that have a witness.
    hazards: dict[Event, Witness | None]
    # What the analyses met and cannot reason about. If so, that is why a question is undecided, and no limit is.
    unsupported: Unsupported | None = None

    @property
    def liquid(self) -> bool | None:
        strandings = [witness for event, witness in self.hazards.items() if event.kind is Kind.STRANDS]
        if self.drains.holds is False or any(strandings):
            return False
        return None if strandings else self.drains.holds


def analyse(contract: ir.Contract, codec: ScenarioCodec, calendar: Calendar) -> Analysis:
    sketch = Sketch(contract)
    risks = [*(Event(Kind.STRANDS, each.number, move.source) for each, move in sketch.remainders), *_divisions(sketch)]
    if unsupported := unsupported_clause(contract):
        return _all_undecided(contract, risks, unsupported)

    survey = Survey(contract, codec, calendar, Budget(_UNITS))
    runs = [Event(Kind.COMPLETES, number) for number in contract.clauses]
    questions = [event for event in (*runs, *risks) if event.clause in sketch.possible]

    coarser = (Precision.WHEN_A_STATE_RETURNS, Precision.AT_EVERY_STEP, Precision.WITHOUT_DEADLINES)
    finest = next((precision for precision in coarser if survey.cover(precision)), None)
    survey.search_for(survey.open_among(questions), _UNITS_FOR_A_SEARCH)
    liquidity = Liquidity(sketch, survey)
    drains = liquidity.verdict(_UNITS_FOR_LIQUIDITY)
    if finest is coarser[0] and (survey.open_among(questions) or drains.holds is None):
        finer = survey.cover(Precision.WHEN_A_CLAUSE_REPEATS)
        drains = liquidity.by_cover(finer, _UNITS_FOR_LIQUIDITY) if finer and drains.holds is None else drains

    cautions = [
        event for cover in survey.covers[:1] for event in cover.events if event.kind in (Kind.TIES, Kind.READS_UNSET)
    ]
    survey.search_for(survey.open_among(cautions), _UNITS_FOR_CAUTIONS)
    hazards: dict[Event, Witness | None] = dict.fromkeys(survey.open_among(risks))
    return Analysis(
        unreachable={
            event.clause: reason_for(contract.clauses[event.clause], sketch, cover)
            for event in runs
            if (cover := survey.ruling_out(event)) or event.clause not in sketch.possible
        },
        runs={event.clause: survey.shown[event] for event in runs if event in survey.shown},
        undecided=[event.clause for event in survey.open_among(runs) if event.clause in sketch.possible],
        drains=drains,
        without={} if drains.holds is False else _without_each_party(contract, liquidity, drains),
        hazards=hazards
        | {event: witness for event, witness in survey.shown.items() if event.kind is not Kind.COMPLETES},
        unsupported=next(map(unsupported_node, survey.machine.unknown_nodes), None),
    )


def _all_undecided(contract: ir.Contract, risks: list[Event], unsupported: Unsupported) -> Analysis:
    return Analysis(
        unreachable={},
        runs={},
        undecided=list(contract.clauses),
        drains=Verdict(None),
        without={role.name: Verdict(None) for role in contract.roles},
        hazards=dict.fromkeys(risks),
        unsupported=unsupported,
    )


def _divisions(sketch: Sketch) -> list[Event]:
    return [
        Event(Kind.DIVIDES_BY_ZERO, number, span=node.span)
        for number in sorted(sketch.possible)
        for node in walk_clause(sketch.contract.clauses[number])
        if isinstance(node, ir.Arithmetic)
        and node.operator == "/"
        and not (isinstance(node.right, ir.Constant) and node.right.value)
    ]


def _without_each_party(contract: ir.Contract, liquidity: Liquidity, drains: Verdict) -> dict[str, Verdict]:
    callers = {caller for transition in contract.transitions for caller in transition.callers}
    acting = [role.name for role in contract.roles if role.name in callers]
    verdicts = {role: liquidity.without(role).verdict(_UNITS_FOR_AN_IDLE_PARTY) for role in acting[:_MOST_IDLE_PARTIES]}
    return {
        role.name: verdicts.get(role.name, Verdict(None) if role.name in callers else drains) for role in contract.roles
    }
