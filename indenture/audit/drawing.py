"""A graph as SVG to put inside a page.

Graphviz places empty boxes of known sizes, and never sees a label. So no text can become its markup, and the layout
does not depend on which fonts a machine has.
"""

import math
import textwrap
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from html import escape

from indenture.support.text import shortened, visible

MOST_EDGES = 250

_MOST_LINES = 6
_POINTS_IN_AN_INCH = 72
_MARGIN = 6
_LINE_SPACING = 1.25
# In ems, a little more than each character has in Helvetica or Arial.
_WIDTHS = (("ijl.,:;'! ", 0.3), ("frtI()[]/-", 0.37), ("mwMW@%", 0.98))

Point = tuple[float, float]


def _ems(character: str) -> float:
    """Estimate a character's width."""
    if not character.isascii():
        return 1.1 if unicodedata.east_asian_width(character) in "WF" else 0.8
    for characters, width in _WIDTHS:
        if character in characters:
            return width
    return 0.76 if character.isupper() else 0.6


@dataclass(frozen=True)
class _Label:
    lines: list[str]
    size: float  # Of the font, in points.

    @classmethod
    def of(cls, lines: Sequence[str], size: float, columns: int) -> "_Label":
        """Wrap the lines at so many columns, and cut short what would be too long."""
        wrapped = []
        for line in lines:
            wrapped += textwrap.wrap(visible(shortened(line, 3 * columns)), columns)
        if len(wrapped) > _MOST_LINES + 1:
            wrapped = [*wrapped[:_MOST_LINES], "and more"]
        return cls(wrapped, size)

    @property
    def width(self) -> int:
        return math.ceil(self.size * max((sum(map(_ems, line)) for line in self.lines), default=0))

    @property
    def height(self) -> int:
        return math.ceil(self.size * _LINE_SPACING * len(self.lines))

    def svg(self, centre: Point) -> str:
        x, middle = centre
        texts = []
        for index, line in enumerate(self.lines):
            y = middle - self.height / 2 + self.size * (_LINE_SPACING * index + 0.95)
            texts.append(f'<text x="{x:.1f}" y="{y:.1f}" font-size="{self.size}">{escape(line)}</text>')
        return "".join(texts)


@dataclass(frozen=True)
class _Node:
    name: str  # In Graphviz.
    label: _Label
    kind: str  # Its class in the style sheet.
    line: int | None  # Of the clause that it stands for.


@dataclass(frozen=True)
class _Edge:
    start: str  # These three name it in Graphviz.
    end: str
    key: str
    label: _Label
    kind: str
    line: int | None


def _point(text: str) -> Point:
    """Read a point of Graphviz, which counts upward where SVG counts downward."""
    x, y = text.split(",")[-2:]
    return float(x), -float(y)


def _points(points: Sequence[Point]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def _arrow(spline: str) -> str:
    """Draw an edge of Graphviz: the tip of its head, and then a Bézier curve to the base of that head."""
    tip, start, *curve = map(_point, spline.split())
    x, y = curve[-1]
    dx = tip[0] - x
    dy = tip[1] - y
    head = [tip, (x - 0.4 * dy, y + 0.4 * dx), (x + 0.4 * dy, y - 0.4 * dx)]
    return f'<path d="M{_points([start])} C{_points(curve)}" fill="none"/><polygon points="{_points(head)}"/>'


def _group(classes: str, line: int | None, content: str) -> str:
    link = f' data-line="{line}"' if line else ""
    return f'<g class="{classes}"{link}>{content}</g>'


class Drawing:
    """A directed graph, to lay out and write as SVG. Its style comes from the page, by each part's class."""

    def __init__(self, description: str, direction: str = "TB") -> None:
        import pygraphviz

        self._description = description
        self._graph = pygraphviz.AGraph(directed=True, strict=False, rankdir=direction, nodesep=0.4, ranksep=0.35)
        self._graph.node_attr.update(label="", shape="box", fixedsize="true")
        self._graph.edge_attr.update(arrowsize=0.75)
        self._nodes: dict[object, _Node] = {}
        self._edges: list[_Edge] = []

    def node(self, key: object, lines: Sequence[str], kind: str, line: int | None = None) -> None:
        """Add a box with these lines of text, or with none a dot."""
        node = _Node(f"n{len(self._nodes)}", _Label.of(lines, 14, 36), kind, line)
        width = node.label.width + 24 if lines else 12
        height = node.label.height + 14 if lines else 12
        self._graph.add_node(node.name, width=width / _POINTS_IN_AN_INCH, height=height / _POINTS_IN_AN_INCH)
        self._nodes[key] = node

    def edge(self, start: object, end: object, lines: Sequence[str], kind: str, line: int | None = None) -> None:
        """Add an arrow between two nodes, by their keys."""
        label = _Label.of(lines, 12.5, 32)
        edge = _Edge(self._nodes[start].name, self._nodes[end].name, str(len(self._edges)), label, kind, line)
        attributes = {}
        if lines:
            # An empty table keeps room for the label.
            size = f'WIDTH="{label.width + 10}" HEIGHT="{label.height + 6}"'
            attributes["label"] = f'<<TABLE BORDER="0" FIXEDSIZE="TRUE" {size}><TR><TD></TD></TR></TABLE>>'
        self._graph.add_edge(edge.start, edge.end, key=edge.key, **attributes)
        self._edges.append(edge)

    @cached_property
    def _bounds(self) -> list[float]:
        """Lay the graph out, and give its left, bottom, right and top. Nothing can be added afterwards."""
        self._graph.layout(prog="dot")
        return [float(bound) for bound in self._graph.graph_attr["bb"].split(",")]

    def width(self) -> float:
        left, _, right, _ = self._bounds
        return right - left

    def svg(self, marked: Collection[object] | None = None) -> str:
        """Write the SVG. For a live page, give the keys of the nodes to mark; each part then has its clause's line."""
        left, bottom, right, top = self._bounds
        width = math.ceil(right - left) + 2 * _MARGIN
        height = math.ceil(top - bottom) + 2 * _MARGIN
        view = f"{left - _MARGIN:.0f} {-top - _MARGIN:.0f} {width} {height}"
        described = f'role="img" aria-label="{escape(visible(self._description))}"'
        parts = [f'<svg width="{width}" height="{height}" viewBox="{view}" {described} text-anchor="middle">']

        is_live = marked is not None
        for edge in self._edges:
            parts.append(_group(f"edge {edge.kind}", edge.line if is_live else None, self._edge_svg(edge)))
        for key, node in self._nodes.items():
            classes = f"node {node.kind} current" if marked and key in marked else f"node {node.kind}"
            parts.append(_group(classes, node.line if is_live else None, self._node_svg(node)))
        return "\n".join([*parts, "</svg>"])

    def _edge_svg(self, edge: _Edge) -> str:
        placed = self._graph.get_edge(edge.start, edge.end, key=edge.key).attr
        label = edge.label.svg(_point(placed["lp"])) if edge.label.lines else ""
        return _arrow(placed["pos"]) + label

    def _node_svg(self, node: _Node) -> str:
        placed = self._graph.get_node(node.name).attr
        x, y = _point(placed["pos"])
        width = float(placed["width"]) * _POINTS_IN_AN_INCH
        height = float(placed["height"]) * _POINTS_IN_AN_INCH
        box = f'x="{x - width / 2:.1f}" y="{y - height / 2:.1f}" width="{width:.1f}" height="{height:.1f}" rx="6"'
        return f"<rect {box}/>{node.label.svg((x, y))}"
