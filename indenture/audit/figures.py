"""The report's diagrams, drawn: a language's own, or else those of the IR."""

from dataclasses import dataclass

from markupsafe import Markup

from indenture.analysis.analysing import Analysis
from indenture.analysis.symbolic.situations import Kind
from indenture.frontend.interface.audit import Figure
from indenture.ir import nodes as ir
from indenture.ir.walk import walk_contract

from .diagrams import chart_diagram, flow_diagram, state_diagram
from .drawing import Drawing
from .evidence import Evidence

_TOO_LARGE = "There are too many arrows to draw."


@dataclass(frozen=True)
class DrawnFigure:
    heading: str
    legend: str
    content: Markup | str  # The SVG, or a sentence on why there is none.
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class DiagramSection:
    heading: str
    legend: str
    figures: list[DrawnFigure]


def diagram_section(evidence: Evidence) -> DiagramSection:
    own = evidence.view.diagrams()
    if own is not None:
        return DiagramSection(own.heading, own.legend, [_drawn(figure) for figure in own.figures])
    contract = evidence.contract
    return DiagramSection("Diagrams", "", [_states(contract, evidence.analysis), _flows(contract, evidence.analysis)])


def _drawn(figure: Figure) -> DrawnFigure:
    drawing = chart_diagram(figure.chart, figure.description, "LR" if figure.is_horizontal else "TB")
    content = _content(drawing, _TOO_LARGE if figure.chart.arrows else figure.if_empty)
    return DrawnFigure(figure.heading, figure.legend, content, figure.notes)


def _states(contract: ir.Contract, analysis: Analysis | None) -> DrawnFigure:
    dead = analysis.unreachable if analysis else {}
    legend = "A solid arrow is a call, and a dashed one a deadline. Nothing leaves a shaded state."
    if dead:
        legend += " What is dotted and grey can never happen."
    return DrawnFigure("States", legend, _content(state_diagram(contract, dead), _TOO_LARGE))


def _flows(contract: ir.Contract, analysis: Analysis | None) -> DrawnFigure:
    if analysis is None:
        # No clause has been shown to be dead, or to leave no remainder.
        drawing = flow_diagram(contract, (), contract.clauses)
    else:
        can_strand = {event.clause for event in analysis.hazards if event.kind is Kind.STRANDS}
        drawing = flow_diagram(contract, analysis.unreachable, can_strand)
    if any(isinstance(node, ir.Move) for node in walk_contract(contract)):
        missing = "No asset reaches a party or a holding, or there are too many arrows to draw."
    else:
        missing = "No asset moves."
    legend = "From those who pay, through what the contract holds, to those who are paid."
    return DrawnFigure("Assets", legend, _content(drawing, missing))


def _content(drawing: Drawing | None, missing: str) -> Markup | str:
    return missing if drawing is None else Markup(drawing.svg())
