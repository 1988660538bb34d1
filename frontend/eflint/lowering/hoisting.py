"""A contract is made from the declarations alone, so late ones move to the front, if that changes no result."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from indenture.support.diagnostics import SourceError

from ..checking.checker import Checker
from ..file import EflintFile
from ..graphs import reached
from ..meaning.interpreter import Interpreter
from ..mistakes import Mistake
from ..specification import Specification
from ..text.syntax import Phrase
from ..types import Step
from .refusals import STILL_RUNS


@dataclass(frozen=True)
class Hoisted:
    specification: Specification  # Without the predeclared types that nothing mentions.
    steps: list[Step]  # They declare nothing.


def hoist(file: EflintFile) -> Hoisted:
    """Raises SourceError."""
    checker, declaring = file.checker, [each for each in file.phrases if each.declarations]
    first = next((at for at, each in enumerate(file.phrases) if each.statements), len(file.phrases))
    late = next((each for each in file.phrases[first:] if each.declarations), None)
    steps = [each for each in file.steps if each.statements]
    try:
        if late is not None:
            checker = checker.copy()
            steps = checker.steps(replace(each, declarations=[]) for each in file.phrases if each.statements)
    except SourceError:
        raise _changes_the_result(late or declaring[-1]) from None
    specification = _what_is_used(checker)
    can_count_early = declaring[1:] and any(each.can_be_violated for step in file.steps for each in step.declared)
    if late or can_count_early:
        moved = Interpreter(file.limit, file.enforces)
        if _result(file.interpreter(), file.steps) != _result(moved, [specification.as_a_step(), *steps]):
            raise _changes_the_result(late or declaring[1])
    return Hoisted(specification, steps)


def _what_is_used(checker: Checker) -> Specification:
    types, specification = checker.specification.types, Specification()
    used = [name for name, each in types.items() if each.place or each.clauses or name in checker.mentioned]
    kept = set(reached(used, lambda name: (each.type for each in types[name].fields)))
    specification.apply(
        replace(specification.as_a_step(), declared=tuple(types[each] for each in types if each in kept))
    )
    return specification


def _result(interpreter: Interpreter, steps: Iterable[Step]) -> tuple[list[object], int]:
    answers = [pair for step in steps for pair in interpreter.take(step).answers]
    return [answer if query.word == "?" else set(answer) for query, answer in answers], interpreter.violations


def _changes_the_result(phrase: Phrase) -> Mistake:
    message = "a contract has all its declarations from the start, and with this one there the run ends otherwise"
    help = f"declare everything in one phrase, before the first statement; {STILL_RUNS}"
    return Mistake("unsupported-late-declaration", message, phrase.declarations[0].place, help)
