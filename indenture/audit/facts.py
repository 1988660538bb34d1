"""What `audit.json` says, and the report shows. Nothing in it depends on the folder, the clock or the run."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import groupby
from typing import Any

from indenture.analysis.analysing import Analysis
from indenture.ir import nodes as ir
from indenture.ir.walk import walk
from indenture.support.source import Source, Span

from .evidence import Evidence
from .findings import findings_of
from .gas import measure_gas
from .loops import growing_loops
from .summary import summary_of
from .trust import assumptions_of
from .wording import wording_of

Json = dict[str, Any]


def facts_of(evidence: Evidence) -> Json:
    contract = evidence.contract
    analysis = evidence.analysis
    assumptions = assumptions_of(evidence)
    witnesses = analysis.runs.values() if analysis else ()
    return {
        "name": evidence.solidity.interface.contract,
        "language": evidence.language.name,
        "options": dict(sorted(evidence.options.items())),
        "deal": evidence.deal,
        "summary": asdict(summary_of(evidence, assumptions)),
        "findings": findings_of(evidence.diagnostics, contract.source, evidence.imports),
        "clauses": [_opening(evidence), *_quoted_functions(evidence), *_clauses(evidence)],
        "titles": list(evidence.view.titles()),
        "parties": [_party(role, evidence) for role in contract.roles],
        "acts": list(_actor_calls(evidence)),
        "trust": [asdict(assumption) for assumption in assumptions],
        "analysis": _verdicts(analysis, contract) if analysis else None,
        "verify": evidence.verification,
        "gas": measure_gas(evidence.subject, witnesses, evidence.verified.seed),
        "loops": growing_loops(evidence.solidity),
        "code_size": evidence.subject.artifact.code_size,
        "interface": asdict(evidence.solidity.interface),
    }


def _pair(evidence: Evidence, owners: Sequence[int | str], title: str, span: Span | None, note: str = "") -> Json:
    """Pair lines of the text with the Solidity of these clauses, by number, or of these functions, by name."""
    solidity = []
    for owner in owners:
        solidity += [[lines.start, lines.stop - 1] for lines in evidence.solidity.lines[owner]]
    return {
        "number": owners[0] if isinstance(owners[0], int) else None,
        "title": title,
        "lines": [span.line, span.end_line] if span else None,
        "words": None,  # Where the Solidity stands for only some words of those lines.
        "note": note or None,
        "solidity": solidity,
        "runs": None,
        "reason": None,
    }


def _opening(evidence: Evidence) -> Json:
    wording = wording_of(evidence)
    span = evidence.contract.span if wording.quotes_opening else None
    return _pair(evidence, [ir.AGREEMENT], str(wording.opening), span)


def _quoted_functions(evidence: Evidence) -> Iterator[Json]:
    """Pair each passage of the text with the functions that stand for it."""
    contract = evidence.contract
    quoting = [function for function in contract.functions if function.quotes]
    quoting.sort(key=lambda function: function.span)
    for span, group in groupby(quoting, lambda function: function.span):
        functions = list(group)
        notes = " ".join(dict.fromkeys(function.note for function in functions))
        pair = _pair(evidence, [function.name for function in functions], f"On line {span.line}", span, notes)
        pair["words"] = _quoted(contract.source, span)
        yield pair


def _clauses(evidence: Evidence) -> Iterator[Json]:
    analysis = evidence.analysis
    for number, clause in evidence.contract.clauses.items():
        if isinstance(clause, ir.Timer):
            pair = _pair(evidence, [number], f"deadline in {clause.state}", clause.span)
        elif clause.note:
            pair = _pair(evidence, [number], clause.name, None, clause.note)
        else:
            pair = _pair(evidence, [number], clause.name, clause.span)
        if analysis is not None and number in analysis.runs:
            pair["runs"] = True
        elif analysis is not None and number in analysis.unreachable:
            pair["runs"] = False
            pair["reason"] = analysis.unreachable[number]
        yield pair


def _party(role: ir.Role, evidence: Evidence) -> Json:
    contract = evidence.contract
    calls = [transition for transition in contract.transitions if role.name in transition.callers]
    return {
        "name": role.name,
        "address": evidence.deal["parties"].get(role.name) if evidence.deal else None,
        "consents": role.consents,
        "may": [_call(transition, role, evidence) for transition in calls],
        "paid_by": [number for number, clause in contract.clauses.items() if _pays(clause, role)],
    }


def _call(transition: ir.Transition, role: ir.Role, evidence: Evidence) -> Json:
    contract = evidence.contract
    is_in_any_state = len(transition.states) == len(contract.states)
    return {
        "clause": transition.number,
        "steps": evidence.subject.codec.forms(transition, role.name, {}),
        "states": None if is_in_any_state else list(transition.states),
        "guard": _quoted(contract.source, transition.guard.span) if transition.guard else None,
        "leads_to": transition.target,
    }


def _pays(clause: ir.Clause, role: ir.Role) -> bool:
    return any(isinstance(node, ir.Move) and node.destination == role.name for node in walk(clause.body))


def _actor_calls(evidence: Evidence) -> Iterator[Json]:
    """List the calls that are open to an actor's accounts, and not to a role."""
    for transition in evidence.contract.transitions:
        if transition.actor:
            yield {"clause": transition.number, "step": evidence.subject.codec.forms(transition, "", {})[0]}


def _verdicts(analysis: Analysis, contract: ir.Contract) -> Json:
    return {
        "liquid": analysis.liquid,
        "drains_without": {role: verdict.holds for role, verdict in analysis.without.items()},
        "unreachable": sorted({contract.clauses[number].span.line for number in analysis.unreachable}),
        "undecided": sorted({contract.clauses[number].span.line for number in analysis.undecided}),
    }


def _quoted(source: Source, span: Span) -> str:
    return " ".join(source.excerpt(span).split())
