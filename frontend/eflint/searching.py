"""A shortest scenario from a file's last state to a goal, or to a violation."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from indenture.support.diagnostics import Diagnostic, InternalError
from indenture.support.source import START, Source

from .file import EflintFile
from .logic.formulas import Formulas
from .logic.program import Body, Pattern, Program
from .logic.solver import solver
from .logic.states import KnownState, State, refuse_open_types
from .logic.steps import NextState, new_breaches
from .meaning.extents import Instance
from .meaning.interpreter import Interpreter, answer
from .meaning.violations import Violation
from .mistakes import Mistake, Place
from .terms import Clause
from .text.parser import parse
from .text.quoting import quoted
from .text.syntax import Phrase
from .types import TRIGGERED, Type


class Found(NamedTuple):
    statements: list[str]
    violations: list[Violation]  # Those that the last statement brings.


@dataclass
class Search:
    """Use it within `raised_recursion_limit`. With no goal, it looks for a step that counts a violation."""

    file: EflintFile
    goal: Clause | None
    any_act: bool

    def __post_init__(self) -> None:
        self._interpreter = self.file.interpreter()
        self.types = self._interpreter.knowledge.specification.types
        self._place = self.goal.place if self.goal else Place(Source("--violation", "--violation"), START)
        for step in self.file.steps:
            self._interpreter.take(step)
        self.warnings: tuple[Diagnostic, ...] = (*self.file.warnings, *self._interpreter.knowledge.warnings.values())

    def run(self, depth: int) -> Found | None:
        refuse_open_types(self.types.values(), "a search", self._place)
        triggers = self._shortest(depth)
        return None if triggers is None else self._replay(triggers)

    def _shortest(self, depth: int) -> list[Instance] | None:
        program, names = Program(self.file.limit), [name for name, each in self.types.items() if each.kind in TRIGGERED]
        state: State = KnownState(program, self._interpreter.knowledge, self._place)
        with solver(self.file.limit, self._place) as clingo:
            for length in range(depth + 1 if names else 1):
                try:
                    state = self._after_a_choice(state, length, names) if length else state
                    for body in self._ways_to_end(state):
                        program.rule(f"goal{length}", body, self._place)
                    models = clingo.models(program, 1, [f"goal{length}"])
                except Mistake as mistake:
                    raise (
                        _with(mistake, f"No scenario has fewer than {length} steps") if length > 1 else mistake
                    ) from None
                if models:
                    return [Instance(names[index], value) for _, index, value in sorted(models[0])]
        return None

    def _ways_to_end(self, state: State) -> Iterator[Body]:
        if self.goal:
            yield Formulas(state, self.goal.place).true(self.goal.body, {})
        elif isinstance(state, NextState):
            yield from (body for _, _, body in (*state.wrong_acts(), *new_breaches(state.before, state)))

    def _after_a_choice(self, before: State, number: int, names: list[str]) -> NextState:
        program, after = before.program, NextState(before, f"s{number}", [], self.file.enforces, names)
        for index, name in enumerate(names):
            type_, one = self.types[name], program.pattern(self.types[name].shape)
            program.rule(f"{{ {after.atom('trigger', name, one)} }}", self._option(before, type_, one), type_.place)
            program.rule(f"chosen{number}({index},I)", [after.atom("trigger", name, "I")], type_.place)
        program.rule("", [f"#count {{ T,I : chosen{number}(T,I) }} != 1"])
        program.write(f"#show ({number},T,I) : chosen{number}(T,I).")
        return after

    def _option(self, state: State, type_: Type, one: Pattern) -> Body:
        place = type_.place or self._place
        body = [state.in_range(field.type, part, place) for field, part in zip(type_.fields, one, strict=True)]
        body += [] if self.any_act or type_.kind == "Event" else [state.atom("enabled", type_.name, one)]
        return [*body, *self._can_be_written(state, type_, one, body)]

    def _can_be_written(self, state: State, type_: Type, one: Pattern, domain: Body) -> Body:
        """A constructor whose constraint fails has no value."""
        body = state.meets_constraint(type_.name, one, domain) if type_.is_product else []
        for field, part in zip(type_.fields, one, strict=False):
            body += self._can_be_written(state, self.types[field.type], part, domain)
        return body

    def _replay(self, triggers: list[Instance]) -> Found:
        """From the text that is shown, so that it is known to read back."""
        interpreter = self._interpreter.copy()
        statements, violations = [f"{interpreter.knowledge.show(*each)}." for each in triggers], list[Violation]()
        phrases = [each for each in parse(Source("scenario", "\n".join(statements))) if isinstance(each, Phrase)]
        try:
            for trigger, step in zip(triggers, self.file.checker.steps(phrases), strict=True):
                is_allowed, report = self._is_allowed(interpreter, trigger), interpreter.take(step)
                if not is_allowed or report.triggered != [trigger]:
                    raise InternalError(f"the search found `{' '.join(statements)}`, and `{quoted(step.place)}` fails")
                violations = report.violations
            if not (answer(interpreter.knowledge, self.goal) if self.goal else violations):
                raise InternalError(f"the search found `{' '.join(statements)}`, which does not reach its goal")
        except Mistake as mistake:
            raise _with(mistake, f"The search came to this by `{' '.join(statements)}`") from None
        return Found(statements, violations)

    def _is_allowed(self, interpreter: Interpreter, trigger: Instance) -> bool:
        extent = interpreter.knowledge.extents[trigger.type]
        return self.any_act or extent.type.kind == "Event" or extent.is_enabled(trigger.value)


def _with(mistake: Mistake, sentence: str) -> Mistake:
    (found,) = mistake.diagnostics
    return Mistake(found.code, f"{found.message}. {sentence}", Place(found.source, found.span), found.help)
