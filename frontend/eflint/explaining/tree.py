"""A tree of reasons. Each is worked out only when the tree reaches it, so the limits bound the work too."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field

from ..meaning.knowledge import Knowledge
from ..meaning.limits import MissingInput
from ..mistakes import Mistake, Place

MAX_DEPTH = 40
MAX_WIDTH = 20  # Reasons directly under one.
MAX_CASES = 5  # Bindings or instances, where there may be any number.
MAX_REASONS = 500  # After so many, none is opened.


@dataclass(eq=False)
class Node:
    text: str
    place: Place | None = None
    clause: str | None = None  # The words at that place, if the text speaks of them.
    because: Callable[[], Iterable["Node"]] | None = None
    subject: Hashable = None  # Two nodes with one subject have the same reasons.
    is_gap: bool = False  # It stands for what is left out.
    reasons: list["Node"] = field(default_factory=list)


def gap(what: str) -> Node:
    return Node(f"left out: {what}", is_gap=True)


def few(nodes: Iterable[Node], what: str, most: int = MAX_CASES) -> Iterator[Node]:
    for count, node in enumerate(nodes):
        if count == most:
            yield gap(f"the {what} after these {most}")
            return
        yield node


class Grower:
    """In reading order, so that a repeat can point to what is above it."""

    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge, self._count = knowledge, 0
        self._open: set[Hashable] = set()
        self._done: set[Hashable] = set()

    def grow(self, node: Node, depth: int = 1) -> Node:
        self._count += 1
        if node.because is None:
            return node
        if node.subject in self._open:
            node.text += " (see above: this goes round in a ring)"
        elif node.subject in self._done:
            node.text += " (see above)"
        elif depth >= MAX_DEPTH:
            node.reasons = [gap(f"the reasons deeper than {MAX_DEPTH} levels; ask about this one by itself")]
        elif self._count > MAX_REASONS:
            node.reasons = [gap(f"its reasons, as the tree has {MAX_REASONS} already; ask about this one by itself")]
        else:
            subjects = {node.subject} - {None}
            self._open |= subjects
            node.reasons = [self.grow(each, depth + 1) for each in self._reasons(node.because)]
            self._open -= subjects
            self._done |= subjects
        return node

    def _reasons(self, because: Callable[[], Iterable[Node]]) -> list[Node]:
        """An explanation asks more than the answer needed, and may be stopped where the answer was not."""
        found: list[Node] = []
        try:
            for each in few(because(), "reasons", MAX_WIDTH):
                if not any((each.text, each.place) == (other.text, other.place) for other in found):
                    found.append(each)
        except MissingInput as missing:
            found.append(gap(f"further reasons, as {self._knowledge.in_words(missing)}"))
        except Mistake as mistake:
            found.append(gap(f"further reasons, as {mistake.diagnostics[0].message}"))
        return found
