"""The meaning of a file of deeds, as `verify` compares it with the registry.

`DeedReference` runs the source, and decides every step by itself. Of the lowering it uses only the names of calls.
`DeedSemantics.project` reads the registry, and runs nothing.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from indenture.frontend.interface.semantics import (
    Accepted,
    DealFacts,
    Judgement,
    OutOfScope,
    Projection,
    Question,
    Rejected,
)
from indenture.ir.observations import Cause, Observation, Outcome
from indenture.ir.steps import Agree, Call, Step, read_arguments
from indenture.ir.values import ONE, Type, Value

from .language.facts import MEMBER, Fact, Key
from .language.numbers import DAY, MONTH, YEAR
from .language.words import Mistake
from .lowering.calls import ATTEST, TIME
from .meaning.conditions import Did
from .meaning.statements import Event, Statement, usual_sender
from .meaning.title import leaves_of
from .story import Story

if TYPE_CHECKING:
    from .module import DeedModule

# What a condition can ask about, and a statement can say. The other kinds follow from these.
_EVENT_KINDS = ("death", "marriage", "divorce", "birth", "age", "entry", "free")


class DeedReference:
    """One run of the file, by the rules of `Story`. Block time means nothing to a deed."""

    def __init__(self, module: "DeedModule", events_by_name: Mapping[Value, Event]) -> None:
        self._module = module
        self._events_by_name = events_by_name
        self._story: Story | None = None  # None until the registry is deployed.
        self._taken: list[Statement] = []

    def step(self, step: Step) -> Judgement:
        if isinstance(step, Agree):
            return self._deploy(step)
        if self._story is None:
            return Rejected("the registry is not deployed yet")
        if not isinstance(step, Call):
            return Accepted()
        statement = self._statement_of(step)
        if isinstance(statement, Rejected | OutOfScope):
            return statement
        try:
            refusal = self._story.attempt(statement, step.caller).refusal
        except Mistake:
            self._story = self._story_after(self._taken)  # The title was left half changed.
            return OutOfScope("the title grows past the size that the source semantics follows")
        if refusal is not None:
            return Rejected(refusal.reason)
        self._taken.append(statement)
        return Accepted()

    def observe(self, questions: Sequence[Question]) -> Projection:
        assert self._story is not None
        return _projection(self._story.title.possessors(), self._story.made, [])

    def _deploy(self, step: Agree) -> Judgement:
        if self._story is not None:
            return Rejected("the registry is already deployed")
        if step.terms:
            return Rejected("a deed has no terms")
        self._taken = list(self._module.codec.at_deployment)
        self._story = self._story_after(self._taken)
        return Accepted()

    def _story_after(self, statements: Sequence[Statement]) -> Story:
        story = Story(self._module.text, self._module.rules, self._module.source)
        for statement in statements:
            story.attempt(statement, usual_sender(statement))
        return story

    def _statement_of(self, call: Call) -> Statement | Rejected | OutOfScope:
        if call.name == TIME:
            return _passing_of_time(call)
        if call.name == ATTEST:
            for name in call.arguments[0].values():
                if name in self._events_by_name:
                    return self._events_by_name[name]
        found = self._module.codec.statement(call)
        if found is not None:
            return found[0]
        if call.name == ATTEST:
            return OutOfScope("no statement can word the event that is attested")
        return Rejected("the file names no such person or deed")


def _passing_of_time(call: Call) -> Event | Rejected | OutOfScope:
    years, months, days = (Fraction(int(argument[Type.NUMBER]), ONE) for argument in call.arguments)
    if min(years, months, days) < 0:
        return Rejected("time does not go back")
    ticks = years * YEAR + months * MONTH + days * DAY
    if ticks.denominator != 1:
        return OutOfScope("no statement can word so fine a span of time")
    fact = Fact(Key("time", detail=int(ticks)))
    return Event(fact, fact.span)


class DeedSemantics:
    # A registry must take every statement that the file allows.
    chain_limits: frozenset[Cause] = frozenset()

    def __init__(self, module: "DeedModule", deal: DealFacts) -> None:
        """A deal gives a deed only addresses, which change no judgement."""
        self._module = module
        needed = list(_statements_to_come(module))
        self._events_by_name = _events_by_name(module, needed)
        # Steps are generated from the registry's functions, so one that is missing would never be tried.
        self._without_a_call = [_describe(each) for each in needed if not _has_a_call(module, each)]

    def start(self, time: int) -> DeedReference:
        return DeedReference(self._module, self._events_by_name)

    def project(self, seen: Observation, outcome: Outcome) -> Projection:
        whole = sum(seen.title.values())
        shares = {holder: Fraction(share, whole) for holder, share in seen.title.items()}
        # There is one state for each deed or will, in their order. A file with none has a single state.
        made = 0
        if self._module.text.instruments:
            made = self._module.contract.states.index(str(seen.state)) + 1
        return _projection(shares, made, self._without_a_call)


def _projection(shares: Mapping[str, Fraction], made: int, without_a_call: list[str]) -> Projection:
    return {
        "possessors": {holder: str(shares[holder]) for holder in sorted(shares)},
        "deeds_made": made,
        "cannot_be_recorded": without_a_call,
    }


def _statements_to_come(module: "DeedModule") -> Iterator[Statement]:
    """Yield the file's statements after the deployment, and the events that its conditions ask about."""
    yield from module.text.statements[len(module.codec.at_deployment) :]
    for instrument in module.text.instruments:
        for leaf in leaves_of(instrument):
            if not isinstance(leaf, Did) or MEMBER in (leaf.key.subject, leaf.key.other):
                continue
            if leaf.key.kind in _EVENT_KINDS:
                yield Event(Fact(leaf.key), instrument.span)
            if leaf.key.kind == "free":
                yield Event(Fact(leaf.key).opposite(), instrument.span)


def _events_by_name(module: "DeedModule", known: Iterable[Statement]) -> dict[Value, Event]:
    """Read the names that the registry gives its events, since a registrar chooses an event by its name.

    A name is only a few words, so its reading counts only if it is an event that the file knows.
    """
    keys = {statement.fact.key for statement in known if isinstance(statement, Event)}
    events: dict[Value, Event] = {}
    for name in module.lowered.calls.event.members:
        for event in module.codec.read_events(name):
            if event.fact.key in keys:
                events[name] = event
    return events


def _has_a_call(module: "DeedModule", statement: Statement) -> bool:
    call = module.lowered.calls.call(statement)
    for transition in module.contract.transitions_by_name.get(call.name, ()):
        if read_arguments(call, [parameter.type for parameter in transition.parameters], ()) is not None:
            return True
    return False


def _describe(statement: Statement) -> str:
    what = "an event" if isinstance(statement, Event) else "the deed or will"
    return f"{what} on line {statement.span.line}"
