"""A conveyance's stages, in order, and what they give."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from indenture.frontend.imports import ImportResolver
from indenture.frontend.interface.module import Module
from indenture.frontend.options import Calendar, read_calendar
from indenture.frontend.scenario import Action, Expectation, Scenario, not_one_call
from indenture.ir import nodes as ir
from indenture.ir.observations import Cause, Notice, Observation
from indenture.ir.observations import Refusal as IrRefusal
from indenture.ir.steps import Agree, Argument, Call, Step
from indenture.support.diagnostics import Diagnostic, Diagnostics, in_order
from indenture.support.source import Source

from .meaning.reading import Reading, parse_sentences
from .meaning.rules import DEFAULTS, Rules, read_rules
from .meaning.statements import Instrument, Statement, usual_sender
from .report import possessory
from .scenario import DeedScenarioReader, Script, Utterance
from .story import Story, outcome

if TYPE_CHECKING:
    from indenture.frontend.interface.audit import AuditView
    from indenture.frontend.interface.live import LiveView
    from indenture.frontend.interface.playground import Playground, PlaygroundHost
    from indenture.frontend.interface.scripts import Session
    from indenture.frontend.interface.semantics import DealFacts, SourceSemantics

    from .codec import DeedCodec
    from .lowering.lower import Lowered
    from .runs import RegistryScript, StoryScript


class DeedModule(Module):
    def __init__(self, source: Source, rules: Rules) -> None:
        self.source = source
        self.rules = rules
        self._calendar = read_calendar({})
        self._diagnostics = Diagnostics(source)
        self._parsed = parse_sentences(self._diagnostics)
        self._reading = Reading(self._parsed, rules, self._diagnostics)
        self._diagnostics.stop_on_errors()
        self.text = self._reading.text

    @property
    def calendar(self) -> Calendar:
        return self._calendar

    @property
    def holds_assets(self) -> bool:
        return False

    @property
    def is_lowered_by_check(self) -> bool:
        return False

    @property
    def reading_warnings(self) -> Sequence[Diagnostic]:
        """The warnings about the file's words, which hold whatever a scenario makes happen."""
        return self._diagnostics.found

    @cached_property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """Those of reading the file, and of what happens in it."""
        story, diagnostics = Story(self.text, self.rules, self.source), Diagnostics(self.source)
        for statement in self.text.statements:
            story.take(statement, usual_sender(statement), statement.span, diagnostics)
        return in_order([*self.reading_warnings, *diagnostics.found])

    @cached_property
    def lowered(self) -> "Lowered":
        from .lowering.lower import lower

        return lower(self.text, self.rules, self.source)

    @property
    def contract(self) -> ir.Contract:
        return self.lowered.contract

    @cached_property
    def codec(self) -> "DeedCodec":
        from .codec import DeedCodec

        return DeedCodec(self._reading, self.lowered.calls, self._at_deployment)

    def agreeing(self, start: int, terms: Mapping[str, Argument] | None = None) -> "DeedModule":
        moved = copy(self)
        moved._calendar = replace(self.calendar, start=start)
        return moved

    def read_call(self, source: Source) -> Call:
        lines = DeedScenarioReader(source, self._reading, self.calendar, self.source).script().lines
        match [line for line in lines if not isinstance(line, Utterance) or line.source is source]:
            case [Utterance(statement, sender)]:
                return self.lowered.calls.call(statement, sender)
        raise not_one_call(source)

    def explain(self, refusal: IrRefusal, step: Step) -> str | None:
        if refusal.cause is Cause.NO_SUCH_FUNCTION:
            return "the registry knows only the people, events and later deeds that the file names"
        return None

    def script(self, source: Source | None) -> Script:
        if source is not None:
            return DeedScenarioReader(source, self._reading, self.calendar, self.source).script()
        return Script([self._said(each) for each in self._after_deployment], Scenario(self.source, (), ()))

    def opening(self) -> list[Utterance]:
        """List the statements that the deployment itself makes."""
        return [self._said(each) for each in self._at_deployment]

    def _said(self, statement: Statement) -> Utterance:
        return Utterance(statement, usual_sender(statement), statement.span, self.source)

    @property
    def _at_deployment(self) -> tuple[Statement, ...]:
        """The first deed, and the events that it recites before it."""
        instruments = self.text.instruments
        return self.text.statements[: self.text.statements.index(instruments[0]) + 1] if instruments else ()

    @property
    def _after_deployment(self) -> tuple[Statement, ...]:
        return self.text.statements[len(self._at_deployment) :]

    def read_scenario(self, source: Source | None) -> Scenario:
        script, calls = self.script(source), self.lowered.calls
        lines: list[Action | Expectation] = [
            Action(calls.call(line.statement, line.sender), line.span, line.source)
            if isinstance(line, Utterance)
            else line
            for line in script.lines
        ]
        if not any(isinstance(line, Action) and isinstance(line.step, Agree) for line in lines):
            lines.insert(0, Action(Agree({}), self.contract.span, self.source))
        return Scenario(script.scenario.source, tuple(lines), script.scenario.warnings)

    def result(self, last: Observation, notices: Sequence[Notice]) -> dict[str, Any]:
        whole = sum(last.title.values())
        shares = {holder: Fraction(last.title[holder], whole) for holder in sorted(last.title, key=str.casefold)}
        return {"possessors": list(shares), "interests": list(possessory(shares))}

    def engine_script(self, scenario: Source | None, session: "Session") -> "RegistryScript":
        from .runs import RegistryScript

        return RegistryScript(self, scenario, session)

    def source_script(self, scenario: Source | None) -> "StoryScript":
        from .runs import StoryScript

        return StoryScript(self, scenario)

    def options_that_matter(self, statements: list[Statement]) -> list[Diagnostic]:
        """Warn of each option left at its default that, flipped alone, would change the answer."""
        warnings, rules = Diagnostics(self.source), self.rules
        doubtful = [name for name in DEFAULTS if name in rules.consulted and name not in rules.chosen]
        answer = outcome(self.text, rules, statements) if doubtful else None
        for name in doubtful:
            flipped = rules.flipped(name)
            text = Reading(self._parsed, flipped, Diagnostics(self.source)).text
            instruments = text.instruments
            same = [instruments[each.number - 1] if isinstance(each, Instrument) else each for each in statements]
            if outcome(text, flipped, same) != answer:
                value = str(flipped[name]).lower()
                span = instruments[0].span if instruments else text.owner_span
                help = f"choose with `--option {name}={value}`, or `={str(rules[name]).lower()}` for this answer"
                warnings.warning("option-matters", f"the answer differs where `{name}` is {value}", span, help)
        return warnings.found

    def semantics(self, deal: "DealFacts") -> "SourceSemantics":
        from .reference import DeedSemantics

        return DeedSemantics(self, deal)

    def live_view(self) -> "LiveView":
        from .views.live import DeedLiveView

        return DeedLiveView(self)

    def audit_view(self) -> "AuditView":
        from .views.audit import DeedAuditView

        return DeedAuditView(self)

    def playground(self, host: "PlaygroundHost") -> "Playground":
        from .views.playground import DeedPlayground

        return DeedPlayground(self, host)


def load(source: Source, options: Mapping[str, str], _resolver: ImportResolver) -> DeedModule:
    return DeedModule(source, read_rules(options))
