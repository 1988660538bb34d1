"""Marks each check of overflow, of an amount or of a deadline that no run can fail."""

from dataclasses import fields, replace
from typing import Any

from .. import nodes as ir
from .ranges import analyse


def drop_dead_checks(contract: ir.Contract) -> ir.Contract:
    """A guard is the text's own, and stays even if it always holds."""
    shown = analyse(contract).shown
    if not any(shown.values()):
        return contract

    def marked(part: Any) -> Any:
        if isinstance(part, tuple) and not hasattr(part, "_fields"):
            return tuple([marked(each) for each in part])
        if not isinstance(part, ir.Statement | ir.Expr | ir.Clause | ir.Function):
            return part
        inner: dict[str, Any] = dict.fromkeys(shown.get(id(part), ()), True)
        for each in fields(part):
            inner.setdefault(each.name, marked(getattr(part, each.name)))
        return replace(part, **inner)

    parts = {name: marked(getattr(contract, name)) for name in ("transitions", "timers", "functions", "settling")}
    return replace(contract, **parts)
