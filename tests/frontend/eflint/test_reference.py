"""The source of an eFLINT specification decides by itself which calls the contract must accept."""

from random import Random

import pytest

from indenture.driver.compilation import compile_source
from indenture.driver.settings import Settings
from indenture.frontend.eflint.meaning import closures
from indenture.frontend.eflint.random_programs import random_program
from indenture.frontend.interface.semantics import Accepted, OutOfScope, Rejected
from indenture.ir.observations import Cause
from indenture.support.source import Source
from support.references import SideBySide, compare_with_the_simulator

SHOP = """Fact n Identified by Int Fact buyer Var stock Identified by Int Bool closed
Fact lot Identified by n Where n > 0
Duty pay Holder buyer Claimant actor Violated when closed
Act buy Actor buyer Related to n
  Holds when n <= stock && Not(closed)
  Creates stock(stock - n), pay(buyer, Shop)
Event close Creates closed().
"""


def deployed(*calls, text=SHOP, **options):
    run = SideBySide(compile_source(Source("draft.eflint", text), Settings("eflint", options)).module)
    assert run.agree() == Accepted()
    for call in calls:
        assert run.call(call) == Accepted()
    return run


def test_only_an_allowed_account_acts_and_only_the_administrator_does_the_rest():
    run = deployed()
    for call in ("+stock(5).", "close().", "allow Ann for Ann", "batch"):
        assert run.call(f"Ann: {call}") == Rejected("only the administrator may send this")
    assert run.call("Administrator: buy(Ann, 1).") == Rejected("Administrator may not act for Ann")
    assert run.call("allow Clerk for Ann") == run.call("Clerk: buy(Ann, 1).") == Accepted()
    assert run.observe()["accounts"] == ["Clerk for Ann"]
    assert run.call("Clerk: buy(Ben, 1).") == Rejected("Clerk may not act for Ben")
    assert run.call("disallow Clerk for Ann") == Accepted()
    assert run.call("Clerk: buy(Ann, 1).") == Rejected("Clerk may not act for Ann")


def test_a_disabled_act_is_performed_and_counted():
    run = deployed("allow Ann for Ann", "+stock(1).", "buy(Ann, 2).")
    assert run.observe()["new_violations"] == ["act buy(Ann, 2)"]
    assert run.call("close().") == Accepted()
    seen = run.observe((run.module.lowered.queries["Violated", "pay"], ("Ann", "Shop")))
    assert seen["created"] == ["closed()", "pay(Ann, Shop)", "stock(-1)"]
    assert (seen["violated"], seen["violations"]) == (["pay(Ann, Shop)"], 2)
    assert seen["answers"] == {"Violated(pay(Ann, Shop))": True}


def test_with_enforce_a_disabled_act_is_rejected_in_a_batch_too():
    run = deployed("allow Ann for Ann", "+stock(1).", "+buyer(Ann).", "+n(1).", "+n(2).", enforce="true")
    disabled = Rejected("`buy(Ann, 2)` is not enabled")
    assert run.call("buy(Ann, 2).") == disabled
    assert run.call("batch") == run.call("+stock(2).") == Accepted()
    assert run.call("buy(Ann, 2).") == disabled
    assert run.call("buy(Ann, 1).") == run.call("commit") == Accepted()
    assert "pay(Ann, Shop)" in run.observe()["created"]


def test_a_batch_is_one_step_or_none():
    run = deployed()
    assert run.call("commit") == run.call("abandon") == Rejected("no batch is open")
    assert run.call("batch") == run.call("+n(1).") == Accepted()
    assert run.call("batch") == Rejected("a batch is already open")
    for call in ("abandon", "batch", "+n(2).", "-n(2)."):
        assert run.call(call) == Accepted()
    assert run.observe()["created"] == []
    assert run.call("commit") == Accepted()
    assert run.observe()["created"] == ["n(2)"]


def test_an_instance_that_breaks_its_constraint_is_rejected():
    assert deployed("+lot(1).").call("+lot(0).") == Rejected("`lot(0)` breaks a constraint")


def test_an_overflow_is_a_limit_of_the_chain_and_a_refusal_is_not():
    run = deployed("allow Ann for Ann", f"+stock({2**127 - 2}).")
    assert run.call("buy(Ann, -5).") == Accepted()
    assert run.refusal.cause is Cause.OVERFLOW
    assert run.semantics.chain_limits.isdisjoint({Cause.REFUSED, Cause.WRONG_PARTY})


def test_a_limit_of_the_interpreter_is_out_of_scope_for_that_step_alone():
    power = " * ".join(["n"] * (closures.MAX_DIGITS // 38 + 1))
    run = deployed("+n(1).", text=f"Fact n Identified by Int Event raise Related to n Creates n({power}).")
    assert isinstance(run.call(f"raise({10**38})."), OutOfScope)
    assert run.call("+n(2).") == Accepted()
    assert run.observe()["created"] == ["n(1)", "n(2)"]


@pytest.mark.parametrize("seed", range(6))
def test_generated_contracts_do_what_their_source_does(seed):
    program = random_program(Random(seed))
    module = compile_source(Source("generated.eflint", program.text), Settings("eflint", program.options)).module
    assert compare_with_the_simulator(module, runs=2)[None] > 20
