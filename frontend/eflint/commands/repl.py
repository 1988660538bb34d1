"""`repl`: the loop that reads inputs from a terminal or a pipe, and prints the reply to each."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress

from indenture.frontend.interface.commands import Console, InputFile
from indenture.support.diagnostics import MissingToolError
from indenture.support.text import visible

from ..explaining.lines import Gatherer
from ..report import Json
from ..views.run import count_of_violations
from .conversation import REPL_COMMANDS, Conversation, Exchange
from .replies import show_reply


def run_repl(console: Console, file: InputFile) -> bool:
    """Run the REPL until its input ends. From a pipe, any error makes it fail, since nobody may be watching."""
    conversation = Conversation(file)
    session = conversation.session
    is_interactive = sys.stdin is not None and sys.stdin.isatty()
    warnings = session.new_warnings()
    if not console.as_json:
        greeting = []
        if file.path:
            greeting.append(f"Ran {visible(file.path)}. {count_of_violations(session.violations)}")
        if is_interactive:
            greeting.append("Type a phrase, or :help.")
        console.report({}, warnings, " ".join(greeting))

    repl = _Repl(conversation, console)
    if is_interactive:
        repl.read_terminal()
    else:
        repl.read_pipe()
    if console.as_json:
        diagnostics = [each.to_json() for each in warnings]
        console.report({"inputs": repl.exchanges, "violations": session.violations, "diagnostics": diagnostics})
    return is_interactive or not repl.has_failed


class _Repl:
    def __init__(self, conversation: Conversation, console: Console) -> None:
        self._conversation = conversation
        self._console = console
        self.exchanges: list[Json] = []  # Under `--json`, they are printed together at the end.
        self.has_failed = False

    def read_pipe(self) -> None:
        for text in _piped_inputs():
            self._reply(self._conversation.take(text))
            if self._conversation.has_ended:
                return

    def read_terminal(self) -> None:
        from .prompt import Prompt

        prompt = Prompt(self._conversation.session, uses_stderr=self._console.as_json)
        while not self._conversation.has_ended:
            # Ctrl-C drops what is typed or waiting, and never ends the session.
            with suppress(KeyboardInterrupt):
                inputs = prompt.read()
                if inputs is None:
                    return
                for text in inputs:
                    if not self._take_guarded(text) or self._conversation.has_ended:
                        break

    def _take_guarded(self, text: str) -> bool:
        """Take an input, and say whether it ran to its end. A fault is only reported, so that no work is lost."""
        session = self._conversation.session
        history = session.history
        try:
            self._reply(self._conversation.take(text))
            return True
        except KeyboardInterrupt:
            cause = "interrupted"
        except MissingToolError as failure:
            cause = str(failure)
        except Exception as failure:
            if isinstance(failure, OSError) or os.environ.get("INDENTURE_TRACEBACK"):
                raise
            cause = f"Indenture has a fault of its own ({type(failure).__name__}: {failure})"
        outcome = "the state is as it was" if session.history == history else "the input had taken effect"
        self._reply(Exchange(text, error=f"{cause}; {outcome}"))
        return False

    def _reply(self, exchange: Exchange) -> None:
        if exchange.error is not None:
            self.has_failed = True
        if self._console.as_json:
            self.exchanges.append(exchange.to_json())
            return
        file = self._conversation.session.file.source.name
        self._console.report({}, exchange.diagnostics, show_reply(exchange, file))
        if exchange.error and not any(each.severity == "error" for each in exchange.diagnostics):
            self._console.error(exchange.error)


def _piped_inputs() -> Iterator[str]:
    """Read standard input as UTF-8, whatever the locale. A byte that is not UTF-8 spoils only its own input."""
    if sys.stdin is None:
        return
    gatherer = Gatherer(REPL_COMMANDS)
    for line in getattr(sys.stdin, "buffer", sys.stdin):
        text = line if isinstance(line, str) else line.decode("utf-8-sig", "surrogateescape")
        yield from gatherer.add(text.rstrip("\r\n"))
    yield from gatherer.rest()
