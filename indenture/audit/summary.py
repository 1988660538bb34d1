"""The few sentences at the head of a report: what was proved, what was tested, and what is assumed."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from indenture.analysis.analysing import Analysis
from indenture.analysis.symbolic.situations import Kind
from indenture.frontend.interface.audit import Assumption
from indenture.ir import nodes as ir
from indenture.support.text import listed

from .claims import Claim
from .evidence import Evidence
from .tested import claims_of_tests
from .wording import takes_assets, wording_of


@dataclass(frozen=True)
class Summary:
    proved: list[Claim]
    undecided: list[Claim]
    tested: list[Claim]
    assumed: list[Claim]


def summary_of(evidence: Evidence, assumptions: Sequence[Assumption]) -> Summary:
    contract = evidence.contract
    analysis = evidence.analysis
    proved = list(_proved(contract, analysis)) if analysis else []
    proved.append(Claim("good", str(wording_of(evidence).conservation)))
    return Summary(
        proved=proved,
        undecided=list(_undecided(contract, analysis)),
        tested=claims_of_tests(evidence.verified),
        assumed=list(_assumed(contract, analysis, assumptions)),
    )


def _proved(contract: ir.Contract, analysis: Analysis) -> Iterator[Claim]:
    if analysis.drains.holds is False:
        yield Claim("bad", "Assets can freeze in the contract for ever.")
    if any(witness for event, witness in analysis.hazards.items() if event.kind is Kind.STRANDS):
        yield Claim("bad", "Part of a payment can go to nobody.")
    if analysis.liquid:
        yield Claim("good", "No asset can freeze: whatever has happened, everything can be taken out.")

    needed = [role for role, verdict in analysis.without.items() if verdict.holds is False]
    if needed:
        yield Claim("caution", f"Assets stay locked if {listed(needed, 'or')} does nothing.")
    elif analysis.liquid and contract.holdings and all(verdict.holds for verdict in analysis.without.values()):
        yield Claim("good", "No one party can lock them in by doing nothing.")

    if analysis.unreachable:
        yield Claim("caution", f"The {_clauses_by_line(contract, analysis.unreachable)} can never run.")
    elif not analysis.undecided:
        yield Claim("good", "Every clause can run.")


def _undecided(contract: ir.Contract, analysis: Analysis | None) -> Iterator[Claim]:
    if analysis is None:
        if takes_assets(contract):
            yield Claim("caution", "Whether assets can freeze. That was not analysed.")
        return
    if analysis.liquid is None:
        yield Claim("caution", "Whether assets can freeze.")
    if analysis.undecided:
        yield Claim("caution", f"Whether the {_clauses_by_line(contract, analysis.undecided)} can run.")
    roles = [role for role, verdict in analysis.without.items() if verdict.holds is None]
    if roles:
        yield Claim("caution", f"Whether assets stay locked if {listed(roles, 'or')} does nothing.")


def _assumed(contract: ir.Contract, analysis: Analysis | None, assumptions: Sequence[Assumption]) -> Iterator[Claim]:
    roles = {role.name for role in contract.roles}
    subjects = []
    for assumption in assumptions:
        subject = assumption.subject
        subjects.append(subject if subject in roles else subject[0].lower() + subject[1:])
    yield Claim("plain", f"Trusted: {'; '.join(subjects)}.")
    if analysis is not None:
        yield Claim(
            "plain",
            "The proofs are about the IR that the text was translated into, not the bytecode. They assume that no term "
            "is negative and no number overflows.",
        )
        yield Claim("plain", "“Can be taken out” means by some steps of the parties, who may have to cooperate.")


def _clauses_by_line(contract: ir.Contract, numbers: Iterable[int]) -> str:
    lines = list(dict.fromkeys(str(contract.clauses[number].span.line) for number in numbers))
    return f"clause on line {lines[0]}" if len(lines) == 1 else f"clauses on lines {listed(lines)}"
