"""Which of a file's contracts goes on chain."""

from dataclasses import dataclass, field

from indenture.frontend.hints import nearest
from indenture.support.diagnostics import UsageError, fatal
from indenture.support.source import START, Span
from indenture.support.text import listed, shortened

from .checking.scopes import Module
from .meaning.values import Number
from .terms import Call, Definition, Directive, Located, Term, Use, Variable, reached_from, walk
from .types import DEONTIC, FUNCTION, Type, arguments_of

_MOST_NAMED = 12


@dataclass(frozen=True)
class Entry:
    name: str
    place: Located
    body: Term
    party: Type
    action: Type
    parameters: list[Variable] = field(default_factory=list)
    start: Number = 0  # The text's time at the last consent.
    trace: Directive | None = None


def _sides(definition: Definition) -> tuple[Type, ...] | None:
    if definition.scheme is None or definition.body is None:
        return None
    parts = arguments_of(definition.scheme.type, FUNCTION) if definition.parameters else None
    return arguments_of(parts[-1] if parts else definition.scheme.type, DEONTIC)


def of_definition(definition: Definition) -> Entry:
    line, source, sides = definition.span.line, definition.source, _sides(definition)
    assert definition.body is not None and sides is not None
    head = source.lines[line - 1].partition(" MEANS")[0]
    place = Located(Span(line, 1, line, len(head) + 1), source)
    name = " ".join(filter(None, definition.wording))
    return Entry(name, place, definition.body, sides[0], sides[1], definition.parameters)


def _head(trace: Directive) -> object:
    use = trace.subject.function if isinstance(trace.subject, Call) else trace.subject
    return use.target if isinstance(use, Use) else None


def of_trace(trace: Directive, start: Number) -> Entry:
    head, sides = _head(trace), arguments_of(trace.type, DEONTIC)
    assert sides is not None
    name = " ".join(filter(None, head.wording)) if isinstance(head, Definition) else "Trace"
    return Entry(name, trace.subject, trace.subject, sides[0], sides[1], start=start, trace=trace)


def chosen(module: Module, named: str | None) -> Definition | Directive:
    """A name or the line of a `#TRACE`; failing that, the one contract that the file could mean."""
    contracts = [each for each in module.definitions if _sides(each)]
    if named is not None:
        return _named(named.strip("`"), contracts, module)
    marked = [each for each in contracts if "default" in each.marks] or [
        each for each in contracts if "export" in each.marks
    ]
    found = marked or _outermost(contracts)
    if len(found) == 1:
        return found[0]
    if not found:
        help = "define one with `PARTY`, or give --entry the line of a #TRACE"
        raise fatal(module.source, "no-entry", "the file defines no contract", START, help)
    message = f"the file has several contracts, and does not say which is meant: {_names(found)}"
    help = "choose with --entry NAME, or write `@export default` above one"
    raise fatal(module.source, "no-entry", message, found[0].span, help)


def _outermost(contracts: list[Definition]) -> list[Definition]:
    """Those that are no part of another. Of several that use one another, none is."""
    parts: set[object] = set()
    for contract in contracts:
        if contract not in parts and contract.body is not None:
            parts |= {node.target for node in reached_from(contract.body) if isinstance(node, Use)} - {contract}
    outermost = [each for each in contracts if each not in parts]
    if len(outermost) == 1 and (users := [each for each in contracts if _uses(each, outermost[0])]):
        return [*outermost, *users]
    return outermost


def _uses(user: Definition, used: Definition) -> bool:
    nodes = walk(user.body) if user.body is not None and user is not used else ()
    return any(isinstance(node, Use) and node.target is used for node in nodes)


def _named(name: str, contracts: list[Definition], module: Module) -> Definition | Directive:
    targets = [each.thing for each in module.terms.get(name, ())]
    found: list[Definition | Directive] = [each for each in contracts if each in targets]
    found += [each for each in contracts if str(each.span.line) == name]
    found += [each for each in module.directives if each.kind == "#TRACE" and str(each.span.line) == name]
    if found[1:]:
        lines = listed([str(each.span.line) for each in found])
        raise UsageError(f"there are contracts named `{name}` on lines {lines}; give --entry the line of one")
    if not found:
        near = nearest(name, [each.name for each in contracts])
        advice = f"did you mean `{near}`?" if near else f"it has {_names(contracts) or 'none'}"
        raise UsageError(f"{module.source.name} has no contract `{shortened(name)}`; {advice}")
    return found[0]


def _names(contracts: list[Definition]) -> str:
    more = [f"{len(contracts) - _MOST_NAMED} more"] if contracts[_MOST_NAMED:] else []
    return listed([f"`{each.name}`" for each in contracts[:_MOST_NAMED]] + more)
