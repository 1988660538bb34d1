"""What `audit.json` says, and the report shows. Nothing in it depends on the folder, the clock or the run."""

import re
from collections.abc import Collection, Iterator
from dataclasses import asdict
from itertools import groupby
from pathlib import PurePath
from typing import Any

from indenture.analysis.analysing import Analysis
from indenture.codegen.source_map import SourceMap
from indenture.frontend.interface.module import Module
from indenture.frontend.interface.narration import Told
from indenture.ir import nodes as ir
from indenture.ir.walk import walk
from indenture.support.diagnostics import Diagnostic
from indenture.support.source import Source, Span

from .evidence import Evidence
from .gas import measure_gas
from .loops import growing_loops
from .summary import summary
from .trust import trusted

Json = dict[str, Any]

_GRAVE = ("not-liquid", "asset-remainder")
_MOST_INTERESTS = 24


def facts_of(evidence: Evidence) -> Json:
    subject, analysis = evidence.subject, evidence.analysis
    contract, solidity = subject.contract, subject.artifact.solidity
    trust = trusted(contract, evidence.deal, evidence.subject.artifact.solidity.interface)
    return {
        "name": solidity.interface.contract,
        "language": evidence.language.name,
        "options": dict(sorted(evidence.options.items())),
        "deal": evidence.deal,
        "summary": summary(contract, analysis, evidence.verification, trust),
        "findings": list(_findings(evidence.diagnostics, contract.source, evidence.imports)),
        "clauses": list(_clauses(contract, solidity.lines, analysis)),
        "titles": list(_titles(evidence.module, contract)),
        "parties": [_party(role, contract, evidence) for role in contract.roles],
        "acts": [
            {"clause": each.number, "step": evidence.module.codec.forms(each, "", {})[0]}
            for each in contract.transitions
            if each.actor
        ],
        "trust": [each._asdict() for each in trust],
        "analysis": analysis and _verdicts(analysis, contract),
        "verify": evidence.verification,
        "gas": measure_gas(subject, analysis.runs.values() if analysis else (), evidence.verification["seed"]),
        "loops": growing_loops(solidity),
        "code_size": subject.artifact.code_size,
        "interface": asdict(solidity.interface),
    }


def file_name_of(source: Source) -> str:
    """In a bundle: one that any system and any shell can take."""
    return re.sub(r"[^\w.-]", "_", PurePath(source.name).name)


def _findings(diagnostics: tuple[Diagnostic, ...], source: Source, imports: Collection[str]) -> Iterator[Json]:
    """The grave ones first. Those about the deal or an imported file have no place in the text."""
    placed = sorted((each for each in diagnostics if each.source is source), key=lambda each: each.code not in _GRAVE)
    dealt = sorted((each for each in diagnostics if each.source is not source), key=lambda each: each.message)
    names = {PurePath(each).name for each in imports}
    for number, found in enumerate(placed + dealt, 1):
        is_placed, is_imported = found.source is source, PurePath(found.file).name in names
        yield found.to_json() | {
            "file": file_name_of(found.source) if is_placed or is_imported else "deal.toml",
            "message": f"line {found.line}: {found.message}" if is_imported and not is_placed else found.message,
            "line": found.line if is_placed else None,
            "column": found.column if is_placed else None,
            "is_grave": found.code in _GRAVE,
            "text": source.lines[found.line - 1].strip() if is_placed else None,
            "related": {"line": found.related[0].line, "words": found.related[1]}
            if found.related and is_placed
            else None,
            "witness": f"witnesses/{number}-{found.code}.scenario" if found.scenario else None,
        }


def _clauses(contract: ir.Contract, lines: SourceMap, analysis: Analysis | None) -> Iterator[Json]:
    def entry(owners: list[int | str], title: str, span: Span | None, note: str = "") -> Json:
        return {
            "number": owners[0] if isinstance(owners[0], int) else None,
            "title": title,
            "lines": span and [span.line, span.end_line],
            "words": None,  # Where it stands for only some of those lines.
            "note": note or None,
            "solidity": [[each.start, each.stop - 1] for owner in owners for each in lines[owner]],
            "runs": None,
            "reason": None,
        }

    opening = "The first deed" if contract.title else "The deployment" if contract.accounts else "The agreement"
    yield entry([ir.AGREEMENT], opening, None if contract.accounts else contract.span)
    quoting = sorted((each for each in contract.functions if each.quotes), key=lambda each: each.span)
    for span, group in groupby(quoting, lambda each: each.span):
        functions, words = list(group), " ".join(contract.source.excerpt(span).split())
        notes = " ".join(dict.fromkeys(each.note for each in functions))
        yield entry([each.name for each in functions], f"On line {span.line}", span, notes) | {"words": words}
    for number, clause in contract.clauses.items():
        note = clause.note if isinstance(clause, ir.Transition) else ""
        found = entry([number], title_of(clause), None if note else clause.span, note)
        if analysis is not None:
            runs = True if number in analysis.runs else False if number in analysis.unreachable else None
            found |= {"runs": runs, "reason": analysis.unreachable.get(number)}
        yield found


def title_of(clause: ir.Clause) -> str:
    return clause.name if isinstance(clause, ir.Transition) else f"deadline in {clause.state}"


def _titles(program: Module, contract: ir.Contract) -> Iterator[Json]:
    """The interests when the registry is deployed, and after everything in the file."""
    if contract.title is None or (narration := program.narrate(None)) is None:
        return
    told = [each for each in narration.lines if isinstance(each, Told)]
    first = next((each for each in told if each.line >= contract.span.line), None)
    last = narration.result["interests"]
    if first is not None and first is not told[-1]:
        yield {"when": "At deployment", "interests": first.interests, "notes": first.notes}
    notes = [f"{len(last) - _MOST_INTERESTS:,} later interests are not shown."] if last[_MOST_INTERESTS:] else []
    yield {"when": "After everything in the file", "interests": last[:_MOST_INTERESTS], "notes": notes}


def _party(role: ir.Role, contract: ir.Contract, evidence: Evidence) -> Json:
    own = (each for each in contract.transitions if role.name in each.callers)
    return {
        "name": role.name,
        "address": evidence.deal["parties"].get(role.name) if evidence.deal else None,
        "consents": role.consents,
        "may": [
            {
                "clause": each.number,
                "steps": evidence.module.codec.forms(each, role.name, {}),
                "states": None if len(each.states) == len(contract.states) else list(each.states),
                "guard": " ".join(contract.source.excerpt(each.guard.span).split()) if each.guard else None,
                "leads_to": each.target,
            }
            for each in own
        ],
        "paid_by": [
            number
            for number, clause in contract.clauses.items()
            if any(isinstance(node, ir.Move) and node.destination == role.name for node in walk(clause.body))
        ],
    }


def _verdicts(analysis: Analysis, contract: ir.Contract) -> Json:
    return {
        "liquid": analysis.liquid,
        "drains_without": {role: verdict.holds for role, verdict in analysis.without.items()},
        "unreachable": sorted({contract.clauses[number].span.line for number in analysis.unreachable}),
        "undecided": sorted({contract.clauses[number].span.line for number in analysis.undecided}),
    }
