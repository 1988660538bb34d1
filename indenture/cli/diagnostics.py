"""A diagnostic for a terminal: what is wrong, the source line with a mark, and the likely mend."""

import unicodedata

import click

from indenture.api import Diagnostic
from indenture.support.source import Source, Span
from indenture.support.text import visible

_COLOURS = {"error": "red", "warning": "yellow"}
# Of a long line, this much is shown before the mark, and this much from it on.
_BEFORE, _AFTER = 80, 100


def heading(text: str, severity: str, coloured: bool) -> str:
    return click.style(text, fg=_COLOURS[severity], bold=True) if coloured else text


def render(diagnostic: Diagnostic, coloured: bool) -> str:
    marks = sorted([(diagnostic.span, ""), *([diagnostic.related] if diagnostic.related else [])])
    gutter = len(str(marks[-1][0].line)) + 2
    title = heading(f"{diagnostic.severity}[{diagnostic.code}]", diagnostic.severity, coloured)
    lines = [
        f"{title}: {visible(diagnostic.message)}",
        f"  {visible(diagnostic.file)}:{diagnostic.line}:{diagnostic.column}",
    ]
    for span, label in marks if diagnostic.source.text else ():
        text, offset, width = _window(diagnostic.source, span)
        if (numbered := f"{span.line:>{gutter}} | {text}".rstrip()) not in lines:
            lines.append(numbered)
        mark = f"{'-' * width} {visible(label)}" if label else heading("^" * width, diagnostic.severity, coloured)
        lines.append(f"{'':>{gutter}} | {' ' * offset}{mark}")
    if diagnostic.scenario:
        lines += ["  this scenario shows it:", *(f"    {visible(line)}" for line in diagnostic.scenario.splitlines())]
    if diagnostic.help:
        lines.append(f"  help: {visible(diagnostic.help)}")
    return "\n".join(lines)


def _window(source: Source, span: Span) -> tuple[str, int, int]:
    """The span's first line as it is shown, and the offset and width of the span in terminal cells."""
    line, start = source.lines[span.line - 1], span.column - 1
    stop = min(len(line), start + _AFTER)
    end = min(stop, span.end_column - 1) if span.end_line == span.line else stop
    before = ("..." if start > _BEFORE else "") + _shown(line[max(0, start - _BEFORE) : start])
    marked = _shown(line[start:end])
    after = _shown(line[end:stop]) + ("..." if stop < len(line) else "")
    return before + marked + after, _cells(before), max(1, _cells(marked))


def _shown(text: str) -> str:
    return visible(text.replace("\t", "    "))


def _cells(text: str) -> int:
    spacing = (character for character in text if unicodedata.category(character) != "Mn")
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in spacing)
