"""Entering a module's types, constructors and fields, and reading types as they are written."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from indenture.frontend.hints import Speller

from ..mistakes import Mistake
from ..terms import Selector, Target
from ..text import syntax
from ..text.syntax import Name, TypeUse
from ..types import (
    FUNCTION,
    Applied,
    Constructor,
    Scheme,
    Type,
    TypeName,
    Unknown,
    function,
    parts_of,
    substituted,
    written,
)
from .scopes import Named, Scope

_ITSELF = "the record"


def require_distinct(names: Iterable[Name], what: str) -> None:
    seen: dict[str, Name] = {}
    for name in names:
        if (first := seen.setdefault(name.text, name)) is not name:
            message = f"`{name.text}` is the name of two {what}"
            raise Mistake("duplicate-name", message, name.span, "rename one", (first.span, "the first"))


def with_type_variables(scope: Scope, names: list[Name]) -> tuple[Scope, list[TypeName]]:
    variables = {name.text: TypeName(name.text) for name in names}
    return replace(scope, type_variables=scope.type_variables | variables) if names else scope, [*variables.values()]


def enter(scope: Scope, names: Iterable[Name], target: Target, scheme: Scheme | None, is_field: bool = False) -> None:
    for name in names:
        named = Named(target, scope.module, scope.sections, name.span, scheme, is_field)
        scope.module.terms.setdefault(name.text, []).append(named)


class TypeReader:
    def __init__(self, speller: Speller) -> None:
        self._speller = speller
        self._synonyms: dict[TypeName, tuple[TypeUse, Scope] | None] = {}  # None while it is being read.

    def read(self, use: TypeUse, scope: Scope) -> Type:
        if use.is_kind or any(name.text not in scope.type_variables for name in use.variables):
            raise Mistake("unsupported-construct", "only a whole definition can be for all types", use.span)
        arguments = tuple([self.read(each, scope) for each in use.arguments])
        if use.is_keyword:
            return Applied(FUNCTION, arguments)
        head = scope.type_named(use.name, self._speller)
        if len(arguments) != len(head.parameters):
            message = f"`{head.name}` takes {len(head.parameters)} types after it, but has {len(arguments)}"
            raise Mistake("type-mismatch", message, use.span)
        self._read_synonym(head, use)
        if head.synonym is None:
            return Applied(head, arguments)
        replacements: dict[Unknown | TypeName, Type] = dict(zip(head.parameters, arguments, strict=True))
        return parts_of(substituted(head.synonym, replacements))[0]

    def _read_synonym(self, head: TypeName, use: TypeUse) -> None:
        if head in self._synonyms:
            if (meaning := self._synonyms[head]) is None:
                raise Mistake("type-mismatch", f"`{head.name}` is a synonym of itself", use.span)
            self._synonyms[head] = None
            try:
                head.synonym = self.read(*meaning)
            finally:
                del self._synonyms[head]

    def name_type(self, declaration: syntax.Declaration, scope: Scope) -> tuple[TypeName, Scope]:
        """Every type is named before any is filled in, since their order is free."""
        inner, parameters = with_type_variables(scope, declaration.parameters)
        head = TypeName(declaration.name.text, parameters)
        for name in (declaration.name, *declaration.aliases):
            alike = scope.module.types.setdefault(name.text, [])
            if first := next((each for each in alike if each.sections == scope.sections), None):
                message = f"`{name.text}` is the name of two types"
                raise Mistake("duplicate-name", message, name.span, "rename one", (first.span, "the first"))
            alike.append(Named(head, scope.module, scope.sections, name.span))
        if declaration.synonym is not None:
            self._synonyms[head] = declaration.synonym, inner
        return head, inner

    def fill_in(self, declaration: syntax.Declaration, head: TypeName, scope: Scope) -> None:
        if declaration.synonym is not None:
            self._read_synonym(head, declaration.synonym)
        require_distinct((variant.name for variant in declaration.variants), "constructors")
        whole, variables = Applied(head, tuple(map(Applied, head.parameters))), tuple(head.parameters)
        selectors: dict[tuple[str, str], Selector] = {}
        for variant in declaration.variants:
            require_distinct((field.name for field in variant.fields), "fields")
            stored = [field for field in variant.fields if field.body is None]
            types = {field.name.text: self.read(field.type, scope) for field in stored}
            constructor = Constructor(variant.name.text, head, types, variant.span, scope.source)
            head.constructors.append(constructor)
            names = [variant.name, *(declaration.aliases if variant.name is declaration.name else ())]
            enter(scope, names, constructor, Scheme(function(*types.values(), whole), variables))
            for position, (field, type_) in enumerate(zip(stored, types.values(), strict=True)):
                if (key := (field.name.text, written(type_))) not in selectors:
                    selectors[key] = Selector(field.name.text, {})
                    enter(scope, [field.name], selectors[key], Scheme(function(whole, type_), variables), is_field=True)
                selectors[key].positions[constructor] = position


def computed_fields(declaration: syntax.Declaration) -> Iterator[syntax.Definition]:
    """Each is a function of the record, in which the other fields have names."""
    span = declaration.name.span
    variables = [TypeUse(name, [], span) for name in declaration.parameters]
    kinds = [syntax.Parameter(name, TypeUse(Name("TYPE", span), [], span, True)) for name in declaration.parameters]
    given = [*kinds, syntax.Parameter(Name(_ITSELF, span), TypeUse(declaration.name, variables, span))]
    for variant in declaration.variants:
        names = {field.name.text: field.name for field in variant.fields}
        for field in variant.fields:
            if field.body is not None:
                siblings = [_reading(names[name]) for name in sorted(field.mentions & names.keys())]
                body = syntax.Let(siblings, field.body, field.body.span)
                yield syntax.Definition(syntax.Signature(given, field.type), [field.name], [], body, field.name.span)


def _reading(field: Name) -> syntax.Definition:
    value = syntax.Project(Name(_ITSELF, field.span), field, field.span)
    return syntax.Definition(syntax.Signature(), [field], [], value, field.span)
