"""A language's semantics on the source, as `verify` uses it.

The semantics is given each step with its caller, and says by itself whether the step is accepted and what follows. It
is never told what the IR did, and it evaluates nothing through the lowering.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol, runtime_checkable

from indenture.ir import nodes as ir
from indenture.ir.observations import Cause, Observation, Outcome
from indenture.ir.steps import Step
from indenture.ir.values import Row


@dataclass(frozen=True)
class Accepted:
    """The text allows the step, and the reference has taken it."""


@dataclass(frozen=True)
class Rejected:
    """The text does not allow the step. The reference is unchanged."""

    reason: str


@dataclass(frozen=True)
class OutOfScope:
    """The semantics cannot judge the step, because it has met a limit of its own. The reference is unchanged.

    `verify` counts these steps and shows the reason, so the reason names the limit and holds no values.
    """

    reason: str


Judgement = Accepted | Rejected | OutOfScope

# What the source and the IR can both say of a contract, by name: "state", "possessors" and so on. The values are
# JSON data, since a report prints them.
Projection = Mapping[str, object]

# A query of the contract, by name, with its arguments.
Question = tuple[str, Row]


@dataclass(frozen=True)
class DealFacts:
    """What a deal adds to the text, as far as that changes which steps are accepted and what they do."""

    # The token of each asset that the deal binds, by the deal's key. None is ether.
    assets: Mapping[str, ir.Token | None] = field(default_factory=dict)
    # The terms that are given as dates, in seconds since 1970. An agreement does not give these.
    dates: Mapping[str, int] = field(default_factory=dict)
    # The names that have an address.
    parties: tuple[str, ...] = ()


class Reference(Protocol):
    """One run of a contract by the semantics of its source. It starts before the agreement."""

    def step(self, step: Step) -> Judgement: ...

    def observe(self, questions: Sequence[Question]) -> Projection:
        """Say how things stand after an accepted step, with what that step did and the answers to the questions."""


class SourceSemantics(Protocol):
    @property
    def chain_limits(self) -> frozenset[Cause]:
        """The causes for which a contract may refuse a step that the text allows, such as an overflow.

        `verify` counts such a step, and goes on with a reference that has not taken it. Any other refusal of a step
        that the text allows is a difference.
        """

    def start(self, time: int) -> Reference:
        """Start a run whose clock shows this time, in seconds since 1970."""

    def project(self, seen: Observation, outcome: Outcome) -> Projection | OutOfScope:
        """Put what the simulator shows after an accepted step in the form that `Reference.observe` gives.

        It is out of scope if the contract itself says that it has met a limit of the chain.
        """


@dataclass(frozen=True)
class Outlines:
    """The parties, terms and calls of the text and of a contract. Each is a phrase, such as "the party Ann"."""

    required: Sequence[str]  # By the text.
    offered: Sequence[str]  # By the contract.
    optional: Sequence[str] = ()  # The text has these, and the contract may leave them out.


@runtime_checkable
class Outlining(Protocol):
    """What a `SourceSemantics` adds so that `verify` can find a part that the lowering has dropped or made up.

    Steps are generated from the contract, so no run ever tries a call, a term or a party that it lacks.
    """

    def outlines(self, contract: ir.Contract) -> Outlines:
        """`verify` asks this once, and reports any mismatch as a difference at the agreement."""
