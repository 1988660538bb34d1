"""`report.html`: the facts, the text and the Solidity on one page that needs nothing else."""

import json
import re
from collections.abc import Iterator, Sequence
from functools import cache, partial
from textwrap import dedent
from typing import Any

from jinja2 import Environment
from markupsafe import Markup, escape

from indenture.ir import nodes as ir
from indenture.ir.values import Type
from indenture.ir.walk import walk_contract
from indenture.support.templates import templates_in
from indenture.support.text import visible

from .evidence import Evidence
from .figures import diagram_section
from .tested import names_of_sides, unjudged_steps
from .wording import wording_of


def render_report(facts: dict[str, Any], evidence: Evidence) -> str:
    contract = evidence.contract
    counterexample = evidence.verified.counterexample
    template = _templates().get_template("report.html.j2")
    return template.render(
        facts,
        noun=evidence.language.noun,
        wording=wording_of(evidence),
        text=contract.source.lines,
        solidity=evidence.solidity.text.split("\n"),
        by_number={clause["number"]: clause for clause in facts["clauses"]},
        diagrams=diagram_section(evidence),
        has_decimals=_has_decimals(contract),
        has_timers=bool(contract.timers),
        unjudged=unjudged_steps(evidence.verified),
        sides=names_of_sides(counterexample) if counterexample else {},
    )


def _has_decimals(contract: ir.Contract) -> bool:
    """True if the contract computes with fixed-point numbers."""
    return any(isinstance(node, ir.Expr) and node.type is Type.NUMBER for node in walk_contract(contract))


def _shown(value: object) -> object:
    """Escape control characters in every value, so that a user's text cannot reorder or hide what a reader sees."""
    if isinstance(value, str) and not isinstance(value, Markup):
        return visible(value)
    return value


def _prose(words: str) -> Markup:
    """Escape a sentence, and set what it has in backticks as code."""
    return Markup(re.sub(r"`([^`]*)`", r"<code>\1</code>", str(escape(visible(words)))))


def _numbered(lines: Sequence[str], first: int, last: int) -> Iterator[tuple[int, str]]:
    """Number the lines from `first` through `last`, without the indentation that they share."""
    passage = "\n".join(lines[first - 1 : last]).expandtabs(4)
    return enumerate(dedent(passage).split("\n"), first)


@cache
def _templates() -> Environment:
    environment = templates_in(f"{__package__}.templates", autoescape=True, finalize=_shown)
    environment.filters.update(
        prose=_prose,
        numbered=_numbered,
        json=partial(json.dumps, ensure_ascii=False),
        thousands="{:,}".format,
        sentence=lambda words: f"{words[:1].upper()}{words[1:]}.",
    )
    return environment
