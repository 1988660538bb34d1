"""`LiveView` by itself serves a language that words nothing of its own."""

from indenture.frontend.interface.live import LiveView
from indenture.frontend.stipula.module import StipulaModule
from support.parties import RECORD


def test_the_base_view_needs_only_a_codec_and_a_result(desk, monkeypatch):
    desk.begin()
    desk.call("Lender: offer(1)")
    own = [desk.status()["result"], desk.status()["actions"], desk.history()]

    monkeypatch.setattr(StipulaModule, "live_view", lambda module: LiveView(module))
    assert [desk.status()["result"], desk.status()["actions"], desk.history()] == own
    assert "The contract is in state Using." in desk.show("call", RECORD, "Borrower: pay[3]", key="Borrower")
    assert "The state is Using." in desk.show("status", RECORD)
