"""A deal, and what it does to a contract."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

from indenture.evm.evm import TokenAddress
from indenture.ir import nodes as ir
from indenture.ir.kinds import bind_tokens
from indenture.ir.steps import Argument
from indenture.ir.values import DECIMALS, Type, Value, duration, printed
from indenture.support.diagnostics import Diagnostic

from .values import Binding, Date


@dataclass(frozen=True)
class Deal:
    """Each table is in the contract's order, so the order of a file changes no byte."""

    contract: ir.Contract  # As it was lowered.
    parties: dict[str, str]
    terms: dict[str, Value | Date]
    assets: dict[str, Binding | None]
    warnings: tuple[Diagnostic, ...] = ()

    @cached_property
    def tokens(self) -> dict[ir.Token, TokenAddress]:
        """Each is named after the first asset that is bound to it."""
        tokens: dict[TokenAddress, ir.Token] = {}
        for key, bound in self.assets.items():
            if bound is not None:
                decimals = DECIMALS if bound.decimals is None else bound.decimals
                tokens.setdefault(bound.token, ir.Token(key, decimals, is_unique=bound.token.id is not None))
        return {token: address for address, token in tokens.items()}

    @cached_property
    def with_tokens(self) -> ir.Contract:
        """Raises SourceError if the text mixes kinds, or splits a unique token."""
        tokens = {address: token for token, address in self.tokens.items()}
        return bind_tokens(
            self.contract, {key: tokens[each.token] if each else None for key, each in self.assets.items()}
        )

    @cached_property
    def to_deploy(self) -> ir.Contract:
        """A term that is given as a date is worked out at the last consent, so the parties no longer give it then."""
        variables = tuple(
            replace(each, initial=_since_the_agreement(value, each), date=value.since_1970)
            if isinstance(value := self.terms.get(each.name), Date)
            else each
            for each in self.contract.variables
        )
        return replace(self.with_tokens, variables=variables)

    @property
    def values(self) -> dict[str, Value]:
        """Of the terms of `to_deploy`."""
        return {name: value for name, value in self.terms.items() if not isinstance(value, Date)}

    def arguments(self, start: int) -> dict[str, Argument]:
        """For a scenario whose parties agree at `start`."""
        types = {term.name: term.type for term in self.contract.terms}
        return {
            name: {types[name]: value.since_1970 - start if isinstance(value, Date) else value}
            for name, value in self.terms.items()
        }

    def tables(self) -> dict[str, Any]:
        """As a deal file would have it, with nothing left to a default, a unit or a token."""
        types = {term.name: term.type for term in self.contract.terms}
        return {
            "parties": self.parties,
            "terms": {name: _term_in_words(value, types[name] is Type.TIME) for name, value in self.terms.items()},
            "assets": {key: _written(bound) for key, bound in self.assets.items()},
        }


def _since_the_agreement(date: Date, term: ir.Variable) -> ir.Expr:
    instant = ir.Constant(date.since_1970, Type.TIME, term.span)
    return ir.Arithmetic("-", instant, ir.AgreedAt(term.span), Type.TIME, term.span)


def _term_in_words(value: Value | Date, is_time: bool) -> str:
    if isinstance(value, Date):
        return datetime.fromtimestamp(value.since_1970, UTC).isoformat(":", "minutes").removesuffix("+00:00")
    return duration(int(value)) if is_time else printed(value)


def _written(bound: Binding | None) -> Any:
    if bound is None:
        return "ether"
    address, id_ = bound.token
    if id_ is not None:
        return {"erc721": address, "id": str(id_)}
    return {"erc20": address} | ({} if bound.decimals is None else {"decimals": bound.decimals})


def as_toml(tables: dict[str, Any]) -> str:
    """An empty table is left out, since one that is there must be complete."""
    sections = (
        f"[{name}]\n" + "".join(f"{_toml(key)} = {_toml(value)}\n" for key, value in entries.items())
        for name, entries in tables.items()
        if entries
    )
    return "\n".join(sections) or "[assets]\n"


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {_toml(each)}' for key, each in value.items())} }}"
    if not isinstance(value, str):
        return str(value)
    escaped = (
        each if each.isascii() and each.isprintable() and each not in '"\\' else f"\\U{ord(each):08X}" for each in value
    )
    return f'"{"".join(escaped)}"'
