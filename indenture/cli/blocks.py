"""Laying out paragraphs and tables for a terminal."""

import shutil
import sys
from collections.abc import Iterable
from io import StringIO

from indenture.frontend.interface.printing import Block, Cell, Paragraph, Table
from indenture.support.text import visible

from .output import is_coloured

_WIDTH_OFF_A_TERMINAL = 200


def render(blocks: Iterable[Block]) -> str:
    """Join the blocks with blank lines, leaving out empty paragraphs. Control characters are made visible."""
    texts = [_escaped(block.lines) if isinstance(block, Paragraph) else _table(block) for block in blocks]
    return "\n\n".join(text for text in texts if text)


def _escaped(lines: Iterable[str]) -> str:
    return "\n".join(map(visible, lines))


def _table(table: Table) -> str:
    import rich.table
    from rich import box
    from rich.console import Console
    from rich.text import Text

    is_unicode = (sys.stdout.encoding or "utf-8").lower().startswith("utf")
    drawing = rich.table.Table(box=box.SIMPLE_HEAD if is_unicode else box.MARKDOWN, show_edge=False, pad_edge=False)
    for column in table.columns:
        drawing.add_column(column.heading, justify="right" if column.is_numeric else "left", overflow="fold")
    for row in table.rows:
        cells = [Cell([cell]) if isinstance(cell, str) else cell for cell in row]
        # As `Text`, so that rich reads no markup in them.
        drawing.add_row(*(Text(_escaped(cell.lines), style="red" if cell.is_error else "") for cell in cells))
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else _WIDTH_OFF_A_TERMINAL
    drawn = StringIO()
    Console(file=drawn, width=width, force_terminal=is_coloured(sys.stdout)).print(drawing)
    return "\n".join(line.rstrip() for line in drawn.getvalue().rstrip("\n").split("\n"))
