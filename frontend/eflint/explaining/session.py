"""A file, and then phrases one at a time. It knows no terminal, and whatever goes wrong, it is left as it was."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, field
from typing import NamedTuple

from indenture.frontend.decoding import MAX_FILE_BYTES
from indenture.frontend.hints import nearest
from indenture.frontend.imports import ImportResolver
from indenture.frontend.recursion import raised_recursion_limit
from indenture.support.diagnostics import Diagnostic, UsageError

from ..changes import Changes
from ..checking.checker import Checker
from ..file import EflintFile
from ..meaning.interpreter import Report
from ..mistakes import NOWHERE, Mistake
from ..report import Json, answer_as_json, violation_as_json
from ..text.includes import Includer
from ..text.parser import parse
from ..text.quoting import on_one_line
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

    def __init__(self, file: EflintFile, resolver: ImportResolver) -> None:
        """It runs the file. Raises SourceError."""
        self.file, self._resolver = file, resolver
        self.inputs = 0  # How many have been tried. The next is named by the number after this.
        self.strings: set[str] = set()  # For completion: each that the phrases have had, as it is written.
        self._entries = [Entry(file.source.name, "", [], [], file.checker, file.includer)]
        self._start = State(file.interpreter())
        self._live: State | None = None  # None when it has to be replayed.
        self._changes: Changes | None = None
        self._warnings = dict.fromkeys(file.warnings, False)  # With whether each has been given out.
        with raised_recursion_limit():
            self._text = self_contained(file.source, resolver)
            for step in file.steps:
                self._start.take(step)
        self._note_strings(self._text)
        self._note_warnings(self._start.interpreter.knowledge.warnings.values())

    @property
    def history(self) -> list[Entry]:
        """Queries and rejected steps change nothing, and are not in it."""
        return self._entries[1:]

    @property
    def types(self) -> list[str]:
        return sorted(self._entries[-1].checker.specification.types)

    @property
    def names(self) -> list[str]:
        """Of types and placeholders."""
        phrases = [*self.file.phrases, *(phrase for each in self._entries for phrase in each.phrases)]
        return sorted({*self.types, *(each.name for phrase in phrases for each in phrase.declarations)})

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
        earlier = set(entries[0].checker.warnings)  # Some may be of an input that failed.
        with raised_recursion_limit():
            for part in parse(source):
                entries.append(self._checked(part, entries[-1]))
        with self._state() as state:
            kept = [each for each in entries[1:] if self._run(state, each, reply)]
            self._note_strings(source.text)
            self._note_warnings(each for each in entries[-1].checker.warnings if each not in earlier)
            self._entries += kept
        return reply

    def undo(self, count: int = 1) -> list[Entry]:
        """Returns what it took back, the last first."""
        if not 1 <= count < len(self._entries):
            possible = len(self._entries) - 1
            which = f"1 to {possible:,} phrases" if possible > 1 else "1 phrase"
            raise UsageError(f"only {which} can be undone" if possible else "there is nothing to undo")
        undone, self._live = self._entries[-count:], None
        del self._entries[-count:]
        return undone[::-1]

    def why(self, expression: str) -> Answer:
        with raised_recursion_limit():
            checker = self._entries[-1].checker.copy()
            query = query_of(checker, expression)
        with self._state() as state:
            own = tuple(each for each in checker.warnings if each.source is query.place.source)
            return state.why(query)._replace(warnings=own)

    def facts(self, name: str | None = None) -> list[str]:
        """Those that hold: of one type, or of all but acts and events."""
        types = self._entries[-1].checker.specification.types
        names = [self._type_named(name)] if name else [each for each in self.types if types[each].kind not in TRIGGERED]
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
        with raised_recursion_limit():
            if state is None:
                state, self._changes = self._start.copy(), None
                for step in (step for each in self._entries for step in each.steps):
                    state.take(step)
            yield state
        self._note_warnings(state.interpreter.knowledge.warnings.values())
        self._live = state

    def _type_named(self, name: str) -> str:
        try:
            return self._entries[-1].checker.type_named(name, NOWHERE).name
        except Mistake:
            near = nearest(name, self.names)
            raise UsageError(f"no type is named `{name}`" + (f"; did you mean `{near}`?" if near else "")) from None

    def _checked(self, part: Phrase | Directive, last: Entry) -> Entry:
        checker, includer = last.checker, last.includer
        if isinstance(part, Directive):
            includer = copy(includer)
            includer.read = set(includer.read)
            self._resolver.used.clear()  # The file may have been mended since it was last tried.
        phrases = list(includer.phrases([part]))
        checker = checker.copy() if isinstance(part, Directive) or part.declarations else checker
        text = on_one_line(part.place, MAX_FILE_BYTES)
        return Entry(part.place.source.name, text, phrases, checker.steps(phrases), checker, includer)

    def _run(self, state: State, entry: Entry, reply: Reply) -> bool:
        """Returns whether it may have changed anything."""
        has_effect = entry.text.startswith("#")
        changes = self._changes = self._changes or Changes(state.interpreter.knowledge)
        for phrase, step in zip(entry.phrases, entry.steps, strict=True):
            changes.before(step)
            report = state.take(step)
            reply.declared += dict.fromkeys(each.name for each in phrase.declarations)
            self._tell(state, changes, report, reply)
            has_effect |= bool(phrase.declarations) or (step.has_statement and not report.cause)
        return has_effect

    def _tell(self, state: State, changes: Changes, report: Report, reply: Reply) -> None:
        types, (lines, notes) = state.interpreter.knowledge.specification.types, changes.after(report)
        if changes.has_stopped and any(types[each].rules for each in report.stale):
            notes.append("the derived facts are too many to list; the answers are unaffected")
        reply.changes += lines
        reply.answers += [answer_as_json(types, *each) for each in report.answers]
        reply.violations += [violation_as_json(types, each) for each in report.violations]
        reply.notes += [*notes, *([f"rejected: {report.reason}"] if report.cause else [])]

    def _note_strings(self, text: str) -> None:
        strings = (each.text for each in tokens_of(text) if each.kind == "string")
        self.strings.update(each for each in strings if each.isprintable())

    def _note_warnings(self, warnings: Iterable[Diagnostic]) -> None:
        for each in warnings:
            self._warnings.setdefault(each, False)
