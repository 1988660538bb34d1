"""A sample of what `make fuzz` does at length, and the faults that it has found."""

import pytest

from indenture import api
from indenture.codegen import generate
from indenture.verify import fuzzing


@pytest.mark.parametrize("kind", fuzzing.KINDS)
def test_generated_programs_compile_cleanly_and_verify(kind):
    verdicts = [fuzzing.trial(seed) for seed in range(fuzzing.KINDS.index(kind), 60, len(fuzzing.KINDS))]
    assert [(each.program, each.fault) for each in verdicts if each.status == "failed"] == []
    assert sum(each.status == "passed" and each.steps > 0 for each in verdicts) >= 8


def test_a_fault_in_the_code_generator_is_found_and_its_program_shrunk(monkeypatch):
    def faulty(contract):
        solidity = generate(contract)
        return fuzzing.replace(solidity, text=solidity.text.replace("        state = _state;\n", ""))

    monkeypatch.setattr(fuzzing, "generate", faulty)
    verdict = fuzzing.trial(3)
    assert verdict.status == "failed" and len(verdict.program.splitlines()) <= 4
