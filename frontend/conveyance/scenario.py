"""A deed's scenario: events to put in place of the file's, and the file's later deeds, in any order."""

import re
from dataclasses import dataclass

from indenture.frontend.line import BadLine, Line
from indenture.frontend.options import Calendar
from indenture.frontend.scenario import Action, Expectation, Scenario, ScenarioReader
from indenture.ir.steps import Agree, Call, Step
from indenture.support.diagnostics import in_order
from indenture.support.source import Source, Span

from .language.parser import parse
from .language.words import Mistake, Words, sentences, span_of
from .meaning.reading import Reading
from .meaning.statements import Instrument, Statement, usual_sender

_BY_NUMBER = re.compile(r"(?:deed|will) ([0-9]{1,9})")


@dataclass(frozen=True)
class Utterance:
    """A statement, sent by someone."""

    statement: Statement
    sender: str
    span: Span
    source: Source


@dataclass(frozen=True)
class Script:
    lines: list[Utterance | Action | Expectation]  # An action is an `agree`, or the passing of block time.
    scenario: Scenario


class DeedScenarioReader(ScenarioReader):
    def __init__(self, source: Source, reading: Reading, calendar: Calendar, deed: Source) -> None:
        super().__init__(source, calendar, {}, {})
        self.source, self.reading, self.deed = source, reading, deed
        self._said: dict[int, list[Utterance]] = {}

    def script(self) -> Script:
        """With no `agree`, and no deed of its own, a scenario starts once all the file's deeds are made."""
        scenario = self.read()
        lines: list[Utterance | Action | Expectation] = []
        for line in scenario.lines:
            lines += self._said.get(line.span.line, [line])
            if isinstance(line, Action) and not isinstance(line.step, Agree | Call):
                help = "write `5 years pass.`"
                self.diagnostics.warning("block-time", "a deed counts only the time that is attested", line.span, help)
        if not any(isinstance(line, Action) and isinstance(line.step, Agree) for line in lines):
            has_deeds = any(isinstance(line, Utterance) and isinstance(line.statement, Instrument) for line in lines)
            later = [] if has_deeds else self.reading.text.instruments[1:]
            lines[:0] = [Utterance(each, each.maker, each.span, self.deed) for each in later]
        return Script(lines, Scenario(self.source, scenario.lines, in_order(self.diagnostics.found)))

    def expectation(self, line: Line) -> Expectation:
        if line.peek().text in ("rejected", "state", "received", "asset"):
            return super().expectation(line)
        if not line.skip("possessors"):
            raise line.unexpected("`rejected` or `possessors`")
        first = line.take({"name"}, "the names of those in possession")
        line.skip_rest()
        return Expectation("possessors", line.span, self.source.excerpt(first.span.through(line.span)))

    def call(self, line: Line) -> Step:
        span = line.span
        sender, _, _ = self.source.excerpt(span).partition(":")
        has_sender = any(token.text == ":" for token in line.tokens[1:6]) and '"' not in sender
        skipped = span.column - 1 + (len(sender) + 1) * has_sender
        # Apostrophes do not start strings here, so the sentences are read from the text and not from the tokens.
        text = re.sub(r"(?<!\S)#.*", "", self.source.lines[span.line - 1])
        line.skip_rest()
        try:
            statements = [
                each for words in sentences([" " * skipped + text[skipped:]], span.line) for each in self._read(words)
            ]
        except Mistake as mistake:
            raise BadLine(mistake.message, mistake.span, mistake.help, mistake.code) from None
        if not statements:
            raise BadLine("expected an event or one of the file's deeds", span)
        name = self.reading.people.spellings.get(sender.strip().casefold(), sender.strip()) if has_sender else None
        self._said[span.line] = [
            Utterance(each, name or usual_sender(each), place, self.source) for each, place in statements
        ]
        return Call("", "")

    def _read(self, words: Words) -> list[tuple[Statement, Span]]:
        instruments, span = self.reading.text.instruments, span_of(words)
        folded = " ".join(word.folded for word in words)
        if by_number := _BY_NUMBER.fullmatch(folded):
            if not 1 <= int(by_number[1]) <= len(instruments):
                raise Mistake(f"the file has {len(instruments)} deeds and wills", span, code="unknown-deed")
            return [(instruments[int(by_number[1]) - 1], span)]
        written = parse(words)
        if written is None or self.reading.is_event_after_all(words, written, has_owner=True):
            return [(event, span) for event in self.reading.events(words, self.diagnostics)]
        made = [each.statement for said in self._said.values() for each in said] + instruments[:1]
        alike = [each for each in instruments if self.reading.wordings[each] == folded.casefold()]
        if not alike:
            help = "copy its words, or write `deed 2`; a new deed belongs in the file"
            raise Mistake("this is not one of the file's deeds", span, help, "unknown-deed")
        return [(next((each for each in alike if each not in made), alike[0]), span)]
