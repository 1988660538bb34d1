"""Playing a deed's scenario: on its story, which names every interest, or on the registry, which tracks possession."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from indenture.frontend.fixed_script import FixedScript
from indenture.frontend.interface.results import StepResult
from indenture.frontend.interface.scripts import Ending, Script, Session, Unmet
from indenture.frontend.scenario import Action, Expectation
from indenture.ir.observations import Cause
from indenture.ir.steps import Agree
from indenture.support.diagnostics import Diagnostics, in_order
from indenture.support.source import Source
from indenture.support.text import listed

from .meaning.statements import Statement
from .scenario import Utterance
from .story import Refusal, Story

if TYPE_CHECKING:
    from .module import DeedModule


class StoryScript(Script):
    """Plays a scenario on the source."""

    def __init__(self, module: "DeedModule", scenario: Source | None) -> None:
        self._module = module
        self._script = module.script(scenario)
        self.source = self._script.scenario.source
        self._story = Story(module.text, module.rules, module.source)
        self._diagnostics = {each: Diagnostics(each) for each in (module.source, self.source)}
        self._taken: list[Statement] = []
        # A scenario with no `agree` starts with the registry deployed.
        self._is_deployed = not any(map(_is_agreement, self._script.lines))

    def lines(self) -> Iterator[StepResult | Expectation]:
        for utterance in self._module.opening():
            refusal = self._take(utterance)
            # Otherwise the scenario's `agree` stands for the opening statements.
            if self._is_deployed:
                yield self._result_of(utterance, refusal)
        for line in self._script.lines:
            if isinstance(line, Expectation):
                yield line
            else:
                yield self._result_of(line, self._step(line))

    def _step(self, line: Utterance | Action) -> Refusal | None:
        if _is_agreement(line):
            if self._is_deployed:
                return Refusal(Cause.ALREADY_AGREED, "the registry is already deployed")
            self._is_deployed = True
            return None
        if not self._is_deployed:
            return Refusal(Cause.NOT_AGREED, "the registry is not deployed yet")
        return self._take(line) if isinstance(line, Utterance) else None

    def _take(self, line: Utterance) -> Refusal | None:
        refusal = self._story.take(line.statement, line.sender, line.span, self._diagnostics[line.source])
        if refusal is None:
            self._taken.append(line.statement)
        return refusal

    def _result_of(self, line: Utterance | Action, refusal: Refusal | None) -> StepResult:
        words = (line.source or self.source).excerpt(line.span)
        return self._story.step_result(line.span.line, " ".join(words.split()), refusal)

    def judge(self, expected: Expectation) -> Unmet | None:
        return _judge(expected, self._story.title.possessors() if self._is_deployed else ())

    def ending(self) -> Ending:
        result = self._story.result()
        warnings = [*self._module.reading_warnings, *self._script.scenario.warnings]
        for diagnostics in self._diagnostics.values():
            warnings += diagnostics.found
        warnings += self._module.options_that_matter(self._taken)
        return Ending(result=result, diagnostics=in_order(warnings))


class RegistryScript(FixedScript):
    """Plays a scenario on an EVM. The warnings come from the story, since a registry gives none."""

    def __init__(self, module: "DeedModule", scenario: Source | None, session: Session) -> None:
        super().__init__(module, module.read_scenario(scenario), session)
        self._story = StoryScript(module, scenario)

    def judge(self, expected: Expectation) -> Unmet | None:
        return _judge(expected, sorted(self.session.engine.title(), key=str.casefold))

    def ending(self) -> Ending:
        for _ in self._story.lines():
            pass
        return replace(super().ending(), diagnostics=self._story.ending().diagnostics, parties=())


def _is_agreement(line: Utterance | Action | Expectation) -> bool:
    return isinstance(line, Action) and isinstance(line.step, Agree)


def _judge(expected: Expectation, possessors: Collection[str]) -> Unmet | None:
    """A registry's states belong to its lowering, so they cannot be expected on any engine."""
    if expected.subject != "possessors":
        return Unmet("a title has no such thing", "write `expect possessors Ann, Ben`")
    wanted = {name.strip().casefold() for name in expected.name.split(",")}
    if wanted == {name.casefold() for name in possessors}:
        return None
    verb = "are" if len(possessors) > 1 else "is"
    return Unmet(f"{listed(list(possessors)) or 'nobody'} {verb} in possession")
