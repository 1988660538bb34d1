"""Making IR, with constants folded away so that code is emitted only for what can really happen."""

from collections.abc import Iterable
from dataclasses import fields, replace
from typing import Any, TypeVar

from indenture.ir import nodes as ir
from indenture.ir.values import ONE, Type
from indenture.ir.walk import Node
from indenture.support.source import START, Span

Part = TypeVar("Part")

# Nodes are made with this place, and get their clause's from `placed`.
AT = START
TRUE, FALSE = ir.Constant(True, Type.BOOL, AT), ir.Constant(False, Type.BOOL, AT)


def flag(value: bool) -> ir.Expr:
    return TRUE if value else FALSE


def number(whole: int) -> ir.Expr:
    return ir.Constant(whole * ONE, Type.NUMBER, AT)


ZERO = number(0)


def all_of(*parts: ir.Expr) -> ir.Expr:
    return _joined("&&", parts, TRUE, FALSE)


def any_of(*parts: ir.Expr) -> ir.Expr:
    return _joined("||", parts, FALSE, TRUE)


def _joined(operator: ir.Connective, parts: Iterable[ir.Expr], neutral: ir.Expr, decisive: ir.Expr) -> ir.Expr:
    kept = [part for part in dict.fromkeys(parts) if part != neutral]
    if decisive in kept or not set(kept).isdisjoint(map(negated, kept)):
        return decisive
    while len(kept) > 1:  # In pairs, so that a long list is not a deep tree.
        pairs = [kept[index : index + 2] for index in range(0, len(kept), 2)]
        kept = [ir.Logic(operator, pair[0], pair[1], AT) if len(pair) == 2 else pair[0] for pair in pairs]
    return kept[0] if kept else neutral


def negated(expr: ir.Expr) -> ir.Expr:
    if isinstance(expr, ir.Constant):
        return flag(not expr.value)
    if isinstance(expr, ir.Compare) and expr.operator in ("==", "!="):
        return replace(expr, operator="==" if expr.operator == "!=" else "!=")
    return expr.operand if isinstance(expr, ir.Not) else ir.Not(expr, AT)


def compare(left: ir.Expr, operator: ir.Comparator, right: ir.Expr) -> ir.Expr:
    if operator in ("==", "!=") and (
        left == right or (isinstance(left, ir.Constant) and isinstance(right, ir.Constant))
    ):
        return flag((left == right) == (operator == "=="))
    return ir.Compare(operator, left, right, AT)


def equal(left: ir.Expr, right: ir.Expr) -> ir.Expr:
    return compare(left, "==", right)


def choose(condition: ir.Expr, then: ir.Expr, otherwise: ir.Expr) -> ir.Expr:
    if isinstance(condition, ir.Constant) or then == otherwise:
        return otherwise if condition == FALSE else then
    if then.type is Type.BOOL and FALSE in (then, otherwise):
        return all_of(condition, then) if otherwise == FALSE else all_of(negated(condition), otherwise)
    return ir.Choose(condition, then, otherwise, then.type, AT)


def calculate(left: ir.Expr, operator: ir.ArithmeticOperator, right: ir.Expr) -> ir.Expr:
    if right == (ZERO if operator in "+-" else number(1)):
        return left
    if isinstance(left, ir.Constant) and isinstance(right, ir.Constant) and operator == "+":
        return replace(left, value=int(left.value) + int(right.value))
    return right if (operator, left) == ("+", ZERO) else ir.Arithmetic(operator, left, right, Type.NUMBER, AT)


def total(parts: Iterable[ir.Expr]) -> ir.Expr:
    result = ZERO
    for part in parts:
        result = calculate(result, "+", part)
    return result


def assign(variable: ir.Expr, value: ir.Expr) -> ir.Statement:
    """To a variable or a table's entry, given as it would be read."""
    if isinstance(variable, ir.Lookup):
        return ir.Store(variable.table, variable.key, value, AT)
    assert isinstance(variable, ir.Read)
    return ir.Assign(variable.name, value, AT)


def when(condition: ir.Expr, *body: ir.Statement) -> list[ir.Statement]:
    if condition == FALSE or not body:
        return []
    return list(body) if condition == TRUE else [ir.If(condition, reachable(body), (), AT)]


def returning(value: ir.Expr) -> ir.Statement:
    return ir.Return(value, AT)


def reachable(statements: Iterable[ir.Statement]) -> ir.Block:
    """Through the first that always leaves."""
    kept = []
    for statement in statements:
        kept.append(statement)
        if isinstance(statement, ir.Return | ir.Refuse):
            break
    return tuple(kept)


def placed(part: Part, span: Span) -> Part:
    """The same IR, with every node at the place of the clause that it comes from."""
    node: Any = part
    if isinstance(node, Node):
        inner = {each.name: placed(getattr(node, each.name), span) for each in fields(node) if each.name != "span"}
        node = type(node)(**inner, span=span)
    elif isinstance(node, tuple):
        node = tuple(placed(each, span) for each in node)
    result: Part = node
    return result
