"""Matching a run of words and operands with the heads that are in scope."""

from collections.abc import Iterator

from ..mistakes import Mistake
from ..terms import Definition
from ..text import syntax
from ..text.expressions import DAYS
from ..text.syntax import Apply, Expr, Name
from .scopes import Scope

Wording = tuple[str | None, ...]


def is_mixfix(wording: Wording) -> bool:
    return any(wording[1:])


def key_of(wording: Wording) -> str:
    """As a head is shown, and the name under which it is entered."""
    return " ".join(word or "_" for word in wording)


def means_nothing(word: Name, scope: Scope) -> bool:
    """`days` after a count, unless the file defines it. A field or a parameter of that name does not count."""
    return word.text in DAYS and not any(isinstance(each.thing, Definition) for each in scope.terms(word))


def as_calls(phrase: syntax.Mixfix, scope: Scope) -> Expr:
    """Only a word with nothing after it, as in `4 weeks`, can lead on to another head without brackets."""
    found, rest = phrase.first, phrase.rest
    while rest:
        word = rest[0][0]
        fitting = sorted(_fitting(found, rest, scope), key=lambda each: (-each[0], each[1].name.text))
        if fitting:
            count, found = fitting[0]
        elif means_nothing(word, scope):
            count, found = 1, syntax.Operation("days", [found], found.span.through(word.span))
        else:
            heads = sorted(f"`{key_of(each)}`" for each in scope.all_wordings(word.text) if word.text in each)
            help = (
                f"it is used as {' or '.join(heads)}"
                if heads
                else "it is defined, but not as a word that follows a value"
            )
            raise Mistake(
                "syntax", f"`{word.text}` does not have the words and values of its definition", word.span, help
            )
        if rest[count:] and rest[count - 1][1]:
            later = rest[count][0]
            raise Mistake("syntax", f"it is not clear what `{later.text}` applies to", later.span, "add brackets")
        rest = rest[count:]
    return found


def _fitting(first: Expr, rest: list[tuple[Name, list[Expr]]], scope: Scope) -> Iterator[tuple[int, Apply]]:
    """Each head that fits, with how many of the words it takes."""
    for wording in scope.all_wordings(rest[0][0].text):
        words = [word for word in wording[1:] if word]
        if words != [word.text for word, _ in rest[: len(words)]]:
            continue
        holes = [len(run) for run in "".join("w" if word else "_" for word in wording[1:]).split("w")]
        given = [_opening(first, wording[0], holes[0])]
        given += [_exactly(operands, count) for (_, operands), count in zip(rest, holes[1:], strict=False)]
        if None not in given:
            word, operands = rest[len(words) - 1]
            span = first.span.through((word, *operands)[-1].span)
            yield (
                len(words),
                Apply(Name(key_of(wording), rest[0][0].span), [e for run in given for e in run or ()], span),
            )


def _opening(first: Expr, word: str | None, holes: int) -> list[Expr] | None:
    if word is None:
        return _exactly([first], holes + 1)
    name, *operands = _spread(first)
    return operands if isinstance(name, Name) and name.text == word and len(operands) == holes else None


def _exactly(operands: list[Expr], count: int) -> list[Expr] | None:
    if len(operands) < count:
        operands = [part for each in operands for part in _spread(each)]
    return operands if len(operands) == count else None


def _spread(operand: Expr) -> list[Expr]:
    """Two parameters side by side were read as a call."""
    return [operand.name, *operand.arguments] if isinstance(operand, Apply) and not operand.has_of else [operand]
