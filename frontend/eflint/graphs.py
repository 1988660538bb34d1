"""Walking graphs of any depth, with a work list."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def reached(starts: Iterable[Node], successors: Callable[[Node], Iterable[Node]]) -> list[Node]:
    """The starts, and all that they lead to, nearest first."""
    found = list(dict.fromkeys(starts))
    seen = set(found)
    for node in found:
        for each in successors(node):
            if each not in seen:
                seen.add(each)
                found.append(each)
    return found


def components(nodes: Iterable[Node], successors: Callable[[Node], Iterable[Node]]) -> Iterator[list[Node]]:
    """The strongly connected ones, each after all that it leads to. This is Tarjan's algorithm."""
    done, stack, low = set[Node](), list[Node](), dict[Node, int]()
    path: list[tuple[Node, int, Iterator[Node]]] = []

    def enter(node: Node) -> None:
        low[node] = len(stack)
        path.append((node, len(stack), iter(successors(node))))
        stack.append(node)

    for root in nodes:
        if root not in done:
            enter(root)
        while path:
            node, position, rest = path[-1]
            for each in rest:
                if each not in low:
                    enter(each)
                    break
                if each not in done:
                    low[node] = min(low[node], low[each])
            else:
                path.pop()
                if low[node] == position:
                    done.update(members := stack[position:])
                    del stack[position:]
                    yield members
                else:
                    low[path[-1][0]] = min(low[path[-1][0]], low[node])
