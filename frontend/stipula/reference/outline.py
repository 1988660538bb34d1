"""The parties, terms, assets, functions and events of the text, beside those of the contract."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from indenture.frontend.interface.semantics import Outlines
from indenture.ir.values import ValueType

from .. import syntax
from .program import ETHER, AssetKind, Program
from .values import SCALE, decimal_text

if TYPE_CHECKING:
    from indenture.ir import nodes as ir
    from indenture.support.source import Span


def outlines_of(program: Program, contract: "ir.Contract") -> Outlines:
    return Outlines(required=list(_of_the_text(program)), offered=list(_of_the_contract(program, contract)))


def _of_the_text(program: Program) -> Iterator[str]:
    yield from (f"the party {party}" for party in program.parties)
    for term in sorted(program.terms - program.dated_terms.keys()):
        yield _term(term, program.field_types[term])
    yield from (_holding(name, program.kind_of(holding)) for name, holding in program.holdings.items())
    for clause in program.clauses:
        if isinstance(clause, syntax.Event):
            yield _event(clause.span)
            continue
        kinds = map(program.kind_of, clause.payments)
        function = _function(clause.name.text, map(program.type_of, clause.values), kinds, clause.span)
        yield function
        yield from (f"{function}, for {caller}" for caller in _callers(program, clause))


def _of_the_contract(program: Program, contract: "ir.Contract") -> Iterator[str]:
    yield from (f"the party {role.name}" for role in contract.roles if role.consents)
    yield from (_term(term.name, term.type) for term in contract.terms)
    yield from (_holding(each.name, _kind_of(each.token)) for each in contract.holdings if not each.stranded)
    yield from (_event(timer.span) for timer in contract.timers)
    callers_in_the_text = {function.span: _callers(program, function) for function in program.tree.functions}
    for transition in contract.transitions:
        types = [parameter.type for parameter in transition.parameters]
        function = _function(transition.name, types, map(_kind_of, transition.kinds), transition.span)
        yield function
        # A caller too many is left to the runs, which try each caller and give a scenario that shows the fault.
        callers = callers_in_the_text.get(transition.span, [])
        yield from (f"{function}, for {caller}" for caller in callers if caller in transition.callers)


def _callers(program: Program, function: syntax.Function) -> list[str]:
    if function.callers is None:
        return list(program.parties)
    return list(dict.fromkeys(caller.text for caller in function.callers))


def _kind_of(token: "ir.Token | None") -> AssetKind:
    if token is None:
        return ETHER
    return AssetKind(token.name, SCALE if token.is_unique else token.grain, token.is_unique)


def _describe(kind: AssetKind) -> str:
    if kind.token is None:
        return "ether"
    if kind.is_unique:
        return f"the unique token {kind.token}"
    return f"the token {kind.token} in units of {decimal_text(kind.base_unit)}"


def _holding(name: str, kind: AssetKind) -> str:
    return f"the asset `{name}`: {_describe(kind)}"


def _term(name: str, type_: ValueType) -> str:
    return f"the term `{name}`: {type_.value}"


def _event(span: "Span") -> str:
    return f"the event at {span.line}:{span.column}"


def _function(name: str, types: Iterable[ValueType], kinds: Iterable[AssetKind], span: "Span") -> str:
    values = ", ".join(type_.value for type_ in types)
    payments = ", ".join(map(_describe, kinds))
    return f"the function `{name}({values})[{payments}]` at {span.line}:{span.column}"
