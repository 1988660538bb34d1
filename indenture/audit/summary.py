"""The few sentences at the head of a report: what was proved, what was tested, and what is assumed."""

from collections.abc import Iterator
from typing import Any

from indenture.analysis.analysing import Analysis
from indenture.analysis.symbolic.situations import Kind
from indenture.ir import nodes as ir
from indenture.support.text import listed

from .trust import Trust

# Its `tone` is `good`, `bad`, `caution` or `plain`.
Claim = dict[str, str]


def _claim(tone: str, text: str) -> Claim:
    return {"tone": tone, "text": text}


def _lines(contract: ir.Contract, clauses: Any) -> str:
    lines = list(dict.fromkeys(str(contract.clauses[number].span.line) for number in clauses))
    return f"clauses on lines {listed(lines)}" if lines[1:] else f"clause on line {lines[0]}"


def summary(
    contract: ir.Contract, analysis: Analysis | None, verification: dict[str, Any], trust: list[Trust]
) -> dict[str, list[Claim]]:
    roles = {role.name for role in contract.roles}
    subjects = (name if name in roles else name[0].lower() + name[1:] for name, _ in trust)
    assumed = [_claim("plain", f"Trusted: {'; '.join(subjects)}.")]
    if analysis is not None:
        assumed.append(
            _claim(
                "plain",
                "The proofs are about the text's meaning, not the bytecode. They assume that no term is negative and "
                "no number overflows.",
            )
        )
        assumed.append(
            _claim("plain", "“Can be taken out” means by some steps of the parties, who may have to cooperate.")
        )
    return {
        "proved": list(_proved(contract, analysis)),
        "undecided": list(_undecided(contract, analysis)) if analysis else [],
        "tested": list(_tested(verification)),
        "assumed": assumed,
    }


def _proved(contract: ir.Contract, analysis: Analysis | None) -> Iterator[Claim]:
    if analysis is not None:
        if analysis.drains.holds is False:
            yield _claim("bad", "Assets can freeze in the contract for ever.")
        if any(witness for event, witness in analysis.hazards.items() if event.kind is Kind.STRANDS):
            yield _claim("bad", "Part of a payment can go to nobody.")
        if analysis.liquid:
            yield _claim("good", "No asset can freeze: whatever has happened, everything can be taken out.")
        if needed := [role for role, verdict in analysis.without.items() if verdict.holds is False]:
            yield _claim("caution", f"Assets stay locked if {listed(needed, 'or')} does nothing.")
        elif analysis.liquid and contract.holdings and all(each.holds for each in analysis.without.values()):
            yield _claim("good", "No one party can lock them in by doing nothing.")
        if analysis.unreachable:
            yield _claim("caution", f"The {_lines(contract, analysis.unreachable)} can never run.")
        elif not analysis.undecided:
            yield _claim("good", "Every clause can run.")
    if contract.settling or contract.accounts:
        yield _claim("good", "The contract takes no asset and pays none, so nothing can freeze.")
        return
    what = "share of the title" if contract.title else "asset"
    yield _claim("good", f"No clause copies, makes or destroys any {what}.")


def _undecided(contract: ir.Contract, analysis: Analysis) -> Iterator[Claim]:
    if analysis.liquid is None:
        yield _claim("caution", "Whether assets can freeze.")
    if analysis.undecided:
        yield _claim("caution", f"Whether the {_lines(contract, analysis.undecided)} can run.")
    if roles := [role for role, verdict in analysis.without.items() if verdict.holds is None]:
        yield _claim("caution", f"Whether assets stay locked if {listed(roles, 'or')} does nothing.")


def _tested(verification: dict[str, Any]) -> Iterator[Claim]:
    if not verification["equivalent"]:
        yield _claim("bad", "The bytecode does not do what the text says. Do not deploy it.")
        return
    yield _claim(
        "good",
        f"The bytecode did what the text says in {verification['runs']:,} runs, of {verification['steps']:,} steps in "
        "all.",
    )
    covered, total = (verification["coverage"]["clauses"][key] for key in ("covered", "total"))
    yield _claim("good" if covered == total else "caution", f"Those runs performed {covered} of the {total} clauses.")
