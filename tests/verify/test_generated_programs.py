"""A sample of what `make fuzz` does at length, and the faults that it has found."""

from dataclasses import replace
from itertools import islice

import pytest

from indenture.codegen import generate
from indenture.evm.artifact import compile_contract
from indenture.evm.evms import evm_class
from indenture.evm.safeguards import ProbingEngine
from indenture.ir import nodes as ir
from indenture.ir.steps import Agree
from indenture.ir.validate import require_sound
from indenture.ir.values import ONE, EnumType, Type
from indenture.support.source import START as AT
from indenture.verify import fuzzing
from support.drafts import stipula
from support.generated import compiled

pytestmark = pytest.mark.toolchain


# solc takes many seconds over even one eFLINT program.
SAMPLE = [(kind, 1) for kind in fuzzing.KINDS if kind != "eflint"]
SWEEP = [pytest.param(kind, 8, marks=pytest.mark.long) for kind in fuzzing.KINDS]


@pytest.mark.parametrize(("kind", "count"), [*SAMPLE, *SWEEP])
def test_generated_programs_compile_cleanly_and_verify(kind, count):
    verdicts = map(fuzzing.trial, range(fuzzing.KINDS.index(kind), 15 * len(fuzzing.KINDS), len(fuzzing.KINDS)))
    compared = list(islice((each for each in verdicts if each.status != "refused"), count))
    assert [(each.program, each.fault) for each in compared if each.status == "failed"] == []
    assert sum(each.steps > 0 for each in compared) == count
    assert all((each.judged_steps > 0) == (kind != "ir") for each in compared)


@pytest.mark.long
def test_a_fault_in_the_code_generator_is_found_and_its_program_shrunk(monkeypatch):
    def faulty(contract, form):
        solidity = generate(contract, form)
        return replace(solidity, text=solidity.text.replace("        state = _state;\n", ""))

    monkeypatch.setattr(fuzzing, "generate", faulty)
    verdict = fuzzing.trial(len(fuzzing.KINDS))
    assert verdict.status == "failed" and len(verdict.program.splitlines()) <= 4


def test_a_clone_that_logs_nothing_as_it_is_made_is_found():
    contract = compiled(stipula("@S A : f { } => @T")).contract
    contract = replace(contract, roles=(replace(contract.roles[0], consents=False), contract.roles[1]))
    engine = ProbingEngine(compile_contract(generate(contract, "clone")), evm_class("py-evm"), 2_000_000_000)
    assert (engine.take(Agree({})).refusal, engine.observe().state) == (None, "S")


COLOUR = EnumType("Colour", ("red", "blue"))
PLAIN = replace(compiled(stipula("@S A : f { } => @T")).contract, enums=(COLOUR,))
NO = ir.Function("no", (), None, (ir.Refuse("never", AT),), AT, "")


def with_body(statement):
    return replace(PLAIN, transitions=(replace(PLAIN.transitions[0], body=(statement,)),))


@pytest.mark.parametrize(
    "contract",
    [
        with_body(ir.Let("unread", ir.Constant(ONE, Type.NUMBER, AT), (), AT)),
        with_body(ir.ForEach("unread", COLOUR, (), AT)),
        replace(PLAIN, title=ir.Title("title", COLOUR, ONE, AT)),
        with_body(ir.Refuse("never", AT)),
        replace(with_body(ir.Run("no", (), AT)), functions=(NO,)),
        replace(
            with_body(ir.If(ir.Invoke("no", (), Type.BOOL, AT), (), (), AT)), functions=(replace(NO, result=Type.BOOL),)
        ),
    ],
    ids=[
        "a value that is not read",
        "a member that is not read",
        "a title that never moves",
        "only a refusal",
        "a function that only refuses",
        "one that has a result",
    ],
)
def test_what_is_declared_and_not_used_compiles_without_a_warning(contract):
    require_sound(contract)
    assert compile_contract(generate(contract)).warnings == ()
