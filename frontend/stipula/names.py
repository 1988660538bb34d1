"""What each name in a contract stands for, and the errors of using one as something else."""

from collections import ChainMap
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from enum import Enum

from indenture.frontend.hints import Speller
from indenture.support.diagnostics import Diagnostics
from indenture.support.source import Span
from indenture.support.text import listed

from . import syntax
from .syntax import Name


class Kind(Enum):
    PARTY = "a party"
    HOLDING = "an asset"
    FIELD = "a field"
    VALUE = "a value parameter"
    PAYMENT = "an asset parameter"


ASSETS = (Kind.HOLDING, Kind.PAYMENT)


@dataclass(frozen=True, slots=True, eq=False)
class Symbol:
    kind: Kind
    name: str
    span: Span


@dataclass
class Names:
    """A name with an error is absent from `symbols`."""

    symbols: dict[Name, Symbol] = field(default_factory=dict)  # Declarations and uses alike.
    parties: list[Symbol] = field(default_factory=list)  # In party order.
    terms: set[Symbol] = field(default_factory=set)
    sources: dict[syntax.Move, Symbol] = field(default_factory=dict)  # The asset that each move takes from.


def resolve(contract: syntax.Contract, diagnostics: Diagnostics) -> Names:
    resolver = _Resolver(diagnostics)
    resolver.declare_globals(contract)
    resolver.agreement(contract.agreement, contract.init)
    for function in contract.functions:
        resolver.function(function)
    resolver.warn_of_unset_fields(contract.fields)
    return resolver.names


class _Resolver:
    def __init__(self, diagnostics: Diagnostics) -> None:
        self.diagnostics = diagnostics
        self.speller = Speller()
        self.names = Names()
        self.globals: dict[str, Symbol] = {}
        self.parameters: dict[str, Symbol] = {}
        self.in_event = False
        self.first_reads: dict[Symbol, Name] = {}
        self.assigned: set[Symbol] = set()

    # Declarations

    def declare_globals(self, contract: syntax.Contract) -> None:
        self.declare(contract.holdings, Kind.HOLDING, self.globals)
        self.declare((declared.name for declared in contract.fields), Kind.FIELD, self.globals)
        self.declare(contract.agreement.parties, Kind.PARTY, self.globals)
        agreed = [name.text for name in contract.agreement.parties]
        for caller in (caller for function in contract.functions for caller in function.callers or ()):
            if caller.text not in self.globals:
                help = self.speller.suggest(caller.text, agreed) or "list it in the agreement"
                message = f"`{caller.text}` is not in the agreement, so it is taken as one more party who must consent"
                self.diagnostics.warning("undeclared-party", message, caller.span, help)
                self.declare([caller], Kind.PARTY, self.globals)
        self.names.parties = [symbol for symbol in self.globals.values() if symbol.kind is Kind.PARTY]

    def declare(self, names: Iterable[Name], kind: Kind, scope: dict[str, Symbol]) -> None:
        for name in names:
            symbol = Symbol(kind, name.text, name.span)
            if rival := scope.get(name.text) or self.globals.get(name.text):
                first, second = sorted((rival, symbol), key=lambda each: each.span)
                message = f"`{name.text}` is already the name of {first.kind.value}"
                related = (first.span, "declared here")
                self.diagnostics.error("duplicate-name", message, second.span, "rename one of them", related)
            self.names.symbols[name] = scope.setdefault(name.text, symbol)

    def agreement(self, agreement: syntax.Agreement, init: Name | None) -> None:
        for parties, terms in agreement.consents:
            self.parties(parties)
            for term in terms:
                self.term(term)
        if init is not None and init.text != agreement.state.text:
            message = f"`init` names `{init.text}`, but the contract starts in the agreement's `{agreement.state.text}`"
            related = (agreement.state.span, "this state wins")
            self.diagnostics.warning("init-mismatch", message, init.span, "remove the `init` line", related)
        if agreement.listed_terms is not None:
            names, span = agreement.listed_terms
            in_braces = {term.text for _, terms in agreement.consents for term in terms}
            if odd := sorted(in_braces ^ {name.text for name in names}):
                message = f"this list and the braces after it differ on {listed(odd)}; the braces win"
                self.diagnostics.warning("terms-mismatch", message, span, "remove this list")

    def term(self, name: Name) -> None:
        symbol = self.look_up(name, "declare it in the `fields` line")
        if symbol is None:
            return
        if symbol.kind is Kind.FIELD:
            self.names.terms.add(symbol)
        elif symbol.kind is Kind.HOLDING:
            help = "agree on a field for the amount, and have a function pay it in"
            self.misused("agreed-asset", name, symbol, "and the parties can agree only on fields", help)
        else:
            self.misused("type-mismatch", name, symbol, "but a term must be a field", "parties go before the `:`")

    def parties(self, names: Iterable[Name]) -> None:
        for name in names:
            symbol = self.look_up(name, "list it in the brackets after `agreement`")
            if symbol is not None and symbol.kind is not Kind.PARTY:
                self.misused("type-mismatch", name, symbol, "not a party", "name one of the agreement's parties")

    def warn_of_unset_fields(self, fields: Collection[syntax.Field]) -> None:
        initialised = {self.names.symbols[declared.name] for declared in fields if declared.initial is not None}
        set_somewhere = initialised | self.assigned | self.names.terms
        for symbol, use in self.first_reads.items():
            if symbol not in set_somewhere:
                help = f"list it in the agreement, or set it with `value -> {symbol.name}`"
                message = f"`{symbol.name}` is read, but nothing ever gives it a value"
                self.diagnostics.warning("unset-field", message, use.span, help)

    # Uses

    def look_up(self, name: Name, help: str) -> Symbol | None:
        scope: Mapping[str, Symbol] = ChainMap(self.parameters, self.globals)
        symbol = scope.get(name.text)
        if symbol is None:
            near = self.speller.suggest(name.text, self.parameters) or self.speller.suggest(name.text, self.globals)
            self.diagnostics.error("undeclared-name", f"`{name.text}` is not declared", name.span, near or help)
        elif self.in_event and name.text in self.parameters:
            mend = f"{name.text} -o asset" if symbol.kind is Kind.PAYMENT else f"{name.text} -> field"
            why = "and is gone by the time an event fires"
            self.misused("parameter-in-event", name, symbol, why, f"keep it before the event, with `{mend}`")
            return None
        else:
            self.names.symbols[name] = symbol
        return symbol

    def misused(self, code: str, name: Name, symbol: Symbol, why: str, help: str) -> None:
        message = f"`{name.text}` is {symbol.kind.value}, {why}"
        self.diagnostics.error(code, message, name.span, help, (symbol.span, "declared here"))
        self.names.symbols.pop(name, None)

    def function(self, function: syntax.Function) -> None:
        self.parameters = {}
        self.parties(function.callers or ())
        self.declare(function.values, Kind.VALUE, self.parameters)
        self.declare(function.payments, Kind.PAYMENT, self.parameters)
        if function.guard is not None:
            self.expression(function.guard)
        self.block(function.body)

    def block(self, block: syntax.Block) -> None:
        for statement in block:
            match statement:
                case syntax.Move():
                    self.move(statement)
                case syntax.Send():
                    self.send(statement)
                case syntax.Conditional():
                    self.expression(statement.condition)
                    self.block(statement.then + statement.otherwise)
                case syntax.Event():
                    self.event(statement)

    def expression(self, expr: syntax.Expr) -> list[Symbol | None]:
        """What each name in the expression stands for."""
        found = []
        for name in (node for node in syntax.walk([expr]) if isinstance(node, Name)):
            symbol = self.look_up(name, f'declare it in the `fields` line; if it is a text, write "{name.text}"')
            if symbol is not None and symbol.kind is Kind.PARTY:
                self.misused("type-mismatch", name, symbol, "not a value", f'for the text, write "{name.text}"')
                symbol = None
            elif symbol is not None and symbol.kind is Kind.FIELD:
                self.first_reads.setdefault(symbol, name)
            found.append(symbol)
        return found

    def event(self, event: syntax.Event) -> None:
        self.expression(event.deadline)
        if sum(isinstance(node, syntax.Now) for node in syntax.walk([event.deadline])) > 1:
            help = "write `now` once, such as `now + 14D`"
            self.diagnostics.error("bad-deadline", "this deadline counts `now` twice", event.deadline.span, help)
        self.in_event = True
        self.block(event.body)
        self.in_event = False

    def send(self, send: syntax.Send) -> None:
        self.expression(send.value)
        for target in send.targets or ():
            symbol = self.look_up(target, "declare it as a field, or list it as a party")
            if symbol is None:
                continue
            if symbol.kind in ASSETS:
                why = "and `->` would copy a value into it"
                self.misused("asset-copied", target, symbol, why, "an asset is only ever moved, with `-o`")
            elif symbol.kind is Kind.VALUE:
                self.misused("bad-target", target, symbol, "which cannot be changed", "send the value to a field")
            self.assigned.add(symbol)

    def move(self, move: syntax.Move) -> None:
        if move.source is not None:
            self.expression(move.amount)
            source = self.asset(move.source, move)
        elif isinstance(move.amount, Name):
            source = self.asset(move.amount, move)
        else:
            source = self.only_asset(move.amount, move)
        if source is not None:
            self.names.sources[move] = source
        target = self.look_up(move.target, "declare it in the `assets` line, or list it as a party")
        if target is not None and target.kind not in (Kind.PARTY, Kind.HOLDING):
            help = "move it to a party or a declared asset; `->` records an amount in a field"
            self.misused("bad-target", move.target, target, "so nothing can be moved into it", help)

    def asset(self, name: Name, move: syntax.Move) -> Symbol | None:
        symbol = self.look_up(name, "declare it in the `assets` line, or in the function's square brackets")
        if symbol is not None and symbol.kind not in ASSETS:
            help = f"say which asset pays: `amount -o asset, {move.target.text}`"
            self.misused("not-an-asset", name, symbol, "and only an asset can be moved", help)
            return None
        return symbol

    def only_asset(self, amount: syntax.Expr, move: syntax.Move) -> Symbol | None:
        """The short form `0.5 * wallet -o A` takes from the one asset that it mentions."""
        mentioned = self.expression(amount)
        assets = list(dict.fromkeys(symbol for symbol in mentioned if symbol and symbol.kind in ASSETS))
        if len(assets) == 1:
            return assets[0]
        if assets or None not in mentioned:
            which = f"mentions {listed([asset.name for asset in assets])}" if assets else "mentions no asset"
            help = f"say which asset pays: `amount -o asset, {move.target.text}`"
            self.diagnostics.error("not-an-asset", f"this amount {which}, so its source is unclear", amount.span, help)
        return None
