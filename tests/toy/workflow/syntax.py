"""The syntax tree, and the parser that checks it."""

from dataclasses import dataclass

from indenture.frontend.line import BadLine, Line
from indenture.support.diagnostics import fatal
from indenture.support.source import START, Source, Span

COUNT = "moves"  # How many moves have been made.
LIMIT = "limit"  # The one term.


@dataclass(frozen=True)
class Move:
    party: str
    name: str
    before: str
    after: str
    span: Span


@dataclass(frozen=True)
class Workflow:
    """It starts at the stage that its first move leaves."""

    source: Source
    heading: Span
    parties: tuple[str, ...]
    condition: Span  # The words `moves < limit`.
    moves: tuple[Move, ...]


def parse(source: Source) -> Workflow:
    lines = [Line(text, number) for number, text in enumerate(source.lines, 1)]
    lines = [line for line in lines if line.tokens]
    if len(lines) < 3:
        raise fatal(source, "syntax", "a workflow has its parties, its limit, and then at least one move", START)
    try:
        parties = _parties(lines[0])
        condition = _condition(lines[1])
        moves = tuple(_move(line, parties) for line in lines[2:])
    except BadLine as bad:
        raise fatal(source, bad.code, bad.message, bad.span, bad.help) from None
    return Workflow(source, lines[0].span, parties, condition, moves)


def _parties(line: Line) -> tuple[str, ...]:
    line.require("parties")
    parties: list[str] = []
    while not parties or line.skip(","):
        party = line.take({"name"}, "a party")
        if party.text in (*parties, COUNT, LIMIT):
            raise BadLine(f"the name `{party.text}` is taken", party.span, code="duplicate-name")
        parties.append(party.text)
    line.take({"end"}, "the end of the line")
    return tuple(parties)


def _condition(line: Line) -> Span:
    line.require("while")
    first = line.peek()
    for word in (COUNT, "<", LIMIT):
        line.require(word)
    line.take({"end"}, "the end of the line")
    return first.span.through(line.span)


def _move(line: Line, parties: tuple[str, ...]) -> Move:
    party = line.take({"name"}, "a party")
    if party.text not in parties:
        raise BadLine(f"`{party.text}` is not a party", party.span, code="unknown-name")
    name = line.take({"name"}, "the name of a move").text
    line.require(":")
    before = line.take({"name"}, "a stage").text
    line.require("-")
    line.require(">")
    after = line.take({"name"}, "a stage").text
    line.take({"end"}, "the end of the line")
    return Move(party.text, name, before, after, line.span)
