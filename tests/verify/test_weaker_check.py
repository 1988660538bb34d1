"""The weaker check of recorded code says how much it tested, and fails if that is nothing."""

from dataclasses import replace

import pytest

from indenture import api
from indenture.driver.compilation import compile_file
from indenture.evm.artifact import standard_input_of
from indenture.evm.solc_search import SOLC_VERSION
from indenture.verify import recorded_code
from indenture.verify.recorded_code import MismatchError, RecordedCode, check_code

pytestmark = pytest.mark.toolchain

RENTAL = next(example.file for example in api.examples() if example.name == "rental")


def has_other_bytes(_, check):
    if check == "exact":
        raise MismatchError("other bytes")


@pytest.fixture
def check(monkeypatch):
    """Check the code as another version's, in a few real runs whose result then has the given changes."""
    compilation = compile_file(RENTAL)
    artifact = compilation.artifact
    recorded = RecordedCode(
        version="0.0.1",
        generator="0" * 64,
        interface=artifact.solidity.interface,
        abi=artifact.abi,
        solc_version=SOLC_VERSION,
        solc_input=standard_input_of(artifact.solidity),
    )
    verification = recorded_code.verification

    def check(**changes):
        def changed(compilation, artifact, plan):
            return replace(verification(compilation, artifact, replace(plan, runs=8, seed=1)), **changes)

        monkeypatch.setattr(recorded_code, "verification", changed)
        return check_code(recorded, compilation, has_other_bytes)

    return check


def test_it_counts_the_clauses_that_it_performed(check):
    checked = check()
    assert (checked.check, checked.runs) == ("weaker", 8)
    assert 0 < checked.clauses_covered <= checked.clauses_total == len(compile_file(RENTAL).contract.clauses)


def test_it_fails_if_the_source_judged_no_step(check):
    with pytest.raises(MismatchError, match="the source could judge no step"):
        check(judged_steps=0)


def test_it_fails_if_no_clause_was_performed(check):
    with pytest.raises(MismatchError, match="no run performed a clause"):
        check(coverage={"clauses": {"covered": 0, "total": 5}})
