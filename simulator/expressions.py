"""The value of an expression. Operands are evaluated from left to right."""

import operator
from collections.abc import Callable
from typing import Any, Protocol

from indenture.ir import nodes as ir
from indenture.ir.values import Row, Value, zero_of

from .arithmetic import calculate, refuse_truncation, to_nearest_second, to_units
from .relations import Relations

COMPARISONS: dict[ir.Comparator, Callable[[Any, Any], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class Scope(Protocol):
    """All that a clause can see."""

    now: int
    agreed_at: int
    caller: str | None
    variables: dict[str, Value]
    tables: dict[str, dict[Value, Value]]
    relations: Relations
    assets: dict[str, int]  # Holdings and asset parameters.
    locals: dict[str, Value]  # Value parameters too.

    def invoke(self, function: str, arguments: list[Value]) -> Value | None: ...


def evaluate(expr: ir.Expr, scope: Scope) -> Value:  # noqa: C901 (one case a node)
    match expr:
        case ir.Constant():
            return expr.value
        case ir.Read():
            return scope.locals[expr.name] if expr.name in scope.locals else scope.variables[expr.name]
        case ir.Amount():
            return scope.assets[expr.asset]
        case ir.Now():
            return scope.now
        case ir.AgreedAt():
            return scope.agreed_at
        case ir.SentBy():
            return scope.caller == expr.role
        case ir.Arithmetic():
            left, right = integer(expr.left, scope), integer(expr.right, scope)
            if expr.is_exact:
                refuse_truncation(expr.operator, left, right)
            return calculate(expr.operator, left, right, expr.type)
        case ir.Compare():
            return COMPARISONS[expr.operator](evaluate(expr.left, scope), evaluate(expr.right, scope))
        case ir.Logic() if expr.operator == "&&":
            return evaluate(expr.left, scope) and evaluate(expr.right, scope)
        case ir.Logic():
            return evaluate(expr.left, scope) or evaluate(expr.right, scope)
        case ir.Not():
            return not evaluate(expr.operand, scope)
        case ir.ToTime():
            return to_nearest_second(integer(expr.operand, scope), expr.unit)
        case ir.ToNumber():
            return to_units(integer(expr.operand, scope), expr.unit)
        case ir.Choose():
            return evaluate(expr.then if evaluate(expr.condition, scope) else expr.otherwise, scope)
        case ir.Lookup():
            key = evaluate(expr.key, scope)
            return scope.tables[expr.table].get(key, zero_of(expr.type))
        case ir.Invoke():
            result = scope.invoke(expr.function, [evaluate(argument, scope) for argument in expr.arguments])
            assert result is not None
            return result
        case ir.Has():
            return row_of(expr.row, scope) in scope.relations[expr.relation].positions
        case ir.Size():
            return len(scope.relations[expr.relation].in_order)


def row_of(values: tuple[ir.Expr, ...], scope: Scope) -> Row:
    return tuple([evaluate(each, scope) for each in values])


def integer(expr: ir.Expr, scope: Scope) -> int:
    """The value of a number, an integer or a time."""
    return int(evaluate(expr, scope))
