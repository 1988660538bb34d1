"""Fields that the text treats as secrets. Everything on a chain is public, so this goes by use and by name."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from indenture.ir import nodes as ir
from indenture.ir.values import Type
from indenture.ir.walk import walk
from indenture.support.source import Span

_SECRET_WORDS = {"secret", "password", "passcode", "passphrase", "pin"}
_LIKELY_WORDS = {"code", "key", "combination"}


class Secret(NamedTuple):
    field: ir.Variable
    why: str
    use: Span | None


def _words(name: str) -> set[str]:
    return {word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)}


def secrets_in(contract: ir.Contract) -> list[Secret]:
    uses: dict[str, tuple[str, Span]] = {}
    fields = {each.name: each for each in contract.variables if not each.name.startswith("_")}
    given = _given_by_a_party(contract)
    knowing = {(name, clause.callers) for name, clauses in given.items() for clause in clauses.values()}
    for clause in contract.clauses.values():
        for name, why, span in (*_held_back(clause, knowing), *_asked_for(clause)):
            is_likely = name in fields and bool(_words(name) & _LIKELY_WORDS)
            is_kept_text = name in given and fields[name].type is Type.TEXT and clause.number not in given[name]
            if is_kept_text or is_likely:
                uses.setdefault(name, (why, span))
    named = (name for name in fields if _words(name) & _SECRET_WORDS)
    return [
        Secret(fields[name], *uses.get(name, ("is named as a secret", None))) for name in dict.fromkeys([*uses, *named])
    ]


def _given_by_a_party(contract: ir.Contract) -> dict[str, dict[int, ir.Transition]]:
    """Each field that takes an argument which is told to nobody at the time, and the clauses where it does."""
    given: defaultdict[str, dict[int, ir.Transition]] = defaultdict(dict)
    for clause in contract.transitions:
        nodes = [
            node
            for node in walk(clause.body)
            if isinstance(node, ir.Assign | ir.Notify) and isinstance(node.value, ir.Read)
        ]
        untold = {each.name for each in clause.parameters} - {
            _read(node.value) for node in nodes if isinstance(node, ir.Notify)
        }
        for node in nodes:
            if isinstance(node, ir.Assign) and _read(node.value) in untold and not node.variable.startswith("_"):
                given[node.variable][clause.number] = clause
    return given


def _read(expr: ir.Expr) -> str:
    return expr.name if isinstance(expr, ir.Read) else ""


def _held_back(clause: ir.Clause, knowing: set[tuple[str, tuple[str, ...]]]) -> Iterator[tuple[str, str, Span]]:
    for node in walk(clause.body):
        if isinstance(node, ir.Notify) and (_read(node.value), (node.role,)) not in knowing:
            yield _read(node.value), f"is kept from {node.role} until line {node.span.line}", node.span


def _asked_for(clause: ir.Clause) -> Iterator[tuple[str, str, Span]]:
    if isinstance(clause, ir.Transition) and clause.guard is not None:
        parameters = {each.name for each in clause.parameters}
        for node in walk([clause.guard]):
            if isinstance(node, ir.Compare) and node.operator == "==":
                for one, other in ((node.left, node.right), (node.right, node.left)):
                    if _read(one) in parameters:
                        yield _read(other), f"is what a caller of `{clause.name}` must know", node.span
