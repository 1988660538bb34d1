"""Running a file on its own semantics, which names the interests and explains the doctrines."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from indenture.frontend.interface.results import StepResult
from indenture.ir.observations import Cause
from indenture.support.diagnostics import Diagnostics
from indenture.support.source import Source, Span

from .language.words import Mistake
from .meaning.naming import interests
from .meaning.rules import Rules
from .meaning.statements import Instrument, Statement, Text, usual_sender
from .meaning.title import Caveat, Title
from .report import ALTERNATIVES, described

# After each statement but the last, only so many are shown, or a long file would print the square of its length.
MOST_INTERESTS_SHOWN = 12


@dataclass(frozen=True)
class Refusal:
    cause: Cause
    reason: str


@dataclass(frozen=True)
class Attempt:
    """What came of one statement."""

    refusal: Refusal | None
    caveat: Caveat | None = None


class Story:
    """A title, with the rules of the registry about who may say what."""

    def __init__(self, text: Text, rules: Rules, source: Source) -> None:
        self.text, self.source = text, source
        self.title = Title(text, rules)
        self.made = 0
        self._origins = {each.span: f"what {each.maker} kept" for each in text.instruments}
        self._origins[text.owner_span] = "the first owner"

    def attempt(self, statement: Statement, sender: str) -> Attempt:
        """Take a statement if the registry allows it. Raises Mistake if the title outgrows its limits."""
        self.title.world.notes = []
        if isinstance(statement, Instrument) and statement.number != self.made + 1:
            return Attempt(Refusal(Cause.WRONG_STATE, "each deed is made once, in the order of the file"))
        if sender != usual_sender(statement):
            return Attempt(Refusal(Cause.WRONG_PARTY, f"only {usual_sender(statement)} may send this"))
        if isinstance(statement, Instrument):
            self.made += 1
        caveat = self.title.take(statement)
        if caveat is not None and caveat[0] == "impossible-event":
            return Attempt(Refusal(Cause.REFUSED, caveat[1]), caveat)
        return Attempt(None, caveat)

    def take(self, statement: Statement, sender: str, place: Span, diagnostics: Diagnostics) -> Refusal | None:
        """Attempt a statement, and report its warning or error at `place`."""
        try:
            attempt = self.attempt(statement, sender)
        except Mistake as mistake:
            diagnostics.error(mistake.code, mistake.message, place, mistake.help)
            diagnostics.stop_on_errors()
            raise
        if attempt.caveat is not None:
            diagnostics.warning(*attempt.caveat, place)
        return attempt.refusal

    def step_result(self, line: int, text: str, refusal: Refusal | None) -> StepResult:
        """Report the last statement, with the title that it has left."""
        shown = interests(self.title.term, self.title.history, MOST_INTERESTS_SHOWN + 1)
        notes = list(dict.fromkeys(self.title.world.notes))
        if any(each.is_alternative for each in shown):
            notes.append(ALTERNATIVES)
        if len(shown) > MOST_INTERESTS_SHOWN:
            notes.append("Later interests are not shown here.")
        return StepResult(
            line=line,
            text=text,
            status="rejected" if refusal else "ok",
            cause=refusal.cause.value if refusal else None,
            reason=refusal.reason if refusal else None,
            possessors={holder: str(share) for holder, share in self.title.possessors().items()},
            interests=[described(each, self.source, self._origins) for each in shown[:MOST_INTERESTS_SHOWN]],
            notes=notes,
        )

    def result(self) -> dict[str, Any]:
        found = interests(self.title.term, self.title.history)
        return {
            "possessors": list(self.title.possessors()),
            "interests": [described(each, self.source, self._origins) for each in found],
        }


def outcome(text: Text, rules: Rules, statements: Iterable[Statement]) -> list[Any] | None:
    """The interests after these statements, to compare under other rules. None if the title outgrows its limits."""
    title = Title(text, rules)
    try:
        for statement in statements:
            title.take(statement)
    except Mistake:
        return None
    return interests(title.term, title.history)
