"""Walking an act's or an event's group (D9): to test it, to judge it, and to perform it.

Each member's function calls those of the members that it synchronises with. Types that form a ring cannot, since no
function may call itself: their instances are gathered in scratch relations until no more come, and then visited.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from typing import Protocol

from indenture.ir import nodes as ir
from indenture.ir.values import Type as IrType
from indenture.ir.values import ValueType
from indenture.support.source import START

from .. import terms as t
from ..graphs import components, reached
from .building import FALSE, TRUE, Locals, Row, compare, constant, invoke, negation, plus, returning, run, when
from .expressions import Translator
from .instance_tests import InstanceTests
from .layout import Purpose

# From a function's translator and its parameters, the columns of an instance.
Making = Callable[[Translator, Row], ir.Block]


class MemberTests(InstanceTests, Protocol):
    """What a walk needs from `Truth`."""

    def is_ready(self, name: str, row: Row) -> ir.Expr: ...

    def of_instance(
        self, words: str, name: str, clause: t.Clause | None, note: str, making: Making, result: ValueType | None = None
    ) -> ir.Function: ...


@dataclass(frozen=True)
class Walk:
    words: str  # Names its functions.
    note: str
    purpose: Purpose
    edges: Callable[[str], Sequence[t.Clause]]
    visit: Callable[[str, Row], ir.Block] | None  # None for the walk that tests, and so has a result.


def until_none_grows(names: Locals, relations: Sequence[str], body: ir.Block) -> ir.Block:
    sizes: list[ir.Expr] = [ir.Size(each, START) for each in relations]
    last, size = names.new("last size", IrType.INTEGER), reduce(plus, sizes)
    loop = ir.Repeat(compare("!=", last, size), None, (ir.Update(last.name, size, START), *body), START)
    return (ir.Let(last.name, constant(-1), (loop,), START),)


class Groups:
    def __init__(self, truth: MemberTests) -> None:
        self._truth = truth
        self._layout = truth.layout
        self._types = truth.layout.types
        note = "Whether no act in its group is at fault."
        self._testing = Walk("is faultless {}", note, "tested", self.edges_to_acts, None)

    def members(self, name: str) -> list[str]:
        return reached([name], lambda each: (item.type for item in self._types[each].syncs))

    def can_be_at_fault(self, name: str) -> bool:
        return any(self._types[each].kind == "Act" for each in self.members(name))

    def edges_to_acts(self, name: str) -> list[t.Clause]:
        return [each for each in self._types[name].syncs if self.can_be_at_fault(each.type)]

    def is_faultless(self, name: str, row: Row) -> ir.Expr:
        return (
            invoke(self.function(self._testing, name), row)
            if self.edges_to_acts(name)
            else self._is_blameless(name, row)
        )

    def _is_blameless(self, name: str, row: Row) -> ir.Expr:
        return self._truth.is_ready(name, row) if self._types[name].kind == "Act" else TRUE

    def function(self, walk: Walk, name: str) -> ir.Function:
        def making(translator: Translator, row: Row) -> ir.Block:
            result = translator.locals.new("is faultless", IrType.BOOL)
            block = _Walker(self, walk, translator, result).starting(name, row)
            return block if walk.visit else (ir.Let(result.name, TRUE, returning(result, block), START),)

        return self._truth.of_instance(walk.words, name, None, walk.note, making, None if walk.visit else IrType.BOOL)

    def visit(self, walk: Walk, name: str, row: Row, result: ir.Read, is_deep: bool) -> ir.Block:
        """One member; with `is_deep`, its own group too."""
        if walk.visit is not None:
            return run(self.function(walk, name), row) if is_deep else walk.visit(name, row)
        is_fine = self.is_faultless(name, row) if is_deep else self._is_blameless(name, row)
        return when(negation(is_fine), (ir.Update(result.name, FALSE, START),))


class _Walker:
    def __init__(self, groups: Groups, walk: Walk, translator: Translator, result: ir.Read) -> None:
        self._groups, self._walk, self._translator, self._result = groups, walk, translator, result
        self._layout = translator.layout

    def starting(self, name: str, row: Row) -> ir.Block:
        *_, ring = components([name], lambda each: (item.type for item in self._walk.edges(each)))
        if not any(item.type in ring for item in self._walk.edges(name)):
            return self._member(name, row, {})
        seen = {each: self._layout.relation(each, self._walk.purpose) for each in ring}
        spreading = self._for_all(seen, lambda each, own: self._spread(each, own, seen))
        return (
            ir.Put(seen[name], row, True, START),
            *until_none_grows(self._translator.locals, list(seen.values()), spreading),
            *self._for_all(seen, lambda each, own: self._member(each, own, seen)),
            *(ir.Clear(each, START) for each in seen.values()),
        )

    def _for_all(self, seen: dict[str, str], use: Callable[[str, Row], ir.Block]) -> ir.Block:
        rows = {name: self._translator.locals.like(self._layout.columns(name)) for name in seen}
        bodies = {name: use(name, row) for name, row in rows.items()}
        return tuple(
            ir.ForRow(tuple(e.name for e in rows[name]), seen[name], body, START)
            for name, body in bodies.items()
            if body
        )

    def _along(
        self, name: str, row: Row, is_wanted: Callable[[str], bool], use: Callable[[str, Row], ir.Block]
    ) -> ir.Block:
        env, block = self._translator.truth.binding(name, row), list[ir.Statement]()
        for item in (each for each in self._walk.edges(name) if is_wanted(each.type)):
            self._translator.place = item.place
            block += self._translator.loops.values(item.variables, item.body, env, partial(use, item.type))
        return tuple(block)

    def _spread(self, name: str, row: Row, seen: dict[str, str]) -> ir.Block:
        return self._along(name, row, seen.__contains__, lambda each, own: (ir.Put(seen[each], own, True, START),))

    def _member(self, name: str, row: Row, seen: dict[str, str]) -> ir.Block:
        def visit(each: str, own: Row, is_deep: bool = True) -> ir.Block:
            return self._groups.visit(self._walk, each, own, self._result, is_deep)

        return (*visit(name, row, False), *self._along(name, row, lambda each: each not in seen, visit))
