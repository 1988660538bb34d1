"""A file, and then phrases one at a time. It knows no terminal, and whatever goes wrong, it is left as it was."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, field
from typing import NamedTuple

from ....ir.diagnostics import Diagnostic, UsageError
from ...hints import nearest
from ...neighbours import Neighbours
from ...recursion import room_to_recurse
from ..checking.checker import Checker
from ..file import EflintFile
from ..meaning.interpreter import Report
from ..meaning.news import News
from ..mistakes import NOWHERE
from ..report import MOST_CHANGES, Json, answer_as_json, changes_as_text, violation_as_json
from ..text.includes import Includer
from ..text.parser import parse
from ..text.syntax import Directive, Phrase
from ..text.tokens import tokens_of
from ..types import TRIGGERED, Step
from .asking import Answer, State, query_of, typed
from .standing import enabled_acts, true_instances
from .transcript import ready_for_more, self_contained, written


@dataclass
class Reply:
    """Answers and violations have the keys that they have in a run."""

    declared: list[str] = field(default_factory=list)
    changes: list[str] = field(default_factory=list)
    answers: list[Json] = field(default_factory=list)
    violations: list[Json] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class Entry(NamedTuple):
    """One phrase or directive that has taken effect, with what is needed to go on after it."""

    name: str  # Of the input that it was in.
    text: str
    phrases: list[Phrase]
    steps: list[Step]
    checker: Checker
    includer: Includer


class Session:
    """Undo and errors replay the entries on a copy of the file's last state, so a phrase need copy no facts."""

    def __init__(self, file: EflintFile, neighbours: Neighbours) -> None:
        """It runs the file. Raises SourceError."""
        self.file, self._neighbours = file, neighbours
        self.inputs = 0  # How many have been tried. The next is named by the number after this.
        self.strings: set[str] = set()  # For completion: each that the phrases have had, as it is written.
        self._entries = [Entry(file.source.name, "", [], [], file.checker, file.includer)]
        self._start = State(file.interpreter())
        self._live: State | None = None  # None when it has to be replayed.
        self._news: News | None = None
        self._warnings = dict.fromkeys(file.warnings, False)  # With whether each has been given out.
        with room_to_recurse():
            self._text = self_contained(file.source, neighbours)
            for step in file.steps:
                self._start.take(step)
        self._note_strings(self._text)
        self._note_warnings(file.checker, self._start)

    @property
    def history(self) -> list[Entry]:
        """Queries and rejected steps change nothing, and are not in it."""
        return self._entries[1:]

    @property
    def types(self) -> list[str]:
        return sorted(self._entries[-1].checker.specification.types)

    @property
    def violations(self) -> int:
        with self._state() as state:
            return state.interpreter.violations

    def new_warnings(self) -> list[Diagnostic]:
        found = [each for each, is_given in self._warnings.items() if not is_given]
        self._warnings.update(dict.fromkeys(found, True))
        return found

    def take(self, text: str) -> Reply:
        """Any number of phrases: all of them, or none. Raises SourceError."""
        self.inputs += 1
        source, reply, entries = typed(f"input {self.inputs}", text), Reply(), [self._entries[-1]]
        with room_to_recurse():
            for part in parse(source):
                entries.append(self._checked(part, entries[-1]))
        with self._state() as state:
            kept = [each for each in entries[1:] if self._run(state, each, reply)]
            self._note_strings(source.text)
            self._note_warnings(entries[-1].checker, state)
            self._entries += kept
        return reply

    def undo(self, count: int = 1) -> list[Entry]:
        """Returns what it took back, the last first."""
        if not 1 <= count < len(self._entries):
            possible = len(self._entries) - 1
            raise UsageError(f"only 1 to {possible} can be undone" if possible else "there is nothing to undo")
        undone, self._live = self._entries[-count:], None
        del self._entries[-count:]
        return undone[::-1]

    def why(self, expression: str) -> Answer:
        with room_to_recurse():
            checker = self._entries[-1].checker.copy()
            query = query_of(checker, expression)
        with self._state() as state:
            own = tuple(each for each in checker.warnings if each.source is query.place.source)
            return state.why(query)._replace(warnings=own)

    def facts(self, name: str | None = None) -> list[str]:
        """Those that hold: of one type, or of all but acts and events."""
        types = self._entries[-1].checker.specification.types
        if name is not None and name not in types:
            near = nearest(name, types)
            raise UsageError(f"no type is named `{name}`" + (f"; did you mean `{near}`?" if near else ""))
        names = [name] if name else [each for each in self.types if types[each].kind not in TRIGGERED]
        with self._state() as state:
            knowledge = state.interpreter.knowledge
            return [knowledge.show(each, instance) for each in names for instance in true_instances(knowledge, each)]

    def acts(self) -> list[str]:
        with self._state() as state:
            knowledge = state.interpreter.knowledge
            return [knowledge.show(*each) for each in enabled_acts(knowledge)]

    def transcript(self) -> str:
        """A file that runs to the same state, under the same options."""
        return ready_for_more(self._text) + written(phrase for each in self._entries for phrase in each.phrases)

    @contextmanager
    def _state(self) -> Iterator[State]:
        """It is handed back only if nothing is raised, since a step that was stopped midway leaves it in pieces."""
        state, self._live = self._live, None
        with room_to_recurse():
            if state is None:
                state, self._news = self._start.copy(), None
                for step in (step for each in self._entries for step in each.steps):
                    state.take(step)
            yield state
        self._live = state

    def _checked(self, part: Phrase | Directive, last: Entry) -> Entry:
        checker, includer = last.checker, last.includer
        if isinstance(part, Directive):
            includer = copy(includer)
            includer.read = set(includer.read)
            self._neighbours.used.clear()  # The file may have been mended since it was last tried.
        phrases = list(includer.phrases([part]))
        checker = checker.copy() if any(each.declarations for each in phrases) else checker
        return Entry(part.place.source.name, part.place.text, phrases, checker.steps(phrases), checker, includer)

    def _run(self, state: State, entry: Entry, reply: Reply) -> bool:
        """Returns whether it may have changed anything."""
        knowledge, has_effect = state.interpreter.knowledge, entry.text.startswith("#")
        if self._news is None:
            self._news = News(knowledge)
            self._news.of(Report(Step(NOWHERE, []), stale=list(knowledge.extents)))
        for phrase, step in zip(entry.phrases, entry.steps, strict=True):
            report = state.take(step)
            reply.declared += dict.fromkeys(each.name for each in phrase.declarations)
            self._tell(state, self._news, report, reply)
            has_effect |= bool(phrase.declarations) or (step.has_statement and not report.cause)
        return has_effect

    def _tell(self, state: State, news: News, report: Report, reply: Reply) -> None:
        types, changes = state.interpreter.knowledge.specification.types, [*report.changes, *news.of(report)]
        reply.changes += changes_as_text(types, changes)
        reply.answers += [answer_as_json(types, *each) for each in report.answers]
        reply.violations += [violation_as_json(types, each) for each in report.violations]
        reply.notes += [f"{len(changes) - MOST_CHANGES:,} more changes"] if changes[MOST_CHANGES:] else []
        reply.notes += [f"rejected: {report.reason}"] if report.cause else []
        if news.has_stopped and any(types[each].rules for each in report.stale):
            reply.notes.append("the derived facts are too many to list; the answers are unaffected")

    def _note_strings(self, text: str) -> None:
        strings = (each.text for each in tokens_of(text) if each.kind == "string")
        self.strings.update(each for each in strings if each.isprintable())

    def _note_warnings(self, checker: Checker, state: State) -> None:
        for each in (*checker.warnings, *state.interpreter.knowledge.warnings.values()):
            self._warnings.setdefault(each, False)
