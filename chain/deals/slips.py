"""Terms that have the right type, but that the clauses which use them show to be slips."""

from collections.abc import Iterator, Mapping

from ...ir import nodes as ir
from ...ir.values import decimal
from ...ir.walk import Node, walk_clause
from .deal import Deal
from .document import Document
from .values import Date

Slip = tuple[str, str, str]  # The term, what is wrong with it, and the mend.


def refuse_slips(deal: Deal, document: Document) -> None:
    """For a new deal only: one that is deployed must still open, whatever is wrong with it."""
    contract = deal.with_tokens
    slips: dict[str, list[str]] = {}
    for clause in contract.clauses.values():
        tokens = contract.tokens_in(clause)
        for node in walk_clause(clause):
            for term, *words in (*_finer_than_the_token(node, deal, tokens), *_dates_as_lengths(node, deal)):
                slips.setdefault(term, words)
    for term, (fault, help) in slips.items():
        document.error("terms", term, f"`terms.{term}` {fault}", help)
    document.diagnostics.stop_on_errors()


def _finer_than_the_token(node: Node, deal: Deal, tokens: Mapping[str, ir.Token]) -> Iterator[Slip]:
    """A price that no payment can equal, or a fee that would be cut short."""
    amounts = [(node.source, node.amount)] if isinstance(node, ir.Move) and node.amount else []
    if isinstance(node, ir.Compare) and node.operator == "==":
        sides = ((node.left, node.right), (node.right, node.left))
        amounts = [(one.asset, other) for one, other in sides if isinstance(one, ir.Amount)]
    for token, amount in ((tokens[asset], amount) for asset, amount in amounts if asset in tokens):
        for term in (each.name for each, _ in _summands(amount) if isinstance(each, ir.Read)):
            if isinstance(value := deal.terms.get(term), int) and value % token.grain:
                fault = f"is {decimal(value)}, and the token of `{token.name}` has {token.decimals} decimals"
                yield term, fault, "it is an amount of that token, so give it no more decimals"


def _dates_as_lengths(node: Node, deal: Deal) -> Iterator[Slip]:
    """`now + period` would fall later than the date, by however long after the agreement the clause runs."""
    added = [each for each, sign in _summands(node) if sign > 0] if isinstance(node, ir.Arithmetic) else []
    if any(isinstance(each, ir.Now) for each in added):
        for each in added:
            if isinstance(each, ir.Read) and isinstance(deal.terms.get(each.name), Date):
                yield (
                    each.name,
                    f"is a date, but line {each.span.line} adds it to `now`",
                    'give a length, such as "30 days"',
                )


def _summands(expr: ir.Expr, sign: int = 1) -> list[tuple[ir.Expr, int]]:
    if isinstance(expr, ir.Arithmetic) and expr.operator in "+-":
        return _summands(expr.left, sign) + _summands(expr.right, sign if expr.operator == "+" else -sign)
    return [(expr, sign)]
