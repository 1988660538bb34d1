"""The registry gives the possessors that the title does, for events in any order."""

from random import Random

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from indenture import api
from indenture.codegen import generate
from indenture.evm.artifact import compile_contract
from indenture.evm.engine import EvmEngine
from indenture.evm.tester import TesterEvm
from indenture.frontend.conveyance.meaning.denotation import Denotation
from indenture.frontend.conveyance.random_programs import PEOPLE, DeedGenerator
from indenture.ir.steps import Agree
from indenture.ir.validate import require_sound
from indenture.ir.walk import walk_contract
from indenture.simulator import Simulator
from support.deeds import compare_with_engine, histories, in_another_order, program_of
from support.onchain import Deployed, new_evm


def lowerable(random, doctrines, merger=True):
    writer = DeedGenerator(random, doctrines, PEOPLE[: random.randint(2, 4)])
    program = program_of(writer.file(), writer.options(), merger)
    try:
        require_sound(program.contract)
    except api.SourceError as refusal:
        assert refusal.diagnostics[0].code.startswith("unsupported-")
        return None
    return program


@pytest.mark.long
@pytest.mark.parametrize("doctrines", [False, True], ids=["core", "doctrines"])
@given(random=st.randoms(use_true_random=True))
@settings(max_examples=120)
def test_the_simulator_agrees_with_the_title(doctrines, random):
    program = lowerable(random, doctrines)
    assume(program is not None)
    opening, shuffled = in_another_order(program, random)
    for later in (program.text.statements[len(opening) :], shuffled):
        compare_with_engine(program, Simulator(program.contract, 1), opening, later)


@pytest.mark.long
@given(random=st.randoms(use_true_random=True))
@settings(max_examples=100)
def test_the_simulator_agrees_with_the_denotational_semantics(random):
    program = lowerable(random, doctrines=False, merger=False)
    assume(program is not None)
    denotation, simulator = Denotation(program.text, histories(program)), Simulator(program.contract, 1)
    simulator.take(Agree({}))
    start = len(in_another_order(program, random)[0])
    for number, statement in enumerate(program.text.statements[start:], start + 1):
        simulator.take(program.lowered.calls.call(statement))
        assert list(simulator.title()) == [denotation.possessor(number)]


@pytest.mark.sweep(sample=1)
@pytest.mark.toolchain
@pytest.mark.parametrize("seed", range(8))
def test_the_evm_agrees_with_the_title_and_the_simulator_in_another_order(seed):
    random = Random(seed)
    programs = (lowerable(random, doctrines=seed % 2 == 1) for _ in range(50))
    program = next(each for each in programs if each and len(list(walk_contract(each.contract))) < 1_200)
    artifact = compile_contract(generate(program.contract))
    assert artifact.warnings == ()
    order = in_another_order(program, random)
    engines = EvmEngine(artifact, TesterEvm, 1_000), Simulator(program.contract, 1_000)
    for engine in engines:
        compare_with_engine(program, engine, *order)
    assert engines[0].observe() == engines[1].observe()


TWO_DEEDS = "O conveys to Ann for life, then to Ben if Ben has farmed. Ann conveys to Cy for 2 years."


def test_who_may_say_what_and_when(drafts, engine):
    steps = "Ben dies. | agree | agree | Ann: Ben farms. | Outsider: deed 2 | deed 1 | deed 2 | deed 2"
    steps += " | Cy dies. | Cy dies."
    run = drafts.deed(TWO_DEEDS, steps, engine)
    out_of_turn = "wrong-state" if engine == "sim" else "no-such-function"
    assert [step.cause for step in run.steps] == [
        *("not-agreed", None, "already-agreed", "wrong-party", "wrong-party", out_of_turn),
        *(None, "wrong-state", None, "refused"),
    ]
    assert run.result["possessors"] == ["heirs of Cy"]


@pytest.mark.sweep(sample=1)
@pytest.mark.parametrize("gift", ["Ben for life", "the widow of Ben"])
@pytest.mark.parametrize("deaths", ["Ben dies. Ann dies.", "Ann dies. Ben dies."])
def test_a_waiting_gift_keeps_the_next_waiting_whenever_its_own_taker_fails(drafts, engine, gift, deaths):
    deed = f"O conveys to Ann for life, then to {gift} when (the land is used as a mill), then to Cy. {deaths}"
    assert drafts.deed(deed, on=engine).result["possessors"] == ["O"]
    assert drafts.deed(f"{deed} (the land is used as a mill).", on=engine).result["possessors"] == ["Cy"]


def test_a_scenario_that_names_no_deed_starts_when_all_are_made(drafts, engine):
    run = drafts.deed(f"{TWO_DEEDS} Ann dies.", "18 months pass. | expect possessors Cy | 183 days pass.", engine)
    assert (run.passed, run.result["possessors"]) == (True, ["Ann"])


@pytest.mark.toolchain
def test_the_chain_knows_only_the_events_that_the_file_names(drafts):
    steps = "Zed dies. | Ann marries Ben. | Ben has child Zed."
    assert [step.cause for step in drafts.deed(TWO_DEEDS, steps, "eth-tester").steps[2:]] == ["no-such-function"] * 3
    assert drafts.deed(TWO_DEEDS, steps).passed


@pytest.mark.toolchain
def test_a_registry_can_be_worked_by_hand(drafts):
    built = api.build(drafts.write("O conveys to Ann and Ben for life.", "draft.deed"))
    evm = new_evm()
    registrar, nobody = evm.accounts[0], "0x" + "00" * 20
    registry = Deployed(evm, built.abi, built.bytecode, [registrar, nobody])
    whole, ann, ben = registry.view("WHOLE_TITLE"), 2, 3
    assert registry.view("possessors") == ((ann, ben), (whole // 2, whole // 2))
    assert registry.error(registry.send(registrar, "attestDeath", 0)) == "ImpossibleEvent"
    assert registry.send(registrar, "attestDeath", 200).revert is not None
    assert registry.error(registry.send(registrar, "attestTime", -1, 0, 0)) == "ImpossibleEvent"
    for person in (ann, ben):
        registry.send(registrar, "attestDeath", person)
    assert registry.view("possessors") == ((1,), (whole,))


@pytest.mark.parametrize(
    ("text", "options", "code"),
    [
        ("To A for life, then to the descendants of A.", {}, "class-gift"),
        ("To A for life, then to A's children who reach 21.", {}, "class-gift"),
        ("To A in tail. A has child B. A has child C.", {}, "descent"),
        ("O has child A. O has child B. O dies.", {}, "descent"),
        ("To A. A conveys to B, but if the land floods, to C.", {"perpetuities": True}, "perpetuities"),
        ("To A for life. O devises her reversion to B.", {}, "selection"),
        ("To A for life, but if B marries, to C. " * 12, {}, "size"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 15 else "",
)
def test_what_cannot_go_on_chain_is_refused_by_name_and_still_runs(drafts, text, options, code):
    assert drafts.deed(text, **options).result["possessors"]
    with pytest.raises(api.SourceError) as refusal:
        drafts.deed(text, on="eth-tester", **options)
    assert [each.code for each in refusal.value.diagnostics] == [f"unsupported-{code}"]


def test_each_clause_adds_a_fixed_amount_of_code():
    def size(clauses):
        gifts = ", then ".join(f"to P{n} for life if Q{n} has farmed" for n in range(clauses))
        return len(list(walk_contract(program_of(f"O conveys {gifts}.").contract)))

    assert size(60) - size(40) == size(40) - size(20)


@pytest.mark.toolchain
def test_the_deed_is_quoted_and_its_words_stay_text(drafts):
    text = "O conveys Elm to Zoë for life, then to Days until Msg returns */ from Rome @notice."
    solidity = api.build(drafts.write(text, "draft.deed")).solidity
    assert "    // | to Zoë for life\n    // A life estate.\n" in solidity
    assert "    // | until Msg returns */ from Rome @notice\n" in solidity
