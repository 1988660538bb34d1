"""`report.html`: the facts, the text and the Solidity on one page that needs nothing else."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from textwrap import dedent
from typing import Any

from jinja2 import Environment
from markupsafe import Markup, escape

from indenture.analysis.symbolic.situations import Kind
from indenture.frontend.interface.narration import Normative, Regulative
from indenture.support.templates import templates_in
from indenture.support.text import visible

from .diagrams import chart_diagram, flow_diagram, state_diagram, title_diagram
from .drawing import Drawing
from .evidence import Evidence


def render_report(facts: dict[str, Any], evidence: Evidence) -> str:
    contract = evidence.subject.contract
    return (
        _templates()
        .get_template("report.html.j2")
        .render(
            facts,
            text=contract.source.lines,
            solidity=evidence.subject.artifact.solidity.text.split("\n"),
            by_number={each["number"]: each for each in facts["clauses"]},
            diagrams={name: each and Markup(each.svg()) for name, each in _diagrams(evidence).items()},
            title_diagrams=[Markup(title_diagram(each["interests"], each["when"]).svg()) for each in facts["titles"]],
        )
    )


def _diagrams(evidence: Evidence) -> dict[str, Drawing | None]:
    contract, analysis = evidence.subject.contract, evidence.analysis
    if isinstance(evidence.module, Regulative):
        return {"rules": chart_diagram(evidence.module.chart(), f"The rules of {contract.name}, and what follows each")}
    if isinstance(evidence.module, Normative):
        return {"effects": chart_diagram(evidence.module.chart(), f"What the acts of {contract.name} change", "LR")}
    if contract.title:
        return {}
    dead = analysis.unreachable if analysis else {}
    can_strand = {event.clause for event in analysis.hazards if event.kind is Kind.STRANDS} if analysis else set()
    return {"states": state_diagram(contract, dead), "flows": flow_diagram(contract, dead, can_strand)}


def _shown(value: object) -> object:
    """Every value goes through this, so no mark in a user's text can reorder or hide what a reader sees."""
    return visible(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def _prose(words: str) -> Markup:
    return Markup(re.sub(r"`([^`]*)`", r"<code>\1</code>", str(escape(visible(words)))))


def _numbered(lines: Sequence[str], first: int, last: int) -> Iterator[tuple[int, str]]:
    return enumerate(dedent("\n".join(lines[first - 1 : last]).expandtabs(4)).split("\n"), first)


@cache
def _templates() -> Environment:
    environment = templates_in(f"{__package__}.templates", autoescape=True, finalize=_shown)
    environment.filters.update(
        prose=_prose,
        numbered=_numbered,
        thousands="{:,}".format,
        sentence=lambda words: f"{words[:1].upper()}{words[1:]}.",
    )
    return environment
