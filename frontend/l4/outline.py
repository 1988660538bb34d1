"""The terms and actions that an L4 contract's types call for. Nothing here comes from the lowering."""

from collections.abc import Container, Iterable, Iterator, Mapping
from itertools import chain, count

from indenture.ir.values import EnumType, ValueType
from indenture.ir.values import Type as IrType

from .entries import Entry
from .types import BOOLEAN, NUMBER, STRING, Applied, Type, TypeName, field_types, solved

# What one value on chain can be: a plain type, or the members of an enumeration, whatever the contract calls it.
Scalar = IrType | tuple[str, ...]

_PLAIN = {NUMBER.head: IrType.NUMBER, STRING.head: IrType.TEXT, BOOLEAN.head: IrType.BOOL}


def scalar_of(type_: ValueType) -> Scalar:
    return type_.members if isinstance(type_, EnumType) else type_


def terms_of(entry: Entry) -> dict[str, Scalar]:
    """Give the values that make up the contract's parameters, by the names that a deal has for them."""
    terms = {}
    names: set[str] = set()
    for parameter in entry.parameters:
        for wanted, scalar in _parts(parameter.name.lstrip("_") or parameter.name, parameter.type):
            name = _unused_name(wanted, names)
            names.add(name)
            if scalar is not None:
                terms[name] = scalar
    return terms


def _unused_name(wanted: str, names: Container[str]) -> str:
    """Of two parts with one name, the second is numbered: `price` and `price 2`."""
    candidates = chain([wanted], (f"{wanted} {number}" for number in count(2)))
    return next(name for name in candidates if name not in names)


def actions_of(entry: Entry) -> dict[str, list[Scalar]]:
    """Give each action's arguments. If the type of actions is not a declared one, `act` takes the whole action."""
    whole = solved(entry.action)
    if isinstance(whole, Applied) and whole.head.constructors and whole.head.name not in ("LIST", "DATE"):
        return {each.name: _arguments(field_types(each, whole)) for each in whole.head.constructors}
    return {"act": _arguments({"action": whole})}


def describe_term(name: str, scalar: Scalar) -> str:
    return f"the term `{name}`: {_describe(scalar)}"


def describe_action(name: str, arguments: Iterable[Scalar]) -> str:
    return f"the action `{name}({', '.join(map(_describe, arguments))})`"


def _describe(scalar: Scalar) -> str:
    return " or ".join(scalar) if isinstance(scalar, tuple) else scalar.value


def _arguments(fields: Mapping[str, Type]) -> list[Scalar]:
    return [scalar for name, type_ in fields.items() for _, scalar in _parts(name, type_) if scalar is not None]


def _parts(name: str, type_: Type) -> Iterator[tuple[str, Scalar | None]]:
    """Yield a value and then its parts: a record's fields, or the fields of every case of a sum.

    A sum's own scalar is its constructor. A record has none, and nor has a list, a function or a contract.
    """
    whole = solved(type_)
    if not isinstance(whole, Applied) or _contains_itself(whole.head):
        yield name, None
        return
    constructors = whole.head.constructors
    if whole.head.is_enumeration or len(constructors) > 1:
        yield name, tuple(each.name for each in constructors)
    else:
        yield name, _PLAIN.get(whole.head)
    with_fields = [each for each in constructors if each.fields]
    for constructor in with_fields:
        prefix = name if len(with_fields) == 1 else f"{name}.{constructor.name}"
        for field, field_type in field_types(constructor, whole).items():
            yield from _parts(f"{prefix}.{field.lstrip('_')}", field_type)


def _contains_itself(head: TypeName) -> bool:
    seen: set[TypeName] = set()
    waiting = _types_of_fields(head)
    while waiting:
        part = waiting.pop()
        if not isinstance(part, Applied):
            continue
        if part.head is head:
            return True
        waiting.extend(part.arguments)
        if part.head not in seen:
            seen.add(part.head)
            waiting.extend(_types_of_fields(part.head))
    return False


def _types_of_fields(head: TypeName) -> list[Type]:
    return [type_ for constructor in head.constructors for type_ in constructor.fields.values()]
