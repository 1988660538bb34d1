"""A deal's tables, and the place of each key in its file."""

import re
import tomllib
from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal
from typing import Any

from indenture.frontend.hints import Speller
from indenture.support.diagnostics import Diagnostics, fatal
from indenture.support.nesting import MAX_NESTING, too_deep_at
from indenture.support.source import START, Source, Span
from indenture.support.text import listed, shortened, without_keys

_MOST_KEYS_PLACED = 200
_MOST_NAMES_OFFERED = 12


class BadValue(Exception):
    """Its message goes on from the name of the key."""

    def __init__(self, message: str, help: str | None = None) -> None:
        self.message, self.help = message, help


class Document:
    def __init__(self, source: Source, tables: Mapping[str, Any]) -> None:
        self.tables, self.diagnostics = tables, Diagnostics(source)
        self._speller = Speller()

    def error(self, table: str, key: str | None, message: str, help: str | None = None) -> None:
        """With no key, it is placed at the table's heading."""
        self.diagnostics.error("bad-deal", without_keys(message), self.place(table, key), help)

    def entries(self, table: str, known: Collection[str], noun: str) -> Iterator[tuple[str, Any]]:
        """Those whose keys are known. Each other is an error."""
        entries = self.tables.get(table, {}) if table else self.tables
        if not isinstance(entries, dict):
            self.error("", table, f"`{table}` must be a table", f"write `[{table}]`, and one entry a line below it")
            return
        for key, value in undotted(entries, known).items():
            if key in known:
                yield key, value
            else:
                self._unknown(table, key, known, noun)

    def _unknown(self, table: str, key: str, known: Collection[str], noun: str) -> None:
        offer = f"choose from {listed(list(known))}" if 0 < len(known) <= _MOST_NAMES_OFFERED else None
        path = shortened(without_keys(f"{table}.{key}" if table else key))
        self.error(table, key, f"`{path}` is not {noun}", self._speller.suggest(key, known) or offer)

    def place(self, table: str, key: str | None) -> Span:
        """tomllib keeps no positions, so the key is looked for again, from its table's heading on."""
        source = self.diagnostics.source
        if len(self.diagnostics.found) > _MOST_KEYS_PLACED:
            return START
        heading = re.search(rf"^[ \t]*\[?[ \t]*({table})\b", source.text, re.MULTILINE) if table else None
        name = re.compile(
            rf"""(?m)(?:^[ \t]*\[?(?:{table}\.)?|[{{,][ \t]*)["']?({re.escape(key or "")})["']?[ \t]*[=.\]]"""
        )
        found = (key and name.search(source.text, heading.start() if heading else 0)) or heading
        return source.span_at(found.start(1)).through(source.span_at(found.end(1) - 1)) if found else START


def parse_toml(source: Source) -> Document:
    """Diagnostics quote their line, so they get a copy of the text in which anything like a private key is hidden."""
    shown = Source(source.name, without_keys(source.text))
    if (offset := too_deep_at(source.text)) is not None:
        raise fatal(shown, "bad-deal", f"this is nested more than {MAX_NESTING} deep", source.span_at(offset))
    try:
        return Document(shown, tomllib.loads(source.text, parse_float=Decimal))
    except tomllib.TOMLDecodeError as failure:
        raise _not_toml(shown, str(failure)) from None
    except (ValueError, ArithmeticError):
        raise fatal(shown, "bad-deal", "a number in this file has far too many digits", START) from None


def _not_toml(source: Source, complaint: str) -> Exception:
    problem, _, where = complaint.rpartition(" (at ")
    line, column = map(int, re.findall(r"\d+", where) or (len(source.text.rstrip("\n").split("\n")), 1))
    text = source.lines[line - 1]
    help = 'a line is `name = "value"`, with straight quotation marks round the value, and round a name with accents'
    if problem.startswith("Cannot overwrite"):
        problem, column, help = f"`{shortened(text.partition('=')[0].strip())}` is given twice", 1, "keep one"
    message = f"this is not TOML: {problem[:1].lower()}{without_keys(problem[1:])}"
    return fatal(source, "bad-deal", message, Span(line, column, line, column + 1), help)


def undotted(entries: dict[str, Any], known: Collection[str], prefix: str = "") -> dict[str, Any]:
    """Without quotation marks, TOML reads `tip.h` as a table `tip`."""
    found: dict[str, Any] = {}
    for key, value in entries.items():
        inner = (f"{prefix}{key}.{each}" for each in (value if isinstance(value, dict) else ()))
        is_dotted = any(name == each or name.startswith(f"{each}.") for each in inner for name in known)
        found |= undotted(value, known, f"{prefix}{key}.") if is_dotted else {prefix + key: value}
    return found
