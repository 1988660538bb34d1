"""The state and functions of the contract being made. Each exists only once something asks for it."""

from collections.abc import Iterable, Sequence

from indenture.ir import nodes as ir
from indenture.ir.values import EnumType, Type, ValueType, zero_of
from indenture.ir.walk import walk
from indenture.support.source import Span

from .logic import AT, placed, reachable


class Unsupported(Exception):
    """A doctrine that has no form on chain."""

    def __init__(self, code: str, construct: str, span: Span) -> None:
        self.code, self.construct, self.span = f"unsupported-{code}", construct, span


class Registry:
    """Its names start with an underscore, so none is a role's."""

    def __init__(self, person: EnumType) -> None:
        self.person = person
        self.nobody = self.someone(person.members[0])
        self.variables: dict[str, ir.Variable] = {}
        self.tables: dict[str, ir.Table] = {}
        self.functions: dict[str, ir.Function] = {}

    def someone(self, name: str) -> ir.Expr:
        return ir.Constant(name, self.person, AT)

    def variable(self, name: str, type_: ValueType, note: str, initial: ir.Expr | None = None) -> ir.Expr:
        start = initial or ir.Constant(zero_of(type_), type_, AT)
        self.variables.setdefault(f"_{name}", ir.Variable(f"_{name}", type_, start, AT, note))
        return ir.Read(f"_{name}", type_, AT)

    def has(self, name: str) -> bool:
        return f"_{name}" in self.variables or f"_{name}" in self.tables

    def entry(self, table: str, type_: ValueType, note: str, person: ir.Expr | str) -> ir.Expr:
        self.tables.setdefault(f"_{table}", ir.Table(f"_{table}", self.person, type_, AT, note))
        return ir.Lookup(f"_{table}", self.someone(person) if isinstance(person, str) else person, type_, AT)

    def define(
        self,
        name: str,
        note: str,
        body: Iterable[ir.Statement],
        parameters: Sequence[ir.Read] = (),
        result: ValueType | None = None,
        quoting: Span | None = None,
    ) -> None:
        span = quoting or AT
        declared = tuple(ir.Parameter(each.name, each.type, span) for each in parameters)
        self.functions[name] = ir.Function(
            name, declared, result, placed(reachable(body), span), span, note, bool(quoting)
        )

    def invoke(self, name: str, *arguments: ir.Expr) -> ir.Expr:
        return ir.Invoke(name, arguments, self.functions[name].result or Type.BOOL, AT)

    def used_by(self, roots: Iterable[ir.Statement | ir.Expr]) -> tuple[set[str], list[ir.Function]]:
        """The names that the roots reach, and those functions. Folding can leave others unused."""
        names: set[str] = set()
        waiting = list(roots)
        while waiting:
            for node in walk([waiting.pop()]):
                name = next(
                    (getattr(node, key) for key in ("function", "table", "variable", "name") if hasattr(node, key)), ""
                )
                if name not in names and isinstance(node, ir.Invoke | ir.Run):
                    waiting += self.functions[name].body
                names.add(name)
        return names, [function for name, function in self.functions.items() if name in names]


def run(function: str, *arguments: ir.Expr) -> ir.Statement:
    return ir.Run(function, arguments, AT)


def local(name: str, type_: ValueType) -> ir.Read:
    return ir.Read(f"_{name}", type_, AT)
