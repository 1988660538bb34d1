"""Uses of names, with and without arguments."""

from abc import ABC
from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice

from indenture.support.source import Span
from indenture.support.text import listed, shortened

from ..mistakes import Mistake
from ..terms import Call, Definition, Term, Use
from ..text import syntax
from ..text.syntax import Expr, Name
from ..types import FUNCTION, Constructor, Type, Unknown, arguments_of, function, solved, unknowns_in, written
from .declaring import require_distinct
from .definitions import DefinitionChecker
from .overloads import Choice, Option, Options
from .scopes import Candidate, Rank, Scope


class CallChecker(DefinitionChecker, ABC):
    def __init__(self) -> None:
        super().__init__()
        self._known_options: dict[int, tuple[Sequence[Candidate], Options]] = {}

    def require(self, found: Type, needed: Type, span: Span, scope: Scope) -> None:
        if not self.unifier.unify(found, needed):
            words = shortened(" ".join(scope.source.excerpt(span).split()).replace("`", ""), 40)
            lacks_arguments = arguments_of(found, FUNCTION) and not arguments_of(needed, FUNCTION)
            message = f"`{words}` has the type {written(found)}, but {written(needed)} is needed here"
            raise Mistake("type-mismatch", message, span, "give it its arguments" if lacks_arguments else None)

    def meanings(self, name: Name, candidates: Sequence[Candidate], scope: Scope) -> Options:
        """Those whose types are all known are worked out once."""
        if (known := self._known_options.get(id(candidates))) is not None:
            return known[1]
        if not candidates:
            raise scope.undefined(name, self.speller)
        if candidates[0].thing in scope.unmatched:
            message = f"`{name.text}` has no value here, since the `HENCE` of a prohibition follows no action"
            raise Mistake("unknown-name", message, name.span)
        distinct = {id(each.thing): each for each in candidates}.values()
        options = Options([Option(self.unifier.instance(self.scheme_of(each)), each) for each in distinct])
        if candidates[0].module and not any(unknowns_in(each.type) for each in options.all):
            self._known_options[id(candidates)] = candidates, options
        return options

    def choose(
        self, name: Name, options: Options, needed: Type, scope: Scope, adopt: Callable[[Candidate], None]
    ) -> None:
        rank = partial(_rank, scope)
        self.overloads.add(Choice(name.text, name.span, scope.source, needed, options, adopt, rank, scope.origin))

    def use(self, name: Name, candidates: Sequence[Candidate], needed: Type, scope: Scope) -> Use:
        use, options = Use(name.span, scope.source), self.meanings(name, candidates, scope)
        if len(options.all) > 1:
            self.choose(name, options, needed, scope, lambda each: setattr(use, "target", each.thing))
        else:
            use.target = options.all[0].meaning.thing
            self.require(options.all[0].type, needed, name.span, scope)
        return use

    def call(
        self, name: Name, candidates: Sequence[Candidate], arguments: list[Expr], span: Span, needed: Type, scope: Scope
    ) -> Call:
        options, use = self.meanings(name, candidates, scope), Use(name.span, scope.source)
        fitting = list(islice((each for each in options.all if _could_take(each.type, len(arguments))), 2))
        if not fitting:
            raise _wrong_count(name, options.all[0].type, arguments, span)
        if len(fitting) == 1 and (parts := arguments_of(fitting[0].type, FUNCTION)):
            use.target = fitting[0].meaning.thing
            self.require(parts[-1], needed, span, scope)
            return Call(span, scope.source, use, self._terms(arguments, parts, scope))
        parts = tuple(self.unifier.fresh() for _ in arguments)
        terms = self._terms(arguments, parts, scope)
        self.choose(name, options, function(*parts, needed), scope, lambda each: setattr(use, "target", each.thing))
        return Call(span, scope.source, use, terms)

    def _terms(self, arguments: list[Expr], types: tuple[Type, ...], scope: Scope) -> list[Term]:
        return [self.term(each, type_, scope) for each, type_ in zip(arguments, types, strict=False)]

    def projection(self, expr: syntax.Project, needed: Type, scope: Scope) -> Term:
        fields = scope.globals(expr.field, only_fields=True)
        if not fields:
            raise scope.undefined(expr.field, self.speller, "no record has a field")
        return self.call(expr.field, fields, [expr.record], expr.span, needed, scope)

    def call_by_names(self, expr: syntax.With, needed: Type, scope: Scope) -> Term:
        require_distinct((name for name, _ in expr.fields), "fields")
        given, meanings = (
            [name.text for name, _ in expr.fields],
            self.meanings(expr.name, scope.terms(expr.name), scope),
        )
        fitting = [
            Option(_reordered(type_, _parameter_names(each), given), each)
            for type_, each in meanings.all
            if sorted(_parameter_names(each)) == sorted(given)
        ]
        if not fitting:
            raise self._wrong_fields(expr, [_parameter_names(each) for _, each in meanings.all])
        parts = None if fitting[1:] else arguments_of(fitting[0].type, FUNCTION)
        parts = parts or (*(self.unifier.fresh() for _ in given), needed)
        self.require(parts[-1], needed, expr.name.span, scope)
        terms = dict(zip(given, self._terms([value for _, value in expr.fields], parts, scope), strict=True))
        call = Call(expr.span, scope.source, Use(expr.name.span, scope.source), [*terms.values()])

        def adopt(chosen: Candidate) -> None:
            call.function.target, call.arguments = chosen.thing, [terms[name] for name in _parameter_names(chosen)]

        self.choose(expr.name, Options(fitting), function(*parts), scope, adopt)
        return call

    def _wrong_fields(self, expr: syntax.With, known: list[list[str]]) -> Mistake:
        given = dict.fromkeys(name.text for name, _ in expr.fields)
        nearest = dict.fromkeys(max(known, key=lambda names: sum(name in given for name in names)))
        if extra := next((name for name, _ in expr.fields if name.text not in nearest), None):
            help = self.speller.suggest(extra.text, nearest)
            return Mistake("unknown-name", f"`{expr.name.text}` takes no `{extra.text}`", extra.span, help)
        missing = listed([f"`{name}`" for name in nearest if name not in given])
        help = "give every field, each in the column of the first or after a comma"
        return Mistake("type-mismatch", f"`{expr.name.text}` also needs {missing}", expr.name.span, help)


def _rank(scope: Scope, candidate: Candidate) -> tuple[Rank, int]:
    """Where all else is equal, a field is the last choice, and a library's meanings go in the order written."""
    is_built_in = candidate.module and candidate.module.is_library
    return scope.rank(candidate), candidate.span.line if is_built_in else candidate.is_field


def _could_take(type_: Type, count: int) -> bool:
    return isinstance(solved(type_), Unknown) or len(arguments_of(type_, FUNCTION) or ()) == count + 1


def _wrong_count(name: Name, type_: Type, arguments: list[Expr], span: Span) -> Mistake:
    count = len(arguments_of(type_, FUNCTION) or [type_]) - 1
    is_minus = any(isinstance(each, syntax.Literal) and str(each.value).startswith("-") for each in arguments)
    message = f"`{name.text}` takes {count or 'no'} argument{'' if count == 1 else 's'}, but is given {len(arguments)}"
    return Mistake("type-mismatch", message, span, "to subtract, put a space after the `-`" if is_minus else None)


def _parameter_names(candidate: Candidate) -> list[str]:
    thing = candidate.thing
    if isinstance(thing, Constructor):
        return list(thing.fields)
    return [each.name for each in thing.parameters] if isinstance(thing, Definition) else []


def _reordered(type_: Type, names: list[str], order: list[str]) -> Type:
    parts = arguments_of(type_, FUNCTION)
    if parts is None:  # Its head has a mistake.
        return type_
    by_name = dict(zip(names, parts, strict=False))
    return function(*(by_name[name] for name in order), parts[-1])
