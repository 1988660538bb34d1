"""How instances lie in rows, and what the contract calls each relation, function and log."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal

from indenture.ir import nodes as ir
from indenture.ir.values import EnumType, Row
from indenture.ir.values import Type as IrType
from indenture.support.source import START, Source, Span
from indenture.support.text import shortened

from ..mistakes import NOWHERE, Place
from ..specification import Specification
from ..terms import Value
from ..types import Shape, Type
from .building import Locals, Namer

ADMINISTRATOR = "Administrator"
CHANGES = {"+": "Create", "-": "Terminate", "~": "Obfuscate"}
CHANGE = EnumType("Change", tuple(CHANGES.values()))
ALLOW, BATCH, COMMIT, ABANDON = "allow", "open batch", "commit batch", "abandon batch"
ACCOUNTS = "accounts"
COUNT = ir.Variable("_violations", IrType.INTEGER, ir.Constant(0, IrType.INTEGER, START), START, "How many so far.")
GATHERING = ir.Variable("_is gathering", IrType.BOOL, ir.Constant(False, IrType.BOOL, START), START, "A batch is open.")

Purpose = Literal["true", "plus", "minus", "violated", "+", "-", "~", "wrong", "spare", "performed", "judged", "tested"]
# How each is named after its type, and what it holds. All but the first four are scratch.
_PURPOSES: dict[Purpose, tuple[str, str]] = {
    "true": ("", "that are true"),
    "plus": (" created", "that are postulated true"),
    "minus": (" terminated", "that are postulated false"),
    "violated": (" violated", "that are violated now"),
    "+": (" to create", "that this step creates"),
    "-": (" to terminate", "that this step terminates"),
    "~": (" to obfuscate", "that this step obfuscates"),
    "wrong": (" done wrongly", "that this step performs though they are not enabled"),
    "spare": (" to drop", "that are about to be taken out of another relation"),
    "performed": (" performed", "that a ring of `Syncs with` has reached, to perform"),
    "judged": (" judged", "that a ring of `Syncs with` has reached, to find wrong acts"),
    "tested": (" tested", "that a ring of `Syncs with` has reached, to test `Enabled`"),
}


def words_of(name: str) -> str:
    """Without brackets and marks, which Solidity would have to spell out."""
    return shortened(" ".join(re.findall(r"[^\W_]+", name)), 60).rstrip(".") or "unnamed"


def flattened(instance: Value) -> Row:
    return (
        tuple(value for each in instance for value in flattened(each)) if isinstance(instance, tuple) else (instance,)
    )


def _rebuilt(shape: Shape, values: Iterator[Value]) -> Value:
    return next(values) if isinstance(shape, str) else tuple([_rebuilt(each, values) for each in shape])


def instance_of(type_: Type, row: Sequence[Value]) -> Value:
    return _rebuilt(type_.shape, iter(row))


class Layout:
    def __init__(self, specification: Specification, source: Source, tables: frozenset[str]) -> None:
        """`tables` has the derived types that are stored whole. Any other is decided one instance at a time."""
        self.specification, self.types, self.source, self.tables = specification, specification.types, source, tables
        self.names = Namer([ALLOW, BATCH, COMMIT, ABANDON])  # Of transitions and functions.
        self.variables = Namer([COUNT.name, GATHERING.name])
        self.relations: dict[tuple[str, Purpose], ir.Relation] = {}
        self.logs: dict[str, ir.Log] = {}
        self._relation_names, self._log_names = Namer([ACCOUNTS]), Namer()
        self._columns: dict[str, tuple[ir.Parameter, ...]] = {}
        invariants = (each.name for each in self.types.values() if each.kind == "Invariant")
        self.broken = {name: self.variables.claim(f"_is {words_of(name)} broken") for name in invariants}

    def locals(self) -> Locals:
        return Locals(self.variables.taken)

    def span_of(self, place: Place | None) -> Span:
        """The IR knows one file, so what is included has no place in it."""
        return place.span if place and place.source is self.source else START

    def place_of(self, name: str) -> Place:
        return self.types[name].place or NOWHERE._replace(source=self.source)

    def columns(self, name: str) -> tuple[ir.Parameter, ...]:
        if name not in self._columns:
            type_, names, leaves = self.types[name], self.locals(), list[tuple[str, IrType]]()
            for each in type_.parameters:
                if (shape := self.types[each.type].shape) in ("Int", "String"):
                    leaves.append((words_of(each.label), IrType.INTEGER if shape == "Int" else IrType.SYMBOL))
                else:
                    leaves += (
                        (f"{words_of(each.label)} {inner.name[1:]}", IrType(inner.type.value))
                        for inner in self.columns(each.type)
                    )
            self._columns[name] = tuple(ir.Parameter(names.claim(f"_{words}"), type_, START) for words, type_ in leaves)
        return self._columns[name]

    def part(self, name: str, index: int) -> slice:
        """The columns of one field."""
        widths = [len(self.columns(each.type)) for each in self.types[name].fields]
        return slice(sum(widths[:index]), sum(widths[: index + 1]))

    def is_stored(self, name: str) -> bool:
        return name in self.tables or not self.types[name].rules

    def relation(self, name: str, purpose: Purpose) -> str:
        """Without rules, to be true is to be postulated true, and to obfuscate is to terminate."""
        if not self.types[name].rules and purpose in ("plus", "~"):
            purpose = "true" if purpose == "plus" else "-"
        if (name, purpose) not in self.relations:
            suffix, holds = _PURPOSES[purpose]
            self.relations[name, purpose] = ir.Relation(
                name=self._relation_names.claim(words_of(name) + suffix),
                columns=self.columns(name),
                span=self.span_of(self.types[name].place),
                note=f"The instances of `{shortened(name)}` {holds}.",
                is_scratch=list(_PURPOSES).index(purpose) > 3,
            )
        return self.relations[name, purpose].name

    def log(self, name: str) -> str:
        if name not in self.logs:
            verb = {"Duty": "violated", "Invariant": "broken"}.get(self.types[name].kind, "done wrongly")
            self.logs[name] = ir.Log(self._log_names.claim(f"{words_of(name)} {verb}"), self.columns(name))
        return self.logs[name].name
