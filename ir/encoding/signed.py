"""Version 1 of the signed form. A change to one byte of its output voids signatures that parties have made.

It reads only rows of the stored form, and shares no wording with the printer or with messages.
"""

import json
import re
from typing import Any, NamedTuple

from .. import nodes as ir
from .encoder import encode_contract
from .rows import span_numbers
from .schema import KINDS, ListOf, Node, Nullable, Scalar, Shape

# The categories Cc, Cf, Cs, Zl and Zp of Unicode 14. They are listed, so that every Python gives the same hash.
_HIDDEN = re.compile(
    r"[\x00-\x1f\x7f-\x9f\xad\u0600-\u0605\u061c\u06dd\u070f\u0890\u0891\u08e2\u180e\u200b-\u200f\u2028-\u202e"
    r"\u2060-\u2064\u2066-\u206f\ud800-\udfff\ufeff\ufff9-\ufffb\U000110bd\U000110cd\U00013430-\U00013438"
    r"\U0001bca0-\U0001bca3\U0001d173-\U0001d17a\U000e0001\U000e0020-\U000e007f]"
)
_DECIMALS = 18

Lines = list[str]


class _Named(NamedTuple):
    """An enum or a token. Its uses give the name alone."""

    name: str
    declaration: str


class _Clause(NamedTuple):
    number: int
    lines: Lines


def signed_text(contract: ir.Contract) -> str:
    """Write what a contract comes to with its imports, options, dates and kinds of asset.

    A token's decimals are left out, since the contract reads them from the token.
    """
    written: list[Any] = []  # For each row so far: a string, or lines if it is a statement or has a body.
    for name, *fields in encode_contract(contract)["nodes"]:
        kind = KINDS[name]
        shapes = kind.fields.values()
        row = [name, *(_resolved(field, shape, written) for field, shape in zip(fields, shapes, strict=True))]
        written.append(_WRITERS.get(kind.category, _declaration)(row))
    return "".join(f"{_HIDDEN.sub(_escape, line)}\n" for line in written[-1])


def _resolved(field: Any, shape: Shape, written: list[Any]) -> Any:
    """Replace the index of each row in a field with what was written for that row."""
    match shape:
        case Node():
            return written[field]
        case ListOf():
            return [_resolved(item, shape.item, written) for item in field]
        case Nullable() if field is not None:
            return _resolved(field, shape.inner, written)
        case Scalar.TYPE:
            return written[field] if isinstance(field, int) else field
    return field


def _expression(row: list[Any]) -> str:  # noqa: C901 (one case a kind)
    match row[:-1]:
        case ["constant", value, type_]:
            return _constant(value, type_)
        case ["read", name, _]:
            return str(name)
        case ["amount" | "sent_by" | "size" as word, name]:
            return f"{word}({name})"
        case ["now" | "agreed_at" as word]:
            return f"{word}()"
        case ["arithmetic", operator, left, right, _, True]:
            return f"exactly({left} {operator} {right})"
        case ["arithmetic" | "compare" | "logic", operator, left, right, *_]:
            return f"({left} {operator} {right})"
        case ["not", operand]:
            return f"!{operand}"
        case ["to_time" | "to_number" as word, operand, unit]:
            return f"{word}({operand}, unit={unit}s)"
        case ["choose", condition, then, otherwise, _]:
            return f"({condition} ? {then} : {otherwise})"
        case ["lookup", table, key, _]:
            return f"{table}[{key}]"
        case ["invoke", function, arguments, _]:
            return f"{function}({_commas(arguments)})"
        case ["has", relation, values]:
            return f"(({_commas(values)}) in {relation})"
    raise AssertionError(row[0])


def _constant(value: Any, type_: str | _Named) -> str:
    if isinstance(type_, _Named):
        return f"<{value}>"
    if not isinstance(value, list):
        return json.dumps(value, ensure_ascii=False)
    (digits,) = value
    if type_ == "number":
        return _fixed_point(digits)
    return f"{digits}s" if type_ == "time" else str(digits)


def _fixed_point(digits: str) -> str:
    sign = "-" if digits.startswith("-") else ""
    whole, fraction = divmod(abs(int(digits)), 10**_DECIMALS)
    return f"{sign}{whole}.{fraction:0{_DECIMALS}}".rstrip("0").rstrip(".")


def _statement(row: list[Any]) -> Lines:  # noqa: C901 (one case a kind)
    match row[:-1]:
        case ["assign" | "update", name, value]:
            return [f"{name} := {value}"]
        case ["let", name, value, body]:
            return [f"let {name} = {value}", *_block(body)]
        case ["move", source, destination, amount]:
            return [f"move {_or_all(amount)} from {source} to {destination}"]
        case ["if", condition, then, []]:
            return [f"if {condition}", *_block(then)]
        case ["if", condition, then, otherwise]:
            return [f"if {condition}", *_block(then), "else", *_block(otherwise)]
        case ["schedule", timer, deadline]:
            return [f"schedule {timer} at {deadline}"]
        case ["notify", role, value]:
            return [f"notify {role} of {value}"]
        case ["store", table, key, value]:
            return [f"{table}[{key}] := {value}"]
        case ["transfer", giver, taker, share]:
            return [f"transfer {_or_all(share)} from {giver} to {taker}"]
        case ["for_each", name, enum, body]:
            return [f"for {name} in {enum.name}", *_block(body)]
        case ["for_range", name, first, last, body]:
            return [f"for {name} in {first}..{last}", *_block(body)]
        case ["for_row", names, relation, body]:
            return [f"for ({_commas(names)}) in {relation}", *_block(body)]
        case ["repeat", condition, None, body]:
            return [f"while {condition}", *_block(body)]
        case ["repeat", condition, most, body]:
            return [f"while {condition}, at most {most} times", *_block(body)]
        case ["run", function, arguments]:
            return [f"{function}({_commas(arguments)})"]
        case ["return", value]:
            return [f"return {value}"]
        case ["refuse", reason]:
            return [f"refuse: {reason}"]
        case ["put", relation, values, is_in]:
            return [f"{relation} {'+=' if is_in else '-='} ({_commas(values)})"]
        case ["put_all", relation, source, is_in]:
            return [f"{relation} {'+=' if is_in else '-='} all of {source}"]
        case ["clear", relation]:
            return [f"clear {relation}"]
        case ["report", log, values]:
            return [f"report {log}({_commas(values)})"]
    raise AssertionError(row[0])


def _declaration(row: list[Any]) -> str | _Named:  # noqa: C901 (one case a kind)
    match row:
        case ["enum", name, members]:
            return _Named(name, f"enum {name}: {_commas(members)}")
        case ["token", name, _, is_unique]:
            return _Named(name, f"token {name}: {'unique' if is_unique else 'fungible'}")
        case ["role", name, *_] | ["holding" | "asset_parameter", name, None, *_]:
            return str(name)
        case ["holding" | "asset_parameter", name, token, *_]:
            return f"{name}: {token.name}"
        case ["variable", name, type_, None, *_]:
            return f"term {name}: {_type_name(type_)}"
        case ["variable", name, type_, initial, *_]:
            return f"variable {name}: {_type_name(type_)} = {initial}"
        case ["table", name, key, type_, *_]:
            return f"table {name}: {key.name} -> {_type_name(type_)}"
        case ["title", name, holders, whole, _]:
            return f"title {name}: {_fixed_point(whole)} among {holders.name}"
        case ["parameter", name, type_, _]:
            return f"{name}: {_type_name(type_)}"
        case ["relation" | "log" as word, name, columns, *_]:
            return f"{word} {name}({_commas(columns)})"
    raise AssertionError(row[0])


def _function(row: list[Any]) -> Lines:
    _, name, parameters, result, body, is_view, is_query, *_ = row
    word = "function"
    if is_view:
        word = "view"
    elif is_query:
        word = "query"
    arrow = "" if result is None else f" -> {_type_name(result)}"
    return [f"{word} {name}({_commas(parameters)}){arrow}", *_block(body)]


def _transition(row: list[Any]) -> _Clause:
    _, number, name, states, callers, actor, parameters, assets, guard, body, target, span, _ = row
    senders = f"an account for {actor}" if actor else _commas(callers)
    lines = [
        f"transition {number} {name}({_commas(parameters)})[{_commas(assets)}]  # line {span_numbers(span)[0]}",
        f"  in {_commas(states) or 'no state'} by {senders or 'anyone'}",
    ]
    if guard is not None:
        lines.append(f"  guard {guard}")
    lines += _block(body)
    if target is not None:
        lines.append(f"  enter {target}")
    return _Clause(number, lines)


def _timer(row: list[Any]) -> _Clause:
    _, number, state, body, target, span = row
    heading = f"timer {number}  # line {span_numbers(span)[0]}"
    return _Clause(number, [heading, f"  in {state}", *_block(body), f"  enter {target}"])


def _contract(row: list[Any]) -> Lines:
    name, roles, states, initial, enums, tables, relations, logs, title, variables, tokens, holdings = row[1:13]
    functions, opening, transitions, timers, settling = row[13:18]
    declarations = [f"roles {_commas(roles)}", f"states {_commas(states)}", f"initial {initial}"]
    declarations += [enum.declaration for enum in enums]
    declarations += [*tables, *relations, *logs]
    if title is not None:
        declarations.append(title)
    declarations += variables
    declarations += [token.declaration for token in tokens]
    declarations += [f"holding {holding}" for holding in holdings]

    sections = list(functions)
    if opening:
        sections.append(["opening", *_block(opening)])
    clauses = [*transitions, *timers]
    if settling is not None:
        clauses.append(settling)
    sections += [clause.lines for clause in sorted(clauses)]

    lines = [f"contract {name}", *_block([declarations])]
    for section in sections:
        lines += ["", *_block([section])]
    return lines


_WRITERS = {
    "expression": _expression,
    "statement": _statement,
    "function": _function,
    "transition": _transition,
    "timer": _timer,
    "contract": _contract,
}


def _block(statements: list[Lines]) -> Lines:
    return [f"  {line}" for lines in statements for line in lines]


def _commas(items: list[str]) -> str:
    return ", ".join(items)


def _or_all(amount: str | None) -> str:
    return "all" if amount is None else amount


def _type_name(type_: str | _Named) -> str:
    return type_.name if isinstance(type_, _Named) else type_


def _escape(hidden: re.Match[str]) -> str:
    return f"\\u{{{ord(hidden[0]):x}}}"
