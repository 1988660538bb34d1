"""From text to a syntax tree, or to one syntax error."""

from collections import deque
from functools import cache
from pathlib import Path

from lark import Lark, Token, UnexpectedCharacters, UnexpectedToken

from indenture.frontend.grammars import cached_parser
from indenture.frontend.literals import NAME_PATTERN, NUMBER_PATTERN, STRING_PATTERN
from indenture.support.diagnostics import SourceError, fatal
from indenture.support.source import Source, Span

from . import syntax
from .builder import Builder, span_of
from .mistakes import Context, bad_character, bad_token

# Later stages recurse over the tree. Each bracket, each `else if` and each operator of a chain is one level.
MAX_DEPTH = 128

_TERMINALS = f"""
NAME: /{NAME_PATTERN}/
NUMBER: /{NUMBER_PATTERN}/
DURATION.2: /{NUMBER_PATTERN}[smhDMY]/
STRING: /{STRING_PATTERN}/
DATE.2: /{STRING_PATTERN}T/
"""
_DECLARATIONS = {"asset": "ASSETS", "assets": "ASSETS", "field": "FIELDS", "fields": "FIELDS"}


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return cached_parser(grammar + _TERMINALS, Builder())


def parse(source: Source) -> syntax.Contract:
    contract = _parse_tokens(source)
    for function in contract.functions:
        for node, depth in syntax.walk_with_depth(function.parts):
            if depth > MAX_DEPTH:
                raise _too_deep(source, node.span)
        _check_events(source, function.body, inside=None)
    return contract


def _parse_tokens(source: Source) -> syntax.Contract:
    """Feed the parser by hand, to know the open brackets and the last few tokens when it stops."""
    parser = _parser().parse_interactive()
    context = Context(source, brackets=[], recent=deque(maxlen=3))
    try:
        for token in _parser().lex(source.text, dont_ignore=True):
            if token.type == "COMMENT":
                _require_closed(source, token)
            elif token.type != "SPACE":
                token.type = _DECLARATIONS.get(token, token.type)
                parser.feed_token(token)
                context.passed(token)
                if len(context.brackets) > MAX_DEPTH:
                    raise _too_deep(source, span_of(token))
        contract: syntax.Contract = parser.feed_token(Token("$END", ""))
    except UnexpectedCharacters as stop:
        raise bad_character(context, stop.pos_in_stream or 0) from None
    except UnexpectedToken as stop:
        accepted = parser.accepts()  # type: ignore[no-untyped-call]
        raise bad_token(context, stop.token, accepted) from None
    return contract


def _require_closed(source: Source, comment: Token) -> None:
    if comment.startswith("/*") and not comment[2:].endswith("*/"):
        span = source.span_at(comment.start_pos or 0)
        raise fatal(source, "syntax", "this comment is never closed", span, "end it with `*/`")


def _too_deep(source: Source, span: Span) -> SourceError:
    message = f"brackets, conditions and operators are nested more than {MAX_DEPTH} deep here"
    return fatal(source, "too-deep", message, span, "work out a part first, and keep it in a field")


def _check_events(source: Source, block: syntax.Block, inside: syntax.Event | None) -> None:
    earlier: syntax.Event | None = None
    for statement in block:
        if isinstance(statement, syntax.Event):
            if inside is not None:
                help = "put it after the outer event, in the function itself"
                related = (inside.span, "the outer event")
                raise fatal(source, "syntax", "an event cannot schedule another", statement.span, help, related)
            earlier = earlier or statement
            _check_events(source, statement.body, inside=statement)
        elif earlier is not None:
            help = "move this above the event"
            related = (earlier.span, "the event")
            raise fatal(source, "syntax", "only events may follow an event in a block", statement.span, help, related)
        elif isinstance(statement, syntax.Conditional):
            _check_events(source, statement.then, inside)
            _check_events(source, statement.otherwise, inside)
