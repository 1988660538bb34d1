"""A file's declarations, definitions and directives. A mistake in one does not hide those in the others."""

from collections import deque
from collections.abc import Mapping
from contextlib import suppress
from itertools import pairwise

from indenture.support.diagnostics import Diagnostics

from ..foreign import foreign_word
from ..mistakes import Mistake
from . import syntax
from .cursor import LEFT_EDGE, Margin, margin_of, quoted
from .expressions import DAYS
from .forms import FormParser
from .lexer import DIRECTIVES, Lexed, spelt
from .signatures import wording_of
from .syntax import Item, Name, Signature

_MOST_MISTAKES = 20
_STARTS_A_DEFINITION = ("name", "GIVEN", "GIVETH", "GIVES", "DECIDE", "ASSUME")
_STARTS_AN_ITEM = (*_STARTS_A_DEFINITION, "DECLARE", "IMPORT", "§", *DIRECTIVES)


def imports_of(lexed: Lexed) -> list[Name]:
    """They are read first, since their mixfix words change how the rest is parsed."""
    pairs = pairwise(lexed.tokens)
    return [Name(name.text, name.span) for word, name in pairs if word.kind == "IMPORT" and name.kind == "name"]


class Parser(FormParser):
    def __init__(self, lexed: Lexed, imported_words: Mapping[str, bool], diagnostics: Diagnostics) -> None:
        super().__init__(lexed.tokens, diagnostics)
        self._marks = deque(lexed.marks)
        self.mixwords = dict(imported_words)
        self._collect_words()
        self.move_to(0)

    def _collect_words(self) -> None:
        for index, token in enumerate(self.tokens):
            if token.kind == "GIVEN":
                self.move_to(index)
                with suppress(Mistake):  # It is reported when the parse gets here.
                    self._collect_from_head()
            elif token.text in DAYS and self.tokens[index + 1].kind in ("MEANS", "IS", "BE"):
                self.free_days.discard(token.text)

    def _collect_from_head(self) -> None:
        signature = self.signature()
        self.skip("DECIDE", "ASSUME")
        wording = wording_of(signature, self.head())
        for word, following in pairwise([*wording[1:], ""]):
            if word is not None:
                self.mixwords[word] = self.mixwords.get(word, False) or following is None

    def items(self) -> list[Item]:
        items: list[Item] = []
        mistakes = 0
        while self.token.kind != "end" and mistakes < _MOST_MISTAKES:
            start = self.at
            try:
                items += filter(None, [self._item()])
            except Mistake as mistake:
                mistakes += 1
                self.diagnostics.found.append(self._blamed(mistake, start).found_in(self.diagnostics.source))
                self._recover(max(self.at, start + 1))
        return items

    def _blamed(self, mistake: Mistake, start: int) -> Mistake:
        """A construct of L4 that Indenture lacks is the likelier cause of a mistake on its line or just below."""
        near = (
            each for each in self.tokens[max(0, start - 3) : self.at + 1] if each.span.line >= mistake.span.line - 1
        )
        return next(filter(None, (foreign_word(each.text, each.span) for each in near if each.kind == "name")), mistake)

    def _recover(self, index: int) -> None:
        while self.tokens[index].kind != "end" and not (
            self.tokens[index].column == 1 and self.tokens[index].kind in _STARTS_AN_ITEM
        ):
            index += 1
        self.move_to(index)

    def _item(self) -> Item | None:
        kind = self.token.kind
        if kind not in _STARTS_AN_ITEM:
            raise self.out_of_order() or self.unexpected("a definition, a declaration or a directive")
        if self.skip("IMPORT"):
            self.name("the name of a module")
            return None
        if kind == "§":
            return self._section()
        if kind in DIRECTIVES:
            return self._directive()
        start, signature = self.at, self.signature()
        if self.skip("DECLARE"):
            return self._declaration()
        marks = self._marks_through(self.at + 1)
        definition = self._definition(signature, start)
        definition.marks = marks | self._marks_through(self.at - 1) & {"nonexhaustive"}
        result = definition.signature.result
        if definition.body is None and result is not None and result.is_kind:
            return syntax.Declaration(definition.head[0], definition.head[1:], definition.aliases, [])
        return definition

    def _marks_through(self, index: int) -> frozenset[str]:
        marks = set()
        while self._marks and self._marks[0][0] <= index:
            marks.add(self._marks.popleft()[1])
        return frozenset(marks)

    def _section(self) -> syntax.Section:
        depth = len(self.advance().text)
        names = [self.name()] if self.token.kind == "name" and self.is_on_the_same_line() else []
        return syntax.Section(depth, tuple(name.text for name in names + self.aliases()))

    def _directive(self) -> syntax.Directive:
        first = self.advance()
        subject = self.expression(LEFT_EDGE)
        if first.kind != "#TRACE":
            return syntax.Directive(first.kind, subject, self.since(first))
        self.skip("STARTING")
        self.take("AT", "`AT` and the time when the contract starts")
        start = self.expression(LEFT_EDGE)
        trace = syntax.Directive(first.kind, subject, self.since(first), start)
        self.take("WITH")
        while self.starts_expression(0) and self.is_right_of(LEFT_EDGE):
            trace.events.append(self.expression(LEFT_EDGE))
        return trace

    # Definitions

    def local_definitions(self, margin: Margin) -> list[syntax.Definition]:
        definitions = []
        while self.token.kind in _STARTS_A_DEFINITION and self.is_right_of(margin):
            start = self.at
            definitions.append(self._definition(self.signature(), start))
        if not definitions:
            raise self.unexpected("a definition after `WHERE`")
        return definitions

    def _definition(self, signature: Signature, start: int) -> syntax.Definition:
        first, index = self.token, self.at
        if not self.skip("DECIDE", "ASSUME") and first.kind != "name":
            raise self.unexpected("the name that is being defined")
        head, aliases, body = self.head(), self.aliases(), None
        if first.kind == "ASSUME":
            signature.result = self.type() if self.skip("IS") else signature.result
            self.typically()
        elif self.skip("MEANS", *(("IS", "IF") if first.kind == "DECIDE" else ())):
            given = [each.name for each in signature.given]
            with self.shadowing(given or head[1:]):
                body = self.expression(margin_of(first))
        else:
            misplaced = self.misplaced(index) if first.column > 1 else None
            if (
                not misplaced
                and index
                and first.kind == "name"
                and self.tokens[index - 1].span.end_line == first.span.line
            ):
                help = f"to write it after a value, define it so: `GIVEN n` and then `n {spelt(first.text)} MEANS …`"
                misplaced = Mistake(
                    "syntax", f"{quoted(first)} cannot follow {quoted(self.tokens[index - 1])}", first.span, help
                )
            raise misplaced or self.wanting("`IS` or `IF`" if first.kind == "DECIDE" else "`MEANS`")
        return syntax.Definition(signature, head, aliases, body, self.since(self.tokens[start]))

    # Declarations

    def _declaration(self) -> syntax.Declaration:
        first, (name, *parameters) = self.token, self.head()
        declaration = syntax.Declaration(name, parameters, self.aliases(), [])
        if self.token.kind == "HAS":
            declaration.variants = [syntax.Variant(name, self._fields(), self.since(first))]
        elif self.take("IS", "`HAS` or `IS`") and self.skip("ONE"):
            self.take("OF")
            declaration.variants = self.block(self._variant, self.is_name)
        else:
            declaration.synonym = self.type()
        return declaration

    def _variant(self) -> syntax.Variant:
        first = self.token
        return syntax.Variant(self.name("a constructor"), self._fields(), self.since(first))

    def _fields(self) -> list[syntax.Field]:
        return self.block(self._field, self.is_field) if self.skip("HAS") else []

    def _field(self) -> syntax.Field:
        first, name = self.token, self.name("a field")
        if not self.skip("IS", ":"):
            raise self.unexpected("`IS` and the field's type")
        field = syntax.Field(name, self.type())
        self.typically()
        if self.skip("MEANS"):
            start, field.body = self.at, self.expression(margin_of(first))
            field.mentions = frozenset(token.text for token in self.tokens[start : self.at] if token.kind == "name")
        return field
