"""The REPL's prompt: editing over several lines, completion, and a history that outlives the session."""

import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.filters import is_searching
from prompt_toolkit.history import FileHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.keys import Keys
from prompt_toolkit.output import create_output

from indenture.api.conversation import COMMANDS
from indenture.frontend.eflint.explaining.lines import Gatherer
from indenture.frontend.eflint.explaining.session import Session
from indenture.frontend.eflint.text.tokens import KEYWORDS
from indenture.support.files import cache_folder

_CLAUSES = (
    *("Holds when", "Violated when", "Identified by", "Conditioned by", "Enforced by", "Created by", "Terminated by"),
    *("Derived from", "Related to", "Syncs with"),
)
_WORD_STARTS = re.compile(r'(?<!\w)(?<!\w-)[\w"\[<]')
_LONGEST_COMPLETED = 200


def typed_inputs(session: Session, keeps_off_stdout: bool) -> Iterator[list[str]]:
    """What is entered at each prompt. Pasted text may be several inputs."""
    prompt = PromptSession[str](
        lambda: f"{session.inputs + 1}> ",
        multiline=True,
        prompt_continuation=lambda width, _line, is_wrapped: "" if is_wrapped else ". ".rjust(width, "."),
        key_bindings=_keys(),
        completer=_Names(session),
        complete_while_typing=False,
        history=_History(cache_folder() / "repl-history"),
        output=create_output(sys.stderr) if keeps_off_stdout or not sys.stdout.isatty() else None,
    )
    while True:
        try:
            lines, gatherer = prompt.prompt().split("\n"), Gatherer(COMMANDS)
        except KeyboardInterrupt:
            continue
        except EOFError:
            return
        yield [*(each for line in lines for each in gatherer.add(line)), *gatherer.rest()]


def _keys() -> KeyBindings:
    keys = KeyBindings()

    @keys.add("enter", filter=~is_searching)
    def enter(event: KeyPressEvent) -> None:
        buffer, gatherer = event.current_buffer, Gatherer(COMMANDS)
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


class _Names(Completer):
    def __init__(self, session: Session) -> None:
        self._session = session

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterable[Completion]:
        """A name may be several words, so the longest stretch before the cursor that starts one is completed."""
        line, session = document.current_line_before_cursor[-_LONGEST_COMPLETED:].lstrip(), self._session
        names = [each for each in session.names if each.isprintable()]
        if re.fullmatch(r":\w*", line):
            return [Completion(each, -len(line)) for each in COMMANDS if each.startswith(line)]
        if line.startswith(":") and not line.startswith((":facts", ":why")):
            return []
        if not line.startswith(":facts"):
            names += [*sorted(session.strings), *sorted([*KEYWORDS, *_CLAUSES])]
        starts = [each.start() for each in _WORD_STARTS.finditer(line)]
        for start in [*starts, *([] if line[-1:].isalnum() else [len(line)])]:
            if found := [Completion(each, start - len(line)) for each in names if each.startswith(line[start:])]:
                return found
        return []


class _History(FileHistory):
    """Only its owner may read it. If it cannot be read or written, the history lasts for this session."""

    def load_history_strings(self) -> Iterable[str]:
        with suppress(OSError):
            return super().load_history_strings()
        return []

    def store_string(self, string: str) -> None:
        with suppress(OSError, UnicodeError):
            cache_folder().mkdir(parents=True, exist_ok=True)
            os.close(os.open(self.filename, os.O_CREAT | os.O_WRONLY, 0o600))
            super().store_string(string)
