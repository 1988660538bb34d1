"""Reading a deal against its contract. Every error names its key."""

import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, TypeVar

from indenture.evm.evm import TokenAddress
from indenture.frontend.interface.module import Module
from indenture.ir.accounts import with_actors
from indenture.ir.kinds import assets_by_key
from indenture.ir.values import DECIMALS, MAX_TEXT_BYTES, Value
from indenture.support.diagnostics import in_order

from .deal import Deal
from .document import BadValue, Document, undotted
from .values import Binding, Date, read_address, read_binding, read_term

Read = TypeVar("Read")
# Gives the decimals of the token that a key is bound to, and raises BadValue if it is no such token.
TokenEnquiry = Callable[[str, TokenAddress], int]

_TABLES = ("parties", "terms", "assets")


def read_deal(document: Document, module: Module, to_deploy: bool, enquire: TokenEnquiry | None = None) -> Deal:
    """Unless it is to be deployed, a deal may leave out the whole of [parties] or [terms]. Raises SourceError."""
    reader = _Reader(document, module, to_deploy)
    for _ in document.entries("", _TABLES, "a table of a deal"):
        pass
    if not document.tables:
        document.error("", None, "the deal has nothing in it", "it has the tables [parties], [terms] and [assets]")
        document.diagnostics.stop_on_errors()
    deal = Deal(reader.contract, reader.parties(), reader.terms(), reader.assets(enquire))
    document.diagnostics.stop_on_errors()
    return replace(deal, warnings=in_order(document.diagnostics.found))


class _Reader:
    def __init__(self, document: Document, module: Module, to_deploy: bool) -> None:
        self.document, self.module, self.contract, self.to_deploy = document, module, module.contract, to_deploy
        if self.contract.accounts and isinstance(given := document.tables.get("parties"), dict):
            self.contract = with_actors(self.contract, self._actors(given))

    def _actors(self, parties: Iterable[str]) -> list[str]:
        """Any name but the contract's own roles' is an actor's. They are sorted, so their order changes no byte."""
        actors, roles = [], {role.name for role in self.contract.roles}
        for name in sorted(set(parties) - roles):
            if name.startswith("_") or not 0 < len(name.encode(errors="replace")) <= MAX_TEXT_BYTES:
                self.document.error("parties", name, "a party's name cannot be empty, huge, or start with `_`")
            actors.append(name)
        return actors

    def _read(
        self, table: str, entries: Iterable[tuple[str, Any]], read: Callable[[str, Any], Read]
    ) -> dict[str, Read]:
        values = {}
        for key, value in entries:
            try:
                values[key] = read(key, value)
            except BadValue as bad:
                self.document.error(table, key, f"`{table}.{key}` {bad.message}", bad.help)
        return values

    def _require(self, table: str, needed: Iterable[str], example: str) -> None:
        given = self.document.tables.get(table, {} if self.to_deploy else None)
        keys = list(needed)
        given = undotted(given, keys) if isinstance(given, dict) else None
        for key in keys if given is not None else ():
            if key not in (given or ()):
                spelt = key if key.isascii() and key.isidentifier() else f'"{key}"'
                help = f"under [{table}], add `{spelt} = {example}`"
                self.document.error(table, None, f"`{table}.{key}` is missing", help)

    def parties(self) -> dict[str, str]:
        """A role that neither consents nor can ever act needs no address."""
        roles = dict.fromkeys(role.name for role in self.contract.roles)
        callers = {caller for transition in self.contract.transitions for caller in transition.callers}
        entries = self.document.entries("parties", roles, "a party to the contract")
        given = self._read("parties", entries, lambda _, value: read_address(value))
        self._require(
            "parties", (each.name for each in self.contract.roles if each.consents or each.name in callers), '"0x…"'
        )
        return {role: given[role] for role in roles if role in given}

    def terms(self) -> dict[str, Value | Date]:
        types, defaults = {term.name: term.type for term in self.contract.terms}, self._defaults()
        entries = self.document.entries("terms", types, "a term of the contract")
        given = self._read("terms", entries, lambda key, value: read_term(value, types[key], self.module.calendar.unit))
        self._require("terms", (name for name in types if name not in defaults), '"…"')
        for name, value in given.items():
            is_past = isinstance(value, Date) and self.to_deploy and value.since_1970 < time.time()
            if is_past or (isinstance(value, int) and value < 0):
                message = f"the term `{name}` is {'a date that has passed' if is_past else 'negative'}"
                self.document.diagnostics.warning("negative-term", message, self.document.place("terms", name))
        values = defaults | given if self.to_deploy or "terms" in self.document.tables else {}
        return {name: values[name] for name in types if name in values}

    def _defaults(self) -> dict[str, Value | Date]:
        """A default that moves with the time of the agreement is a date."""
        at_zero, at_one = (self.module.agreeing(start).defaults for start in (0, 1))
        values = {
            term.name: (at_zero[term.name][term.type], at_one[term.name][term.type])
            for term in self.contract.terms
            if term.type in at_zero.get(term.name, ())
        }
        return {name: value if value == later else Date(int(value)) for name, (value, later) in values.items()}

    def assets(self, enquire: TokenEnquiry | None) -> dict[str, Binding | None]:
        keys = assets_by_key(self.contract)
        entries = self.document.entries("assets", keys, "an asset of the contract")
        given = self._read("assets", entries, lambda _, value: read_binding(value))
        bound = {key: given[key] for key in keys if key in given}
        tokens = [(key, each) for key, each in bound.items() if each is not None]
        stated = {each.token: each.decimals for _, each in tokens if each.decimals is not None}
        standards = {each.token.address: each.token.id is None for _, each in tokens}

        def with_decimals(key: str, each: Binding) -> Binding:
            if standards[each.token.address] != (each.token.id is None):
                raise BadValue("has an address that the deal gives as both ERC-20 and ERC-721")
            decimals = enquire(key, each.token) if enquire else stated.get(each.token)
            if each.decimals not in (None, decimals):
                raise BadValue(f"is said to have {each.decimals} decimals, but the token has {decimals}")
            if decimals is None:
                self._warn_of_assumed_decimals(key)
            return Binding(each.token, decimals)

        return bound | self._read("assets", tokens, with_decimals)

    def _warn_of_assumed_decimals(self, key: str) -> None:
        message = f"no node was asked for the decimals of `{key}`, so they are taken to be {DECIMALS}"
        help = "say them, as in `decimals = 6`, or give --rpc to `run` or `verify`. `deploy` always asks the token"
        self.document.diagnostics.warning("decimals-assumed", message, self.document.place("assets", key), help)
