"""The deal as the chain has it, to compare with a file's."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from eth_utils.address import to_checksum_address

from indenture.codegen.interface import TokenGetters
from indenture.driver.deals.deal import Deal
from indenture.driver.deals.values import Binding, Date
from indenture.evm.evm import ZERO_ADDRESS, TokenAddress
from indenture.evm.getters import Getters
from indenture.ir.nodes import Assign
from indenture.ir.values import DECIMALS
from indenture.ir.walk import walk_contract

from .recorded_contract import RecordedContract

Tables = dict[str, Any]


def difference(one: Tables, other: Tables, here: str, there: str) -> str | None:
    """Describe the first entry that differs. `here` and `there` say where the two sets of tables are from."""
    for table, entries in one.items():
        for key in entries | other[table]:
            ours = value_in_words(entries.get(key, "not given"))
            theirs = value_in_words(other[table].get(key, "not given"))
            if ours != theirs:
                return f"`{table}.{key}` is {ours} {here}, but {theirs} {there}"
    return None


def deal_on_chain(recorded: RecordedContract, getters: Getters, has_begun: bool) -> Deal:
    """Read the deal from the getters. A date comes from the record, as does a term that a clause may have changed."""
    deal = recorded.deal
    contract = recorded.contract
    interface = recorded.record.interface
    addresses = {role: to_checksum_address(getters.named(role)) for role in interface.roles}
    assigned = {each.variable for each in walk_contract(contract) if has_begun and isinstance(each, Assign)}
    terms = {term.name: getters.variable(term) for term in contract.terms if term.name not in assigned}
    bindings = {
        deal.tokens[token]: _binding(getters, names)
        for token, names in zip(recorded.translation.tokens, interface.tokens, strict=True)
    }
    return replace(
        deal,
        parties={role: address for role, address in addresses.items() if address != ZERO_ADDRESS},
        terms=deal.terms | terms,
        assets={key: bound and bindings[bound.token] for key, bound in deal.assets.items()},
    )


def _binding(getters: Getters, names: TokenGetters) -> Binding:
    address = to_checksum_address(getters.view(names.address))
    token_id = getters.view(names.id) if names.id else None
    # The grain is 10 to the power of the decimals that the token lacks.
    decimals = DECIMALS + 1 - len(str(getters.view(names.grain))) if names.grain else 0
    return Binding(TokenAddress(address, token_id), decimals)


def deal_in_words(deal: Deal, tables: Tables, options: Mapping[str, str]) -> Iterator[str]:
    """List a deal, for a party to read before it consents."""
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
