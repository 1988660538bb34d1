"""Which clauses and branches accepted steps have run."""

from collections.abc import Set
from typing import Any

from indenture.ir import nodes as ir
from indenture.ir.observations import Outcome, Performed
from indenture.ir.walk import walk
from indenture.support.source import START

# A clause is its number. A branch is the index of its `If`, and which way it went.
Item = int | tuple[int, bool]


class Items:
    def __init__(self, contract: ir.Contract) -> None:
        """Only code that stands for some of the text counts."""
        owners = [*contract.clauses.values(), *(function for function in contract.functions if function.quotes)]
        # By identity, since clauses can share a node.
        branching = {id(e): (e, owner) for owner in owners for e in walk(owner.body) if isinstance(e, ir.If)}
        self._indexes = {identity: index for index, identity in enumerate(branching)}
        self.lines: dict[Item, int] = {number: clause.span.line for number, clause in contract.clauses.items()}
        for index, (node, owner) in enumerate(branching.values()):
            for way, block in ((True, node.then), (False, node.otherwise)):
                if not (block and isinstance(block[0], ir.Refuse)):  # No accepted step goes that way.
                    spans = (each.span for each in (*block[:1], node))
                    self.lines[index, way] = next((each for each in spans if each != START), owner.span).line

    def of(self, outcome: Outcome) -> set[Item]:
        clauses = {entry.clause for entry in outcome.log if isinstance(entry, Performed)} - {ir.AGREEMENT}
        branches = {(self._indexes.get(id(node), -1), way) for node, way in outcome.branches}
        return {*clauses, *(each for each in branches if each in self.lines)}

    def coverage(self, covered: Set[Item]) -> dict[str, Any]:
        """Of clauses and branches together, with the lines missed; then of clauses alone."""
        clauses = {item for item in self.lines if isinstance(item, int)}
        return {
            "covered": len(covered),
            "total": len(self.lines),
            "missed": sorted({line for item, line in self.lines.items() if item not in covered}),
            "clauses": {"covered": len(clauses & covered), "total": len(clauses)},
        }
