"""Patterns. A name that is no constructor is a new variable, even if it is already in scope."""

from abc import ABC

from ..mistakes import Mistake
from ..terms import Bind, Build, Constant, Definition, Equal, Pattern, Primitive, Variable
from ..text import syntax
from ..text.syntax import Name
from ..types import Constructor, Type, function
from .calls import CallChecker
from .scopes import Candidate, Module, Scope

_TRUTHS = {"TRUE": True, "FALSE": False}


class PatternChecker(CallChecker, ABC):
    built_ins: Module

    def built_in(self, name: str) -> list[Candidate]:
        return self.built_ins.terms[name]

    def pattern(self, written: syntax.Pattern, needed: Type, scope: Scope, bound: list[Variable]) -> Pattern:
        if isinstance(written, syntax.Exactly):
            return Equal(written.span, scope.source, self.term(written.value, needed, scope))
        name = written.name or Name("FOLLOWED BY", written.span)
        candidates = scope.globals(name) if written.name else self.built_in("_FOLLOWED BY")
        constructors = [each for each in candidates if isinstance(each.thing, Constructor)]
        if fitting := [each for each in constructors if len(_fields(each)) == len(written.parts)]:
            types = [self.unifier.fresh() for _ in written.parts]
            use = self.use(name, fitting, function(*types, needed), scope) if types[:1] else None
            parts = [self.pattern(part, type_, scope, bound) for part, type_ in zip(written.parts, types, strict=True)]
            return Build(written.span, scope.source, use or self.use(name, fitting, needed, scope), parts)
        if written.parts or name.sections:
            raise self._not_a_constructor(name, candidates, constructors, written, scope)
        if any(isinstance(each.thing, Primitive) for each in candidates) and name.text in (*_TRUTHS, "FULFILLED"):
            return self._truth(name, candidates, needed, scope)
        if constructors:
            message = f"`{name.text}` has fields, so by itself it is a new name that matches anything at all"
            help = f"to match only a `{name.text}`, give it a name or a value for each field"
            self.warn("matches-anything", message, name.span, scope.source, help)
        return self._bind(name, needed, scope, bound)

    def _truth(self, name: Name, candidates: list[Candidate], needed: Type, scope: Scope) -> Pattern:
        if name.text not in _TRUTHS:
            raise Mistake("unsupported-construct", "a pattern cannot look inside a contract", name.span)
        self.use(name, candidates, needed, scope)
        return Equal(name.span, scope.source, Constant(name.span, scope.source, _TRUTHS[name.text]))

    def _bind(self, name: Name, needed: Type, scope: Scope, bound: list[Variable]) -> Pattern:
        if any(each.name == name.text for each in bound):
            help = "use two names, and compare them with `EQUALS`"
            raise Mistake("duplicate-name", f"this pattern binds `{name.text}` twice", name.span, help)
        bound.append(Variable(name.text, needed))
        return Bind(name.span, scope.source, bound[-1])

    def _not_a_constructor(
        self, name: Name, candidates: list[Candidate], constructors: list[Candidate], shape: syntax.Shape, scope: Scope
    ) -> Mistake:
        if constructors:
            count = len(_fields(constructors[0]))
            message = f"`{name.text}` has {count or 'no'} field{'' if count == 1 else 's'}, and here {len(shape.parts)}"
            return Mistake("type-mismatch", message, shape.span)
        if candidates or name.text in scope.locals:
            help = "to compare with what it gives, write `EXACTLY` before it"
            return Mistake("type-mismatch", f"`{name.text}` is not a constructor", name.span, help)
        return scope.undefined(name, self.speller, "there is no constructor")

    def action(self, written: syntax.Pattern, needed: Type, scope: Scope, bound: list[Variable]) -> Pattern:
        """As a rule's whole action, a name that has a value is compared."""
        if isinstance(written, syntax.Shape) and (name := written.name) and not written.parts:
            has_constructor = any(isinstance(each.thing, Constructor) for each in scope.globals(name))
            values = [each for each in scope.terms(name) if isinstance(each.thing, Variable | Definition)]
            if values and not has_constructor:
                return Equal(written.span, scope.source, self.use(name, values, needed, scope))
            if not has_constructor and not name.sections and name.text not in _TRUTHS:
                message = f"no action is named `{name.text}`, so this matches anything that the party does"
                help = scope.undefined(name, self.speller).help or "declare it as an action"
                self.warn("matches-anything", message, name.span, scope.source, help)
        return self.pattern(written, needed, scope, bound)


def _fields(constructor: Candidate) -> dict[str, Type]:
    assert isinstance(constructor.thing, Constructor)
    return constructor.thing.fields
