"""What a name can mean at a place in a module."""

from collections import ChainMap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

from indenture.frontend.hints import Speller
from indenture.support.source import START, Source, Span

from ..foreign import foreign_name
from ..mistakes import Mistake
from ..terms import Definition, Directive, Target
from ..text.syntax import Name, Section
from ..types import Scheme, TypeName

Thing = TypeVar("Thing")
Rank = tuple[int, int]  # The least is the nearest.

_OWN, _IMPORTED, _LIBRARY = range(3)
_ELSEWHERE = 1_000_000


@dataclass(eq=False)
class Named(Generic[Thing]):
    thing: Thing
    module: "Module | None" = None  # None for a local name.
    sections: tuple[Section, ...] = ()
    span: Span = START
    scheme: Scheme | None = None  # A definition has its own.
    is_field: bool = False


Candidate = Named[Target]


@dataclass(eq=False)
class Module:
    name: str
    source: Source
    is_library: bool = False
    visible: list["Module"] = field(default_factory=list)  # Itself, and all that it imports, directly or not.
    mixwords: dict[str, bool] = field(default_factory=dict)
    terms: dict[str, list[Candidate]] = field(default_factory=dict)
    types: dict[str, list[Named[TypeName]]] = field(default_factory=dict)
    wordings: dict[str, set[tuple[str | None, ...]]] = field(default_factory=dict)  # By the first mixfix word.
    looked_up: dict[object, list[Candidate]] = field(default_factory=dict)
    definitions: list[Definition] = field(default_factory=list)
    directives: list[Directive] = field(default_factory=list)


@dataclass(frozen=True)
class Scope:
    module: Module
    source: Source
    sections: tuple[Section, ...] = ()
    locals: ChainMap[str, list[Candidate]] = field(default_factory=ChainMap)
    type_variables: dict[str, TypeName] = field(default_factory=dict)
    wordings: frozenset[tuple[str | None, ...]] = frozenset()  # Of local mixfix definitions.
    unmatched: frozenset[Target] = frozenset()  # The variables of a prohibition, within its `HENCE`.
    wants_every_case: bool = True
    is_a_deadline: bool = False

    def with_locals(self, names: dict[str, list[Candidate]]) -> "Scope":
        return replace(self, locals=self.locals.new_child(names)) if names else self

    def terms(self, name: Name) -> list[Candidate]:
        for names in () if name.sections else self.locals.maps:
            if name.text in names:
                return names[name.text]
        return self.globals(name)

    def globals(self, name: Name, only_fields: bool = False) -> list[Candidate]:
        """A module's names are all entered before any is looked up."""
        if (key := (name.text, name.sections, only_fields)) not in self.module.looked_up:
            alike = (each for module in self.module.visible for each in module.terms.get(name.text, ()))
            self.module.looked_up[key] = self._seen((each for each in alike if each.is_field >= only_fields), name)
        return self.module.looked_up[key]

    def type_named(self, name: Name, speller: Speller) -> TypeName:
        if name.text in self.type_variables and not name.sections:
            return self.type_variables[name.text]
        visible = self.module.visible
        found = self._seen((each for module in visible for each in module.types.get(name.text, ())), name)
        if not found:
            known = [*self.type_variables, *(each for module in visible for each in module.types)]
            raise self._unknown(name, "there is no type", speller.suggest(name.text, known))
        found.sort(key=self.rank)
        if found[1:] and self.rank(found[0]) == self.rank(found[1]):
            message = f"`{name.text}` could be the type {self.origin(found[0])}, or that {self.origin(found[1])}"
            raise Mistake("ambiguous-name", message, name.span, "rename one, or name its section: `Part 2`.Money")
        return found[0].thing

    def _seen(self, alike: Iterable[Named[Thing]], name: Name) -> list[Named[Thing]]:
        """A section's own member hides those of the sections within it."""
        seen = [each for each in alike if self._sees(each, name)]
        return [each for each in seen if name.sections and name.sections[-1] in each.sections[-1].names] or seen

    def _sees(self, found: Named[Thing], name: Name) -> bool:
        """What a library names with an underscore is its own."""
        if name.text[0] == "_" and found.module and found.module.is_library and not self.module.is_library:
            return False
        sections = iter(found.sections)
        return all(any(wanted in section.names for section in sections) for wanted in name.sections)

    def rank(self, found: Named[Thing]) -> Rank:
        if found.module not in (None, self.module):
            return _LIBRARY if found.module and found.module.is_library else _IMPORTED, 0
        shared = 0
        for theirs, ours in zip(found.sections, self.sections, strict=False):
            if theirs is not ours:
                break
            shared += 1
        return _OWN, len(self.sections) - shared + _ELSEWHERE * (shared < len(found.sections))

    def origin(self, found: Named[Thing]) -> str:
        if found.module is not None and found.module.is_library:
            return "that is built in"
        elsewhere = f" of {found.module.name}.l4" if found.module and found.module is not self.module else ""
        return f"on line {found.span.line}{elsewhere}"

    def all_wordings(self, word: str) -> Iterator[tuple[str | None, ...]]:
        yield from self.wordings
        yield from (wording for module in self.module.visible for wording in module.wordings.get(word, ()))

    def undefined(self, name: Name, speller: Speller, what: str = "nothing is named") -> Mistake:
        known = [*self.locals, *(each for module in self.module.visible for each in module.terms if each[0] != "_")]
        return self._unknown(name, what, speller.suggest(name.text, known))

    def _unknown(self, name: Name, what: str, help: str | None) -> Mistake:
        """Other implementations have larger libraries, so a name that is missing from ours may be no mistake."""
        libraries = [f"`{module.name}`" for module in self.module.visible if module.is_library and module.name]
        if foreign := foreign_name(name.text, name.span):
            return foreign
        if libraries:
            message = f"{what} `{name.text}`, here or in what Indenture has of {' and '.join(libraries)}"
            return Mistake("unsupported-name", message, name.span, help or "define it in this file")
        return Mistake("unknown-name", f"{what} `{name.text}`", name.span, help)
