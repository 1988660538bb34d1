"""Loading a file and what it imports. A module is loaded once, however it is reached."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PurePath

from indenture.frontend.imports import ImportResolver
from indenture.support.diagnostics import Diagnostic, Diagnostics, SourceError, in_order
from indenture.support.source import Source

from ..foreign import LIBRARIES
from ..mistakes import Mistake
from ..terms import LIBRARY_PREFIX, Definition, Directive, Primitive, Term, Use, walk
from ..text import syntax
from ..text.lexer import lex
from ..text.parser import Parser, imports_of
from ..text.signatures import wording_of
from ..types import BOOLEAN, DEONTIC, NUMBER, STRING, Applied, Type
from .cases import case_warnings
from .declaring import computed_fields, enter
from .inference import Checker
from .mixfix import is_mixfix
from .performers import performer_warnings
from .scopes import Module, Named, Scope

MAX_MODULES = 200

_LIBRARY = Path(__file__).parent.parent / "library"
_OWN_LIBRARIES = ("prelude", "daydate", "currency")
_TYPES = {
    "NUMBER": NUMBER.head,
    "STRING": STRING.head,
    "BOOLEAN": BOOLEAN.head,
    "DEONTIC": DEONTIC,
    "PROVISION": DEONTIC,
}


class Loader(Checker):
    """Raises SourceError."""

    def __init__(self, resolver: ImportResolver, counts_days: bool) -> None:
        super().__init__(counts_days)
        self._resolver = resolver
        self._modules: dict[str, Module] = {}
        self._importing: list[str] = []
        self.built_ins = Module("", _library("always"), is_library=True)
        self.built_ins.types = {name: [Named(head, self.built_ins)] for name, head in _TYPES.items()}
        self._load(self.built_ins)

    def load(self, source: Source) -> Module:
        return self._load(Module(PurePath(source.name).stem, source), has_directives=True)

    def _load(self, module: Module, has_directives: bool = False) -> Module:
        diagnostics = Diagnostics(module.source)
        self._importing.append(module.name)
        try:
            lexed = lex(module.source)
            imported = [each for name in imports_of(lexed) for each in self._imported(name, module).visible]
        except Mistake as mistake:
            raise SourceError((mistake.found_in(module.source),)) from None
        self._importing.pop()
        module.visible = list(dict.fromkeys([module, *imported, self.built_ins]))
        parser = Parser(lexed, {word: it for each in imported for word, it in each.mixwords.items()}, diagnostics)
        items, module.mixwords = parser.items(), parser.mixwords
        self.found += diagnostics.found
        self.stop_on_errors()
        self._check_items(module, [each for each in items if has_directives or not isinstance(each, syntax.Directive)])
        return module

    def _imported(self, name: syntax.Name, importer: Module) -> Module:
        if importer.is_library:
            return self._library(name.text)
        if name.text in self._importing:
            cycle = [*self._importing[self._importing.index(name.text) :], name.text]
            message = f"these files import one another: {' imports '.join(f'{each}.l4' for each in cycle)}"
            raise Mistake("import-cycle", message, name.span, "move what they share into a file of its own")
        if name.text not in self._modules:
            if len(self._modules) + len(self._importing) > MAX_MODULES:
                raise Mistake("too-large", f"a contract can import at most {MAX_MODULES} files", name.span)
            source = self._resolver.read(f"{name.text}.l4")
            self._modules[name.text] = (
                self._load(Module(name.text, source)) if source else self._missing(name, importer)
            )
        return self._modules[name.text]

    def _missing(self, name: syntax.Name, importer: Module) -> Module:
        if name.text in _OWN_LIBRARIES:
            return self._library(name.text)
        libraries = f"the libraries are {', '.join(_OWN_LIBRARIES)}"
        if name.text in LIBRARIES:
            raise Mistake(
                "unsupported-library", f"Indenture does not have the library `{name.text}`", name.span, libraries
            )
        message = f"{importer.name}.l4 imports `{name.text}`, but there is no {name.text}.l4 in its folder"
        help = self.speller.suggest(name.text, [*_OWN_LIBRARIES, *self._resolver.stems(".l4")])
        raise Mistake("missing-import", message, name.span, help or libraries)

    def _library(self, name: str) -> Module:
        if (key := f"/{name}") not in self._modules:
            self._modules[key] = self._load(Module(name, _library(name), is_library=True))
        return self._modules[key]

    def stop_on_errors(self) -> None:
        if any(each.severity == "error" for each in self.found):
            raise SourceError(in_order(self.found))

    def _check_items(self, module: Module, items: list[syntax.Item]) -> None:
        placed = list(_with_scopes(module, items))
        self._declare_types([(item, scope) for item, scope in placed if isinstance(item, syntax.Declaration)])
        self.stop_on_errors()
        for item, scope in placed:
            if isinstance(item, syntax.Definition):
                self._declare_definition(item, scope)
        for definition in module.definitions:
            self.check(definition)
        for item, scope in placed:
            if isinstance(item, syntax.Directive):
                with self.reporting(item.span, scope.source):
                    module.directives.append(self._directive(item, scope))
        self.conclude([] if module.is_library else _bodies(module))
        if module is self.built_ins:
            self._make_primitives()

    def conclude(self, roots: list[Term]) -> None:
        """Decide what overloading is left, and give the warnings that need it decided."""
        self.overloads.decide_all(self.report)
        self.stop_on_errors()
        self.found += [found for each in self.considered for found in case_warnings(*each)]
        self.found += [found for root in roots for found in performer_warnings(root, self.built_in("EVENT")[0].thing)]
        self.considered.clear()

    def _declare_types(self, declarations: list[tuple[syntax.Declaration, Scope]]) -> None:
        named = []
        for declaration, scope in declarations:
            with self.reporting(declaration.name.span, scope.source):
                named.append((declaration, *self.types.name_type(declaration, scope)))
            for field in computed_fields(declaration):
                self._declare_definition(field, scope, is_field=True)
        for declaration, head, scope in named:
            with self.reporting(declaration.name.span, scope.source):
                self.types.fill_in(declaration, head, scope)

    def _declare_definition(self, written: syntax.Definition, scope: Scope, is_field: bool = False) -> None:
        definition, names = self.declare(written, False, scope.source)
        enter(scope, names, definition, None, is_field)
        if is_mixfix(wording := wording_of(written.signature, written.head)):
            scope.module.wordings.setdefault(next(filter(None, wording[1:])), set()).add(wording)
        scope.module.definitions.append(definition)
        self.expect_body(definition, written, scope)

    def _make_primitives(self) -> None:
        """What the built-in module only assumes, the evaluator provides."""
        assumed = {each: Primitive(each.name.lstrip("_")) for each in self.built_ins.definitions if each.body is None}
        for candidate in (each for alike in self.built_ins.terms.values() for each in alike):
            if isinstance(candidate.thing, Definition) and candidate.thing in assumed:
                candidate.scheme, candidate.thing = candidate.thing.scheme, assumed[candidate.thing]
        self._known_options.clear()
        for use in uses_in(self.built_ins):
            use.target = assumed.get(use.target, use.target)

    def check_apart(self, expr: syntax.Expr, needed: Type, scope: Scope) -> tuple[Term | None, list[Diagnostic]]:
        """An expression from outside the file, which leaves the file's own types and diagnostics as they were."""
        own, self.found, mark, terms = self.found, [], self.unifier.mark(), list[Term]()
        with suppress(SourceError):
            with self.reporting(expr.span, scope.source):
                terms.append(self.term(expr, needed, scope))
            self.conclude(terms)
        self.unifier.undo(mark)
        found, self.found = self.found, own
        return next(iter(terms), None), found

    def event_type(self, party: Type, action: Type) -> Type:
        return Applied(self.built_ins.types["EVENT"][0].thing, (party, action))

    def _directive(self, written: syntax.Directive, scope: Scope) -> Directive:
        waiting = len(self.overloads.waiting)
        type_: Type = BOOLEAN if written.kind == "#ASSERT" else self.unifier.fresh()
        sides = self.party_and_action(type_, written.span, scope) if written.start else None
        found = Directive(written.span, scope.source, written.kind, self.term(written.subject, type_, scope), type_)
        if written.start and sides:
            event, found.start = self.event_type(*sides), self.term(written.start, NUMBER, scope)
            found.events = [self.term(each, event, scope) for each in written.events]
        self.overloads.narrow_from(waiting)
        return found


def _library(name: str) -> Source:
    return Source(f"{LIBRARY_PREFIX}{name}", (_LIBRARY / f"{name}.l4").read_text("utf-8"))


def _with_scopes(module: Module, items: list[syntax.Item]) -> Iterator[tuple[syntax.Item, Scope]]:
    scope = Scope(module, module.source)
    for item in items:
        if isinstance(item, syntax.Section):
            scope = replace(scope, sections=(*(each for each in scope.sections if each.depth < item.depth), item))
        yield item, scope


def _bodies(module: Module) -> list[Term]:
    directed = [part for each in module.directives for part in (each.subject, *each.events)]
    return [each.body for each in module.definitions if each.body is not None] + directed


def uses_in(module: Module) -> Iterator[Use]:
    return (node for body in _bodies(module) for node in walk(body) if isinstance(node, Use))
