"""What the REPL does with each input. An input gives one object for JSON, and an error is a result like any other."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from indenture.frontend.hints import nearest
from indenture.frontend.interface.commands import InputFile
from indenture.support.diagnostics import Diagnostic, SourceError, UsageError

from ..explaining.session import Entry, Session
from ..report import Json
from .explain import Explanation, explanation_of
from .loading import load_to_explain
from .saving import TranscriptSaver


class ReplCommand(NamedTuple):
    usage: str  # An argument in square brackets may be left out.
    summary: str


REPL_COMMANDS = {
    ":facts": ReplCommand(":facts [TYPE]", "List the facts and duties that hold."),
    ":acts": ReplCommand(":acts", "List the acts that are enabled."),
    ":why": ReplCommand(":why EXPR", "Answer a query, with reasons."),
    ":history": ReplCommand(":history", "List the phrases that have taken effect."),
    ":undo": ReplCommand(":undo [N]", "Take back the last phrase, or the last N."),
    ":save": ReplCommand(":save FILE", "Write a file that runs to this state."),
    ":help": ReplCommand(":help", "Show this list."),
    ":quit": ReplCommand(":quit", "Leave. So does Ctrl-D."),
}


@dataclass
class Exchange:
    """One input, and what came of it."""

    input: str
    result: Json = field(default_factory=dict)
    explanation: Explanation | None = None
    error: str | None = None
    diagnostics: tuple[Diagnostic, ...] = ()

    def to_json(self) -> Json:
        result = self.explanation.to_json() if self.explanation else self.result
        diagnostics = [each.to_json() for each in self.diagnostics]
        return {"input": self.input, **result, "error": self.error, "diagnostics": diagnostics}


class Conversation:
    def __init__(self, file: InputFile) -> None:
        """Run the file. Raises SourceError or UsageError."""
        eflint, resolver = load_to_explain(file)
        self.session = Session(eflint, resolver)
        self.has_ended = False
        self._options = file.options
        self._saver = TranscriptSaver(file.path, eflint.source.text)

    def take(self, text: str) -> Exchange:
        """Carry out a command, or any number of phrases."""
        exchange = Exchange(text)
        try:
            if text.startswith(":"):
                self._run_command(exchange, *text.split(maxsplit=1))
            else:
                self._refuse_command_without_colon(text.strip())
                exchange.result = vars(self.session.take(text))
        except SourceError as failure:
            exchange.error = str(failure)
            exchange.diagnostics = failure.diagnostics
        except UsageError as failure:
            exchange.error = str(failure)
        exchange.diagnostics += tuple(self.session.new_warnings())
        return exchange

    def _refuse_command_without_colon(self, word: str) -> None:
        command = ":quit" if word == "exit" else f":{word}"
        if command in REPL_COMMANDS and word not in self.session.names:
            raise UsageError(f"`{word}` is not declared; did you mean `{command}`?")

    def _run_command(self, exchange: Exchange, name: str, argument: str = "") -> None:
        _check_usage(name, argument)
        session = self.session
        match name:
            case ":why":
                exchange.explanation = explanation_of(session.why(argument))
                exchange.diagnostics = exchange.explanation.diagnostics
            case ":facts":
                type_name = " ".join(argument.removesuffix(".").split())
                exchange.result = {"facts": session.facts(type_name or None)}
            case ":acts":
                exchange.result = {"acts": session.acts()}
            case ":history":
                exchange.result = {"history": _entries_as_json(session.history)}
            case ":undo":
                exchange.result = {"undone": _entries_as_json(session.undo(_undo_count(argument)))}
            case ":save":
                path = self._saver.save(argument, session.transcript())
                exchange.result = {"saved": str(path), "options": dict(self._options)}
            case ":help":
                exchange.result = {"commands": {each.usage: each.summary for each in REPL_COMMANDS.values()}}
            case ":quit":
                self.has_ended = True


def _check_usage(name: str, argument: str) -> None:
    if name not in REPL_COMMANDS:
        near = nearest(name, REPL_COMMANDS)
        advice = f"did you mean `{near}`?" if near else "try `:help`"
        raise UsageError(f"there is no command `{name}`; {advice}")
    usage = REPL_COMMANDS[name].usage
    takes_argument = usage != name
    if "[" not in usage and takes_argument != bool(argument):
        raise UsageError(f"write `{usage}`")


def _undo_count(argument: str) -> int:
    if not re.fullmatch(r"[0-9]{0,9}", argument):
        raise UsageError("write `:undo`, or `:undo N` with a number of phrases")
    return int(argument or 1)


def _entries_as_json(entries: list[Entry]) -> list[Json]:
    return [{"file": each.name, "text": each.text} for each in entries]
