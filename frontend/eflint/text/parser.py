"""Phrases and declarations."""

from collections.abc import Callable, Iterator

from indenture.support.diagnostics import Diagnostic, SourceError
from indenture.support.source import Source, Span

from ..mistakes import MAX_LETTERS_IN_A_RANGE, Mistake, Place
from .expressions import STARTS_OF_EXPRESSIONS, ExpressionParser
from .syntax import Clause, Declaration, Directive, Expr, Name, Phrase, Statement

_KINDS = ("Fact", "Var", "Function", "Bool", "Act", "Physical", "Event", "Duty")
_STARTS_OF_DECLARATIONS = frozenset({*_KINDS, "Open", "Closed", "Predicate", "Invariant", "Placeholder", "Extend"})
_CONDITIONS = ("Holds when", "Violated when", "Conditioned by")
_ITEMS = ("Derived from", "Creates", "Terminates", "Obfuscates", "Syncs with")
_SHORTHANDS = ("Enforced by", "Created by", "Terminated by")
_MOST_ERRORS = 20


def parse(source: Source, within: Span | None = None) -> list[Phrase | Directive]:
    """Raises SourceError. After a mistake it goes on from the next full stop."""
    parser, phrases, errors = _Parser(source, within), list[Phrase | Directive](), list[Diagnostic]()
    while parser.next.kind != "end" and len(errors) < _MOST_ERRORS:
        try:
            phrases += [] if parser.skip(".") else [parser.top_level()]
        except Mistake as mistake:
            errors += mistake.diagnostics
            parser.recover()
    if errors:
        raise SourceError(tuple(errors))
    return phrases


def parse_query(source: Source, within: Span | None = None) -> Statement:
    """An expression by itself. A `?` before it and a full stop after it are allowed."""
    parser = _Parser(source, within)
    word = parser.advance().kind if parser.next.kind in ("?", "!?") else "?"
    first, body = parser.next.span, parser.expression()
    place = Place(source, parser.since(first))
    parser.skip(".")
    parser.take("end", "the end of the expression")
    return Statement(word, body, place)


class _Parser(ExpressionParser):
    in_braces = False

    def recover(self) -> None:
        last, self.in_braces, self.depth = "}" if self.in_braces else ".", False, 0
        while self.advance().kind not in (last, "end"):
            pass

    def top_level(self) -> Phrase | Directive:
        first, declarations, statements = self.next, list[Declaration](), list[Statement]()
        if first.kind in ("#include", "#require"):
            self.advance()
            return Directive(first.kind, self.string(), self._place(first.span))
        if self.skip("{"):
            self.in_braces = True
            while not self.skip("}"):
                if self.next.kind == "end":
                    raise self.mistake("this `{` is never closed", first.span, "end the step with `}`")
                if not self.skip("."):
                    self._phrase(declarations, statements, "}")
            self.in_braces = False
        else:
            self._phrase(declarations, statements, "end")
        return Phrase(self._place(first.span), declarations, statements)

    def _place(self, first: Span) -> Place:
        return Place(self.source, self.since(first))

    def _phrase(self, declarations: list[Declaration], statements: list[Statement], closing: str) -> None:
        if self.next.kind not in _STARTS_OF_DECLARATIONS:
            statements.append(self._statement())
        else:
            while self.next.kind in _STARTS_OF_DECLARATIONS:
                declarations.append(self._declaration())
        if self.next.kind not in (".", closing, "end"):
            raise self.unexpected("a full stop", "put `.` after the phrase before this")

    def _statement(self) -> Statement:
        first = self.next
        word = self.advance().kind if first.kind in ("+", "-", "~", "!", "?", "!?", "?-", "?--") else "!"
        return Statement(word, self.expression() if word.endswith("?") else self.item(), self._place(first.span))

    def _declaration(self) -> Declaration:
        first = self.next.span
        marked = self.advance().kind if self.next.kind in ("Open", "Closed") else None
        kind = self._kind() if marked else self.advance().kind
        if kind == "Extend":
            self._kind()
        name = self.name()
        found = Declaration(kind, name.text, Place(self.source, name.span), first, marked=marked)
        if kind == "Placeholder":
            self.take("For")
            found.fields = (self.name(),)
        elif kind in ("Predicate", "Invariant"):
            self.take("When")
            found.clauses = (self._clause("Holds when", self.expression),)
        else:
            head = [] if kind == "Extend" else self._head(found, name)
            found.clauses = (*head, *self._clauses())
        found.whole = self.since(first)
        return found

    def _kind(self) -> str:
        if self.next.kind not in _KINDS:
            raise self.unexpected("`Fact`, `Act`, `Duty` or another kind of type")
        return self.advance().kind

    def _head(self, found: Declaration, name: Name) -> list[Clause]:
        clauses = []
        if found.kind in ("Fact", "Var", "Function"):
            found.base = "String"
            clauses = self._domain(found) if self.skip("Identified by") else []
        elif found.kind != "Bool":
            self.skip("With")
            parties = self._parties(found.kind, name.span)
            found.fields = (*parties, *(self.several(self.variable) if self.skip("Related to") else ()))
        return [*clauses, self._clause("When", self.expression)] if self.skip("When") else clauses

    def _parties(self, kind: str, name: Span) -> Iterator[Name]:
        if kind == "Duty":
            for word in ("Holder", "Claimant"):
                self.take(word, help="a duty has a `Holder` and then a `Claimant`")
                yield self.variable()
        elif kind != "Event":
            yield self.variable() if self.skip("Actor") else Name("actor", "", name)
            yield from [self.variable()] if self.skip("Recipient") else ()

    def _domain(self, found: Declaration) -> list[Clause]:
        if self.next.kind in ("String", "Int"):
            found.base = self.advance().kind
        elif self.next.kind in ("name", "("):
            is_bracketed = self.skip("(")
            found.base, found.fields = None, tuple(self.several(self.variable, "*"))
            if is_bracketed:
                self.take(")", "`*` or `)`")
            if self.next.kind == ",":
                raise self.unexpected("`*` or a clause", "join fields with `*`; a value starts with a capital")
        else:
            return [self._values()]
        return []

    def _clauses(self) -> Iterator[Clause]:
        while True:
            word, first = self.next.kind, self.next.span
            if word in (*_CONDITIONS, *_ITEMS, *_SHORTHANDS):
                self.advance()
                if word != "Conditioned by" or self.next.kind in STARTS_OF_EXPRESSIONS:
                    yield from self._list(word)
            elif self.skip("Identified by") or self.skip("Domain"):
                yield self._values()
            elif word in ("Open", "Closed") and self.ahead() not in _KINDS:
                yield Clause(self.advance().kind, Place(self.source, first))
            elif not self.skip("Derived externally"):
                return

    def _list(self, word: str) -> list[Clause]:
        body = self.item if word in _ITEMS else self.expression if word in _CONDITIONS else self.name
        return self.several(lambda: self._clause(word, body))

    def _clause(self, word: str, body: Callable[[], Expr]) -> Clause:
        first, expr = self.next.span, body()
        return Clause(word, self._place(first), expr)

    def _values(self) -> Clause:
        first, values = self.next.span, self._value()
        while self.skip(",") or self.skip("+"):
            values += self._value()
        return Clause("Domain", self._place(first), values=tuple(values))

    def _value(self) -> list[str | range]:
        if self.next.kind == "string":
            return [self.string()]
        if self.next.kind == "char":
            first, _, last = self.advance(), self.take(".."), self.take("char", "a letter in single quotes")
            letters = range(ord(first.text[1]), ord(last.text[1]) + 1)
            if len(letters) > MAX_LETTERS_IN_A_RANGE or 0xD800 in letters:
                message = f"a range has at most {MAX_LETTERS_IN_A_RANGE:,} letters"
                raise self.mistake(message, self.since(first.span), code="too-large")
            return [chr(letter) for letter in letters]
        if self.next.kind not in ("int", "-"):
            raise self.unexpected("values, such as `Red, Green` or `1..10`")
        low = self._signed()
        return [range(low, (self._signed() if self.skip("..") else low) + 1)]

    def _signed(self) -> int:
        return -self.integer() if self.skip("-") else self.integer()
