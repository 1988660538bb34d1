"""The source of a deed decides by itself which steps the registry must accept."""

from random import Random

import pytest

from indenture.frontend.conveyance.lowering import cast, facts, lower
from indenture.frontend.conveyance.meaning import title
from indenture.frontend.conveyance.meaning.rules import read_rules
from indenture.frontend.conveyance.module import DeedModule
from indenture.frontend.conveyance.random_programs import random_program
from indenture.frontend.interface.semantics import Accepted, OutOfScope, Rejected
from indenture.ir.steps import Call, Wait
from indenture.ir.values import ONE, Type
from indenture.support.source import Source
from support.deeds import program_of
from support.references import SideBySide, compare_with_the_simulator

SALES = """O conveys Blackacre to Ann and Ben as joint tenants.
Ann conveys to Cy.
Cy conveys to Di for ten years."""


def deployed(text):
    run = SideBySide(program_of(text))
    assert run.agree() == Accepted()
    return run


def time_passes(years=0, months=0, days=0):
    return Call("Registrar", "attestTime", tuple({Type.NUMBER: count * ONE} for count in (years, months, days)))


def test_nothing_comes_before_the_deployment_and_it_happens_once():
    run = SideBySide(program_of(SALES))
    assert run.call("Ann dies.") == run.take(Wait(1)) == Rejected("the registry is not deployed yet")
    assert run.agree() == Accepted()
    assert run.observe()["possessors"] == {"Ann": "1/2", "Ben": "1/2"}
    assert run.agree() == Rejected("the registry is already deployed")


def test_each_deed_is_made_once_in_its_turn_and_by_its_maker():
    run = deployed(SALES)
    out_of_turn = Rejected("each deed is made once, in the order of the file")
    assert run.call("deed 3") == out_of_turn
    assert run.call("Registrar: deed 2") == Rejected("only Ann may send this")
    assert run.call("deed 2") == Accepted()
    assert run.call("deed 2") == out_of_turn
    assert run.observe() == {"possessors": {"Ben": "1/2", "Cy": "1/2"}, "deeds_made": 2, "cannot_be_recorded": []}


def test_only_the_registrar_attests_and_only_what_can_happen():
    run = deployed(SALES)
    assert run.call("Ben: Ann dies.") == Rejected("only Registrar may send this")
    assert run.call("Ann dies.") == Accepted()
    assert run.call("Ann dies.") == Rejected("this cannot happen, since Ann has already died")
    assert run.observe()["possessors"] == {"Ben": "1"}


def test_only_attested_time_counts_and_its_units_add_up():
    run = deployed("O conveys to Ann for two years.")
    assert run.take(Wait(10**9)) == run.take(time_passes(years=1, months=11, days=30)) == Accepted()
    assert run.observe()["possessors"] == {"Ann": "1"}
    assert run.take(time_passes(years=1, days=-1)) == Rejected("time does not go back")
    assert run.take(time_passes(days=1)) == Accepted()
    assert run.observe()["possessors"] == {"O": "1"}


def test_a_title_that_outgrows_its_limit_is_out_of_scope_and_unchanged(monkeypatch):
    run = deployed(SALES)
    before = run.observe()
    deed = run.module.codec.calls.call(run.module.text.instruments[1])
    take_effect = title.Title._take_effect

    def with_no_room_for_later_deeds(self, instrument):
        monkeypatch.setattr(title, "MAX_NODES", 0 if instrument.number > 1 else 100)
        return take_effect(self, instrument)

    monkeypatch.setattr(title.Title, "_take_effect", with_no_room_for_later_deeds)
    assert isinstance(run.reference.step(deed), OutOfScope)
    assert run.observe() == before


def test_an_event_that_the_registry_lacks_is_a_difference(monkeypatch):
    monkeypatch.setattr(cast, "_about", lambda leaf: ())
    with pytest.raises(AssertionError, match=r"^agree"):
        compare_with_the_simulator(program_of("O conveys to Ann until Ben farms."))


def test_an_event_means_what_its_name_on_chain_says(monkeypatch):
    monkeypatch.setattr(lower, "wording", lambda key, denies, gists: facts.wording(key, not denies, gists))
    with pytest.raises(AssertionError, match="farm"):
        compare_with_the_simulator(program_of("O conveys to Ann until Ben farms."))


@pytest.mark.parametrize("seed", range(10))
def test_generated_registries_do_what_their_source_does(seed):
    program = random_program(Random(seed))
    module = DeedModule(Source("generated.deed", program.text), read_rules(program.options))
    assert compare_with_the_simulator(module, runs=3)[None] > 20
