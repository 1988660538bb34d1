"""IR that the analyses cannot reason about gets no false proof, and the warning says why."""

from dataclasses import replace

import pytest

from indenture.analysis.analysing import analyse
from indenture.analysis.wording import warnings_of
from indenture.ir import nodes as ir
from indenture.ir.validate import require_sound
from indenture.ir.values import Type
from support.by_hand import AT, AWARD, ESCROW, FUND, PAY_OUT, settling
from support.drafts import stipula
from support.generated import compiled

MODULE = compiled(stipula("@S A : f { } => @S"))  # Only for its way of writing steps.


def integer(value):
    return ir.Constant(value, Type.INTEGER, AT)


def analysed(**changes):
    contract = replace(ESCROW, **changes)
    require_sound(contract)
    analysis = analyse(contract, MODULE.codec, MODULE.calendar)
    helps = {each.help for each in warnings_of(analysis, contract, MODULE) if each.code == "undecided"}
    return analysis, helps


def cannot_reason_about(what):
    return {f"the analyses cannot reason about {what}; test it with scenarios of your own"}


def test_the_plain_contract_is_proved():
    analysis, helps = analysed()
    assert (analysis.liquid, analysis.unreachable, helps) == (True, {}, set())


def test_settling_that_shuts_the_way_out_leaves_everything_undecided():
    analysis, helps = analysed(
        variables=(ir.Variable("live", Type.BOOL, ir.Constant(True, Type.BOOL, AT), AT),),
        transitions=(FUND, replace(AWARD, guard=ir.Read("live", Type.BOOL, AT))),
        settling=settling([ir.Assign("live", ir.Constant(False, Type.BOOL, AT), AT)]),
    )
    assert (analysis.liquid, analysis.unreachable, analysis.undecided) == (None, {}, [1, 2, 9])
    assert [verdict.holds for verdict in analysis.without.values()] == [None, None]
    assert helps == cannot_reason_about("a clause that `settle` performs")


def test_a_clause_of_an_actor_is_not_called_dead():
    who = ir.Parameter("who", Type.SYMBOL, AT)
    analysis, helps = analysed(
        transitions=(FUND, replace(AWARD, callers=(), actor="who", parameters=(who,))),
        relations=(ir.Relation("accounts", (who, ir.Parameter("account", Type.ACCOUNT, AT)), AT, ""),),
        accounts="accounts",
    )
    assert (analysis.liquid, analysis.unreachable) == (None, {})
    assert helps == cannot_reason_about("a clause whose callers are not fixed")


def test_an_unknown_node_is_named_and_no_limit_is_blamed():
    analysis, helps = analysed(
        transitions=(FUND, replace(AWARD, body=(ir.Put("seen", (integer(1),), True, AT), PAY_OUT))),
        relations=(ir.Relation("seen", (ir.Parameter("n", Type.INTEGER, AT),), AT, ""),),
    )
    assert analysis.liquid is None
    assert helps == cannot_reason_about("a relation")


@pytest.mark.parametrize(("operator", "result"), [("*", 12), ("/", 3)])
def test_integers_are_not_taken_to_have_decimals(operator, result):
    worked_out = ir.Arithmetic(operator, integer(6), integer(2), Type.INTEGER, AT)
    guard = ir.Compare("==", worked_out, integer(result), AT)
    analysis, helps = analysed(transitions=(FUND, replace(AWARD, guard=guard)))
    assert (analysis.liquid, analysis.unreachable) == (None, {})
    assert helps == cannot_reason_about(f"this use of `{operator}`")


def test_a_holding_that_is_filled_in_a_loop_is_not_taken_to_be_empty():
    loop = ir.ForRange(name="i", first=1, last=1, body=FUND.body, span=AT)
    analysis, _ = analysed(transitions=(replace(FUND, body=(loop, ir.Move("h", "A", None, AT))),))
    assert analysis.liquid is None
