"""The REPL's replies, as text for a terminal."""

from collections.abc import Sequence

from indenture.support.text import shortened, visible

from ..report import Json
from .conversation import Exchange
from .explain import show_reasons

_MOST_CHANGES = 50
_MOST_INSTANCES = 1_000


def show_reply(exchange: Exchange, file: str) -> str:
    if exchange.explanation:
        return show_reasons(exchange.explanation.reason, file)
    return "\n".join(map(visible, _result_lines(exchange.result)))


def _result_lines(result: Json) -> list[str]:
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
            flags = " ".join(f"--option {name}={value}" for name, value in options.items())
            return [f"Wrote {path}. Run it with {flags}." if flags else f"Wrote {path}."]
        case {"commands": commands}:
            lines = [f"{usage:<15}{summary}" for usage, summary in commands.items()]
            return [*lines, "A declaration goes on until a full stop or an empty line. Tab completes."]
    return _phrase_lines(result) if result else []


def _phrase_lines(reply: Json) -> list[str]:
    lines = []
    if reply["declared"]:
        lines.append(f"Declared {shortened(', '.join(reply['declared']), 200)}.")
    for answer in reply["answers"]:
        lines += _answer_lines(answer, repeats_query=len(reply["answers"]) > 1)
    lines += _limited(reply["changes"], _MOST_CHANGES)
    lines += _limited([f"violation: {each['text']}" for each in reply["violations"]], _MOST_CHANGES)
    lines += reply["notes"]
    return lines or ["No change."]


def _answer_lines(answer: Json, repeats_query: bool) -> list[str]:
    query = f"{answer['text']}  " if repeats_query else ""
    instances = answer["instances"]
    if instances is None:
        return [query + str(answer["answer"]).lower()]
    return [f"{query}{len(instances):,} found", *(f"  {line}" for line in _limited(instances, _MOST_INSTANCES))]


def _limited(lines: Sequence[str], most: int) -> list[str]:
    """Keep the first lines, and count the rest."""
    shown = [shortened(line, 300) for line in lines[:most]]
    if len(lines) > most:
        shown.append(f"({len(lines) - most:,} more)")
    return shown
