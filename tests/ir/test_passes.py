"""What each pass shows, that it stops where the fact stops, and that a false claim does not get through."""

from dataclasses import replace
from random import Random

import pytest

from indenture import api
from indenture.codegen import generate
from indenture.evm.artifact import compile_contract
from indenture.ir import nodes as ir
from indenture.ir import passes
from indenture.ir.observations import Performed, TimerFailed
from indenture.ir.passes import optimised
from indenture.ir.validate import require_sound
from indenture.ir.values import signed_range
from indenture.ir.walk import walk_contract
from indenture.simulator.machine import Configuration, take
from indenture.support.diagnostics import InternalError
from support.drafts import causes, stipula
from support.generated import compiled, generated


def passed(clauses, **heading):
    return optimised(compiled(stipula(clauses, **heading)).contract)


def marks(contract, kind, mark):
    return [getattr(node, mark) for node in walk_contract(contract) if isinstance(node, kind)]


def test_only_what_is_never_assigned_is_fixed():
    contract = passed("@S A : f(x) { x + a -> b } => @S", terms="a, b")
    assert [each.is_fixed for each in contract.variables] == [True, False]
    assert "immutable a;" in (text := generate(contract).text) and "immutable b;" not in text


@pytest.mark.toolchain
def test_a_clause_that_no_state_leads_to_still_refuses(drafts, engine):
    text = stipula("@S A : f { } => @T\n@Q A : g[h] { h -o B  1 >> @Q { } => @T } => @Q")
    assert [each.is_dead for each in optimised(compiled(text).contract).clauses.values()] == [False, True, True]
    assert compile_contract(generate(compiled(text).contract)).warnings == ()
    assert causes(drafts.run(text, "agree | A: g[1] | expect rejected", on=engine)) == ["wrong-state"]


@pytest.mark.parametrize(
    ("clauses", "is_safe"),
    [
        ("@S A : f(x) (x >= 0 && x <= 10) { x * x -> n } => @S", True),
        ("@S A : f(x) (x >= 0) { x * x -> n } => @S", False),
        ("@S A : f(x) (x >= 0 || x <= 10) { x * x -> n } => @S", False),
        ("@S A : f(x) (x >= 1) { 1 / x -> n } => @S", True),
        ("@S A : f(x) (x >= 0) { 1 / x -> n } => @S", False),
        ("@S A : f { n + 1000 -> n } => @T", True),
        ("@S A : f { n + 1 -> n } => @S", True),
        ("@S A : f { n + 1000 -> n } => @S", False),
        ("@S A : f { n + n -> n } => @S\n@S A : g { 1 -> n } => @S", False),
        ("@S A : f() (n < 9) { n + 1000 -> n } => @S", True),
        ("@S A : f { n + 1 -> n } => @T\n@S B : g(x) { x -> n } => @S", False),
    ],
)
def test_a_check_of_arithmetic_goes_only_if_it_cannot_fail(clauses, is_safe):
    assert marks(passed(clauses, fields="n = 0"), ir.Arithmetic, "is_safe") == [is_safe]


@pytest.mark.parametrize(
    ("guard", "is_covered"), [("h == p + q && p >= 0 && q >= 0", True), ("h == p + q && p >= 0", False)]
)
def test_a_check_of_an_amount_goes_only_if_it_cannot_fail(guard, is_covered):
    contract = passed(f"@S A : f[h] ({guard}) {{ h -o pot }} => @T\n@T A : g {{ p -o pot, B }} => @U", terms="p, q")
    assert [each.is_covered for each in walk_contract(contract) if getattr(each, "amount", None)] == [is_covered]


@pytest.mark.parametrize(("most", "size"), [("9.22", 8), ("9.23", 9)])
def test_a_narrow_variable_holds_its_greatest_value(drafts, engine, most, size):
    clauses = f"@S A : f(x) (x >= -{most} && x <= {most}) {{ x -> n }} => @S\n@S A : g {{ n -> B }} => @S"
    assert [each.size for each in passed(clauses, fields="n = 0").variables] == [size]
    run = drafts.run(stipula(clauses, fields="n = 0"), f"agree | A: f({most}) | A: g | A: f(-{most}) | A: g", on=engine)
    assert run.result["notices"] == [["B", most], ["B", f"-{most}"]]


TIMERS = {
    "on the way into its state": (True, "@S A : f { now + 1 >> @T { } => @U } => @T"),
    "in a cycle through the timer": (True, "@S A : f { now + 1 >> @T { } => @S } => @T"),
    "left behind, and met again": (False, "@S A : f { now + 1 >> @T { } => @U } => @T\n@T A : g { } => @S"),
    "scheduled twice": (False, "@S A : f { now + 1 >> @S { } => @U } => @S"),
    "for a later state": (False, "@S A : f { now + 1 >> @U { } => @V } => @T\n@T A : g { } => @U"),
    "two for one state": (False, "@S A : f { now + 1 >> @T { } => @U  now + 2 >> @T { } => @V } => @T"),
}


@pytest.mark.parametrize(("is_one", "clauses"), TIMERS.values(), ids=TIMERS)
def test_one_deadline_stands_for_timers_only_if_none_can_outlive_its_state(is_one, clauses):
    assert passed(clauses).has_one_deadline is is_one


@pytest.mark.sweep(sample=1)
@pytest.mark.parametrize("seed", range(4))
def test_what_is_marked_holds_in_generated_runs(seed):
    random, narrow = Random(seed), 0
    for _ in range(60):
        contract, start, steps = generated(random)
        marked, current, first = optimised(contract), Configuration(clock=start), None
        dead = {number for number, each in marked.clauses.items() if each.is_dead}
        for step in steps:
            current, outcome = take(contract, current, step)
            assert not dead & {each.clause for each in outcome.log if isinstance(each, Performed | TimerFailed)}
            first = first or current.variables
            for each in marked.variables if current.state else ():
                narrow += bool(each.size)
                assert not each.is_fixed or current.variables[each.name] == first[each.name]
                assert not each.size or current.variables[each.name] in signed_range(each.size)
    assert narrow


PLAIN = compiled(stipula("@S A : f { 300 -> n  now >> @S { pot -o B } => @S } => @S", fields="n = 1")).contract
FALSE_CLAIMS = {
    "can run is left out": replace(PLAIN, timers=(replace(PLAIN.timers[0], is_dead=True),)),
    "one deadline cannot": replace(PLAIN, has_one_deadline=True),
    "pay before its step has ended": replace(PLAIN, pays_at_once=True),
    "is fixed, and is assigned": replace(PLAIN, variables=(replace(PLAIN.variables[0], is_fixed=True),)),
    "too narrow": replace(PLAIN, variables=(replace(PLAIN.variables[0], size=8),)),
}


@pytest.mark.parametrize(("words", "contract"), FALSE_CLAIMS.items(), ids=FALSE_CLAIMS)
def test_the_validator_refuses_a_false_claim(words, contract):
    with pytest.raises(InternalError, match=words):
        require_sound(contract)


@pytest.mark.toolchain
def test_verify_finds_a_wrong_pass_and_no_optimize_turns_it_off(drafts, monkeypatch):
    def too_narrow(contract):
        return replace(contract, variables=tuple(replace(each, size=8) for each in contract.variables))

    monkeypatch.setattr(passes, "PASSES", (too_narrow,))
    file = drafts.write(stipula("@S A : f(x) { x -> n } => @S", fields="n = 0"))
    assert not api.verify(file, runs=20).equivalent
    assert api.verify(file, runs=20, options={"optimize": False}).equivalent
