"""Tokens with their columns. Dittos are replaced, and annotations set aside."""

import re
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

import lark

from indenture.frontend.grammars import cached_parser
from indenture.frontend.literals import NAME_PATTERN
from indenture.support.source import Source, Span
from indenture.support.text import shortened

from ..mistakes import Mistake

KEYWORDS = frozenset(
    """
    A ABOVE AKA ALL AN AND AS ASSUME AT BE BECAUSE BEFORE BELOW BRANCH BREACH BY CONCAT CONSIDER DECIDE DECLARE DIVIDED
    DO DOES ELSE EQUALS EXACTLY FOLLOWED FOR FROM FUNCTION GIVEN GIVES GIVETH GREATER HAS HENCE IF IMPLIES IMPORT IN IS
    LEAST LESS LEST LET LIST MAY MEAN MEANS MINUS MODULO MOST MUST NOT OF ONE OR OTHERWISE PARTY PLUS PROVIDED RAND ROR
    SHANT STARTING THAN THE THEN TIMES TO TYPE TYPICALLY UNLESS WHEN WHERE WITH WITHIN YIELD
    """.split()
)
DIRECTIVES = ("#TRACE", "#EVAL", "#EVALTRACE", "#ASSERT", "#CHECK")
MAX_COMMENT_NESTING = 16

_TAB = 8
_ANNOTATIONS = ("desc", "export", "nlg", "ref", "ref-src", "ref-map", "nonexhaustive")
_SPACED = {"WORD": "name", "NUMBER": "number"}
_KINDS = {"STRING": "string", "GENITIVE": "'s", "SECTION": "§"}
_CLOSERS = {"{-": "-}", "/*": "*/", "<<": ">>", "[": "]", "“": "”"}


@dataclass(slots=True)
class Token:
    kind: str  # `name`, `number`, `string` or `end`; or the keyword or symbol itself.
    text: str
    column: int  # For layout, so a tab counts to the next stop.
    span: Span


@dataclass
class Lexed:
    source: Source
    tokens: list[Token] = field(default_factory=list)
    marks: list[tuple[int, str]] = field(default_factory=list)  # Annotations that matter, before the token at an index.


def _nested(opening: str, closing: str) -> str:
    pattern = ""
    for _ in range(MAX_COMMENT_NESTING):
        pattern = rf"{opening}(?:(?!{opening}|{closing})[\s\S]{'|' if pattern else ''}{pattern})*+{closing}"
    return pattern


@cache
def _lexer() -> lark.Lark:
    comment = "|".join([_nested(r"\{-", r"-\}"), _nested(r"\/\*", r"\*\/")])
    grammar = Path(__file__).with_name("tokens.lark").read_text("utf-8")
    return cached_parser(grammar.replace("@NAME@", NAME_PATTERN).replace("@COMMENT@", comment))


def lex(source: Source, start: tuple[int, int] | None = None) -> Lexed:
    """With a line and a column, only the rest of that line. Raises Mistake."""
    text, below = source.text, 0
    if start is not None:
        text, below = " " * (start[1] - 1) + source.lines[start[0] - 1][start[1] - 1 :], start[0] - 1
    lexed = Lexed(source)
    found: Any
    for found in _lexer().lex(text):
        kind, word, line, column = found.type, found.value, found.line + below, found.column
        if kind in _SPACED:
            word = word.rstrip()
            span = Span(line, column, line, column + len(word))
            lexed.tokens.append(Token(word if word in KEYWORDS else _SPACED[kind], word, column, span))
            continue
        span = Span(line, column, found.end_line + below, found.end_column)
        if kind == "ANNOTATION":
            lexed.marks += [(len(lexed.tokens), mark) for mark in _marks(word, span)]
        else:
            lexed.tokens.append(Token(*_classified(kind, word, span), column, span))
    if "\t" in text:
        _expand_tabs(lexed)
    if "^" in text:
        _replace_dittos(lexed.tokens)
    line, column = lexed.tokens[-1].span[2:] if lexed.tokens else start or (1, 1)
    lexed.tokens.append(Token("end", "", 0, Span(line, column, line, column + 1)))
    return lexed


def _classified(kind: str, text: str, span: Span) -> tuple[str, str]:
    if kind in _KINDS:
        return _KINDS[kind], text
    if kind == "QUOTED":
        return "name", text[1:-1]
    if kind == "SYMBOL" or text in DIRECTIVES:
        return text, text
    if kind == "DIRECTIVE":
        raise Mistake("syntax", f"there is no directive `{shortened(text)}`", span, f"use {', '.join(DIRECTIVES)}")
    if kind == "UNCLOSED":
        nesting = f", and nest at most {MAX_COMMENT_NESTING} deep" if text in ("{-", "/*") else ""
        where = " on the same line" if text in "`“" else ""
        raise Mistake(
            "syntax", f"this {text} is never closed", span, f"end it with {_CLOSERS.get(text, text)}{where}{nesting}"
        )
    if text == "•":
        raise Mistake("unsupported-construct", "Indenture does not read `•` lists", span, "write `LIST a, b`")
    raise Mistake(
        "syntax", f"the character {text} has no meaning here", span, "put a name that has it between backticks"
    )


def _marks(annotation: str, span: Span) -> list[str]:
    name, *words = annotation[1:].split() or [""]
    if name.startswith("infix"):
        raise Mistake("unsupported-construct", f"Indenture does not read `@{name}`", span, "use brackets instead")
    if name not in _ANNOTATIONS:
        known = ", ".join(f"@{each}" for each in _ANNOTATIONS)
        raise Mistake(
            "unsupported-construct", f"Indenture does not read `@{shortened(name)}`", span, f"it reads {known}"
        )
    if name == "export":
        return ["default" if words[:1] == ["default"] else name]
    return [name] if name == "nonexhaustive" else []


def _expand_tabs(lexed: Lexed) -> None:
    line = offset = width = 0
    for token in lexed.tokens:
        if token.span.line != line:
            line, offset, width = token.span.line, 0, 0
        passed = lexed.source.lines[line - 1][offset : token.span.column - 1]
        offset, width = (
            token.span.column - 1,
            width - width % _TAB + len((" " * (width % _TAB) + passed).expandtabs(_TAB)),
        )
        token.column = width + 1


def _replace_dittos(tokens: list[Token]) -> None:
    line, above, here = 0, dict[int, Token](), dict[int, Token]()
    for index, token in enumerate(tokens):
        if token.span.line != line:
            line, above, here = token.span.line, here, {}
        if token.kind == "^":
            if token.column not in above:
                message = f"this ditto is in column {token.column}, and nothing on the line above starts there"
                raise Mistake("layout", message, token.span, "put it under the first character of what it repeats")
            tokens[index] = replace(above[token.column], span=token.span)
        here[token.column] = tokens[index]


def spelt(name: str) -> str:
    """A name as it must be written."""
    return name if re.fullmatch(NAME_PATTERN, name) and name not in KEYWORDS else f"`{name}`"
