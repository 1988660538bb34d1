"""The jobs that need only the text: checking it, analysing it, and generating its Solidity."""

from collections.abc import Iterator
from contextlib import suppress

from indenture.codegen.source_map import SourceMap
from indenture.ir import nodes as ir
from indenture.support.diagnostics import SourceError, in_order
from indenture.support.source import START, Span
from indenture.support.text import shortened, visible

from .draft import Draft, Json
from .host import playground_of


def diagnose(draft: Draft) -> Json:
    """Do what `check --no-analysis` does."""
    return {"diagnostics": [draft.diagnostic_as_json(each) for each in draft.compiled().warnings(analysis=False)]}


def analyse(draft: Draft) -> Json:
    """Do what `check` does, run any steps that the file itself has, and add the warnings of `build`."""
    compilation = draft.compiled()
    found = [*compilation.warnings(), *playground_of(compilation).check_own_steps()]
    with suppress(SourceError):  # That it has no form on chain is said where its code is asked for.
        found += compilation.module.chain_warnings
    return {
        "diagnostics": [draft.diagnostic_as_json(each) for each in in_order(dict.fromkeys(found))],
        "liquid": compilation.analysis.liquid if compilation.analysis else None,
    }


def solidity(draft: Draft) -> Json:
    """Generate the Solidity, with the lines of code that each clause has. It needs no solc."""
    generated = draft.compiled().solidity
    clauses = sorted(_clauses(generated.contract, generated.lines), key=lambda each: each["span"])
    return {"name": f"{generated.interface.contract}.sol", "text": generated.text, "clauses": clauses}


def _clauses(contract: ir.Contract, lines: SourceMap) -> Iterator[Json]:
    owners: dict[int | str, Span] = {ir.AGREEMENT: contract.span}
    owners |= {number: each.span for number, each in contract.clauses.items()}
    owners |= {each.name: each.span for each in contract.functions if each.quotes}
    by_span: dict[Span, list[range]] = {}
    for owner, span in owners.items():
        by_span.setdefault(span, []).extend(lines.get(owner, ()))
    for span, ranges in by_span.items():
        if span != START and ranges:
            words = visible(shortened(" ".join(contract.source.excerpt(span).split()), 60))
            yield {"span": list(span), "words": words, "code": sorted({(each.start, each.stop - 1) for each in ranges})}
