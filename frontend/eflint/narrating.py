"""Playing a file's statements, or a scenario, on the interpreter."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from indenture.frontend.interface.results import StepResult
from indenture.frontend.interface.scripts import Ending, Script, Unmet
from indenture.frontend.recursion import raised_recursion_limit
from indenture.frontend.scenario import Expectation
from indenture.support.source import Source

from .changes import Changes
from .file import EflintFile
from .meaning.knowledge import Knowledge
from .report import Reporter
from .types import Step

if TYPE_CHECKING:
    from .scenario import Line


class InterpretedScript(Script):
    def __init__(self, file: EflintFile, source: Source, steps: Iterable[Step | Expectation]) -> None:
        self.source = source
        self._file = file
        self._steps = steps
        self._interpreter = file.interpreter()
        self._reporter = Reporter(source)
        self._changes = Changes(self._interpreter.knowledge)

    def lines(self) -> Iterator[StepResult | Expectation]:
        for step in self._steps:
            if isinstance(step, Expectation):
                yield step
                continue
            with raised_recursion_limit():
                result = self._take(step)
            if result is not None:
                yield result

    def _take(self, step: Step) -> StepResult | None:
        knowledge = self._interpreter.knowledge
        self._changes.before(step)
        report = self._interpreter.take(step)
        was_listing = not self._changes.has_stopped
        result = self._reporter.add(knowledge.specification.types, report, *self._changes.after(report))
        if was_listing and self._changes.has_stopped:
            message = "from here on, the derived facts that change are too many to list; the answers are unaffected"
            knowledge.warn(step.place.warning("changes-unlisted", message))
        return result

    def judge(self, expected: Expectation) -> Unmet | None:
        return judge_violations(expected, self._interpreter.violations)

    def ending(self) -> Ending:
        warnings = (*self._file.warnings, *self._interpreter.knowledge.warnings.values())
        return Ending(result=self._reporter.result(self._interpreter.violations), diagnostics=warnings)


def _in_place_of_statements(file: EflintFile, lines: "list[Line]") -> list[Step | Expectation] | None:
    """After the file's declarations. None if only a contract can take the steps."""
    from .scenario import needs_a_contract

    declaring = [replace(each, statements=[]) for each in file.steps if each.declared or each.removed]
    steps = [each for each in lines if isinstance(each, Step | Expectation)]
    return None if any(map(needs_a_contract, lines)) else [*declaring, *steps]


def script_of_scenario(file: EflintFile, source: Source, lines: "list[Line]") -> InterpretedScript | None:
    steps = _in_place_of_statements(file, lines)
    return None if steps is None else InterpretedScript(file, source, steps)


def knowledge_after(file: EflintFile, lines: "list[Line]") -> Knowledge | None:
    steps, interpreter = _in_place_of_statements(file, lines), file.interpreter()
    for step in (each for each in steps or () if isinstance(each, Step)):
        interpreter.take(step)
    return None if steps is None else interpreter.knowledge


def judge_violations(expected: Expectation, violations: int) -> Unmet | None:
    return None if violations == expected.amount else Unmet(f"the count is {violations}")
