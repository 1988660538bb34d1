"""The source of an L4 contract decides by itself which steps must be accepted, and says what it cannot judge."""

from indenture.frontend.interface.semantics import Accepted, OutOfScope, Rejected
from indenture.ir.observations import Cause
from indenture.ir.steps import Agree, Call, Wait
from indenture.ir.values import ONE
from support.references import SideBySide
from support.rules import CAST, compiled

DAY = 86_400


def agreed(text, clock="event", **terms):
    run = SideBySide(compiled(CAST + text, clock=clock))
    assert run.agree(**terms) == Accepted()
    return run


def test_the_parties_agree_once_and_on_the_terms_that_the_contract_has():
    run = SideBySide(compiled(CAST + "GIVEN n IS A NUMBER\nc MEANS PARTY Ann MUST ping WITHIN n"))
    assert run.take(Call("Ann", "ping")) == run.take(Wait(DAY)) == Rejected("the parties have not agreed yet")
    assert run.take(Agree({})) == Rejected("these are not the contract's terms")
    assert run.agree(n=2 * ONE) == Accepted()
    assert run.agree(n=2 * ONE) == Rejected("the parties have already agreed")
    deadline = run.module.calendar.start + 2 * DAY
    assert run.observe()["duties"] == [f"Ann, by the rule on line 3, column 9, until block time {deadline}"]


def test_a_party_may_send_any_action_and_an_outsider_none():
    run = agreed("c MEANS PARTY Ann MUST ping")
    assert run.take(Call("Outsider", "ping")) == Rejected("Outsider is not a party")
    assert run.take(Call("Ann", "dance")) == run.take(Call("Ann", "pay")) == Rejected("the contract has no such action")
    assert run.take(Call("Ben", "ping")) == Accepted()
    assert run.observe()["outcome"] == "pending"


def test_a_breach_is_compared_with_its_blame_its_cause_and_its_time():
    run = agreed('c MEANS PARTY Ann MUST ping WITHIN 1 LEST BREACH BY Ben BECAUSE "late"')
    run.take(Wait(2 * DAY, settle=False))
    assert run.observe()["outcome"] == "pending"
    run.take(Wait(0))
    seen = run.observe()
    assert (seen["outcome"], seen["blamed"], seen["reason"]) == ("breach", "Ben", "late")
    assert (seen["breach"]["by"], seen["breach"]["at"]) == ("deadline", run.module.calendar.start + 2 * DAY)


def test_a_run_time_error_rejects_the_event_and_undoes_what_it_began():
    run = agreed("c MEANS (PARTY Ann MUST pay n) RAND (PARTY Ann MUST pay n PROVIDED 1 / n > 0)")
    before = run.observe()
    assert run.call("PARTY Ann DOES pay 0") == Rejected("it meets a run-time error: a number is divided by zero")
    assert run.observe() == before
    assert run.call("PARTY Ann DOES pay 1") == Accepted()
    assert run.observe()["outcome"] == "fulfilled"


def test_time_passes_even_if_settling_is_rejected():
    run = agreed("GIVEN n IS A NUMBER\nc MEANS PARTY Ann MUST ping WITHIN 1 LEST PARTY Ben MUST pong WITHIN 1 / n", n=0)
    assert isinstance(run.take(Wait(2 * DAY)), Rejected)
    assert isinstance(run.call("PARTY Ann DOES ping"), Rejected)


def test_a_number_that_a_chain_cannot_hold_is_a_limit_of_the_chain():
    run = agreed("c MEANS PARTY Ann MUST pay n PROVIDED 1 + n / 3 > 1")
    assert run.call("PARTY Ann DOES pay 1") == Accepted()
    assert run.refusal.cause is Cause.INEXACT


def test_a_refusal_by_the_text_is_never_excused():
    limits = SideBySide(compiled(CAST + "c MEANS PARTY Ann MUST ping")).semantics.chain_limits
    assert limits.isdisjoint({Cause.REFUSED, Cause.WRONG_PARTY, Cause.DIVISION_BY_ZERO})


def test_a_pile_of_deadlines_is_out_of_scope_for_that_step_alone():
    run = agreed("c MEANS PARTY Ann MUST ping WITHIN 1 LEST c", clock="deadline")
    assert run.take(Wait(199 * DAY + 1)) == Accepted()
    before = run.observe()
    assert run.take(Wait(10**9, settle=False)) == Accepted()
    assert run.call("PARTY Ann DOES ping") == OutOfScope("more deadlines have passed than one transaction notices")
    assert run.refusal.cause is Cause.REFUSED
    assert run.observe() == before


def test_a_deadline_between_seconds_is_out_of_scope_only_if_others_count_from_it():
    text = "c MEANS PARTY Ann MUST pay n HENCE PARTY Ben MUST pong WITHIN n"
    assert agreed(text).call("PARTY Ann DOES pay 0.000001") == Accepted()
    run = agreed(text, clock="deadline")
    assert "not a whole second" in run.call("PARTY Ann DOES pay 0.000001").reason
    assert run.refusal.cause is Cause.REFUSED
    assert run.call("PARTY Ann DOES pay 0.5") == Accepted()


def test_an_error_in_a_value_that_the_source_does_not_need_yet_is_out_of_scope():
    run = agreed("f share MEANS PARTY Ben MUST pay m PROVIDED m > share\nc MEANS PARTY Ann MUST pay n HENCE f (1 / n)")
    judgement = run.call("PARTY Ann DOES pay 0")
    assert judgement == OutOfScope("a value that only a later rule may need has a run-time error")
    assert run.refusal.cause is Cause.DIVISION_BY_ZERO
    assert run.call("PARTY Ann DOES pay 2") == Accepted()


def test_an_error_in_a_value_that_no_rule_needs_is_no_excuse():
    run = agreed("f unused MEANS PARTY Ben MUST pong\nc MEANS PARTY Ann MUST pay n HENCE f (1 / n)")
    assert run.call("PARTY Ann DOES pay 0") == Accepted()
    assert run.refusal is None


def test_the_values_that_an_open_rule_keeps_are_compared():
    run = agreed("f owed MEANS PARTY Ann MUST pay n PROVIDED n <= owed HENCE f (owed - n)\nc MEANS f 10")
    assert run.call("PARTY Ann DOES pay 3") == Accepted()
    assert run.observe()["duties"] == ["Ann, by the rule on line 2, column 14, with no deadline, owed = 7"]
