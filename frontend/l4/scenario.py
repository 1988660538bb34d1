"""An L4 scenario: the usual frame, with events as a trace writes them. `AT` and its time may be left out."""

import re
from collections.abc import Mapping
from fractions import Fraction

from indenture.frontend.line import BadLine, Line
from indenture.frontend.literals import BadLiteral, read_number
from indenture.frontend.options import Calendar
from indenture.frontend.scenario import Expectation, ScenarioReader, frame_word
from indenture.ir.steps import SETTLE, Agree, Argument, Step, Wait
from indenture.ir.values import EnumType, Type, ValueType
from indenture.support.diagnostics import Diagnostics, SourceError, fatal, in_order
from indenture.support.source import Source, Span
from indenture.support.text import listed

from .checking.scopes import Scope
from .directives import diagnostic_of
from .entries import Entry
from .file import L4File
from .lowering.cast import Cast
from .lowering.folding import Folder
from .lowering.lower import Lowered, error_of
from .lowering.reading import scope_of
from .lowering.symbolic import NoFiniteForm
from .meaning.contracts import Event
from .meaning.values import Failure, Number, normal
from .mistakes import Mistake
from .scripts import Cue, Script
from .terms import Located, Term, Variable
from .text import syntax
from .text.cursor import LEFT_EDGE, Margin
from .text.lexer import lex, spelt
from .text.parser import Parser
from .types import NUMBER

_QUOTED_OR_COMMENT = re.compile(r'("(?:[^"\\\n]|\\.)*+"|`[^`\n]*+`)|(?:#|--|//).*')
_OUTCOMES = ("fulfilled", "pending", "breach")


def read_script(
    source: Source,
    file: L4File,
    entry: Entry,
    lowered: Lowered | None,
    calendar: Calendar,
    terms: Mapping[str, Argument],
    must_agree: bool = True,
) -> Script:
    """With no `agree`, the parties agree first of all, on the terms that the deal has."""
    cast = lowered.found.cast if lowered else cast_of(file, entry)
    return _Reader(source, Script(file, entry, calendar, source), cast, terms).script(must_agree)


def agrees_on_terms(source: Source) -> bool:
    """True if the scenario has an `agree` that gives terms. It reads only the frame, which needs no contract."""
    for number, text in enumerate(_without_comments(source).lines, 1):
        line = Line(text, number)
        if frame_word(line) == "agree" and len(line.tokens) > 1:
            return True
    return False


def _without_comments(source: Source) -> Source:
    return Source(source.name, _QUOTED_OR_COMMENT.sub(lambda found: found[1] or "", source.text))


def cast_of(file: L4File, entry: Entry) -> Cast:
    try:
        return Cast(entry, Folder(file.source), file.interpreter)
    except NoFiniteForm as refusal:
        raise error_of(refusal, entry) from None


def terms_of(cast: Cast) -> dict[str, ValueType]:
    """A parameter that names a party has an address, and no value."""
    return {name: type_ for name, type_ in cast.terms.types.items() if name not in cast.naming}


class _Reader(ScenarioReader):
    def __init__(self, source: Source, script: Script, cast: Cast, terms: Mapping[str, Argument]) -> None:
        self._bare = _without_comments(source)
        super().__init__(self._bare, script.calendar, terms, terms_of(cast))
        self._script, self._cast, self._loader = script, cast, script.file.loader
        self._now = Variable("`the time`", NUMBER)
        self._scope = self._loader.with_variables(
            Scope(script.file.module, self._bare), [*script.entry.parameters, self._now]
        )
        self._events: dict[int, tuple[Term, str | None]] = {}

    def script(self, must_agree: bool) -> Script:
        script, lines = self._script, self.read().lines
        agreements = [each.step for each in lines if not isinstance(each, Expectation) and isinstance(each.step, Agree)]
        agreed = (agreements or [Agree(self._defaults)])[0]
        values = {name: next(iter(value.values())) for name, value in agreed.terms.items()}
        script.scope, time = scope_of(self._cast, script.entry.parameters, values), script.entry.start
        if must_agree and not agreements:
            self._require_no_terms()
            script.lines.append(Cue(script.entry.place, agreed, time))
        for line in lines:
            script.lines.append(line if isinstance(line, Expectation) else self._cue(line.step, line.span, time))
            time = getattr(script.lines[-1], "time", time)
        script.warnings = in_order(self.diagnostics.found)
        return script

    def _require_no_terms(self) -> None:
        if missing := [name for name in self._terms if name not in self._defaults]:
            message = f"the scenario gives no value for {listed([f'`{name}`' for name in missing])}"
            help = f"start it with `agree {written_name(missing[0])} = …`, or give --deal"
            raise fatal(self._bare, "missing-term", message, Span(1, 1, 1, 2), help)

    def _cue(self, step: Step, span: Span, time: Number) -> Cue:
        it = self._script.file.interpreter
        place = Located(Span(*span[:3], len(self._bare.lines[span.line - 1].rstrip()) + 1), self._bare)
        if span.line in self._events:
            term, sender = self._events[span.line]
            try:
                it.start_afresh()
                event = it.event(it.delay(term, self._script.scope | {self._now: time}))
            except Failure as failure:
                raise SourceError((diagnostic_of(failure, place),)) from None
            return Cue(place, event, event.time, sender)
        if not isinstance(step, Wait):
            return Cue(place, step if isinstance(step, Agree) else None, time)
        time = normal(time + Fraction(step.seconds, self._calendar.unit))
        return Cue(place, Event(time) if step.settle else None, time)

    def _parser(self, line: Line) -> Parser:
        start = line.span.line, line.span.column
        line.skip_rest()
        return Parser(lex(self._bare, start), self._scope.module.mixwords, Diagnostics(self._bare))

    def call(self, line: Line) -> Step:
        number, loader = line.span.line, self._loader
        try:
            parser = self._parser(line)
            sender = parser.name().text if parser.is_name(0) and parser.ahead(1) == ":" else None
            parser.skip(":")
            expr = self._event(parser)
            if parser.token.kind != "end":
                raise parser.wanting("the end of the line")
        except Mistake as mistake:
            raise BadLine(mistake.message, mistake.span, mistake.help, mistake.code) from None
        term, found = loader.check_apart(
            expr, loader.event_type(self._script.entry.party, self._script.entry.action), self._scope
        )
        self.diagnostics.found += found
        self._events |= {number: (term, sender)} if term else {}
        return SETTLE

    def _event(self, parser: Parser) -> syntax.Expr:
        first = parser.token
        if not parser.skip("PARTY"):
            if first.kind == "name" and not self._scope.terms(syntax.Name(first.text, first.span)):
                raise parser.wanting("an event", self.near_word(first.text) or "write `PARTY Hirer DOES pay 40`")
            return parser.expression(Margin(0))
        party = parser.expression(LEFT_EDGE)
        parser.take("DOES")
        action = parser.expression(LEFT_EDGE)
        time = parser.expression(LEFT_EDGE) if parser.skip("AT") else syntax.Name(self._now.name, first.span)
        return syntax.Operation("EVENT", [party, action, time], parser.since(first))

    def agreement(self, line: Line) -> Agree:
        terms: dict[str, Argument] = {}
        try:
            parser = self._parser(line)
            parser.advance()
            while parser.token.kind != "end":
                if terms:
                    parser.take(",")
                name = parser.qualified_name()
                parser.take("=")
                if (key := ".".join([*name.sections, name.text])) in terms or key not in self._terms:
                    raise self._wrong_term(key, name.span, key in terms)
                terms[key] = _term(parser, self._terms[key])
        except Mistake as mistake:
            raise BadLine(mistake.message, mistake.span, mistake.help, mistake.code) from None
        return Agree({**self._defaults, **terms})

    def _wrong_term(self, name: str, span: Span, is_repeated: bool) -> Mistake:
        if is_repeated:
            return Mistake("duplicate-name", f"`{name}` is given twice", span)
        if name in self._cast.naming:
            return Mistake(
                "unknown-name", f"`{name}` names a party, which has an address and no other value", span, "leave it out"
            )
        help = (
            self.speller.suggest(name, self._terms)
            or f"it has {listed([f'`{each}`' for each in self._terms]) or 'none'}"
        )
        return Mistake("unknown-name", f"the contract has no term `{name}`", span, help)

    def expectation(self, line: Line) -> Expectation:
        if line.peek().text == "rejected":
            return super().expectation(line)
        if line.peek().text not in _OUTCOMES:
            raise line.unexpected("`fulfilled`, `pending`, `breach` or `rejected`")
        words = self._bare.lines[line.span.line - 1][line.peek().span.column - 1 :].strip()
        if not re.fullmatch(r"fulfilled|pending|breach(?: +by +\S.*)?", words):
            raise BadLine("only a breach has more to say, as in `expect breach by Hirer`", line.peek(1).span)
        line.skip_rest()
        return Expectation("outcome", line.span, " ".join(re.sub(r'[`"]', "", words).split()))


def written_name(term: str) -> str:
    parts = term.split(".")
    return ".".join(map(spelt, parts)) if all(parts) else spelt(term)


def _term(parser: Parser, type_: ValueType) -> Argument:
    token = parser.token
    if token.kind == "string" and type_ is Type.TEXT:
        return {type_: str(parser.literal().value)}
    if token.kind == "number" and type_ is Type.NUMBER:
        try:
            return {type_: read_number(parser.advance().text.replace("_", ""))}
        except BadLiteral as bad:
            raise Mistake("bad-literal", str(bad), token.span) from None
    if token.kind == "name" and type_ is Type.BOOL and token.text.upper() in ("TRUE", "FALSE"):
        return {type_: parser.advance().text.upper() == "TRUE"}
    if token.kind == "name" and isinstance(type_, EnumType) and token.text in type_.members:
        return {type_: parser.advance().text}
    wanted = {Type.TEXT: "a string", Type.NUMBER: "a number", Type.BOOL: "`TRUE` or `FALSE`"}
    raise parser.wanting(
        listed([f"`{each}`" for each in type_.members], "or") if isinstance(type_, EnumType) else wanted[type_]
    )
