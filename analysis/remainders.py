"""Payments that a clause accepts and may leave to nobody."""

from ..ir import nodes as ir
from ..ir.diagnostics import Diagnostic, Diagnostics
from ..ir.source import Span
from ..ir.text import listed
from ..ir.walk import walk


def warn_of_remainders(contract: ir.Contract) -> list[Diagnostic]:
    """Warn of each asset parameter that is not moved whole on every path. Guards and amounts are not considered."""
    warnings = Diagnostics(contract.source)
    stranded = {holding.name for holding in contract.holdings if holding.stranded}
    keeper = next((holding.name for holding in contract.holdings if not holding.stranded), None)
    for transition in contract.transitions:
        moves = (node for node in walk(transition.body) if isinstance(node, ir.Move))
        leftovers = {move.source: move.span for move in moves if move.destination in stranded}
        for asset in transition.assets:
            if asset.name in leftovers:
                _warn(warnings, transition, asset, leftovers[asset.name], keeper)
    return warnings.found


def _warn(
    warnings: Diagnostics, clause: ir.Transition, asset: ir.AssetParameter, end: Span, keeper: str | None
) -> None:
    mend = f"give the rest back with `{asset.name} -o {clause.callers[0]}`"
    warnings.warning(
        "asset-remainder",
        f"part of what {listed(clause.callers, 'or')} pays to `{clause.name}` may go to nobody, and be lost for ever",
        asset.span,
        help=f"{mend}, or keep it with `{asset.name} -o {keeper}`" if keeper else mend,
        related=(end, f"the clause can end with something left in `{asset.name}`"),
    )
