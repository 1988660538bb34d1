"""L4's types, and the declarations that give them constructors."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Union

from indenture.support.source import START, Source, Span

# Past this many parts, a type is taken to be growing without end.
MAX_TYPE_SIZE = 5_000


class TypeTooLarge(Exception):
    pass


@dataclass(eq=False)
class TypeName:
    """A declared or built-in type; or, after `GIVEN a IS A TYPE`, one that stands for any."""

    name: str
    parameters: list["TypeName"] = field(default_factory=list)
    constructors: list["Constructor"] = field(default_factory=list)
    synonym: Union["Type", None] = None

    @property
    def is_enumeration(self) -> bool:
        return bool(self.constructors) and not any(each.fields for each in self.constructors)


@dataclass(eq=False, slots=True)
class Applied:
    head: TypeName
    arguments: tuple["Type", ...] = ()


@dataclass(eq=False, slots=True)
class Unknown:
    level: int  # How many definitions were being inferred when it was made.
    solution: Union["Type", None] = None


Type = Applied | Unknown


@dataclass(eq=False, slots=True)
class Scheme:
    type: Type
    variables: tuple[Unknown | TypeName, ...] = ()


@dataclass(eq=False)
class Constructor:
    name: str
    of: TypeName
    fields: dict[str, Type] = field(default_factory=dict)
    span: Span = START
    source: Source | None = None


def _built_in(name: str, *parameters: str) -> TypeName:
    return TypeName(name, [TypeName(each) for each in parameters])


NUMBER, STRING, BOOLEAN = (Applied(_built_in(name)) for name in ("NUMBER", "STRING", "BOOLEAN"))
FUNCTION, DEONTIC = _built_in("FUNCTION"), _built_in("DEONTIC", "party", "action")


def function(*parts: Type) -> Type:
    """The last is the result. With no parameters, it is just that."""
    return Applied(FUNCTION, parts) if parts[1:] else parts[0]


def solved(type_: Type) -> Type:
    while isinstance(type_, Unknown) and type_.solution is not None:
        type_ = type_.solution
    return type_


def arguments_of(type_: Type, head: TypeName) -> tuple[Type, ...] | None:
    type_ = solved(type_)
    return type_.arguments if isinstance(type_, Applied) and type_.head is head else None


def parts_of(type_: Type) -> list[Type]:
    parts = [solved(type_)]
    for part in parts:
        if isinstance(part, Applied):
            parts += map(solved, part.arguments)
            if len(parts) > MAX_TYPE_SIZE:
                raise TypeTooLarge
    return parts


def unknowns_in(type_: Type) -> list[Unknown]:
    return list(dict.fromkeys(part for part in parts_of(type_) if isinstance(part, Unknown)))


def substituted(type_: Type, replacements: Mapping[Unknown | TypeName, Type]) -> Type:
    type_ = solved(type_)
    if isinstance(type_, Unknown):
        return replacements.get(type_, type_)
    if not type_.arguments:
        return replacements.get(type_.head, type_)
    return Applied(type_.head, tuple([substituted(each, replacements) for each in type_.arguments]))


def field_types(constructor: Constructor, whole: Applied) -> dict[str, Type]:
    replacements: dict[Unknown | TypeName, Type] = dict(zip(whole.head.parameters, whole.arguments, strict=True))
    return {name: substituted(type_, replacements) for name, type_ in constructor.fields.items()}


def written(type_: Type) -> str:
    unknowns = unknowns_in(type_)

    def words(part: Type, is_inner: bool = True) -> str:
        part = solved(part)
        if isinstance(part, Unknown):
            index = unknowns.index(part)
            return chr(ord("a") + index % 26) + str(index // 26 or "")
        inner = [words(each) for each in part.arguments]
        if not inner:
            return part.head.name
        is_function = part.head is FUNCTION
        text = f"FROM {' AND '.join(inner[:-1])} TO {inner[-1]}" if is_function else f"OF {', '.join(inner)}"
        return f"({part.head.name} {text})" if is_inner else f"{part.head.name} {text}"

    return words(type_, is_inner=False)
