"""The REPL's commands. Each input gives one object for JSON, and an error is a result like any other."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from stat import S_IMODE
from typing import Any

from indenture.driver.settings import Options, PathName
from indenture.frontend.decoding import MAX_FILE_BYTES, read_source
from indenture.frontend.eflint.explaining.session import Entry, Session
from indenture.frontend.hints import nearest
from indenture.support.diagnostics import Diagnostic, SourceError, UsageError
from indenture.support.files import write_atomically

from .explaining import Explanation, explanation_of, read_eflint

Json = dict[str, Any]

COMMANDS = {
    ":facts": ("[TYPE]", "List the facts and duties that hold."),
    ":acts": ("", "List the acts that are enabled."),
    ":why": ("EXPR", "Answer a query, with reasons."),
    ":history": ("", "List the phrases that have taken effect."),
    ":undo": ("[N]", "Take back the last phrase, or the last N."),
    ":save": ("FILE", "Write a file that runs to this state."),
    ":help": ("", "Show this list."),
    ":quit": ("", "Leave. So does Ctrl-D."),
}


@dataclass
class Exchange:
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
    def __init__(self, file: PathName | None, language: str | None, options: Options | None) -> None:
        """Raises SourceError."""
        self.session, self._options = Session(*read_eflint(file, language, options)), options or {}
        self.has_ended = False
        self._saved: set[Path] = set()
        # The files that may be written over, each with the text that it must still have.
        self._own = {} if file is None else {Path(file).resolve(): self.session.file.source.text}

    def say(self, text: str) -> Exchange:
        exchange = Exchange(text)
        try:
            if text.startswith(":"):
                self._command(exchange, *text.split(maxsplit=1))
            else:
                self._refuse_a_command_without_its_colon(text.strip())
                exchange.result = vars(self.session.take(text))
        except SourceError as failure:
            exchange.error, exchange.diagnostics = str(failure), failure.diagnostics
        except UsageError as failure:
            exchange.error = str(failure)
        exchange.diagnostics += tuple(self.session.new_warnings())
        return exchange

    def _refuse_a_command_without_its_colon(self, word: str) -> None:
        command = ":quit" if word == "exit" else f":{word}"
        if command in COMMANDS and word not in self.session.names:
            raise UsageError(f"`{word}` is not declared; did you mean `{command}`?")

    def _command(self, exchange: Exchange, word: str, argument: str = "") -> None:
        session = self.session
        if word not in COMMANDS:
            near = nearest(word, COMMANDS)
            raise UsageError(f"there is no command `{word}`; " + (f"did you mean `{near}`?" if near else "try `:help`"))
        if not (wanted := COMMANDS[word][0]).startswith("[") and bool(wanted) != bool(argument):
            raise UsageError(f"write `{f'{word} {wanted}'.strip()}`")
        if word == ":why":
            exchange.explanation = explanation_of(session.why(argument))
            exchange.diagnostics = exchange.explanation.diagnostics
            return
        commands: dict[str, Callable[[], Json]] = {
            ":facts": lambda: {"facts": session.facts(" ".join(argument.removesuffix(".").split()) or None)},
            ":acts": lambda: {"acts": session.acts()},
            ":history": lambda: {"history": _as_json(session.history)},
            ":undo": lambda: {"undone": _as_json(session.undo(_count(argument)))},
            ":save": lambda: self._save(argument),
            ":help": lambda: {"commands": {f"{name} {more}".strip(): does for name, (more, does) in COMMANDS.items()}},
            ":quit": dict,
        }
        exchange.result, self.has_ended = commands[word](), word == ":quit"

    def _save(self, name: str) -> Json:
        text = self.session.transcript()
        if len(content := text.encode()) > MAX_FILE_BYTES:
            raise UsageError(f"the file would be larger than the {MAX_FILE_BYTES:,} bytes that `run` reads")
        try:
            path = _file_named(name)
            target = path.resolve()
            if target.exists() and not self._may_replace(target, text):
                raise UsageError(f"{path} exists, and saving would lose what is in it; choose another name")
            write_atomically({target: content}, S_IMODE(target.stat().st_mode) if target.exists() else 0o666)
        except (OSError, ValueError, RuntimeError) as failure:
            raise UsageError(f"cannot write {name}: {getattr(failure, 'strerror', None) or failure}") from None
        self._own[target] = text
        self._saved.add(target)
        return {"saved": str(path), "options": dict(self._options)}

    def _may_replace(self, path: Path, text: str) -> bool:
        """What this session saved, or the file that it opened if that is only added to; and not if edited since."""
        if path not in self._own or read_source(path).text != self._own[path]:
            return False
        return path in self._saved or text.startswith(self._own[path])


def _file_named(name: str) -> Path:
    written = name[1:-1] if re.fullmatch(r'".+"', name) else name
    path = Path(written).expanduser()
    if path.is_dir() or written.endswith(("/", os.sep)):
        raise UsageError(f"{written} is a folder; give the name of a file")
    if file := next((each for each in path.parents if each.is_file()), None):
        raise UsageError(f"cannot write {written}: {file} is not a folder")
    return path if path.name.lower().endswith(".eflint") else path.with_name(f"{path.name}.eflint")


def _count(argument: str) -> int:
    if not re.fullmatch(r"[0-9]{0,9}", argument):
        raise UsageError("write `:undo`, or `:undo N` with a number of phrases")
    return int(argument or 1)


def _as_json(entries: list[Entry]) -> list[Json]:
    return [{"file": each.name, "text": each.text} for each in entries]
