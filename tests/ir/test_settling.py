"""A contract's own clause for `settle`: its rules, and what the passes and the code generator make of it."""

from dataclasses import replace

import pytest

from indenture.audit.diagrams import state_diagram
from indenture.codegen import generate
from indenture.ir import nodes as ir
from indenture.ir.passes import optimised
from indenture.ir.validate import validate
from indenture.ir.values import Type
from support.by_hand import AT, AWARD, ESCROW, FUND, PAY_OUT, settling

YES = ir.Constant(True, Type.BOOL, AT)


def test_a_clause_that_only_settling_leads_to_is_kept():
    contract = replace(ESCROW, transitions=(FUND, replace(AWARD, states=("Closed",))))
    assert optimised(contract).clauses[AWARD.number].is_dead

    kept = optimised(replace(contract, settling=settling(target="Closed"))).clauses[AWARD.number]
    assert not kept.is_dead
    assert [(move.source, move.is_idle) for move in kept.body] == [("pot", False)]


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"callers": ("A",)}, "names no caller"),
        ({"actor": "who"}, "names no caller"),
        ({"parameters": (ir.Parameter("x", Type.NUMBER, AT),)}, "takes no parameters"),
        ({"assets": FUND.assets}, "takes no assets"),
        ({"guard": YES}, "has no guard"),
        ({"states": ("Open",)}, "all of the contract's states"),
        ({"body": (PAY_OUT,)}, "moves no asset"),
        ({"body": (ir.If(ir.SentBy("A", AT), (), (), AT),)}, "who its caller is"),
    ],
)
def test_each_rule_has_its_own_message(changes, fault):
    [found] = validate(replace(ESCROW, settling=settling(**changes)))
    assert fault in found.message


def test_it_cannot_stand_beside_timers():
    [found] = validate(replace(ESCROW, settling=settling(), timers=(ir.Timer(3, "Open", (), "Closed", AT),)))
    assert "not both" in found.message


def test_without_a_note_it_is_still_described():
    text = generate(replace(ESCROW, settling=settling())).text
    assert "Anyone may call it.\n    function settle()" in text


def test_it_is_drawn_only_if_it_changes_the_state(monkeypatch):
    captions = []
    monkeypatch.setattr(
        "indenture.audit.drawing.Drawing.edge", lambda _, start, end, lines, *rest: captions.extend(lines)
    )
    state_diagram(replace(ESCROW, settling=settling()), ())
    assert captions == ["all agree", "A: fund", "A: award"]
    state_diagram(replace(ESCROW, settling=settling(target="Closed")), ())
    assert "settle" in captions
