"""The REPL: inputs from a terminal or a pipe, and what is said to each."""

import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from indenture.api import MissingToolError
from indenture.api.conversation import COMMANDS, Conversation, Exchange
from indenture.frontend.eflint.explaining.lines import Gatherer
from indenture.support.text import shortened, visible

from .norms import count_of_violations
from .output import Exit, Output
from .reasons import show_reasons

Json = Mapping[str, Any]
Tell = Callable[[Exchange], None]

_MOST_CHANGES = 50
_MOST_INSTANCES = 1_000


def converse(output: Output, file: str | None, language: str | None, options: dict[str, str]) -> Exit:
    """From a pipe, any error makes the exit code 1, since nobody may be watching."""
    conversation, exchanges, has_failed = Conversation(file, language, options), list[Json](), False
    session, is_live = conversation.session, sys.stdin is not None and sys.stdin.isatty()
    warnings = session.new_warnings()
    if not output.as_json:
        ran = [f"Ran {visible(file)}. {count_of_violations(session.violations)}"] if file else []
        output.report({}, warnings, " ".join([*ran, *["Type a phrase, or :help."] * is_live]))

    def tell(exchange: Exchange) -> None:
        nonlocal has_failed
        has_failed |= exchange.error is not None
        if output.as_json:
            exchanges.append(exchange.to_json())
        else:
            _show(output, exchange, session.file.source.name)

    if is_live:
        _at_a_terminal(conversation, tell, output.as_json)
    else:
        _from_a_pipe(conversation, tell)
    if output.as_json:
        diagnostics = [each.to_json() for each in warnings]
        output.report({"inputs": exchanges, "violations": session.violations, "diagnostics": diagnostics})
    return Exit.FAILED if has_failed and not is_live else Exit.DONE


def _at_a_terminal(conversation: Conversation, tell: Tell, keeps_off_stdout: bool) -> None:
    from .prompting import typed_inputs

    for entered in typed_inputs(conversation.session, keeps_off_stdout):
        for text in entered:
            if not _is_finished(conversation, tell, text) or conversation.has_ended:
                break
        if conversation.has_ended:
            return


def _is_finished(conversation: Conversation, tell: Tell, text: str) -> bool:
    """Neither Ctrl-C nor a fault of ours may end the session, since what was typed would be lost."""
    history = conversation.session.history
    try:
        tell(conversation.say(text))
        return True
    except KeyboardInterrupt:
        what = "interrupted"
    except MissingToolError as failure:
        what = str(failure)
    except Exception as failure:
        if isinstance(failure, OSError) or os.environ.get("INDENTURE_TRACEBACK"):
            raise
        what = f"Indenture has a fault of its own ({type(failure).__name__}: {failure})"
    outcome = "the state is as it was" if conversation.session.history == history else "the input had taken effect"
    tell(Exchange(text, error=f"{what}; {outcome}"))
    return False


def _from_a_pipe(conversation: Conversation, tell: Tell) -> None:
    for text in _piped_inputs():
        tell(conversation.say(text))
        if conversation.has_ended:
            return


def _piped_inputs() -> Iterator[str]:
    """In UTF-8, whatever the locale. A byte that is not spoils only its own input."""
    gatherer = Gatherer(COMMANDS)
    for line in getattr(sys.stdin, "buffer", sys.stdin) or ():
        text = line if isinstance(line, str) else line.decode("utf-8-sig", "surrogateescape")
        yield from gatherer.add(text.rstrip("\r\n"))
    yield from gatherer.rest()


def _show(output: Output, exchange: Exchange, file: str) -> None:
    if exchange.explanation:
        text = show_reasons(exchange.explanation.reason, file)
    else:
        text = "\n".join(map(visible, _lines(exchange.result)))
    output.report({}, exchange.diagnostics, text)
    if exchange.error and not any(each.severity == "error" for each in exchange.diagnostics):
        output.failure("usage", exchange.error, Exit.USAGE)


def _lines(result: Json) -> Sequence[str]:
    match result:
        case {"facts": facts}:
            return _limited(facts, _MOST_INSTANCES) or ["Nothing holds."]
        case {"acts": acts}:
            return _limited(acts, _MOST_INSTANCES) or ["No act is enabled."]
        case {"history": entries}:
            return [f"{each['file']}  {shortened(each['text'], 200)}" for each in entries] or ["No phrase yet."]
        case {"undone": entries}:
            return [f"Undid {shortened(each['text'], 200)}" for each in entries]
        case {"saved": path, "options": options}:
            flags = "".join(f" --option {name}={value}" for name, value in options.items())
            return [f"Wrote {path}." + (f" Run it with{flags}." if flags else "")]
        case {"commands": commands}:
            ending = "A declaration goes on until a full stop or an empty line. Tab completes."
            return [*(f"{name:<15}{does}" for name, does in commands.items()), ending]
    return _reply(result) if result else []


def _reply(reply: Json) -> list[str]:
    lines = [f"Declared {shortened(', '.join(reply['declared']), 200)}."] if reply["declared"] else []
    for each in reply["answers"]:
        instances, asked = each["instances"], f"{each['text']}  " * (len(reply["answers"]) > 1)
        lines.append(asked + (str(each["answer"]).lower() if instances is None else f"{len(instances):,} found"))
        lines += [f"  {line}" for line in _limited(instances or [], _MOST_INSTANCES)]
    lines += _limited(reply["changes"], _MOST_CHANGES)
    lines += _limited([f"violation: {each['text']}" for each in reply["violations"]], _MOST_CHANGES)
    return [*lines, *reply["notes"]] or ["No change."]


def _limited(lines: Sequence[str], most: int) -> list[str]:
    more = [f"({len(lines) - most:,} more)"] if lines[most:] else []
    return [*(shortened(each, 300) for each in lines[:most]), *more]
