"""What an audit may say of its tests.

The simulator and the bytecode both come from the IR. So their agreement says nothing of the text, and only a step that
the source semantics judged counts as doing "what the text says".
"""

from collections.abc import Mapping

from indenture.ir.engine import NEEDS_MORE_GAS
from indenture.support.text import counted
from indenture.verify.verification import Counterexample, VerifyResult

from .claims import Claim

_SIDES = {"source": "the source semantics", "simulator": "the simulator", "evm": "the EVM"}


def claims_of_tests(verified: VerifyResult) -> list[Claim]:
    """Say what the runs showed, and what they left out."""
    claims = _claims_of_runs(verified)
    if verified.deal_refusal is not None:
        failure = f"The contract cannot start on this deal's terms: {verified.deal_refusal}. Do not deploy this deal."
        claims.insert(0, Claim("bad", failure))
    return claims


def _claims_of_runs(verified: VerifyResult) -> list[Claim]:
    if verified.counterexample is not None:
        return [Claim("bad", f"{_difference(verified.counterexample)} Do not deploy it.")]
    if verified.never_started is not None:
        failure = f"The contract never started, because every agreement tried was refused: {verified.never_started}."
        advice = "Do not deploy it. If it starts only on certain terms, audit it with a deal that gives them."
        return [Claim("bad", f"{failure} No clause was tested. {advice}")]

    claims = [_agreement(verified), *_limits(verified)]
    clauses = verified.coverage["clauses"]
    performed = f"The tests performed {clauses['covered']} of {counted(clauses['total'], 'clause')}."
    claims.append(Claim("good" if clauses["covered"] == clauses["total"] else "caution", performed))
    return claims


def trust_in_the_reading(verified: VerifyResult) -> str:
    """Say how far the tests checked the translation of the text, and what they could not show."""
    counterexample = verified.counterexample
    if counterexample is not None and "source" in counterexample.sides:
        tested = "The text's translation into the IR is in doubt: the source semantics and the simulator differ."
    elif verified.runs == 0 or verified.judged_steps == 0:
        tested = (
            "Nothing checked the text's translation into the IR, from which both the simulator and the bytecode work."
        )
    else:
        tested = (
            f"The source semantics checked the text's translation into the IR in {verified.judged_steps:,} of "
            f"{counted(verified.steps, 'step')}. Both start from the same parser and checker, so no test can find a "
            "misreading there."
        )
    return f"{tested} No test shows that the text is what the drafter meant, or that it binds anyone in law."


def names_of_sides(counterexample: Counterexample) -> dict[str, str]:
    """Name the two meanings that differ, by their keys in the counterexample."""
    return {side: _SIDES[side] for side in counterexample.sides}


def unjudged_steps(verified: VerifyResult) -> int:
    """Count the steps that were compared on the simulator and the EVM alone, whether or not a reason is given."""
    return verified.steps - verified.judged_steps - sum(verified.excused_refusals.values())


def _difference(counterexample: Counterexample) -> str:
    sides = " and ".join(names_of_sides(counterexample).values())
    if "source" in counterexample.sides:
        return f"The contract does not do what the text says: {sides} differ."
    if counterexample.evm.get("fault") == NEEDS_MORE_GAS:
        return f"The EVM cannot take a step that the simulator takes: {NEEDS_MORE_GAS}."
    return f"The bytecode does not do what its IR says: {sides} differ."


def _agreement(verified: VerifyResult) -> Claim:
    runs = counted(verified.runs, "run")
    steps = counted(verified.steps, "step")
    gaps = []
    if verified.judged_steps == 0:
        gaps.append("None was judged by the text.")
    if verified.no_clause_ran:
        gaps.append("No clause ran, so only refusals were tested.")
    if gaps:
        return Claim("caution", f"The bytecode matched the simulator in {runs}, of {steps} in all. {' '.join(gaps)}")
    if verified.judged_steps == verified.steps:
        return Claim("good", f"The bytecode did what the text says in {runs}, of {steps} in all.")
    return Claim("good", f"The bytecode did what the text says in {verified.judged_steps:,} of the {steps} of {runs}.")


def _limits(verified: VerifyResult) -> list[Claim]:
    sentences = []
    unjudged = unjudged_steps(verified)
    if unjudged:
        sentences.append(
            f"The source semantics could not judge {counted(unjudged, 'step')}{_by_reason(verified.unjudged_steps)}. "
            "There the bytecode was compared only with the simulator."
        )
    excused = sum(verified.excused_refusals.values())
    if excused:
        sentences.append(
            f"The contract refused {counted(excused, 'step')} that the text allows, for a limit of the chain"
            f"{_by_reason(verified.excused_refusals)}."
        )
    if verified.runs_not_started:
        sentences.append(
            f"The agreement was refused in {counted(verified.runs_not_started, 'other run')}, which never started."
        )
    return [Claim("caution", sentence) for sentence in sentences]


def _by_reason(counts: Mapping[str, int]) -> str:
    if not counts:
        return ""
    reasons = "; ".join(f"{reason}: {count:,}" for reason, count in counts.items())
    return f" ({reasons})"
