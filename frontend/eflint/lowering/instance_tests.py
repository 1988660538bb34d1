"""What the translation of a term needs from `Truth`, which in turn translates the terms of a type's clauses."""

from typing import Protocol

from indenture.ir import nodes as ir
from indenture.ir.values import ValueType

from .. import terms as t
from ..mistakes import Place
from .building import Functions, Row
from .layout import Layout


class InstanceTests(Protocol):
    layout: Layout
    functions: Functions
    terms_lowered: int

    def function(
        self,
        name: str,
        parameters: tuple[ir.Parameter, ...],
        body: ir.Block,
        quoted: Place | None,
        note: str,
        result: ValueType | None = None,
    ) -> ir.Function: ...

    def binding(self, name: str, row: Row) -> dict[t.Variable, Row]: ...

    def test(self, word: str, name: str, row: Row) -> ir.Expr: ...

    def is_in_range(self, name: str, row: Row) -> ir.Expr: ...

    def is_well_formed(self, name: str, row: Row) -> ir.Expr: ...

    def meets_constraint(self, name: str, row: Row) -> ir.Expr: ...

    def require_domain_fits(self, name: str) -> None: ...

    def member(self, name: str) -> ir.Function: ...

    def table(self, name: str) -> str: ...
