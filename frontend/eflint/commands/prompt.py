"""The REPL's prompt: editing over several lines, completion, and a history that outlives the session."""

import os
import re
import sys
from collections.abc import Iterable
from contextlib import suppress

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.filters import is_searching
from prompt_toolkit.history import FileHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.keys import Keys
from prompt_toolkit.output import create_output

from indenture.support.files import cache_folder

from ..explaining.lines import Gatherer
from ..explaining.session import Session
from ..text.tokens import KEYWORDS
from .conversation import REPL_COMMANDS

_CLAUSES = (
    *("Holds when", "Violated when", "Identified by", "Conditioned by", "Enforced by", "Created by", "Terminated by"),
    *("Derived from", "Related to", "Syncs with"),
)
_WORD_STARTS = re.compile(r'(?<!\w)(?<!\w-)[\w"\[<]')
_LONGEST_COMPLETED = 200


class Prompt:
    def __init__(self, session: Session, uses_stderr: bool) -> None:
        self._prompt = PromptSession[str](
            lambda: f"{session.inputs + 1}> ",
            multiline=True,
            prompt_continuation=lambda width, _line, is_wrapped: "" if is_wrapped else ". ".rjust(width, "."),
            key_bindings=_key_bindings(),
            completer=_NameCompleter(session),
            complete_while_typing=False,
            history=_PrivateHistory(cache_folder() / "repl-history"),
            output=create_output(sys.stderr) if uses_stderr or not sys.stdout.isatty() else None,
        )

    def read(self) -> list[str] | None:
        """Return the inputs that are entered at one prompt, since pasted text may be several. None after Ctrl-D."""
        try:
            text = self._prompt.prompt()
        except EOFError:
            return None
        gatherer = Gatherer(REPL_COMMANDS)
        inputs: list[str] = []
        for line in text.split("\n"):
            inputs += gatherer.add(line)
        return [*inputs, *gatherer.rest()]


def _key_bindings() -> KeyBindings:
    keys = KeyBindings()

    @keys.add("enter", filter=~is_searching)
    def enter(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        gatherer = Gatherer(REPL_COMMANDS)
        lines = buffer.text.split("\n")
        for line in lines:
            list(gatherer.add(line))
        if gatherer.wants_more and (lines[-1].strip() or not buffer.document.is_cursor_at_the_end):
            buffer.newline(copy_margin=False)
        else:
            buffer.validate_and_handle()

    @keys.add(Keys.Vt100MouseEvent)
    def ignore(_: KeyPressEvent) -> None:
        """prompt_toolkit takes a colour code in what is typed for a mouse report, and fails on it."""

    return keys


class _NameCompleter(Completer):
    def __init__(self, session: Session) -> None:
        self._session = session

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterable[Completion]:
        """Complete the longest stretch before the cursor that starts a name, since a name may be several words."""
        line = document.current_line_before_cursor[-_LONGEST_COMPLETED:].lstrip()
        if re.fullmatch(r":\w*", line):
            return [Completion(each, -len(line)) for each in REPL_COMMANDS if each.startswith(line)]
        if line.startswith(":") and not line.startswith((":facts", ":why")):
            return []
        names = [each for each in self._session.names if each.isprintable()]
        if not line.startswith(":facts"):
            names += sorted(self._session.strings)
            names += sorted([*KEYWORDS, *_CLAUSES])
        starts = [each.start() for each in _WORD_STARTS.finditer(line)]
        if not line[-1:].isalnum():
            starts.append(len(line))
        for start in starts:
            found = [Completion(each, start - len(line)) for each in names if each.startswith(line[start:])]
            if found:
                return found
        return []


class _PrivateHistory(FileHistory):
    """A history that only its owner may read. If its file cannot be read or written, it lasts for this session."""

    def load_history_strings(self) -> Iterable[str]:
        with suppress(OSError):
            return super().load_history_strings()
        return []

    def store_string(self, string: str) -> None:
        with suppress(OSError, UnicodeError):
            cache_folder().mkdir(parents=True, exist_ok=True)
            os.close(os.open(self.filename, os.O_CREAT | os.O_WRONLY, 0o600))
            super().store_string(string)
