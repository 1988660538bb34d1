"""The syntax tree of a statement. Names and conditions are still words; `facts.py` reads those."""

from dataclasses import dataclass
from typing import Literal

from indenture.support.source import Span

from .words import Words


@dataclass(frozen=True, slots=True)
class Text:
    """A simple condition. With `negated`, it is one half of `neither … nor`."""

    words: Words
    negated: bool = False


@dataclass(frozen=True, slots=True)
class Junction:
    is_and: bool
    parts: tuple["Condition", ...]


Condition = Text | Junction


@dataclass(frozen=True, slots=True)
class Phrase:
    """One terminal of the grammar, with its words."""

    kind: str
    words: Words
    span: Span
    name: Words = ()
    condition: Condition | None = None


@dataclass(frozen=True, slots=True)
class Class:
    kin: Phrase
    ancestor: Words
    scheme: Phrase | None
    who: Condition | None


@dataclass(frozen=True, slots=True)
class Gift:
    takers: tuple[Words, ...] | Class | Literal["grantor"]
    qualifiers: tuple[Phrase, ...]  # Tenancies and durations.
    span: Span


@dataclass(frozen=True, slots=True)
class Group:
    chain: "Chain"
    span: Span


@dataclass(frozen=True, slots=True)
class Clause:
    gift: Gift | Group
    riders: tuple[Phrase, ...]  # An opening is the first of them.
    otherwise: "Clause | None"
    span: Span


@dataclass(frozen=True, slots=True)
class Then:
    clause: Clause


@dataclass(frozen=True, slots=True)
class ButIf:
    condition: Condition | None  # None for `but if not`.
    outcome: Clause | Phrase  # REENTER or INTEREST_ENDS, with the name before it.
    span: Span


@dataclass(frozen=True, slots=True)
class Chain:
    first: Clause
    links: tuple[Then | ButIf, ...]


@dataclass(frozen=True, slots=True)
class Owns:
    owner: Words
    land: Words


@dataclass(frozen=True, slots=True)
class Instrument:
    is_will: bool
    maker: Words
    land: Words
    selector: str | None  # `life estate`, `remainder` or `reversion`; None for all that the maker has.
    chain: Chain


Statement = Owns | Instrument
