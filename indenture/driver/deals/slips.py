"""Terms that have the right type, but that the clauses which use them show to be slips."""

from collections.abc import Iterator

from indenture.ir import nodes as ir
from indenture.ir.kinds import terms_in_tokens
from indenture.ir.values import decimal
from indenture.ir.walk import summands, walk_contract

from .deal import Deal
from .document import Document
from .values import Date

Slip = tuple[str, tuple[str, str]]  # The term; what is wrong with it, and the mend.


def refuse_slips(deal: Deal, document: Document) -> None:
    """For a new deal only: one that is deployed must still open, whatever is wrong with it."""
    for term, (fault, help) in dict([*_finer_than_the_token(deal), *_dates_as_lengths(deal)]).items():
        document.error("terms", term, f"`terms.{term}` {fault}", help)
    document.diagnostics.stop_on_errors()


def _finer_than_the_token(deal: Deal) -> Iterator[Slip]:
    """A price that no payment can equal, or a fee that would be cut short."""
    for term, token in terms_in_tokens(deal.with_tokens).items():
        if isinstance(value := deal.terms.get(term), int) and value % token.grain:
            fault = f"is {decimal(value)}, and the token of `{token.name}` has {token.decimals} decimals"
            yield term, (fault, "it is an amount of that token, so give it no more decimals")


def _dates_as_lengths(deal: Deal) -> Iterator[Slip]:
    """`now + period` would fall later than the date, by however long after the agreement the clause runs."""
    for node in walk_contract(deal.contract):
        added = [each for each, sign in summands(node) if sign > 0]
        for each in added if any(isinstance(each, ir.Now) for each in added) else ():
            if isinstance(each, ir.Read) and isinstance(deal.terms.get(each.name), Date):
                fault = f"is a date, but line {each.span.line} adds it to `now`"
                yield each.name, (fault, 'give a length, such as "30 days"')
