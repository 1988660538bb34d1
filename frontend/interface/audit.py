"""A language's part of an audit: what must be trusted, its diagrams, and its own words for the report.

`AuditView(module)` alone gives a report that is true of any language. A subclass says more.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .charts import Chart

if TYPE_CHECKING:
    from .module import Module


@dataclass(frozen=True)
class Assumption:
    """Someone or something that must be trusted, and for what."""

    subject: str  # A role's name, or a phrase that starts with a capital.
    statement: str


@dataclass(frozen=True, kw_only=True)
class Figure:
    """A chart, with the words that go around it."""

    heading: str
    legend: str = ""  # How to read the chart.
    description: str  # For a reader who cannot see the chart.
    chart: Chart
    is_horizontal: bool = False
    notes: tuple[str, ...] = ()
    if_empty: str = "There is nothing to draw."


@dataclass(frozen=True, kw_only=True)
class Diagrams:
    """The report's section of diagrams."""

    heading: str = "Diagrams"
    legend: str = ""  # How to read all of the figures.
    figures: tuple[Figure, ...]


@dataclass(frozen=True, kw_only=True)
class AuditWording:
    """The sentences that a language may put in its own terms. An audit words each None from the IR."""

    # The title of the code that starts the contract, and whether the text has words to show beside that code.
    opening: str | None = None
    quotes_opening: bool = True
    # What the IR's linear check has shown, in the summary.
    conservation: str | None = None
    # What is and is not known of a contract that the analyses do not run on.
    unanalysed: str | None = None

    # Who can do what: above a role's calls, and above the calls that are made for an actor.
    calls: str = ""
    actor_calls: str = "Can perform these, from an address that is allowed to act for that actor."
    # Of a role that has no call of its own, and of an address that has no role.
    idle_role: str | None = None
    anyone_else: str | None = None

    # These two are parts of sentences: "A call can be mined too late, and ___." "___ cannot be changed."
    late_deadline: str = "the passing of time has an effect only when someone next sends a transaction"
    fixed_address: str = "An address"


class AuditView:
    def __init__(self, module: "Module") -> None:
        self._module = module

    def wording(self) -> AuditWording:
        return AuditWording()

    def assumptions(self) -> Sequence[Assumption]:
        """List what must be trusted because of the language, its options or the text.

        An audit adds what holds of every language: tokens, keys, block time, and arguments that decide a payment.
        """
        statement = "A call is its sender's statement. Nothing checks that it is true of the world outside the chain."
        return [Assumption("What each caller says", statement)]

    def diagrams(self) -> Diagrams | None:
        """Give the language's own diagrams. With None, an audit draws the IR's states and its flow of assets."""
        return None

    def titles(self) -> Sequence[Mapping[str, object]]:
        """Say who holds the contract's title, if it has one, as `titles` in `audit.json`.

        The keys are the language's own. Nothing outside its folder reads them.
        """
        return ()
