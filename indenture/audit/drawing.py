"""A graph as SVG to put inside a page.

Graphviz places empty boxes of known sizes, and never sees a label. So no text can become its markup, and the layout
does not depend on which fonts a machine has.
"""

import math
import textwrap
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import Any

from indenture.support.text import shortened, visible

MOST_EDGES = 250

_MOST_LINES = 6
_POINTS_IN_AN_INCH = 72
_MARGIN = 6
_LINE_SPACING = 1.25

Point = tuple[float, float]


def _ems(character: str) -> float:
    """A little more than it has in Helvetica or Arial."""
    if not character.isascii():
        return 1.1 if unicodedata.east_asian_width(character) in "WF" else 0.8
    widths = (("ijl.,:;'! ", 0.3), ("frtI()[]/-", 0.37), ("mwMW@%", 0.98))
    return next((width for group, width in widths if character in group), 0.76 if character.isupper() else 0.6)


@dataclass(frozen=True)
class _Label:
    lines: list[str]
    size: float

    @classmethod
    def of(cls, lines: Sequence[str], size: float, columns: int) -> "_Label":
        wrapped = [each for line in lines for each in textwrap.wrap(visible(shortened(line, 3 * columns)), columns)]
        return cls(wrapped if len(wrapped) <= _MOST_LINES + 1 else [*wrapped[:_MOST_LINES], "and more"], size)

    @property
    def width(self) -> int:
        return math.ceil(self.size * max((sum(map(_ems, line)) for line in self.lines), default=0))

    @property
    def height(self) -> int:
        return math.ceil(self.size * _LINE_SPACING * len(self.lines))

    def svg(self, centre: Point) -> Iterator[str]:
        for at, line in enumerate(self.lines):
            y = centre[1] - self.height / 2 + self.size * (_LINE_SPACING * at + 0.95)
            yield f'<text x="{centre[0]:.1f}" y="{y:.1f}" font-size="{self.size}">{escape(line)}</text>'


def _point(text: str) -> Point:
    """Graphviz counts upward, and SVG downward."""
    x, y = text.split(",")[-2:]
    return float(x), -float(y)


def _points(points: Sequence[Point]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def _arrow(spline: str) -> str:
    tip, start, *curve = map(_point, spline.split())
    (x, y), (dx, dy) = curve[-1], (tip[0] - curve[-1][0], tip[1] - curve[-1][1])
    head = [tip, (x - 0.4 * dy, y + 0.4 * dx), (x + 0.4 * dy, y - 0.4 * dx)]
    return f'<path d="M{_points([start])} C{_points(curve)}" fill="none"/><polygon points="{_points(head)}"/>'


class Drawing:
    """Its style comes from the page, by each part's class."""

    def __init__(self, description: str, direction: str = "TB") -> None:
        import pygraphviz

        self._description = description
        self._graph = pygraphviz.AGraph(directed=True, strict=False, rankdir=direction, nodesep=0.4, ranksep=0.35)
        self._graph.node_attr.update(label="", shape="box", fixedsize="true")
        self._graph.edge_attr.update(arrowsize=0.75)
        self._nodes: dict[object, tuple[str, _Label, str]] = {}
        self._edges: list[tuple[str, str, _Label, str]] = []
        self._lines: dict[str | int, int | None] = {}  # Of the clause that a node or an edge stands for.

    def node(self, key: object, lines: Sequence[str], kind: str, line: int | None = None) -> None:
        name, label = f"n{len(self._nodes)}", _Label.of(lines, 14, 36)
        width, height = (label.width + 24, label.height + 14) if lines else (12, 12)
        self._graph.add_node(name, width=width / _POINTS_IN_AN_INCH, height=height / _POINTS_IN_AN_INCH)
        self._nodes[key], self._lines[name] = (name, label, kind), line

    def edge(self, start: object, end: object, lines: Sequence[str], kind: str, line: int | None = None) -> None:
        label, ends = _Label.of(lines, 12.5, 32), (self._nodes[start][0], self._nodes[end][0])
        size = f'WIDTH="{label.width + 10}" HEIGHT="{label.height + 6}"'
        room = {"label": f'<<TABLE BORDER="0" FIXEDSIZE="TRUE" {size}><TR><TD></TD></TR></TABLE>>'} if lines else {}
        self._graph.add_edge(*ends, key=str(len(self._edges)), **room)
        self._lines[len(self._edges)] = line
        self._edges.append((*ends, label, kind))

    @cached_property
    def _bounds(self) -> list[float]:
        """It is laid out here, so nothing can be added afterwards."""
        self._graph.layout(prog="dot")
        return list(map(float, self._graph.graph_attr["bb"].split(",")))

    def width(self) -> float:
        return self._bounds[2] - self._bounds[0]

    def svg(self, marked: Collection[object] | None = None) -> str:
        """For a live page, give the nodes to mark. Each part then also has the line of its clause."""
        left, bottom, right, top = self._bounds
        width, height = (math.ceil(each) + 2 * _MARGIN for each in (right - left, top - bottom))
        frame = (
            f'width="{width}" height="{height}" viewBox="{left - _MARGIN:.0f} {-top - _MARGIN:.0f} {width} {height}"'
        )
        parts = [
            *(
                f'<g class="edge {edge[-1]}"{self._link(at, marked)}>{self._edge(at)}</g>'
                for at, edge in enumerate(self._edges)
            ),
            *(
                f'<g class="node {kind}{" current" * (key in (marked or ()))}"{self._link(name, marked)}>'
                f"{self._node(name, label)}</g>"
                for key, (name, label, kind) in self._nodes.items()
            ),
        ]
        described = f'role="img" aria-label="{escape(visible(self._description))}"'
        return "\n".join([f'<svg {frame} {described} text-anchor="middle">', *parts, "</svg>"])

    def _link(self, part: str | int, marked: Collection[object] | None) -> str:
        return f' data-line="{line}"' if marked is not None and (line := self._lines[part]) else ""

    def _edge(self, at: int) -> str:
        start, end, label, _ = self._edges[at]
        placed: Any = self._graph.get_edge(start, end, key=str(at)).attr
        texts = label.svg(_point(placed["lp"])) if label.lines else ()
        return _arrow(placed["pos"]) + "".join(texts)

    def _node(self, name: str, label: _Label) -> str:
        placed = self._graph.get_node(name).attr
        (x, y), (width, height) = (
            _point(placed["pos"]),
            (float(placed[key]) * _POINTS_IN_AN_INCH for key in ("width", "height")),
        )
        box = f'x="{x - width / 2:.1f}" y="{y - height / 2:.1f}" width="{width:.1f}" height="{height:.1f}" rx="6"'
        return f"<rect {box}/>{''.join(label.svg((x, y)))}"
