"""The IR as text, for people to read. Nothing parses or signs it, so its form may change."""

import json
from collections.abc import Iterable, Iterator

from indenture.support.text import visible

from . import nodes as ir
from .values import EnumType, Type, printed


def print_contract(contract: ir.Contract) -> str:
    lines = [f"contract {contract.name}", *_indented(_declarations(contract))]
    for function in contract.functions:
        lines += ["", *_indented(_function(function))]
    if contract.opening:
        lines += ["", *_indented(["opening", *_block(contract.opening)])]
    for clause in contract.clauses.values():
        lines += ["", *_indented(_clause(clause))]
    return "".join(f"{visible(line)}\n" for line in lines)


def _indented(lines: Iterable[str]) -> list[str]:
    return [f"  {line}" for line in lines]


def _declarations(contract: ir.Contract) -> Iterator[str]:
    yield f"roles {', '.join(role.name for role in contract.roles)}"
    yield f"states {', '.join(contract.states)}"
    yield f"initial {contract.initial_state}"
    for enum in contract.enums:
        yield f"enum {enum.value}: {', '.join(enum.members)}"
    for table in contract.tables:
        yield f"table {table.name}: {table.key.value} -> {table.type.value}"
    yield from (f"relation {each.name}({_parameters(each.columns)})" for each in contract.relations)
    yield from (f"log {each.name}({_parameters(each.columns)})" for each in contract.logs)
    if contract.title is not None:
        yield f"title {contract.title.name}: {printed(contract.title.whole)} among {contract.title.holders.value}"
    for variable in contract.variables:
        if variable.initial is None:
            yield f"term {variable.name}: {variable.type.value}"
        else:
            yield f"variable {variable.name}: {variable.type.value} = {_expr(variable.initial)}"
    for token in contract.tokens:
        kind = "unique" if token.is_unique else f"{token.decimals} decimals"
        yield f"token {token.name}: {kind}"
    for holding in contract.holdings:
        yield f"holding {_asset(holding)}"


def _asset(asset: ir.Holding | ir.AssetParameter) -> str:
    return f"{asset.name}: {asset.token.name}" if asset.token else asset.name


def _parameters(parameters: Iterable[ir.Parameter]) -> str:
    return ", ".join(f"{parameter.name}: {parameter.type.value}" for parameter in parameters)


def _function(function: ir.Function) -> list[str]:
    result = f" -> {function.result.value}" if function.result else ""
    word = "view" if function.is_view else "query" if function.is_query else "function"
    return [f"{word} {function.name}({_parameters(function.parameters)}){result}", *_block(function.body)]


def _clause(clause: ir.Clause) -> Iterator[str]:
    if isinstance(clause, ir.Timer):
        yield f"timer {clause.number}  # line {clause.span.line}"
        yield f"  in {clause.state}"
    else:
        values = _parameters(clause.parameters)
        assets = ", ".join(map(_asset, clause.assets))
        yield f"transition {clause.number} {clause.name}({values})[{assets}]  # line {clause.span.line}"
        callers = f"an account for {clause.actor}" if clause.actor else ", ".join(clause.callers) or "anyone"
        yield f"  in {', '.join(clause.states) or 'no state'} by {callers}"
        if clause.guard is not None:
            yield f"  guard {_expr(clause.guard)}"
    yield from _block(clause.body)
    if clause.target is not None:
        yield f"  enter {clause.target}"


def _block(block: ir.Block) -> list[str]:
    return _indented(line for statement in block for line in _statement(statement))


def _statement(node: ir.Statement) -> list[str]:  # noqa: C901 (one case a node)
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
        case ir.Store():
            return [f"{node.table}[{_expr(node.key)}] := {_expr(node.value)}"]
        case ir.Transfer():
            share = "all" if node.share is None else _expr(node.share)
            return [f"transfer {share} from {_expr(node.giver)} to {_expr(node.taker)}"]
        case ir.ForEach():
            return [f"for {node.name} in {node.type.value}", *_block(node.body)]
        case ir.Repeat():
            bound = "" if node.most is None else f", at most {node.most} times"
            return [f"while {_expr(node.condition)}{bound}", *_block(node.body)]
        case ir.Update():
            return [f"{node.name} := {_expr(node.value)}"]
        case ir.ForRange():
            return [f"for {node.name} in {node.first}..{node.last}", *_block(node.body)]
        case ir.ForRow():
            return [f"for ({', '.join(node.names)}) in {node.relation}", *_block(node.body)]
        case ir.Put():
            return [f"{node.relation} {'+=' if node.is_in else '-='} {_row(node.row)}"]
        case ir.PutAll():
            return [f"{node.relation} {'+=' if node.is_in else '-='} all of {node.source}"]
        case ir.Clear():
            return [f"clear {node.relation}"]
        case ir.Report():
            return [f"report {node.log}{_row(node.row)}"]
        case ir.Run():
            return [_call(node)]
        case ir.Return():
            return [f"return {_expr(node.value)}"]
        case ir.Refuse():
            return [f"refuse: {node.reason}"]


def _call(node: ir.Run | ir.Invoke) -> str:
    return node.function + _row(node.arguments)


def _row(values: Iterable[ir.Expr]) -> str:
    return f"({', '.join(map(_expr, values))})"


def _expr(expr: ir.Expr) -> str:  # noqa: C901 (one case a node)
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
        case ir.SentBy():
            return f"sent_by({expr.role})"
        case ir.Arithmetic(is_exact=True):
            return f"exactly({_expr(expr.left)} {expr.operator} {_expr(expr.right)})"
        case ir.Arithmetic() | ir.Compare() | ir.Logic():
            return f"({_expr(expr.left)} {expr.operator} {_expr(expr.right)})"
        case ir.Not():
            return f"!{_expr(expr.operand)}"
        case ir.ToTime() | ir.ToNumber():
            return f"to_{expr.type.value}({_expr(expr.operand)}, unit={expr.unit}s)"
        case ir.Choose():
            return f"({_expr(expr.condition)} ? {_expr(expr.then)} : {_expr(expr.otherwise)})"
        case ir.Lookup():
            return f"{expr.table}[{_expr(expr.key)}]"
        case ir.Invoke():
            return _call(expr)
        case ir.Has():
            return f"({_row(expr.row)} in {expr.relation})"
        case ir.Size():
            return f"size({expr.relation})"


def _constant(constant: ir.Constant) -> str:
    if isinstance(constant.type, EnumType):
        return f"<{constant.value}>"
    if constant.type in (Type.TEXT, Type.SYMBOL, Type.ACCOUNT, Type.INTEGER):
        return json.dumps(constant.value, ensure_ascii=False)
    return f"{constant.value}s" if constant.type is Type.TIME else printed(constant.value)
