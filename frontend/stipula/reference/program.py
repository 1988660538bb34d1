"""What the text and the deal fix before any step: the parties, the terms, and the kind of each asset."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from indenture.frontend.interface.semantics import DealFacts
from indenture.ir.values import Type

from .. import syntax
from .values import SCALE

if TYPE_CHECKING:
    from ..inference import Typed
    from ..names import Symbol

Clause = syntax.Function | syntax.Event


@dataclass(frozen=True)
class AssetKind:
    """Ether, or a token that the deal binds."""

    token: str | None  # The token's name in the deal. None is ether.
    base_unit: int  # The least amount that can move, as a fixed-point number.
    is_unique: bool  # There is only one: ERC-721.


ETHER = AssetKind(None, base_unit=1, is_unique=False)


class Program:
    def __init__(
        self,
        tree: syntax.Contract,
        symbols: Mapping[syntax.Name, "Symbol"],
        types: Mapping["Typed", Type],
        unit: int,
        deal: DealFacts,
    ) -> None:
        self.tree = tree
        self.unit = unit
        self.dated_terms = deal.dates
        self._symbols = symbols
        self._types = types

        self.parties = _parties_in_order(tree)
        self.terms = {term.text for _, terms in tree.agreement.consents for term in terms}
        self.field_types = {field.name.text: self.type_of(field.name) for field in tree.fields}
        self.holdings = {holding.text: holding for holding in tree.holdings}
        self.functions_named: dict[str, list[syntax.Function]] = {}
        for function in tree.functions:
            self.functions_named.setdefault(function.name.text, []).append(function)
        self.clauses = tuple(_clauses_in_order(tree))

        # The declaration of the asset that each move takes from.
        self.sources = {move: source for function in tree.functions for move, source in self._moves_of(function)}
        self._kinds = self._spread_kinds(self._stated_kinds(deal))

    def type_of(self, name: syntax.Name) -> Type:
        """Give the checker's type of a field or a value parameter."""
        return self._types[self._symbols[name]]

    def is_date(self, literal: syntax.Literal) -> bool:
        """Whether the checker takes a string as a date."""
        return self._types[literal] is not Type.TEXT

    def kind_of(self, declaration: syntax.Name) -> AssetKind:
        """Give the kind of a holding or an asset parameter."""
        return self._kinds.get(declaration, ETHER)

    def _moves_of(self, function: syntax.Function) -> Iterator[tuple[syntax.Move, syntax.Name]]:
        """Pair each move with its source. A short move takes from the one asset that its amount mentions."""
        payments = {payment.text: payment for payment in function.payments}
        for move in syntax.walk(function.body):
            if isinstance(move, syntax.Move):
                names = [
                    node.text for node in syntax.walk([move.source or move.amount]) if isinstance(node, syntax.Name)
                ]
                source = next(name for name in names if name in payments or name in self.holdings)
                yield move, payments.get(source) or self.holdings[source]

    def _stated_kinds(self, deal: DealFacts) -> dict[syntax.Name, AssetKind]:
        """Find the assets that the deal binds to tokens: `wallet` is a holding, and `pay.h` a parameter of `pay`."""
        keys = {holding: holding.text for holding in self.tree.holdings}
        for function in self.tree.functions:
            for payment in function.payments:
                keys[payment] = f"{function.name.text}.{payment.text}"
        stated = {}
        for asset, key in keys.items():
            token = deal.assets.get(key)
            if token is not None:
                base_unit = SCALE if token.is_unique else SCALE // 10**token.decimals
                stated[asset] = AssetKind(token.name, base_unit, token.is_unique)
        return stated

    def _spread_kinds(self, stated: Mapping[syntax.Name, AssetKind]) -> dict[syntax.Name, AssetKind]:
        """Give one kind to all assets that moves join. A deal that says otherwise has already been refused."""
        joined = defaultdict(list)
        for move, source in self.sources.items():
            holding = self.holdings.get(move.target.text)
            if holding is not None:
                joined[source].append(holding)
                joined[holding].append(source)
        kinds = dict(stated)
        waiting = list(stated)
        while waiting:
            asset = waiting.pop()
            for other in joined[asset]:
                if other not in kinds:
                    kinds[other] = kinds[asset]
                    waiting.append(other)
        return kinds


def _parties_in_order(tree: syntax.Contract) -> tuple[str, ...]:
    """List the agreement's parties, then each other caller as it first appears."""
    names = list(tree.agreement.parties)
    for function in tree.functions:
        if function.callers is not None:
            names.extend(function.callers)
    return tuple(dict.fromkeys(name.text for name in names))


def _clauses_in_order(tree: syntax.Contract) -> Iterator[Clause]:
    for function in tree.functions:
        yield function
        for node in syntax.walk(function.body):
            if isinstance(node, syntax.Event):
                yield node
