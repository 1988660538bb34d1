"""Stipula's source semantics: an interpreter on the syntax tree, which `verify` compares with the IR.

It takes the tree from the parser and the types of fields, parameters and dates from the checker. Everything else it
works out by itself, so that a fault in the lowering or the simulator cannot be a fault here too.

Read it in this order: `values.py`, `program.py`, `clauses.py`, `steps.py`. `projection.py` and `outline.py` are not
part of the meaning.
"""

from typing import TYPE_CHECKING

from indenture.frontend.interface.semantics import DealFacts, Outlines, Projection
from indenture.ir.observations import Cause, Observation, Outcome

from .outline import outlines_of
from .program import Program
from .projection import project_observation
from .steps import StipulaReference

if TYPE_CHECKING:
    from indenture.ir import nodes as ir

    from ..module import StipulaModule


class StipulaSemantics:
    def __init__(self, module: "StipulaModule", deal: DealFacts) -> None:
        self._program = Program(module.tree, module.names.symbols, module.types, module.calendar.unit, deal)
        # Only `project` looks at the IR, to see which holdings the contract shows as its assets.
        self._shown_as_assets = {holding.name for holding in module.contract.holdings if not holding.stranded}

    @property
    def chain_limits(self) -> frozenset[Cause]:
        """No refusal is excused. The ranges of numbers, times and strings are rules of the language itself."""
        return frozenset()

    def start(self, time: int) -> StipulaReference:
        return StipulaReference(self._program, time)

    def outlines(self, contract: "ir.Contract") -> Outlines:
        return outlines_of(self._program, contract)

    def project(self, seen: Observation, outcome: Outcome) -> Projection:
        return project_observation(self._program, self._shown_as_assets, seen, outcome)
