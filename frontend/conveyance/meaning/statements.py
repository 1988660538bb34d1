"""A file's statements, ready to be run."""

from dataclasses import dataclass

from indenture.support.source import Span

from ..language.facts import Fact
from .terms import Atom, Shared, Term, members_of


@dataclass(frozen=True, eq=False)
class Event:
    fact: Fact
    span: Span


@dataclass(frozen=True, eq=False)
class Instrument:
    """A deed or a will. `term` ends with what the maker keeps."""

    number: int  # Deeds and wills are numbered together, from 1.
    is_will: bool
    maker: str
    selector: str | None
    term: Term
    notes: tuple[str, ...]  # What a doctrine changed in it.
    span: Span

    @property
    def gives_all(self) -> bool:
        """It starts with an outright fee simple, so that the maker keeps nothing."""
        return self.selector is None and isinstance(members_of(self.term)[0], Atom | Shared)


Statement = Event | Instrument

REGISTRAR = "Registrar"


def usual_sender(statement: Statement) -> str:
    """Each grantor makes their own deed, and the registrar attests events."""
    return statement.maker if isinstance(statement, Instrument) else REGISTRAR


@dataclass(frozen=True)
class Text:
    """All that a file says."""

    owner: str
    owner_span: Span
    land: str | None
    people: tuple[str, ...]
    statements: tuple[Statement, ...]
    mentioned: tuple[Fact, ...]  # One wording of each fact that a condition mentions.

    @property
    def instruments(self) -> list[Instrument]:
        return [statement for statement in self.statements if isinstance(statement, Instrument)]
