"""Which numbers are times. Being a time spreads from `now`, durations, dates and deadlines until nothing changes."""

from collections import defaultdict
from collections.abc import Mapping

from indenture.ir.values import Type

from . import syntax
from .inference import Typed
from .names import Names

_COMPARATORS = ("==", "!=", "<", "<=", ">", ">=")
_TIME = object()


def spread_times(contract: syntax.Contract, names: Names, types: Mapping[Typed, Type]) -> dict[Typed, Type]:
    """The same types, with each number that is a time marked as one."""
    graph = _Graph(names, types)
    for declared in contract.fields:
        if declared.initial is not None:
            graph.meet(declared.initial, declared.name)
    for node in syntax.walk(part for function in contract.functions for part in function.parts):
        graph.visit(node)
    times = graph.times()
    return {typed: Type.TIME if typed in times and type_ is Type.NUMBER else type_ for typed, type_ in types.items()}


def _is_sum(expr: syntax.Node) -> bool:
    return isinstance(expr, syntax.Binary | syntax.Unary) and expr.operator in ("+", "-")


class _Graph:
    """An edge from a to b says that if a is a time, so is b."""

    def __init__(self, names: Names, types: Mapping[Typed, Type]) -> None:
        self.names = names
        self.types = types
        self.edges: defaultdict[object, list[object]] = defaultdict(list)
        self.edges[_TIME] = [
            typed for typed in types if isinstance(typed, syntax.Literal) and typed.kind not in ("number", "bool")
        ]

    def vertex(self, expr: syntax.Node) -> object:
        """A numeric field or parameter is one vertex wherever it is used. Nothing spreads to or from a string."""
        if isinstance(expr, syntax.Now):
            return _TIME
        if not isinstance(expr, syntax.Name | syntax.Literal):
            return expr
        typed = self.names.symbols[expr] if isinstance(expr, syntax.Name) else expr
        return typed if self.types.get(typed) is Type.NUMBER else object()

    def visit(self, node: syntax.Node) -> None:
        if _is_sum(node):
            for summand in syntax.children(node):
                self.edges[self.vertex(summand)].append(node)
                self.spread(node, summand, through_sums=True)
        elif isinstance(node, syntax.Binary) and node.operator in _COMPARATORS:
            self.meet(node.left, node.right)
        elif isinstance(node, syntax.Send):
            for target in node.targets or ():
                self.meet(node.value, target)
        elif isinstance(node, syntax.Event):
            self.spread(_TIME, node.deadline, through_sums=True)

    def meet(self, left: syntax.Expr, right: syntax.Expr) -> None:
        self.spread(self.vertex(left), right, through_sums=False)
        self.spread(self.vertex(right), left, through_sums=False)

    def spread(self, origin: object, expr: syntax.Node, through_sums: bool) -> None:
        if isinstance(expr, syntax.Name) or (through_sums and _is_sum(expr)):
            self.edges[origin].append(self.vertex(expr))

    def times(self) -> set[object]:
        reached, waiting = set(), [_TIME]
        while waiting:
            vertex = waiting.pop()
            reached.add(vertex)
            waiting += self.edges.pop(vertex, [])
        return reached
