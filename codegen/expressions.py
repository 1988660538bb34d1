"""IR expressions as Solidity. Arithmetic goes through helpers, which refuse with a named error."""

from collections.abc import Mapping
from dataclasses import dataclass

from indenture.ir import nodes as ir
from indenture.ir.values import DECIMALS, EnumType, Type, ValueType, decimal, duration, printed, signed_range

from .escaping import string_literal
from .names import Names

_HELPERS: dict[tuple[str, ValueType], str] = {
    ("+", Type.NUMBER): "_add",
    ("-", Type.NUMBER): "_sub",
    ("*", Type.NUMBER): "_mul",
    ("/", Type.NUMBER): "_div",
    ("%", Type.NUMBER): "_rem",
    ("+", Type.INTEGER): "_add",
    ("-", Type.INTEGER): "_sub",
    ("*", Type.INTEGER): "_times",
    ("/", Type.INTEGER): "_floorDiv",
    ("%", Type.INTEGER): "_floorMod",
    ("+", Type.TIME): "_addTime",
    ("-", Type.TIME): "_subTime",
}


def literal(constant: ir.Constant, names: Names) -> str:
    value = constant.value
    if isinstance(constant.type, EnumType):
        return f"{names.enums[constant.type]}.{names.members[constant.type][str(value)]}"
    if constant.type is Type.ACCOUNT:
        return names.values[str(value)]
    if isinstance(value, str):
        return f"_symbol({string_literal(value)})" if is_hashed(constant) else string_literal(value)
    if constant.type is Type.INTEGER:
        return str(value)
    if constant.type is Type.BOOL or value == 0:
        return printed(value)
    return _duration(value) if constant.type is Type.TIME else f"{decimal(value)}e{DECIMALS}"


def is_hashed(constant: ir.Constant) -> bool:
    """Whether it is a symbol that does not fit in a word as it is. `symbols.sol.j2` has the same rule."""
    text = str(constant.value).encode()
    return constant.type is Type.SYMBOL and (len(text) > 31 or text.endswith(b"\0"))


def _duration(seconds: int) -> str:
    """Solidity's units are always plural."""
    return f"{duration(seconds).removesuffix('s')}s"


@dataclass
class ExpressionWriter:
    names: Names
    scope: Mapping[str, str]  # The Solidity name of everything in scope.
    helpers: set[str]  # Gains each helper that is called.
    deadline: str | None = None  # In a timer: where it finds the time that it is due.

    def call(self, helper: str, *arguments: str) -> str:
        self.helpers.add(helper)
        return f"{helper}({', '.join(arguments)})"

    def write(self, expr: ir.Expr) -> str:  # noqa: C901 (one case a node)
        match expr:
            case ir.Constant():
                return literal(expr, self.names)
            case ir.Read():
                return self.scope[expr.name]
            case ir.Amount():
                return self.scope[expr.asset]
            case ir.Now():
                return self.deadline or self.call("_blockTime")
            case ir.AgreedAt():
                return "agreedAt"
            case ir.SentBy():
                return f"msg.sender == {self.names.values[expr.role]}"
            case ir.Arithmetic():
                helper = _HELPERS[expr.operator, expr.type] + "Exactly" * expr.is_exact + "Unchecked" * expr.is_safe
                return self.call(helper, self.write(expr.left), self.write(expr.right))
            case ir.Compare():
                return self._comparison(expr)
            case ir.Logic():
                return f"{self._joined(expr.left, expr)} {expr.operator} {self._joined(expr.right, expr)}"
            case ir.Not():
                return self.negated(expr.operand)
            case ir.ToTime():
                return self.call("_toTime", self.write(expr.operand), _duration(expr.unit))
            case ir.ToNumber():
                return self.call("_toUnits", self.write(expr.operand), _duration(expr.unit))
            case ir.Choose():
                return f"({self.write(expr.condition)} ? {self._typed(expr.then)} : {self._typed(expr.otherwise)})"
            case ir.Lookup():
                return f"{self.scope[expr.table]}[{self.write(expr.key)}]"
            case ir.Invoke():
                return self.invocation(expr)
            case ir.Has():
                return self.call("_has", self.relation(expr.relation), self.key(expr.row))
            case ir.Size():
                return f"int128(uint128({self.call('_size', self.relation(expr.relation))}))"

    def relation(self, name: str) -> str:
        return f"Relation.{self.names.relations[name]}"

    def key(self, row: tuple[ir.Expr, ...], helper: str = "_key") -> str:
        """A row of one value is its own key. With `_row`, a longer one is also stored under its hash."""
        converters: dict[ValueType, str] = {Type.INTEGER: "_word", Type.ACCOUNT: "_accountWord"}
        words = [self.call(converters[e.type], self.write(e)) if e.type in converters else self.write(e) for e in row]
        if not words[1:]:
            return words[0] if words else "0"
        self.helpers.update(f"{name}/{len(words)}" for name in (helper, "_key"))
        return f"{helper}({', '.join(words)})"

    def invocation(self, node: ir.Invoke | ir.Run) -> str:
        return f"{self.names.functions[node.function]}({', '.join(map(self.write, node.arguments))})"

    def _typed(self, expr: ir.Expr) -> str:
        """Solidity gives a bare literal an unsigned type, which has nothing in common with a signed one."""
        is_bare = isinstance(expr, ir.Constant) and expr.type in (Type.NUMBER, Type.TIME, Type.INTEGER, Type.SYMBOL)
        is_bare |= isinstance(expr, ir.Read) and expr.name in self.names.narrowed
        return f"{self.names.type_of(expr.type)}({self.write(expr)})" if is_bare else self.write(expr)

    def _widened(self, expr: ir.Expr, beside: ir.Expr) -> str:
        """A literal must fit the type of what it is compared with."""
        size = self.names.narrowed.get(expr.name) if isinstance(expr, ir.Read) else None
        is_needed = size and isinstance(beside, ir.Constant) and beside.value not in signed_range(size)
        return f"{self.names.type_of(expr.type)}({self.write(expr)})" if is_needed else self._operand(expr)

    def negated(self, expr: ir.Expr) -> str:
        return f"!{self._operand(expr)}"

    def _operand(self, expr: ir.Expr) -> str:
        written = self.write(expr)
        is_call = isinstance(expr, ir.Compare) and expr.left.type is Type.TEXT and expr.operator == "=="
        return f"({written})" if isinstance(expr, ir.Compare | ir.Logic | ir.SentBy) and not is_call else written

    def _joined(self, side: ir.Expr, whole: ir.Logic) -> str:
        mixed = isinstance(side, ir.Logic) and side.operator != whole.operator
        return self._operand(side) if mixed else self.write(side)

    def _comparison(self, expr: ir.Compare) -> str:
        left, right = self._widened(expr.left, expr.right), self._widened(expr.right, expr.left)
        if expr.left.type is Type.TEXT:
            return ("!" if expr.operator == "!=" else "") + self.call("_same", left, right)
        if expr.left.type is Type.SYMBOL and expr.operator[0] in "<>":
            is_strict = expr.operator in "<>"
            sides = (left, right) if (expr.operator[0] == "<") == is_strict else (right, left)
            return ("" if is_strict else "!") + self.call("_before", *sides)
        if isinstance(expr.left, ir.Constant) and (
            isinstance(expr.right, ir.Constant) or expr.left.type is Type.SYMBOL
        ):
            left = self._typed(expr.left)
        return f"{left} {expr.operator} {right}"
