"""What there is to say of a text by itself: at once, after the analyses, and as Solidity."""

from collections.abc import Iterator
from contextlib import suppress

from indenture.codegen.source_map import SourceMap
from indenture.driver.compilation import Compilation
from indenture.ir import nodes as ir
from indenture.runner.run import run_scenario
from indenture.support.diagnostics import Diagnostic, SourceError, in_order
from indenture.support.source import START, Span
from indenture.support.text import shortened, visible

from .draft import Draft, Json


def diagnose(draft: Draft) -> Json:
    """As `check --no-analysis`."""
    return {"diagnostics": list(map(draft.placed, draft.compiled().warnings(analysis=False)))}


def analyse(draft: Draft) -> Json:
    """As `check`. A text that has traces, events or statements of its own is run, too."""
    compilation = draft.compiled()
    found, analysis = compilation.warnings(), compilation.analysis
    if analysis is None:
        found = in_order(dict.fromkeys([*found, *_of_its_own_run(compilation)]))
    return {"diagnostics": list(map(draft.placed, found)), "liquid": analysis and analysis.liquid}


def _of_its_own_run(compilation: Compilation) -> Iterator[Diagnostic]:
    run, source = run_scenario(compilation, None), compilation.source
    yield from run.diagnostics
    with suppress(SourceError):  # That it has no form on chain is said where its code is asked for.
        yield from compilation.warnings_on_chain()
    for each in (each for each in run.result.get("evaluations", ()) if not each["passed"] and not each["error"]):
        span = Span(each["line"], 1, each["line"], len(source.lines[each["line"] - 1]) + 1)
        yield Diagnostic("warning", "assertion-failed", "this assertion does not hold", source, span)


def solidity(draft: Draft) -> Json:
    """With the lines of code that each clause has. It needs no solc."""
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
