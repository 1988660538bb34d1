"""A point in a scenario, and a question that is asked there."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from indenture.frontend.decoding import decode
from indenture.frontend.imports import ImportResolver
from indenture.frontend.recursion import raised_recursion_limit
from indenture.support.diagnostics import Diagnostic, UsageError
from indenture.support.source import Source

from .. import terms as t
from ..checking.checker import Checker
from ..file import EflintFile
from ..meaning.interpreter import Interpreter, Report, answer
from ..meaning.limits import MissingInput
from ..mistakes import Place
from ..text.includes import Includer
from ..text.parser import parse, parse_query
from ..text.quoting import on_one_line
from ..text.syntax import Phrase
from ..types import Step
from .norms import Norms
from .past import Past
from .scope import Scope
from .tree import Grower, Node
from .wording import truth

QUESTION = "the question"  # In place of a file's name.


class Answer(NamedTuple):
    value: bool
    root: Node
    warnings: tuple[Diagnostic, ...] = ()


@dataclass
class State:
    interpreter: Interpreter
    past: Past = field(default_factory=Past)

    def copy(self) -> "State":
        return State(self.interpreter.copy(), self.past.copy())

    def take(self, step: Step) -> Report:
        report = self.interpreter.take(step)
        self.past.note(self.interpreter.knowledge, report)
        return report

    def why(self, query: t.Clause) -> Answer:
        knowledge, text = self.interpreter.knowledge, on_one_line(query.place)
        norms, scope = Norms(knowledge, self.past), Scope(knowledge, query.place)
        knowledge.meter.refill()
        try:
            found = answer(knowledge, query)
        except MissingInput as missing:
            root = Node(f"`{text}` cannot be decided, so it counts as false", reasons=[norms.missing(missing)])
            return Answer(False, root)

        def because() -> Iterator[Node]:
            if isinstance(query.body, t.Logic) and any(map(scope.is_met, query.body.operands[:-1])):
                yield Node("a query counts as true if the condition after its `When` is not met")
            yield from norms.grounds(scope, query.body)

        knowledge.meter.refill()
        return Answer(found, Grower(knowledge).grow(Node(f"`{text}` is {truth(found)}", because=because)))


def typed(name: str, text: str) -> Source:
    """Read as a file is, so that a name means the same in both."""
    try:
        return decode(name, text.encode())
    except UnicodeEncodeError:
        raise UsageError(f"{name} is not text in UTF-8") from None


def query_of(checker: Checker, expression: str) -> t.Clause:
    source = typed(QUESTION, expression)
    statement = parse_query(source)
    if statement.word == "!?":  # The sign is a part of what is asked.
        start = source.span_at(source.text.index("!?"))
        statement = replace(statement, place=Place(source, start.through(statement.place.span)))
    return checker.statement(statement)


def phrases_before(file: EflintFile, resolver: ImportResolver, line: int) -> Iterator[Phrase]:
    """Of a phrase that has begun and not ended, the declarations count, as they do for its own queries (D11)."""
    last = len(file.source.text.removesuffix("\n").split("\n"))
    if not 1 <= line <= last + 1:
        raise UsageError(f"there is no line {line} in {file.source.name}, which has {last:,}")
    parts = (each for each in parse(file.source) if each.place.span.line < line)
    for phrase in Includer(file.source.name, resolver).phrases(parts):
        is_unfinished = phrase.place.source is file.source and phrase.place.span.end_line >= line
        yield replace(phrase, statements=[]) if is_unfinished else phrase


def ask(file: EflintFile, resolver: ImportResolver, expression: str, line: int | None) -> Answer:
    """At the end of the file, or before a line. Raises SourceError."""
    with raised_recursion_limit():
        checker, steps, state = file.checker, file.steps, State(file.interpreter())
        if line is not None:
            checker = Checker()
            steps = checker.steps(phrases_before(file, resolver, line))
        query = query_of(checker, expression)
        for step in steps:
            state.take(step)
        found = state.why(query)
    return found._replace(warnings=(*checker.warnings, *state.interpreter.knowledge.warnings.values()))
