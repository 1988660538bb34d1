"""Playing a deed in the studio."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from indenture.frontend.interface.forms import MAX_CHOICES, TIME, AvailableAction, FormField, choice_field
from indenture.frontend.interface.playground import Play, Playground, TimelineEvent, ViewState
from indenture.frontend.interface.results import RunResult, StepResult
from indenture.frontend.wording.effects import in_possession
from indenture.ir.observations import Cause
from indenture.support.diagnostics import Diagnostic, SourceError
from indenture.support.source import Source, Span
from indenture.support.text import listed, shortened

from ..meaning.naming import Interest
from ..meaning.statements import REGISTRAR, Event, Instrument, Statement
from ..scenario import Utterance
from .title_chart import title_chart

if TYPE_CHECKING:
    from ..module import DeedModule

_MAX_INTERESTS_DRAWN = 24
# The events that happen to one person, by how their words end. Each has one form, with a menu of people.
_PERSONAL_EVENTS = {" dies.": "Dies", " re-enters.": "Re-enters"}


@dataclass(frozen=True)
class _PossibleStep:
    words: str
    statement: Statement | None = None
    changes_possession: bool = False


class DeedPlayground(Playground):
    module: "DeedModule"

    opening_steps = ("agree",)  # Without it, a scenario would start after all the file's deeds.

    def steps_to_play(self, scenario: Source) -> list[str]:
        """List a scenario's steps, after a step for each deed that it takes as made."""
        steps = []
        for line in self.module.script(scenario).lines:
            if isinstance(line, Utterance) and line.source is not scenario and isinstance(line.statement, Instrument):
                steps.append(_by_number(line.statement))
        steps += self.steps_in(scenario)
        if any(step.partition("#")[0].strip() == "agree" for step in steps):
            return steps
        return ["agree", *steps]

    def quote(self, text: str) -> str:
        return text

    def label(self, step: str) -> str:
        instruments = self.module.text.instruments
        if step == "agree" and instruments:
            return _by_number(instruments[0])
        return step

    def events(self, step: StepResult) -> Iterator[TimelineEvent]:
        yield from super().events(step)
        if step.possessors:
            yield TimelineEvent("title", f"in possession: {in_possession(step.possessors)}")

    def check_own_steps(self) -> Sequence[Diagnostic]:
        return self.host.run(None).diagnostics

    def comparable_step(self, step: StepResult) -> object:
        return super().comparable_step(step), step.possessors

    def comparable_result(self, run: RunResult) -> object:
        return run.result["possessors"]

    def is_chain_limit(self, step: StepResult) -> bool:
        """A deed's own semantics takes any event, and its registry only those that the file names."""
        return step.cause == Cause.NO_SUCH_FUNCTION.value

    def view(self, play: Play | None) -> ViewState:
        assert play is not None, "every play has the opening step"
        interests = play.run.result["interests"]
        possessors = play.run.result["possessors"]
        actions = list(self._actions(play))
        chart = title_chart([_interest_of(each) for each in interests[:_MAX_INTERESTS_DRAWN]])
        has_future_interest = any(each["kind"] != "possessory" for each in interests)
        can_convey = any(each.party not in (REGISTRAR, TIME) for each in actions)
        headline = f"In possession: {listed(possessors)}."
        if not has_future_interest:
            headline += " Nobody has a future interest."
        return ViewState(
            headline,
            has_ended=not (has_future_interest or can_convey),
            actions=actions,
            sections={"Interests": [f"{each['sentence']}." for each in interests]},
            picture=self.host.draw(chart, "The title: as it stands", marked=chart.shaded or ()),
            expectations=[f"expect possessors {', '.join(possessors)}"],
        )

    def _actions(self, play: Play) -> Iterator[AvailableAction]:
        try:
            possible = self._accepted_by_the_registry(play.scenario)
        except SourceError:
            possible = self._not_yet_said(play.run)
        possible = list({step.words: step for step in possible}.values())

        for step in possible:
            if isinstance(step.statement, Instrument):
                yield self._instrument_action(step.words, step.statement)
            elif not step.words.endswith(tuple(_PERSONAL_EVENTS)):
                yield self._event_action(step)
        for ending, title in _PERSONAL_EVENTS.items():
            people = [step.words.removesuffix(ending) for step in possible if step.words.endswith(ending)]
            if people:
                yield AvailableAction(REGISTRAR, title, [choice_field("who", people), ending])
        unit = choice_field("unit", ["years", "months", "days"])
        yield AvailableAction(TIME, "Wait", [FormField("how long", "number", "1"), " ", unit, " pass."])

    def _instrument_action(self, words: str, instrument: Instrument) -> AvailableAction:
        text = shortened(" ".join(self.module.source.excerpt(instrument.span).split()), 200)
        return AvailableAction(instrument.maker, f"Make {words}", [words], instrument.span.line, f"{text}.")

    def _event_action(self, step: _PossibleStep) -> AvailableAction:
        title = step.words.strip("().")
        is_usual = True
        # The registry can be told that anything is no longer so. If the deed has no words for that, ours are stilted.
        is_negation = isinstance(step.statement, Event) and step.statement.fact.negation
        if is_negation and title not in self.module.source.text:
            title = f"No longer so: {title.replace(' not ', ' ', 1).removeprefix('not ')}"
            is_usual = step.changes_possession
        return AvailableAction(REGISTRAR, title[:1].upper() + title[1:], [step.words], is_usual=is_usual)

    def _accepted_by_the_registry(self, scenario: Source) -> list[_PossibleStep]:
        """Try each statement that the registry knows. Raises SourceError if the deed has no registry."""
        calls = self.module.lowered.calls
        simulation = self.host.simulate(scenario)
        title = simulation.engine().title()
        possible = []
        for statement, words in self.module.codec.sayings[:MAX_CHOICES]:
            engine = simulation.engine()
            if engine.take(calls.call(statement)).refusal is not None:
                continue
            changes_possession = engine.title() != title
            if changes_possession or not words.endswith("re-enters."):
                possible.append(_PossibleStep(words, statement, changes_possession))
        return possible

    def _not_yet_said(self, run: RunResult) -> list[_PossibleStep]:
        """List the next deed, the file's events and the deaths, for a deed that has no registry."""
        text = self.module.text
        said = {step.text for step in run.steps if step.status == "ok"}
        unmade = [each for each in text.instruments[1:] if _by_number(each) not in said]
        facts = [each.fact for each in text.statements if isinstance(each, Event)]
        events = [f"{fact.text}." for fact in (*facts, *text.mentioned) if fact.key.kind != "time"]
        events += [f"{person} dies." for person in text.people]
        possible = [_PossibleStep(_by_number(each), each) for each in unmade[:1]]
        return possible + [_PossibleStep(words) for words in events if words not in said]


def _interest_of(described: Mapping[str, Any]) -> Interest:
    """Read an interest back from a run's result, which has all that a chart shows of it."""
    return Interest(
        holder=described["holder"],
        kind=described["kind"],
        estate=described["estate"],
        defeasibility=described["defeasibility"],
        vesting=described["vesting"],
        share=Fraction(described["share"]),
        tenancy=described["tenancy"],
        origin=Span(described["line"], 1, described["line"], 1),
        path=(),
    )


def _by_number(instrument: Instrument) -> str:
    return f"{'will' if instrument.is_will else 'deed'} {instrument.number}"
