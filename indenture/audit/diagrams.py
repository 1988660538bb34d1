"""The states of a contract, the flow of its assets, and the title to land."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from indenture.frontend.interface.charts import Chart
from indenture.ir import nodes as ir
from indenture.ir.walk import walk
from indenture.support.text import listed

from .drawing import MOST_EDGES, Drawing


def _caption(clause: ir.Clause, contract: ir.Contract) -> str:
    if isinstance(clause, ir.Timer):
        return f"deadline (line {clause.span.line})"
    is_anyone = len(clause.callers) == len(contract.roles) > 2
    return f"{'any party' if is_anyone else listed(clause.callers, 'or')}: {clause.name}"


def _kind(clauses: Sequence[ir.Clause], dead: Collection[int]) -> str:
    if all(each.number in dead for each in clauses):
        return "dead"
    return "deadline" if all(isinstance(each, ir.Timer) for each in clauses) else "call"


def _captions(clauses: Sequence[ir.Clause], contract: ir.Contract, dead: Collection[int]) -> list[str]:
    return list(
        dict.fromkeys(_caption(each, contract) + (" (never)" if each.number in dead else "") for each in clauses)
    )


def _lines_of_states(arrows: Mapping[tuple[str, str], Sequence[ir.Clause]]) -> dict[str, int]:
    """A state stands for the first call that leaves it, or else a deadline that does, or else what enters it."""
    ranked = (
        (end, isinstance(clause, ir.Timer), clause.span.line, pair[end])
        for pair, clauses in arrows.items()
        for clause in clauses
        for end in (0, 1)
    )
    return {state: line for _, _, line, state in sorted(ranked, reverse=True)}


def state_diagram(contract: ir.Contract, dead: Collection[int]) -> Drawing | None:
    """Clauses that join the same two states share an arrow. None if there are too many arrows to read."""
    arrows: defaultdict[tuple[str, str], list[ir.Clause]] = defaultdict(list)
    for clause in contract.clauses.values():
        for state in clause.states if isinstance(clause, ir.Transition) else [clause.state]:
            arrows[state, clause.target or state].append(clause)
    if len(arrows) > MOST_EDGES:
        return None
    live = [pair for pair, clauses in arrows.items() if _kind(clauses, dead) != "dead"]
    entered, left = {contract.initial_state, *(end for _, end in live)}, {start for start, _ in live}
    drawing = Drawing(f"The states of {contract.name}, and the clauses that lead between them")
    lines = _lines_of_states(arrows)
    drawing.node(None, [], "start", contract.span.line)
    for state in contract.states:
        kind = "dead" if state not in entered else "state" if state in left else "end"
        drawing.node(state, [state], kind, lines.get(state, contract.span.line))
    drawing.edge(None, contract.initial_state, ["all agree"], "call", contract.span.line)
    for (start, end), clauses in arrows.items():
        drawing.edge(start, end, _captions(clauses, contract, dead), _kind(clauses, dead), clauses[0].span.line)
    return drawing


def chart_diagram(chart: Chart, title: str, direction: str = "TB") -> Drawing | None:
    """One that a language draws up itself. A box that no arrow leaves is shaded."""
    if not 0 < len(chart.arrows) <= MOST_EDGES:
        return None
    drawing, left = Drawing(title, direction), {arrow.start for arrow in chart.arrows}
    if None in left:
        drawing.node(None, [], "start")
    for key, lines in chart.boxes.items():
        drawing.node(key, lines, "state" if key in left else "end", chart.written_on.get(key))
    for start, end, is_dashed, caption in chart.arrows:
        drawing.edge(start, end, [caption], "deadline" if is_dashed else "call")
    return drawing


Place = tuple[str, str]  # A class of node, and a name.


def _flows(clause: ir.Clause, contract: ir.Contract) -> Iterator[tuple[Place, Place]]:
    holdings = {each.name for each in contract.holdings}
    for move in (node for node in walk(clause.body) if isinstance(node, ir.Move) and node.source != node.destination):
        kind = (
            "lost" if move.destination in contract.stranded else "holding" if move.destination in holdings else "payee"
        )
        end = kind, "nobody" if kind == "lost" else move.destination
        if move.source in holdings:
            yield ("holding", move.source), end
        elif isinstance(clause, ir.Transition):
            yield from ((("payer", caller), end) for caller in clause.callers)


def flow_diagram(contract: ir.Contract, dead: Collection[int], can_strand: Collection[int]) -> Drawing | None:
    """None if nothing moves, or too much. A party stands once as a payer and once as a payee."""
    arrows: defaultdict[tuple[Place, Place], list[ir.Clause]] = defaultdict(list)
    for clause in contract.clauses.values():
        for start, end in _flows(clause, contract):
            if end[0] != "lost" or clause.number in can_strand:
                arrows[start, end].append(clause)
    if not 0 < len(arrows) <= MOST_EDGES:
        return None
    drawing = Drawing(f"How assets move through {contract.name}", "LR")
    tokens = {each.name: each.token for each in contract.holdings}
    for kind, name in dict.fromkeys(place for pair in arrows for place in pair):
        token = tokens.get(name)
        role = {"payer": "pays", "payee": "is paid", "lost": "lost for ever"}.get(kind)
        drawing.node((kind, name), [name, role or (f"holds {token.name} tokens" if token else "holds ether")], kind)
    for (start, end), clauses in arrows.items():
        captions = (each.rpartition(": ")[2] for each in _captions(clauses, contract, dead))
        drawing.edge(start, end, list(dict.fromkeys(captions)), "lost" if end[0] == "lost" else _kind(clauses, dead))
    return drawing


def title_diagram(interests: Sequence[Mapping[str, Any]], when: str) -> Drawing:
    """Who possesses now, and below them each future interest in the order of the deed."""
    drawing = Drawing(f"The title: {when.lower()}")
    drawing.node(None, ["The land"], "state")
    present = [at for at, each in enumerate(interests) if each["kind"] == "possessory"]
    for at, each in enumerate(interests):
        what = each["sentence"].partition(" has " if " has " in each["sentence"] else " have ")[2]
        drawing.node(at, [each["holder"], what], "end" if at in present else "state", each["line"])
    for at in present:
        drawing.edge(None, at, ["in possession"], "call")
    above: list[int | None] = [*present] or [None]
    for at in (at for at in range(len(interests)) if at not in present):
        for earlier in above:
            drawing.edge(earlier, at, [], "deadline")
        above = [at]
    return drawing
