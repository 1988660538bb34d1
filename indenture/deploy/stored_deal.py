"""Reading a record's deal without its text. A record has every default, unit and number of decimals written out."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any, TypeVar

from indenture.driver.deals.deal import Deal
from indenture.driver.deals.document import BadValue
from indenture.driver.deals.values import Binding, read_address, read_binding, read_term
from indenture.frontend.literals import DAY
from indenture.ir import nodes as ir
from indenture.support.text import shortened

from .records import Record, RecordFile

Read = TypeVar("Read")


def deal_of(file: RecordFile, record: Record, deployed: ir.Contract) -> Deal:
    """Read the deal of a contract whose IR is stored. Raises UsageError."""
    # In the deployed IR, a term that was given as a date has an initial value. A deal has it as a term.
    variables = tuple(each if each.date is None else replace(each, initial=None) for each in deployed.variables)
    contract = replace(deployed, variables=variables)
    types = {term.name: term.type for term in contract.terms}
    parties = parties_of(file, record, contract.roles)
    terms = _read_table(file, record, "terms", types, types, lambda name, value: read_term(value, types[name], DAY))
    deal = Deal(contract, parties, terms, assets_of(file, record))
    if set(deal.tokens) != set(contract.tokens):
        raise file.damaged("the tokens of its deal are not those of its `ir`")
    return deal


def parties_of(file: RecordFile, record: Record, roles: Collection[ir.Role]) -> dict[str, str]:
    needed = [role.name for role in roles if role.consents]
    return _read_table(file, record, "parties", {role.name for role in roles}, needed, lambda _, at: read_address(at))


def assets_of(file: RecordFile, record: Record) -> dict[str, Binding | None]:
    return _read_table(file, record, "assets", None, (), lambda _, value: read_binding(value))


def _read_table(
    file: RecordFile,
    record: Record,
    table: str,
    known: Collection[str] | None,
    needed: Collection[str],
    read: Callable[[str, Any], Read],
) -> dict[str, Read]:
    """Read each entry of one table. With no `known`, any key will do."""
    entries = record.deal.get(table, {})
    if not isinstance(entries, dict):
        raise file.damaged(f"`deal.{table}` is malformed")
    for key in needed:
        if key not in entries:
            raise file.damaged(f"in its deal, `{table}.{shortened(key)}` is missing")
    values = {}
    for key, value in entries.items():
        if known is not None and key not in known:
            raise file.damaged(f"in its deal, `{table}.{shortened(key)}` is not the contract's")
        try:
            values[key] = read(key, value)
        except BadValue as bad:
            raise file.damaged(f"in its deal, `{table}.{shortened(key)}` {bad.message}") from None
    return values
