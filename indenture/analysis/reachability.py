"""Why a clause can never run: the first stage that no run gets it to."""

from indenture.ir import nodes as ir
from indenture.support.text import listed

from .sketch import Sketch
from .survey import Finished
from .symbolic.situations import Event, Kind


def reason_for(clause: ir.Clause, sketch: Sketch, cover: Finished | None) -> str:
    """With no cover, the sketch alone has ruled it out."""
    return (
        _of_a_timer(clause, sketch, cover) if isinstance(clause, ir.Timer) else _of_a_transition(clause, sketch, cover)
    )


def _of_a_transition(clause: ir.Transition, sketch: Sketch, cover: Finished | None) -> str:
    states = f"state {listed(clause.states, 'or')}"
    reasons = {
        Kind.IN_ITS_STATE: f"there is no way into {states}" if clause.states else "it starts in no state",
        Kind.IN_TIME: f"in {states}, a deadline always comes first",
        Kind.FIRST: f"an earlier `{clause.name}` takes every call",
        Kind.ALLOWED: "its guard can never hold",
    }
    stages = (
        reason for kind, reason in reasons.items() if cover is None or Event(kind, clause.number) not in cover.events
    )
    return next(stages, _ALWAYS_FAILS)


def _of_a_timer(timer: ir.Timer, sketch: Sketch, cover: Finished | None) -> str:
    schedulers = sketch.schedulers[timer.number]
    if cover is None:
        is_set = not sketch.possible.isdisjoint(schedulers)
        return f"there is no way into state {timer.state}" if is_set else _NEVER_SET
    for kind, reason in (
        (Kind.SCHEDULED, _NEVER_SET),
        (Kind.IN_THE_FUTURE, "its deadline has always passed before it is set"),
    ):
        if not any(Event(kind, scheduler, timer.number) in cover.events for scheduler in schedulers):
            return reason
    reasons = {
        Kind.IN_ITS_STATE: f"once it is set, there is no way into state {timer.state} in time",
        Kind.IN_TIME: f"its deadline has always passed before the contract is in state {timer.state}",
        Kind.FIRST: f"in state {timer.state}, another deadline always comes first",
    }
    return next(
        (reason for kind, reason in reasons.items() if Event(kind, timer.number) not in cover.events), _ALWAYS_FAILS
    )


_NEVER_SET = "no run sets its deadline"
_ALWAYS_FAILS = "it always fails, by moving more than an asset has, moving less than nothing, or dividing by zero"
