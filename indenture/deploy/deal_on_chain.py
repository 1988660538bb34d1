"""The deal as the chain has it, to compare with a file's."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from eth_utils.address import to_checksum_address

from indenture.driver.deals.deal import Deal
from indenture.driver.deals.values import Binding, Date
from indenture.evm.evm import ZERO_ADDRESS, TokenAddress
from indenture.evm.getters import Getters
from indenture.ir.nodes import Assign
from indenture.ir.values import DECIMALS
from indenture.ir.walk import walk_contract

from .deployment import Deployment

Tables = dict[str, Any]


def difference(one: Tables, other: Tables, here: str, there: str) -> str | None:
    for table, entries in one.items():
        for key in entries | other[table]:
            values = [value_in_words(each.get(key, "not given")) for each in (entries, other[table])]
            if values[0] != values[1]:
                return f"`{table}.{key}` is {values[0]} {here}, but {values[1]} {there}"
    return None


def deal_on_chain(deployment: Deployment, getters: Getters, has_begun: bool) -> Deal:
    """A date is taken from the deal, and so is a term that a clause may since have changed."""
    deal = deployment.deal
    addresses = {role: to_checksum_address(getters.named(role)) for role in deployment.record.interface.roles}
    assigned = {each.variable for each in walk_contract(deployment.contract) if has_begun and isinstance(each, Assign)}
    terms = {term.name: getters.variable(term) for term in deployment.contract.terms if term.name not in assigned}
    bindings = {}
    for token, each in zip(deployment.translation.tokens, deployment.record.interface.tokens, strict=True):
        at = TokenAddress(to_checksum_address(getters.view(each.address)), getters.view(each.id) if each.id else None)
        bindings[deal.tokens[token]] = Binding(
            at, DECIMALS + 1 - len(str(getters.view(each.grain))) if each.grain else 0
        )
    return replace(
        deal,
        parties={role: address for role, address in addresses.items() if address != ZERO_ADDRESS},
        terms=deal.terms | terms,
        assets={key: bound and bindings[bound.token] for key, bound in deal.assets.items()},
    )


def deal_in_words(deal: Deal, tables: Tables, options: Mapping[str, str]) -> Iterator[str]:
    """For a party to read before it consents."""
    rows = [(key, value_in_words(value)) for entries in tables.values() for key, value in entries.items()]
    rows = [(key, f"{words} UTC" if isinstance(deal.terms.get(key), Date) else words) for key, words in rows]
    rows += [(f"option {name}", value) for name, value in options.items()]
    width = max(len(key) for key, _ in rows)
    yield from (f"  {key:{width}}  {value}" for key, value in rows)
    yield from (f"Note that {warning.message}." for warning in deal.warnings)


def value_in_words(value: Any) -> str:
    if not isinstance(value, dict):
        return str(value)
    if "erc20" in value:
        return f"the ERC-20 token at {value['erc20']}, with {value['decimals']} decimals"
    return f"token {value['id']} of the ERC-721 contract at {value['erc721']}"
