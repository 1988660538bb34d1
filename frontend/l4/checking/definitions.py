"""Giving definitions their types. One with no signature is inferred when it is first used, so order is free."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from indenture.frontend.hints import Speller
from indenture.support.diagnostics import Diagnostic
from indenture.support.source import Source, Span

from ..foreign import operator_overload
from ..mistakes import Mistake
from ..terms import Definition, Term, Variable
from ..text import syntax
from ..text.signatures import value_parameters, wording_of
from ..text.syntax import Name
from ..types import MAX_TYPE_SIZE, Constructor, Scheme, Type, TypeName, TypeTooLarge, function
from .declaring import TypeReader, require_distinct, with_type_variables
from .mixfix import is_mixfix, key_of
from .overloads import Overloads
from .scopes import Candidate, Named, Scope
from .unification import Unifier


@dataclass
class _Unchecked:
    written: syntax.Definition
    scope: Scope


class DefinitionChecker(ABC):
    def __init__(self) -> None:
        self.unifier, self.speller = Unifier(), Speller()
        self.overloads, self.types = Overloads(self.unifier), TypeReader(self.speller)
        self.found: list[Diagnostic] = []
        self.depth = 0
        self._unchecked: dict[Definition, _Unchecked] = {}

    @abstractmethod
    def term(self, expr: syntax.Expr, needed: Type, scope: Scope) -> Term: ...

    def report(self, mistake: Mistake, source: Source) -> None:
        self.found.append(mistake.found_in(source))

    def warn(self, code: str, message: str, span: Span, source: Source, help: str | None = None) -> None:
        self.found.append(Diagnostic("warning", code, message, source, span, help))

    @contextmanager
    def reporting(self, span: Span, source: Source) -> Iterator[None]:
        """A mistake ends what is inside, and nothing else."""
        level, depth, waiting = self.unifier.level, self.depth, len(self.overloads.waiting)
        try:
            yield
        except (Mistake, TypeTooLarge) as mistake:
            too_large = Mistake("too-large", f"a type here has more than {MAX_TYPE_SIZE:,} parts", span)
            self.report(mistake if isinstance(mistake, Mistake) else too_large, source)
            self.unifier.level, self.depth, self.overloads.waiting[waiting:] = level, depth, []

    def declare(self, written: syntax.Definition, is_local: bool, source: Source) -> tuple[Definition, list[Name]]:
        """The definition with no body yet, and the names that it goes by."""
        wording = wording_of(written.signature, written.head)
        name = next(name for name, word in zip(written.head, wording, strict=False) if word)
        keys = [Name(key_of(wording), name.span)] if is_mixfix(wording) else []
        shown = (keys or [name])[0].text
        definition = Definition(shown, name.span, source, is_local=is_local, marks=written.marks, wording=wording)
        return definition, [*keys, name, *written.aliases]

    def expect_body(self, definition: Definition, written: syntax.Definition, scope: Scope) -> None:
        self._unchecked[definition] = _Unchecked(written, scope)

    def with_definitions(self, written: list[syntax.Definition], scope: Scope) -> tuple[Scope, list[Definition]]:
        declared, names = [self.declare(each, True, scope.source) for each in written], dict[str, list[Candidate]]()
        for definition, own in declared:
            for name in own:
                names.setdefault(name.text, []).append(Named(definition, span=name.span))
        wordings = {wording for each in written if is_mixfix(wording := wording_of(each.signature, each.head))}
        inner = replace(scope.with_locals(names), wordings=scope.wordings | wordings)
        for (definition, _), each in zip(declared, written, strict=True):
            self.expect_body(definition, each, inner)
        for definition, _ in declared:
            self.check(definition)
        return inner, [definition for definition, _ in declared]

    def with_variables(self, scope: Scope, variables: list[Variable]) -> Scope:
        return scope.with_locals({each.name: [Named(each, scheme=Scheme(each.type))] for each in variables})

    def scheme_of(self, candidate: Candidate) -> Scheme:
        definition = candidate.thing
        if not isinstance(definition, Definition):
            assert candidate.scheme is not None
            return candidate.scheme
        if definition.scheme is None:
            self.check(definition)
        assert definition.scheme is not None
        return definition.scheme

    def check(self, definition: Definition) -> None:
        if (unchecked := self._unchecked.pop(definition, None)) is None:
            return
        anything = self.unifier.fresh()
        definition.scheme = Scheme(anything, (anything,))  # If its head is wrong, its uses are not blamed too.
        with self.reporting(definition.span, definition.source):
            self._check(definition, unchecked.written, unchecked.scope)

    def _check(self, definition: Definition, written: syntax.Definition, scope: Scope) -> None:
        if overload := operator_overload(definition.name, definition.span):
            raise overload
        signature, waiting = written.signature, len(self.overloads.waiting)
        self.unifier.level += 1
        scope, variables = self._type_variables(signature, scope)
        definition.parameters = self.variables_of(_parameters(written, scope), scope)
        result = self.types.read(signature.result, scope) if signature.result else self.unifier.fresh()
        type_ = function(*(each.type for each in definition.parameters), result)
        definition.scheme = Scheme(type_, tuple(variables))
        if written.body is not None:
            inner = self.with_variables(scope, definition.parameters)
            inner = replace(inner, wants_every_case=False) if "nonexhaustive" in written.marks else inner
            definition.body = self.term(written.body, result, inner)
        self.overloads.narrow_from(waiting)
        self.unifier.level -= 1
        definition.scheme = self.unifier.generalised(type_, variables)

    def _type_variables(self, signature: syntax.Signature, scope: Scope) -> tuple[Scope, list[TypeName]]:
        names = [each.name for each in signature.given if each.type and each.type.is_kind]
        return with_type_variables(scope, names + (signature.result.variables if signature.result else []))

    def variables_of(self, parameters: list[syntax.Parameter], scope: Scope) -> list[Variable]:
        require_distinct((each.name for each in parameters), "parameters")
        return [
            Variable(each.name.text, self.types.read(each.type, scope) if each.type else self.unifier.fresh())
            for each in parameters
        ]


def _parameters(written: syntax.Definition, scope: Scope) -> list[syntax.Parameter]:
    given, head = value_parameters(written.signature), written.head
    if not head[1:]:
        return given
    require_distinct((each.name for each in given), "parameters")
    named = {each.name.text: each for each in given}
    holes = [name for name, word in zip(head, wording_of(written.signature, head), strict=True) if word is None]
    missing = [each.name for each in given if each.name.text not in {name.text for name in holes}]
    for name in head[1:] if missing or not given else ():
        is_constant = name.text in ("TRUE", "FALSE") or any(
            isinstance(each.thing, Constructor) and not each.thing.fields for each in scope.globals(name)
        )
        if is_constant and name.text not in named:
            message = f"Indenture does not read definitions by several pattern clauses, and `{name.text}` is a pattern"
            raise Mistake("unsupported-construct", message, name.span, "write one definition, with `CONSIDER`")
    if missing:
        message = f"`{missing[0].text}` is given, but is not among the names before `MEANS`"
        raise Mistake("unknown-name", message, missing[0].span, "add it there, or leave all the parameters out")
    return [syntax.Parameter(name, named[name.text].type if given else None) for name in holes]
