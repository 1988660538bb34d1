"""Drawing a language's chart, and the IR's states and flow of assets."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from indenture.frontend.interface.charts import Chart
from indenture.ir import nodes as ir
from indenture.ir.walk import walk
from indenture.support.text import listed

from .drawing import MOST_EDGES, Drawing


def chart_diagram(chart: Chart, title: str, direction: str = "TB") -> Drawing | None:
    """Draw a chart that a language gives. None if it has no arrows, or too many to read."""
    if not 0 < len(chart.arrows) <= MOST_EDGES:
        return None
    drawing = Drawing(title, direction)
    starts = {arrow.start for arrow in chart.arrows}
    shaded = chart.boxes.keys() - starts if chart.shaded is None else chart.shaded
    if None in starts:
        drawing.node(None, [], "start")
    for key, lines in chart.boxes.items():
        drawing.node(key, lines, "end" if key in shaded else "state", chart.written_on.get(key))
    for arrow in chart.arrows:
        caption = [arrow.caption] if arrow.caption else []
        drawing.edge(arrow.start, arrow.end, caption, "deadline" if arrow.is_dashed else "call")
    return drawing


def state_diagram(contract: ir.Contract, dead: Collection[int]) -> Drawing | None:
    """Draw the states, with one arrow for all the clauses that join two of them. None if there are too many arrows.

    `dead` has the numbers of the clauses that can never run.
    """
    arrows: defaultdict[tuple[str, str], list[ir.Clause]] = defaultdict(list)
    for clause in contract.clauses.values():
        if clause is contract.settling and clause.target is None and len(contract.states) > 1:
            continue  # It would put the same loop on every state, and make each final state look as if it led on.
        states = clause.states if isinstance(clause, ir.Transition) else (clause.state,)
        for state in states:
            arrows[state, clause.target or state].append(clause)
    if len(arrows) > MOST_EDGES:
        return None

    drawing = Drawing(f"The states of {contract.name}, and the clauses that lead between them")
    live = [pair for pair, clauses in arrows.items() if _edge_class(clauses, dead) != "dead"]
    lines = _lines_of_states(arrows)
    drawing.node(None, [], "start", contract.span.line)
    for state, kind in _state_classes(contract, live).items():
        drawing.node(state, [state], kind, lines.get(state, contract.span.line))
    opening = "all agree" if any(role.consents for role in contract.roles) else "deployed"
    drawing.edge(None, contract.initial_state, [opening], "call", contract.span.line)
    for (start, end), clauses in arrows.items():
        captions = dict.fromkeys(_callers(each, contract) + _caption(each, dead) for each in clauses)
        drawing.edge(start, end, list(captions), _edge_class(clauses, dead), clauses[0].span.line)
    return drawing


def _state_classes(contract: ir.Contract, live: Sequence[tuple[str, str]]) -> dict[str, str]:
    """Give each state its class in the style sheet, from the arrows that can be followed."""
    entered = {contract.initial_state, *(end for _, end in live)}
    left = {start for start, _ in live}
    classes = {}
    for state in contract.states:
        if state not in entered:
            classes[state] = "dead"
        else:
            classes[state] = "state" if state in left else "end"
    return classes


def _lines_of_states(arrows: Mapping[tuple[str, str], Sequence[ir.Clause]]) -> dict[str, int]:
    """Give each state the line of the first call that leaves it; else of a deadline that does; else of what enters."""
    ranks: defaultdict[str, list[tuple[int, bool, int]]] = defaultdict(list)
    for (start, end), clauses in arrows.items():
        for clause in clauses:
            is_timer = isinstance(clause, ir.Timer)
            ranks[start].append((0, is_timer, clause.span.line))
            ranks[end].append((1, is_timer, clause.span.line))
    return {state: min(candidates)[-1] for state, candidates in ranks.items()}


def _callers(clause: ir.Clause, contract: ir.Contract) -> str:
    """Say who makes a call, as the start of its caption."""
    if isinstance(clause, ir.Timer) or not clause.callers:
        return ""
    if len(clause.callers) == len(contract.roles) > 2:
        return "any party: "
    return f"{listed(clause.callers, 'or')}: "


def _caption(clause: ir.Clause, dead: Collection[int]) -> str:
    name = f"deadline (line {clause.span.line})" if isinstance(clause, ir.Timer) else clause.name
    return f"{name} (never)" if clause.number in dead else name


def _edge_class(clauses: Sequence[ir.Clause], dead: Collection[int]) -> str:
    if all(each.number in dead for each in clauses):
        return "dead"
    return "deadline" if all(isinstance(each, ir.Timer) for each in clauses) else "call"


class _Place(NamedTuple):
    """Where an asset comes from or goes. A party stands once as a payer and once as a payee."""

    kind: Literal["payer", "holding", "payee", "lost"]
    name: str


def flow_diagram(contract: ir.Contract, dead: Collection[int], can_strand: Collection[int]) -> Drawing | None:
    """Draw how assets move. None if nothing moves, or if there are too many arrows.

    `can_strand` has the numbers of the clauses that can leave part of a payment to nobody.
    """
    arrows: defaultdict[tuple[_Place, _Place], list[ir.Clause]] = defaultdict(list)
    for clause in contract.clauses.values():
        for start, end in _flows(clause, contract):
            if end.kind != "lost" or clause.number in can_strand:
                arrows[start, end].append(clause)
    if not 0 < len(arrows) <= MOST_EDGES:
        return None

    drawing = Drawing(f"How assets move through {contract.name}", "LR")
    for place in dict.fromkeys(place for pair in arrows for place in pair):
        drawing.node(place, [place.name, _purpose(place, contract)], place.kind)
    for (start, end), clauses in arrows.items():
        captions = dict.fromkeys(_caption(each, dead) for each in clauses)
        drawing.edge(start, end, list(captions), "lost" if end.kind == "lost" else _edge_class(clauses, dead))
    return drawing


def _flows(clause: ir.Clause, contract: ir.Contract) -> Iterator[tuple[_Place, _Place]]:
    holdings = {each.name for each in contract.holdings}
    for move in walk(clause.body):
        if not isinstance(move, ir.Move) or move.source == move.destination:
            continue
        if move.destination in contract.stranded:
            end = _Place("lost", "nobody")
        elif move.destination in holdings:
            end = _Place("holding", move.destination)
        else:
            end = _Place("payee", move.destination)
        if move.source in holdings:
            yield _Place("holding", move.source), end
        elif isinstance(clause, ir.Transition):
            for caller in clause.callers:
                yield _Place("payer", caller), end


def _purpose(place: _Place, contract: ir.Contract) -> str:
    if place.kind != "holding":
        return {"payer": "pays", "payee": "is paid", "lost": "lost for ever"}[place.kind]
    token = contract.tokens_in(None).get(place.name)
    return f"holds {token.name} tokens" if token else "holds ether"
