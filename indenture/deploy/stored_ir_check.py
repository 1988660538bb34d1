"""Whether a record's IR describes its code. The code has been checked against the text, without that IR."""

import os
from dataclasses import replace

from indenture.driver.compilation import Compilation
from indenture.evm.artifact import Artifact
from indenture.evm.evms import fastest_evm
from indenture.evm.translation import translation_of_stored
from indenture.frontend.interface.hints import FuzzHints
from indenture.ir import nodes as ir
from indenture.ir.engine import NEEDS_MORE_GAS
from indenture.ir.walk import walk_clause
from indenture.simulator.budget import OutOfSteps, at_most
from indenture.support.text import listed
from indenture.verify.campaign import Plan, Tally, verify
from indenture.verify.comparison import Subject
from indenture.verify.random_ir import NoCodec, NoSource
from indenture.verify.recorded_code import MismatchError
from indenture.verify.verification import subject_of

from .recorded_contract import RecordedContract, cannot_be_checked
from .stored_ir import UnusableIr, read_stored_ir, same_meaning

RUNS = 200
MOST_STEPS_IN_A_BATCH = 20_000_000


def check_stored_ir(recorded: RecordedContract, compilation: Compilation, artifact: Artifact) -> int:
    """Compare the record's IR with the text's or, if another generator made other IR, test it against the code.

    Returns the number of runs, which is 0 if no testing was needed. Raises MismatchError, or UsageError if it
    cannot tell.
    """
    record = recorded.record
    if not record.has_ir:
        return 0
    try:
        stored = read_stored_ir(record)
        if same_meaning(stored, compilation.contract):
            return 0
        if record.names_this_generator:
            raise MismatchError("the record's IR is not what this release of Indenture compiles its source to")
        if not _quotes_the_same_words(stored, compilation.contract):
            raise UnusableIr("the stored IR places a clause or a guard elsewhere in the text than this release does")
        return _test(_subject(stored, compilation, artifact))
    except UnusableIr as unusable:
        raise cannot_be_checked(recorded.file, record, str(unusable)) from None


def _quotes_the_same_words(stored: ir.Contract, compiled: ir.Contract) -> bool:
    """Compare the lines and guards that `status` shows, since no test of behaviour can."""
    for number, clause in stored.clauses.items():
        own = compiled.clauses.get(number)
        if own is None or own.span.line != clause.span.line:
            return False
        if isinstance(clause, ir.Transition) and clause.guard is not None:
            guard = own.guard if isinstance(own, ir.Transition) else None
            # A later lowering may have moved the guard into the body.
            places = [guard.span] if guard is not None else [node.span for node in walk_clause(own)]
            if clause.guard.span not in places:
                return False
    return True


def _subject(stored: ir.Contract, compilation: Compilation, artifact: Artifact) -> Subject:
    """Pair the stored IR with the code. The language has no part, since it knows only the IR that it makes today."""
    artifact = replace(artifact, solidity=replace(artifact.solidity, contract=stored))
    if translation_of_stored(artifact.contract_interface) is None:
        raise MismatchError("the record's IR is not that of its ABI and interface")
    return replace(
        subject_of(compilation, artifact),
        semantics=NoSource(),
        contract=stored,
        codec=NoCodec(),
        hints=FuzzHints(),
        rebuild=None,
    )


def _test(subject: Subject) -> int:
    """Run the campaign, with a seed that the record's author could not know. Each batch has its own bound."""
    plan = Plan(RUNS, int.from_bytes(os.urandom(3)), fastest_evm())
    batches = len(plan.batches)
    total = Tally()
    for batch in range(1, batches + 1):
        try:
            with at_most(MOST_STEPS_IN_A_BATCH):
                total.add(verify(subject, replace(plan, shard=(batch, batches))))
        except OutOfSteps:
            raise UnusableIr(f"the stored IR takes more than {MOST_STEPS_IN_A_BATCH:,} steps to test") from None
        if (found := total.difference) is not None:
            if found.evm.get("fault") == NEEDS_MORE_GAS:
                raise UnusableIr("a test of the stored IR needs more gas than a transaction has")
            raise MismatchError(f"the record's IR is not what its code does: a test finds other {listed(found.keys)}")
    if total.runs == 0:
        raise UnusableIr("no test of the stored IR could start")
    return total.runs
