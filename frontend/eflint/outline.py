"""The calls and queries that a specification calls for, beside those of the contract."""

from collections.abc import Iterable, Iterator

from indenture.frontend.interface.semantics import Outlines
from indenture.ir import nodes as ir
from indenture.ir.values import Type as IrType

from .checking.checker import Checker
from .lowering.layout import ABANDON, ADMINISTRATOR, ALLOW, BATCH, CHANGE, COMMIT
from .lowering.lower import Lowered
from .types import TRIGGERED, Shape, Type

_TRIGGER = "Trigger"
_POSTULATE = "Postulate"
_SHAPES = {IrType.INTEGER.value: "Int", IrType.SYMBOL.value: "String"}


def outlines_of(checker: Checker, lowered: Lowered, actors: Iterable[str], contract: ir.Contract) -> Outlines:
    """What is required comes from the checker and the deal. The lowering only says what each function stands for."""
    parties = [f"the party {name}" for name in (ADMINISTRATOR, *actors)]
    return Outlines(required=[*parties, *_of_the_text(checker)], offered=list(_of_the_contract(lowered, contract)))


def _of_the_text(checker: Checker) -> Iterator[str]:
    yield from (f"the call `{name}`" for name in (ALLOW, BATCH, COMMIT, ABANDON))
    for type_ in _types_of_the_text(checker):
        words = [_POSTULATE, "Holds"]
        if type_.kind in TRIGGERED:
            words.append(_TRIGGER)
        if type_.kind in TRIGGERED or type_.conditions:
            words.append("Enabled")
        if type_.violations:
            words.append("Violated")
        yield from (_describe(word, type_.name, _flattened(type_.shape)) for word in words)


def _types_of_the_text(checker: Checker) -> list[Type]:
    """List the types that the text declares, extends or mentions, and those of their fields.

    So a predeclared type, such as `int`, counts only if the text uses it.
    """
    types = checker.specification.types
    waiting = [each for each in types.values() if each.place or each.clauses or each.name in checker.mentioned]
    found: set[str] = set()
    while waiting:
        type_ = waiting.pop()
        if type_.name not in found:
            found.add(type_.name)
            waiting.extend(types[field.type] for field in type_.fields)
    return [each for each in types.values() if each.name in found]


def _flattened(shape: Shape) -> list[str]:
    if isinstance(shape, str):
        return [shape]
    return [leaf for part in shape for leaf in _flattened(part)]


def _of_the_contract(lowered: Lowered, contract: ir.Contract) -> Iterator[str]:
    yield from (f"the party {role.name}" for role in contract.roles)
    yield from (f"the term `{term.name}`" for term in contract.terms)
    meanings = {function: key for key, function in lowered.queries.items()}
    meanings |= {transition.name: (_TRIGGER, name) for name, transition in lowered.triggers.items()}
    meanings |= {transition.name: (_POSTULATE, name) for name, transition in lowered.postulations.items()}
    functions: list[ir.Transition | ir.Function] = [*contract.transitions, *contract.queries]
    for function in functions:
        if function.name not in meanings:
            yield f"the call `{function.name}`"
            continue
        word, name = meanings[function.name]
        types = [parameter.type.value for parameter in function.parameters if parameter.type != CHANGE]
        yield _describe(word, name, [_SHAPES.get(type_, type_) for type_ in types])


def _describe(word: str, name: str, shapes: Iterable[str]) -> str:
    instance = f"`{name}({', '.join(shapes)})`"
    if word in (_TRIGGER, _POSTULATE):
        return f"the call to {word.lower()} {instance}"
    return f"the query `{word}` of {instance}"
