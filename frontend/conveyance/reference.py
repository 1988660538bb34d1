"""The meaning of a file of deeds, as `verify` compares it with the registry.

`DeedReference` runs the source, and decides every step by itself. Of the lowering it uses only the names of calls.
`DeedSemantics.project` reads the registry, and runs nothing.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction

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
from indenture.ir.steps import Agree, Call, Step
from indenture.ir.values import ONE, Type

from .language.facts import Fact, Key
from .language.numbers import DAY, MONTH, YEAR
from .language.words import Mistake
from .lowering.calls import ATTEST, TIME
from .meaning.statements import Event, Statement, usual_sender
from .module import DeedModule
from .story import Story


class DeedReference:
    """One run of the file, by the rules of `Story`. Block time means nothing to a deed."""

    def __init__(self, module: DeedModule) -> None:
        self._module = module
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
        return _projection(self._story.title.possessors(), self._story.made)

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

    def __init__(self, module: DeedModule, deal: DealFacts) -> None:
        """A deal gives a deed only addresses, which change no judgement."""
        self._module = module

    def start(self, time: int) -> DeedReference:
        return DeedReference(self._module)

    def project(self, seen: Observation, outcome: Outcome) -> Projection:
        whole = sum(seen.title.values())
        shares = {holder: Fraction(share, whole) for holder, share in seen.title.items()}
        # There is one state for each deed or will, in their order. A file with none has a single state.
        made = 0
        if self._module.text.instruments:
            made = self._module.contract.states.index(str(seen.state)) + 1
        return _projection(shares, made)


def _projection(shares: Mapping[str, Fraction], made: int) -> Projection:
    return {"possessors": {holder: str(shares[holder]) for holder in sorted(shares)}, "deeds_made": made}
