"""eFLINT through its whole life on a node."""

from pathlib import Path

import pytest

from support.parties import RECORD, address_of

TERMS = "Fact reader Bool term-over Duty bring-back Holder reader Claimant actor Violated when term-over.\n"
LENDING = """#include "terms".
Act borrow Actor reader Holds when Not(bring-back(reader, Library)) Creates bring-back(reader, Library).
"""


@pytest.mark.long
def test_a_specification_with_an_include_is_deployed_worked_and_audited(desk):
    Path("terms.eflint").write_text(TERMS)
    desk.draft(LENDING, ["Administrator"], name="lending.eflint").deploy("Administrator")
    desk.do("audit", "lending.eflint", "--deal", "deal.toml", "--runs", "8")
    Path("terms.eflint").unlink()
    assert desk.do("audit", "--check", "audit", "--record", RECORD)["passed"]

    desk.anvil.fund(address_of("Mina"))
    assert "`allow ADDRESS for Mina`" in desk.call("borrow(Mina).", key="Mina", exits=2)["error"]
    for step in ("+reader(Mina).", "+reader(Otto)", "-reader(Otto).", f"allow {address_of('Mina')} for Mina"):
        desk.call(step, key="Administrator")
    assert [each["step"] for each in desk.status()["actions"]] == ["borrow(Mina)."]
    assert desk.call(f"{address_of('Mina')}: +term-over().", key="Mina", exits=1)["cause"] == "wrong-party"
    assert desk.call("borrow(Mina).", key="Mina")["transactions"][0]["violations"] == []
    assert "bring-back(Mina, Library) is violated" in desk.show("call", RECORD, "+term-over().", key="Administrator")

    standing = desk.status()["result"]
    assert (standing["violations"], standing["violated"]) == (1, ["bring-back(Mina, Library)"])
    assert standing["facts"] == ["reader(Mina)", "term-over()"] and standing["enabled"] == []
    assert [(each["text"], len(each["violations"])) for each in desk.history()][-2:] == [
        (f"{address_of('Mina').lower()}: borrow(Mina).", 0),
        ("+term-over().", 1),
    ]
    for step in ("+reader.", "?term-over.", "{ +reader(A). +reader(B) }"):
        assert "`batch`" in desk.call(step, key="Administrator", exits=1)["diagnostics"][0]["help"]


def test_constraints_count_in_what_a_call_works_out(desk):
    text = "Fact day Identified by 1..7 Where day < 6 Fact fee Identified by Int."
    desk.draft(text, ["Administrator"], name="fees.eflint").deploy("Administrator")
    desk.call("+fee(100 * Count(Foreach day: day)).", key="Administrator")
    assert desk.status()["result"]["facts"] == ["fee(500)"]
