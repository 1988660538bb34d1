"""`LiveView` by itself serves a language that words nothing of its own."""

from dataclasses import replace
from types import SimpleNamespace

from indenture.deploy.call import actors_named
from indenture.driver.compilation import compile_source
from indenture.frontend.interface.live import LiveView, PlainView, Snapshot
from indenture.frontend.stipula.module import StipulaModule
from indenture.ir.steps import Call
from indenture.ir.values import Type
from indenture.support.source import Source
from support.parties import RECORD


def test_the_base_view_needs_only_a_codec_and_a_result(desk, monkeypatch):
    desk.begin()
    desk.call("Lender: offer(1)")
    own = [desk.status()["result"], desk.status()["actions"], desk.history()]

    monkeypatch.setattr(StipulaModule, "live_view", lambda module: LiveView(module))
    assert [desk.status()["result"], desk.status()["actions"], desk.history()] == own
    assert "The contract is in state Using." in desk.show("call", RECORD, "Borrower: pay[3]", key="Borrower")
    assert "The state is Using." in desk.show("status", RECORD)


def test_an_action_names_its_party_once():
    view = PlainView(None)
    steps = ("Acme offers 5", "Acme: offer(5)", "Acmes offers 5")
    lines = [view.action_line(SimpleNamespace(party="Acme", step=step)) for step in steps]
    assert lines == ["Acme offers 5", "Acme: offer(5)", "Acme: Acmes offers 5"]


def test_a_call_that_the_language_cannot_write_is_written_plainly():
    module = SimpleNamespace(contract=None, codec=SimpleNamespace(normalize=lambda call: None))
    call = Call("Acme", "offer", ({Type.INTEGER: 5}, {Type.TEXT: 'a "b"\n'}), ())
    assert LiveView(module).write_call(call) == 'Acme: offer(5, "a \\"b\\"\\n")'


def test_a_title_that_changes_hands_is_reported():
    view = PlainView(None)
    whole = Snapshot(state="Open", shares={"Ann": "1"})
    halves = Snapshot(state="Open", shares={"Ann": "1/2", "Bob": "1/2"})
    assert view.after_sending(whole) == ["The contract is in state Open.", "The title is held by Ann."]
    first = view.history_line(whole, None)
    assert view.history_line(whole, first) is None
    assert view.history_line(halves, first) == "the state is Open, and the title is held by Ann (1/2) and Bob (1/2)"


def test_the_actor_need_not_be_the_first_argument():
    text = "Fact buyer.\nFact seller.\nAct pay Actor buyer Recipient seller Holds when True."
    contract = compile_source(Source("pay.eflint", text)).contract
    [pay] = contract.transitions_by_name["pay"]
    swapped = replace(contract, transitions=(replace(pay, parameters=pay.parameters[::-1]),))
    call = Call("Ann", "pay", ({Type.SYMBOL: "Bob"}, {Type.SYMBOL: "Ann"}), ())
    assert (actors_named(contract, call), actors_named(swapped, call)) == (["Bob"], ["Ann"])
