"""Which kind each asset is: ether, or a token that a deal binds. Assets that a move joins are of one kind."""

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from indenture.support.diagnostics import Diagnostics
from indenture.support.source import Span

from . import nodes as ir
from .linearity import splits_a_unique_token
from .walk import summands, walk, walk_clause


class Asset(NamedTuple):
    clause: int | None  # None for a holding.
    name: str


Kinds = Mapping[Asset, ir.Token | None]


def assets_by_key(contract: ir.Contract) -> dict[str, list[Asset]]:
    """As a deal names them: `wallet` for a holding, and `pay.h` for that parameter of every function `pay`."""
    named = {holding.name: [Asset(None, holding.name)] for holding in contract.holdings if not holding.stranded}
    for transition in contract.transitions:
        for asset in transition.assets:
            named.setdefault(f"{transition.name}.{asset.name}", []).append(Asset(transition.number, asset.name))
    return named


def bind_tokens(contract: ir.Contract, stated: Mapping[str, ir.Token | None]) -> ir.Contract:
    """`stated` is by key, with None for ether. Raises SourceError, placed in the contract's text."""
    tokens = tuple(dict.fromkeys(token for token in stated.values() if token))
    if not tokens:
        return contract
    errors = Diagnostics(contract.source)
    kinds = _infer(contract, stated, errors)
    _require_every_kind(contract, kinds, errors)
    errors.stop_on_errors()
    bound = _with_kinds(replace(contract, tokens=tokens), kinds)
    _refuse_splits(bound, errors)
    _refuse_rival_kinds(bound, errors)
    errors.stop_on_errors()
    return bound


def terms_in_tokens(contract: ir.Contract) -> dict[str, ir.Token]:
    """The terms that a payment in a token must equal, or that a move takes from one, alone or in a sum."""
    terms, found = {term.name for term in contract.terms}, dict[str, ir.Token]()
    for clause in contract.clauses.values() if contract.tokens else ():
        tokens = contract.tokens_in(clause)
        for asset, amount in (pair for node in walk_clause(clause) for pair in _amounts_in(node) if pair[0] in tokens):
            for name in (each.name for each, _ in summands(amount) if isinstance(each, ir.Read) and each.name in terms):
                found[name] = min(found.get(name, tokens[asset]), tokens[asset], key=lambda token: token.decimals)
    return found


def _amounts_in(node: object) -> list[tuple[str, ir.Expr]]:
    if isinstance(node, ir.Compare) and node.operator == "==":
        sides = ((node.left, node.right), (node.right, node.left))
        return [(one.asset, other) for one, other in sides if isinstance(one, ir.Amount)]
    return [(node.source, node.amount)] if isinstance(node, ir.Move) and node.amount else []


def kind_in_words(token: ir.Token | None) -> str:
    return f"the token of `{token.name}`" if token else "ether"


def _joins(contract: ir.Contract) -> Iterator[tuple[Asset, Asset, Span]]:
    """A remainder is stranded in its own kind, so that move joins nothing."""
    declared = {holding.name for holding in contract.holdings if not holding.stranded}
    for clause in contract.clauses.values():
        for node in walk(clause.body):
            if isinstance(node, ir.Move) and node.destination in declared:
                source = Asset(None if node.source in declared else clause.number, node.source)
                yield source, Asset(None, node.destination), node.span


def _infer(contract: ir.Contract, stated: Mapping[str, ir.Token | None], errors: Diagnostics) -> Kinds:
    joins, named = list(_joins(contract)), assets_by_key(contract)
    neighbours = defaultdict(list)
    for source, destination, _ in joins:
        neighbours[source].append(destination)
        neighbours[destination].append(source)
    kinds = {asset: token for key, token in stated.items() for asset in named[key]}
    waiting = deque(kinds)
    while waiting:
        known = waiting.popleft()
        new = [asset for asset in neighbours[known] if asset not in kinds]
        kinds.update(dict.fromkeys(new, kinds[known]))
        waiting += new
    for source, destination, span in joins:
        if kinds.get(source) != kinds.get(destination):
            ends = (f"`{end.name}`, which is {kind_in_words(kinds[end])}" for end in (source, destination))
            help = "assets that a move joins are of one kind: bind them alike in the deal, or keep them apart"
            errors.error("asset-kinds-mixed", "this moves {}, into {}".format(*ends), span, help)
    return kinds


def _require_every_kind(contract: ir.Contract, kinds: Kinds, errors: Diagnostics) -> None:
    """Only the holdings are named while any is unknown, since they settle most parameters."""
    unknown = [
        (each.name, each.span) for each in contract.holdings if not each.stranded and (None, each.name) not in kinds
    ]
    unknown = unknown or [
        (f"{transition.name}.{asset.name}", asset.span)
        for transition in contract.transitions
        for asset in transition.assets
        if (transition.number, asset.name) not in kinds
    ]
    for key, span in unknown:
        message = f"the deal binds tokens, and neither it nor any move says which kind `{key}` is"
        errors.error("asset-kind-unknown", message, span, f'under [assets], add `"{key}" = "ether"` or a token')


def _with_kinds(contract: ir.Contract, kinds: Kinds) -> ir.Contract:
    remainders = {holding.name: holding for holding in contract.holdings if holding.stranded}
    holdings = {
        each.name: replace(each, token=kinds[Asset(None, each.name)]) for each in contract.holdings if not each.stranded
    }

    def in_its_kind(node: ir.Statement, clause: int) -> ir.Statement:
        if not (isinstance(node, ir.Move) and node.destination in remainders):
            return node
        token = kinds[Asset(clause, node.source)]
        name = f"{node.destination}_{token.name}" if token else node.destination
        holdings.setdefault(name, replace(remainders[node.destination], name=name, token=token))
        return replace(node, destination=name)

    transitions = tuple(
        replace(
            each,
            assets=tuple(replace(asset, token=kinds[Asset(each.number, asset.name)]) for asset in each.assets),
            body=tuple(in_its_kind(node, each.number) for node in each.body),
        )
        for each in contract.transitions
    )
    return replace(contract, transitions=transitions, holdings=tuple(holdings.values()))


def _refuse_splits(contract: ir.Contract, errors: Diagnostics) -> None:
    for clause in contract.clauses.values():
        tokens = contract.tokens_in(clause)
        for node in walk(clause.body):
            if isinstance(node, ir.Move) and splits_a_unique_token(node, tokens):
                message = f"`{node.source}` is an ERC-721 token, which cannot be split"
                errors.error("asset-split", message, node.span, f"move all of it to {node.destination}, with no amount")


def _refuse_rival_kinds(contract: ir.Contract, errors: Diagnostics) -> None:
    """On chain each list of kinds is its own function, so a caller could skip the earlier clause by choosing."""
    for name, transitions in contract.transitions_by_name.items():
        shapes = {(each.states, each.callers, len(each.parameters), each.kinds): each for each in transitions}
        for first, second in combinations(shapes.values(), 2):
            if first.kinds != second.kinds and first.may_share_a_call_with(second):
                message = f"one call of `{name}` could be meant for two functions that take different kinds of asset"
                related = (first.span, "the other")
                errors.error("unsupported-overload", message, second.span, "give them different names", related)
                break
