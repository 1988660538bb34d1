"""A scenario for an eFLINT file: one step a line, in eFLINT's own words or in the few that work a contract."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

from indenture.frontend.scenario import Expectation
from indenture.ir.steps import Call
from indenture.ir.values import Type
from indenture.support.diagnostics import Diagnostic, SourceError, fatal
from indenture.support.source import START, Source, Span

from .checking.checker import Checker
from .lowering.layout import ABANDON, ADMINISTRATOR, ALLOW, BATCH, COMMIT
from .mistakes import Mistake, Place
from .text.cursor import Cursor
from .text.parser import parse
from .text.syntax import Directive
from .text.tokens import Token, tokens_of
from .types import Step

WORDS = {"batch": BATCH, "commit": COMMIT, "abandon": ABANDON}

_NAME = r'0x[0-9a-fA-F]{40}\b|[^\W\d_]\w*+|"(?:[^"\\]|\\.)*+"|“[^”]*+”'
_END = r"\s*+(?:(?:#|//).*)?$"
_SENDER = re.compile(rf"\s*+({_NAME})\s*+:")
# None of these has a full stop, so none is taken for a statement about an event of the same name.
_FRAME = re.compile(
    rf"\s*+(?P<all>(?P<word>{'|'.join(WORDS)})|(?P<verb>(?:dis)?allow)\s++(?P<account>{_NAME})\s++for\s++(?P<actor>{_NAME})"
    rf"|expect\s++(?:(?P<rejected>rejected)|violations\s++(?P<count>[0-9]{{1,18}}))"
    rf"|(?P<idle>agree|settle|(?:wait|idle)\s++[0-9.]*[0-9][smhDMY]?)){_END}"
)
_BLANK = re.compile(rf"(?!\s*+#(?:include|require)\b){_END}")
_MOST_ERRORS = 20


@dataclass(frozen=True)
class Sent:
    sender: str
    step: Step


@dataclass(frozen=True)
class Order:
    call: Call | None  # None for what every scenario may say, and eFLINT has no use for: agreeing, and waiting.
    place: Place


Line = Step | Sent | Order | Expectation


def allowing(sender: str, actor: str, account: str, is_allowed: bool = True) -> Call:
    return Call(sender, ALLOW, ({Type.SYMBOL: actor}, {Type.ACCOUNT: account}, {Type.BOOL: is_allowed}))


def needs_a_contract(line: Line) -> bool:
    return isinstance(line, Sent) or (isinstance(line, Order) and line.call is not None)


def read_scenario(source: Source, checker: Checker) -> list[Line]:
    """Under the checker's declarations. Raises SourceError."""
    lines, errors = list[Line](), list[Diagnostic]()
    for first, last in _stretches(source):
        if len(errors) >= _MOST_ERRORS:
            break
        try:
            lines += _read(source, first, last, checker)
        except SourceError as failure:
            errors += failure.diagnostics
    if errors:
        raise SourceError(tuple(errors))
    if not lines:
        raise fatal(source, "syntax", "the scenario has no steps in it", START, "write one step a line")
    if isinstance(lines[0], Expectation) and lines[0].subject == "rejected":
        raise fatal(source, "syntax", "`expect rejected` needs a step before it", lines[0].span)
    return lines


def steps_as_written(source: Source) -> list[str]:
    return ["\n".join(source.lines[first - 1 : last]).strip() for first, last in _stretches(source)]


def _stretches(source: Source) -> Iterator[tuple[int, int]]:
    """The first and last line of each step."""
    last = 0
    for number, text in enumerate(source.lines, 1):
        if number > last and not _BLANK.match(text):
            yield number, (last := _last_line_of_step(source, number))


def _last_line_of_step(source: Source, first: int) -> int:
    """A step goes on while a bracket is open."""
    depth = 0
    for number in range(first, len(source.lines) + 1):
        kinds = [token.kind for token in _before_a_comment(source.lines[number - 1])]
        depth += kinds.count("{") + kinds.count("(") - kinds.count("}") - kinds.count(")")
        if depth <= 0:
            break
    return number


def _before_a_comment(text: str) -> Iterator[Token]:
    return takewhile(lambda token: token.kind != "#", tokens_of(text))


def _read(source: Source, first: int, last: int, checker: Checker) -> Iterator[Line]:
    text = source.lines[first - 1]
    named = _SENDER.match(text)
    sender, start = (_name(source, first, named, 1), named.end()) if named else (None, 0)
    if (framed := _FRAME.match(text, start)) and framed["idle"] not in checker.specification.types:
        span = Span(first, (named.start(1) if named else framed.start("all")) + 1, first, framed.end("all") + 1)
        yield _framed(framed, ADMINISTRATOR if sender is None else sender, Place(source, span))
        return
    if text[start:].split()[:1] == ["expect"]:
        message = "an eFLINT scenario can `expect rejected` or `expect violations N`"
        raise Mistake("syntax", message, Place(source, Span(first, start + 1, first, len(text) + 1)), "ask with `?`")
    comment = next((each.span.column for each in tokens_of(source.lines[last - 1]) if each.kind == "#"), None)
    for phrase in parse(source, Span(first, start + 1, last, comment or len(source.lines[last - 1]) + 1)):
        if isinstance(phrase, Directive) or phrase.declarations:
            raise Mistake("syntax", "a scenario declares nothing", phrase.place, "put this in the eFLINT file")
        (step,) = checker.steps([phrase])
        if named:
            step.place = Place(source, step.place.span._replace(line=first, column=named.start(1) + 1))
        yield step if sender is None else Sent(sender, step)


def _name(source: Source, line: int, found: re.Match[str], group: int | str) -> str:
    written = found[group]
    if written[0].isalnum():
        return written.lower() if written.startswith("0x") else written
    return Cursor(source, Span(line, found.start(group) + 1, line, found.end(group) + 1)).string()


def _framed(found: re.Match[str], sender: str, place: Place) -> Line:
    if found["rejected"] or found["count"]:
        return Expectation("rejected" if found["rejected"] else "violations", place.span, "", int(found["count"] or 0))
    if found["verb"]:
        actor, account = (_name(place.source, place.span.line, found, each) for each in ("actor", "account"))
        return Order(allowing(sender, actor, account, found["verb"] == "allow"), place)
    return Order(Call(sender, WORDS[found["word"]]) if found["word"] else None, place)
