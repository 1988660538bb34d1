"""The IR as text, for people to read. Nothing parses it, and its form may change."""

import json
from collections.abc import Iterable, Iterator

from . import nodes as ir
from .text import visible
from .values import Type, printed


def print_contract(contract: ir.Contract) -> str:
    lines = [f"contract {contract.name}", *_indented(_declarations(contract))]
    for clause in contract.clauses.values():
        lines += ["", *_indented(_clause(clause))]
    return "".join(f"{visible(line)}\n" for line in lines)


def _indented(lines: Iterable[str]) -> list[str]:
    return [f"  {line}" for line in lines]


def _declarations(contract: ir.Contract) -> Iterator[str]:
    yield f"roles {', '.join(role.name for role in contract.roles)}"
    yield f"states {', '.join(contract.states)}"
    yield f"initial {contract.initial_state}"
    for variable in contract.variables:
        if variable.initial is None:
            yield f"term {variable.name}: {variable.type.value}"
        else:
            yield f"variable {variable.name}: {variable.type.value} = {_expr(variable.initial)}"
    for holding in contract.holdings:
        yield f"holding {holding.name}"


def _clause(clause: ir.Clause) -> Iterator[str]:
    if isinstance(clause, ir.Timer):
        yield f"timer {clause.number}  # line {clause.span.line}"
        yield f"  in {clause.state}"
    else:
        values = ", ".join(f"{parameter.name}: {parameter.type.value}" for parameter in clause.parameters)
        assets = ", ".join(asset.name for asset in clause.assets)
        yield f"transition {clause.number} {clause.name}({values})[{assets}]  # line {clause.span.line}"
        yield f"  in {', '.join(clause.states) or 'no state'} by {', '.join(clause.callers)}"
        if clause.guard is not None:
            yield f"  guard {_expr(clause.guard)}"
    yield from _block(clause.body)
    yield f"  enter {clause.target}"


def _block(block: ir.Block) -> list[str]:
    return _indented(line for statement in block for line in _statement(statement))


def _statement(node: ir.Statement) -> list[str]:
    match node:
        case ir.Assign():
            return [f"{node.variable} := {_expr(node.value)}"]
        case ir.Let():
            return [f"let {node.name} = {_expr(node.value)}", *_block(node.body)]
        case ir.Move():
            amount = "all" if node.amount is None else _expr(node.amount)
            return [f"move {amount} from {node.source} to {node.destination}"]
        case ir.If():
            otherwise = ["else", *_block(node.otherwise)] if node.otherwise else []
            return [f"if {_expr(node.condition)}", *_block(node.then), *otherwise]
        case ir.Schedule():
            return [f"schedule {node.timer} at {_expr(node.deadline)}"]
        case ir.Notify():
            return [f"notify {node.role} of {_expr(node.value)}"]


def _expr(expr: ir.Expr) -> str:
    match expr:
        case ir.Constant():
            return _constant(expr)
        case ir.Read():
            return expr.name
        case ir.Amount():
            return f"amount({expr.asset})"
        case ir.Now():
            return "now()"
        case ir.AgreedAt():
            return "agreed_at()"
        case ir.Arithmetic() | ir.Compare() | ir.Logic():
            return f"({_expr(expr.left)} {expr.operator} {_expr(expr.right)})"
        case ir.Not():
            return f"!{_expr(expr.operand)}"
        case ir.ToTime() | ir.ToNumber():
            return f"to_{expr.type.value}({_expr(expr.operand)}, unit={expr.unit}s)"


def _constant(constant: ir.Constant) -> str:
    if constant.type is Type.TEXT:
        return json.dumps(constant.value, ensure_ascii=False)
    return f"{constant.value}s" if constant.type is Type.TIME else printed(constant.value)
