"""Steps on the interpreter, as a run tells them."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from indenture.frontend.interface.narration import Narration, Told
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


def narrate(file: EflintFile, source: Source, steps: Iterable[Step | Expectation]) -> Narration:
    interpreter, reporter, lines = file.interpreter(), Reporter(source), list[Told | Expectation]()
    knowledge, changes = interpreter.knowledge, Changes(interpreter.knowledge)
    with raised_recursion_limit():
        for step in steps:
            if isinstance(step, Expectation):
                lines.append(judged(step, interpreter.violations))
                continue
            changes.before(step)
            report, was_listing = interpreter.take(step), not changes.has_stopped
            lines += filter(None, [reporter.add(knowledge.specification.types, report, *changes.after(report))])
            if was_listing and changes.has_stopped:
                message = "from here on, the derived facts that change are too many to list; the answers are unaffected"
                knowledge.warn(step.place.warning("changes-unlisted", message))
    warnings = (*file.warnings, *knowledge.warnings.values())
    return Narration(lines, reporter.result(interpreter.violations), warnings, source)


def _in_place_of_statements(file: EflintFile, lines: "list[Line]") -> list[Step | Expectation] | None:
    """After the file's declarations. None if only a contract can take the steps."""
    from .scenario import needs_a_contract

    declaring = [replace(each, statements=[]) for each in file.steps if each.declared or each.removed]
    steps = [each for each in lines if isinstance(each, Step | Expectation)]
    return None if any(map(needs_a_contract, lines)) else [*declaring, *steps]


def narrate_scenario(file: EflintFile, source: Source, lines: "list[Line]") -> Narration | None:
    steps = _in_place_of_statements(file, lines)
    return None if steps is None else narrate(file, source, steps)


def knowledge_after(file: EflintFile, lines: "list[Line]") -> Knowledge | None:
    steps, interpreter = _in_place_of_statements(file, lines), file.interpreter()
    for step in (each for each in steps or () if isinstance(each, Step)):
        interpreter.take(step)
    return None if steps is None else interpreter.knowledge


def judged(expected: Expectation, violations: int) -> Expectation:
    return replace(expected, found={"violations": violations})
