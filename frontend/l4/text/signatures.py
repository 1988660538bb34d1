"""Types, parameters and the heads of definitions."""

from abc import ABC, abstractmethod

from ..mistakes import Mistake
from .cursor import Cursor, margin_of
from .syntax import Expr, Name, Parameter, Signature, TypeUse

ARTICLES = ("A", "AN", "THE")
_STARTS_A_TYPE = ("name", "(", "LIST", "TYPE", "FUNCTION", "FOR", *ARTICLES)


class SignatureParser(Cursor, ABC):
    @abstractmethod
    def atom(self) -> Expr: ...

    def is_name(self, ahead: int) -> bool:
        return self.ahead(ahead) == "name"

    def is_field(self, ahead: int) -> bool:
        return self.is_name(ahead) and self.ahead(ahead + 1) in ("IS", ":")

    def qualified_name(self) -> Name:
        first, names = self.token, [self.name()]
        while self.token.kind == "." and self.is_name(1):
            self.advance()
            names.append(self.name())
        if len(names) == 1:
            return names[0]
        return Name(names[-1].text, self.since(first), tuple(name.text for name in names[:-1]))

    def type(self) -> TypeUse:
        self.go_deeper()
        self.skip(*ARTICLES)
        first = self.token
        if self.skip("("):
            found = self.type()
            self.take(")")
        elif self.skip("FOR"):
            found = self._quantified()
        elif self.skip("TYPE", "FUNCTION"):
            parts = self._function_parts() if first.kind == "FUNCTION" else []
            found = TypeUse(Name(first.kind, first.span), parts, self.since(first), is_keyword=True)
        else:
            found = self._applied_type()
        self.come_back()
        return found

    def _quantified(self) -> TypeUse:
        self.take("ALL")
        variables = [self.name()]
        while self.skip("AND"):
            variables.append(self.name())
        found = self.type()
        found.variables += variables
        return found

    def _function_parts(self) -> list[TypeUse]:
        self.take("FROM")
        parts = [self.type()]
        while self.skip("AND"):
            parts.append(self.type())
        self.take("TO", "`AND` or `TO`")
        return [*parts, self.type()]

    def _applied_type(self) -> TypeUse:
        first = self.token
        if first.kind not in ("name", "LIST"):
            raise self.unexpected("a type")
        name = Name("LIST", first.span) if self.skip("LIST") else self.qualified_name()
        if self.skip("OF"):
            self.require_right_of(margin_of(first))
            return TypeUse(name, self.block(self.type, self._is_another_type), self.since(first))
        arguments = []
        while self.token.kind in ("name", "(", "LIST", *ARTICLES) and self.token.column > first.column:
            self.skip(*ARTICLES)
            inner = self.qualified_name() if self.token.kind == "name" else None
            arguments.append(TypeUse(inner, [], inner.span) if inner else self.type())
        return TypeUse(name, arguments, self.since(first))

    def _is_another_type(self, ahead: int) -> bool:
        return self.ahead(ahead) in _STARTS_A_TYPE and not self.is_field(ahead) and self.ahead(ahead + 1) != "HAS"

    def typically(self) -> None:
        """It is documentation, and supplies no default."""
        if self.skip("TYPICALLY"):
            self.atom()

    def parameters(self) -> list[Parameter]:
        return self.block(self._parameter, self.is_name)

    def _parameter(self) -> Parameter:
        parameter = Parameter(self.name("a parameter"), self.type() if self.skip("IS", ":") else None)
        self.typically()
        return parameter

    def signature(self) -> Signature:
        given = self.parameters() if self.skip("GIVEN") else []
        return Signature(given, self.type() if self.skip("GIVETH", "GIVES") else None)

    def head(self) -> list[Name]:
        first, names = self.token, [self.name()]
        if self.skip("OF"):
            return names + self.block(self.name, self.is_name)
        while self.token.kind == "name" and self.token.column > first.column:
            names.append(self.name())
        if self._has_a_pattern_next():
            message = "Indenture does not read definitions by several pattern clauses"
            raise Mistake("unsupported-construct", message, self.token.span, "write one definition, with `CONSIDER`")
        return names

    def _has_a_pattern_next(self) -> bool:
        index, line = self.at, self.last.span.line
        if self.token.kind not in ("number", "string", "("):
            return False
        while self.tokens[index].span.line == line and self.tokens[index].kind not in ("MEANS", "IS", "IF", "end"):
            index += 1
        return self.tokens[index].span.line == line and self.tokens[index].kind != "end"

    def aliases(self) -> list[Name]:
        return self.block(self.name, self.is_name) if self.skip("AKA") else []


def value_parameters(signature: Signature) -> list[Parameter]:
    return [each for each in signature.given if each.type is None or not each.type.is_kind]


def wording_of(signature: Signature, head: list[Name]) -> tuple[str | None, ...]:
    """The words of a head, with None for each parameter."""
    given = {each.name.text for each in value_parameters(signature)}
    if len(head) == 1:
        return head[0].text, *(None for _ in value_parameters(signature))
    if not given or all(name.text in given for name in head):
        return head[0].text, *(None for _ in head[1:])
    return tuple(None if name.text in given else name.text for name in head)
