"""A syntax error in the drafter's words, with the likely mend."""

import unicodedata
from collections import deque
from dataclasses import dataclass

from lark import Token

from indenture.frontend.hints import nearest
from indenture.support.diagnostics import SourceError, fatal
from indenture.support.source import START, Source, Span
from indenture.support.text import listed, shortened

from .builder import span_of

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_RESERVED = {"STIPULA", "AGREEMENT", "IF", "_ELSE", "NOW", "TRUE", "FALSE"}
_KEYWORDS = {"STIPULA": "stipula", "ASSETS": "assets", "FIELDS": "fields", "INIT": "init", "AGREEMENT": "agreement"}
_MARKS = {
    "_THEN": "=>",
    "_MOVE": "-o",
    "_SEND": "->",
    "_AFTER": ">>",
    "COLON": ":",
    "COMMA": ",",
    "EQUAL": "=",
    "LPAR": "(",
    "LSQB": "[",
    "LBRACE": "{",
    "RPAR": ")",
    "RSQB": "]",
    "RBRACE": "}",
}
_MENDS_FOR_CHARACTERS = {
    "&": "write `&&` for and",
    "|": "write `||` for or",
    "%": "write a percentage as a fraction, such as `0.05 * price`",
    "#": "a comment starts with `//`",
    ".": "a number has digits after its point, and nothing ends a statement",
    "×": "write `*`",
    "÷": "write `/`",
    **dict.fromkeys("–—−‐‑", "write a plain hyphen, `-`"),
    **dict.fromkeys("∘↦○◦", "a move is written `-o` or `⊸`"),
    **dict.fromkeys("$€£", "write an amount as a bare number"),
}


@dataclass
class Context:
    """Where the parser is."""

    source: Source
    brackets: list[Token]
    recent: deque[Token]
    agreed: bool = False

    def passed(self, token: Token) -> None:
        if token in _CLOSERS:
            self.brackets.append(token)
        elif token in _CLOSERS.values():
            self.brackets.pop()
        self.agreed = self.agreed or token.type == "_THEN"
        self.recent.append(token)

    def starts_amendment(self, text: str) -> bool:
        """Higher-order Stipula puts `([`, `(|` or `⦇` after the head of a function."""
        if text == "⦇":
            return self.agreed and len(self.brackets) == 1
        return self.agreed and len(self.brackets) == 2 and self.recent[-1] == "(" and text in ("[", "|", "||")


def bad_character(context: Context, offset: int) -> SourceError:
    source = context.source
    character, span = source.text[offset], source.span_at(offset)
    if context.starts_amendment(character):
        return _amendment(source, span)
    if character in "\"'“”„‘’":
        help = "end it with a matching quotation mark on the same line"
        return fatal(source, "syntax", "this string is never closed", span, help)
    described = f"`{character}`"
    if not character.isascii() or not character.isprintable():
        described += f" ({unicodedata.name(character, 'a control character').lower()})"
    help = _MENDS_FOR_CHARACTERS.get(character, "remove it")
    return fatal(source, "syntax", f"the character {described} has no meaning in Stipula", span, help)


def bad_token(context: Context, token: Token, accepted: set[str]) -> SourceError:
    source = context.source
    if token.type == "$END":
        return _early_end(context, accepted)
    after_guard = source.text.startswith(("([", "(|"), token.start_pos or 0) and "LBRACE" in accepted and context.agreed
    if after_guard or context.starts_amendment(token):
        return _amendment(source, span_of(token))
    message = f"expected {_described(accepted)}, but found `{shortened(token)}`"
    if help := _mend(context, token, accepted):
        return fatal(source, "syntax", message, span_of(token), help)
    if context.brackets and _closes(context.brackets[-1], accepted):
        return _unclosed(context, message, span_of(token))
    return fatal(source, "syntax", message, span_of(token), _missing_mark(accepted))


def _amendment(source: Source, span: Span) -> SourceError:
    message = "amendments (higher-order Stipula) are not supported: deployed code cannot change"
    return fatal(source, "unsupported-amendment", message, span, "end this contract, and agree on a new one")


def _early_end(context: Context, accepted: set[str]) -> SourceError:
    if not context.recent:
        help = "a contract starts with `stipula Name {`"
        return fatal(context.source, "syntax", "the file has no contract in it", START, help)
    last = span_of(context.recent[-1])
    span = Span(last.line, last.end_column, last.line, last.end_column + 1)
    message = f"expected {_described(accepted)}, but the file ends"
    return _unclosed(context, message, span) if context.brackets else fatal(context.source, "syntax", message, span)


def _unclosed(context: Context, message: str, span: Span) -> SourceError:
    opening = context.brackets[-1]
    help = f"a closing `{_CLOSERS[opening]}` may be missing"
    return fatal(context.source, "syntax", message, span, help, (span_of(opening), f"this `{opening}` is still open"))


def _closes(opening: Token, accepted: set[str]) -> bool:
    return any(_MARKS.get(terminal) == _CLOSERS[opening] for terminal in accepted)


def _described(accepted: set[str]) -> str:
    """The terminals that could come next, with families of them in a word."""
    if "IF" in accepted:
        return "a statement or `}`"
    if "NUMBER" in accepted:
        return "a value"
    words = ["a name"] if "NAME" in accepted else [f"`{word}`" for key, word in _KEYWORDS.items() if key in accepted]
    words += ["a state such as `@Open`"] if "AT" in accepted else []
    words += [f"`{mark}`" for terminal, mark in _MARKS.items() if terminal in accepted]
    words += ["an operator"] if "OR" in accepted else []
    return listed(words, "or") or "the end of the file"


def _mend(context: Context, token: Token, accepted: set[str]) -> str | None:
    if not context.agreed and (help := _mend_in_heading(context, token, accepted)):
        return help
    after_number = bool(context.recent) and context.recent[-1].type in ("NUMBER", "DURATION")
    mends = (
        (token.type in _RESERVED and "NAME" in accepted, f"`{token}` is a reserved word; choose another name"),
        (token == "=" and "_SEND" in accepted, "to give a field a value, write `value -> field`"),
        (token == "=" and "OR" in accepted, "to compare two values, write `==`"),
        (token in ("and", "or") and "OR" in accepted, "write `&&` for and, and `||` for or"),
        (token.type == "COMPARATOR" and "OR" in accepted, "comparisons do not chain; join two with `&&`"),
        (token.type == "COMPARATOR" and "RPAR" in accepted, "a guard follows the parameters: `pay(x)[h] (h > 0)`"),
        (token == "," and after_number, "write numbers without commas, such as 1200.5"),
        (token.type == "NAME" and after_number, "a duration is a number touching s, m, h, D, M or Y, such as `14D`"),
        (token.type == "NAME" and accepted == {"AT"}, f"a state starts with `@`: write `@{token}`"),
        (accepted == {"_THEN"}, "a clause ends with the state that it leads to: `} => @State`"),
        (accepted == {"$END"}, "the contract is already closed; there may be a `}` too many above"),
    )
    return next((help for applies, help in mends if applies), None)


def _mend_in_heading(context: Context, token: Token, accepted: set[str]) -> str | None:
    keywords = [word for terminal, word in _KEYWORDS.items() if terminal in accepted and "NAME" not in accepted]
    if token in ("party", "parties") and keywords:
        return "parties are declared by the agreement alone: `agreement (Buyer, Seller)`"
    if token.type == "NAME" and (keyword := nearest(token, keywords)):
        return f"did you mean `{keyword}`?"
    if token.type in ("ASSETS", "FIELDS") and keywords and context.brackets:
        return "write one `assets` line, then one `fields` line, with commas between the names"
    if token.type in ("AT", "TILDE", "RBRACE") and "agreement" in keywords:
        return "every contract has an agreement, such as `agreement (Buyer, Seller) { } => @Start`"
    if token.type == "NAME" and "COMMA" in accepted:
        return "a comma may be missing"
    return None


def _missing_mark(accepted: set[str]) -> str | None:
    if "_MOVE" in accepted:
        return "a statement moves an asset (`-o`), sends a value (`->`) or sets a deadline (`>>`)"
    if "COLON" in accepted:
        return "a `:` may be missing before this"
    return (
        f"a `{_MARKS[terminal]}` may be missing"
        if len(accepted) == 1 and (terminal := min(accepted)) in _MARKS
        else None
    )
