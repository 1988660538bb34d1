"""A small contract written directly in the IR, for what no shipped language lowers to."""

from dataclasses import replace

from indenture.ir import nodes as ir
from indenture.support.source import START as AT
from indenture.support.source import Source


def clause(number, name, state, body=(), target=None, **others):
    plain = ir.Transition(number, name, (state,), ("A",), (), (), None, tuple(body), target, AT)
    return replace(plain, **others)


PAY_OUT = ir.Move("pot", "B", None, AT)
FUND = clause(1, "fund", "Draft", [ir.Move("h", "pot", None, AT)], "Open", assets=(ir.AssetParameter("h", AT),))
AWARD = clause(2, "award", "Open", [PAY_OUT], "Closed")
STATES = ("Draft", "Open", "Closed")
ESCROW = ir.Contract(
    name="Escrow",
    roles=(ir.Role("A", AT), ir.Role("B", AT)),
    variables=(),
    holdings=(ir.Holding("pot", AT),),
    states=STATES,
    initial_state="Draft",
    transitions=(FUND, AWARD),
    timers=(),
    source=Source("escrow", "an escrow\n"),
    span=AT,
)


def settling(body=(), target=None, **others):
    return replace(clause(9, "settle", "Draft", body, target, states=STATES, callers=()), **others)
