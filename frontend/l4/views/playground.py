"""Playing an L4 contract in the studio."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, cast

from indenture.frontend.interface.forms import (
    TIME,
    AvailableAction,
    FormField,
    StepParts,
    agreement_action,
    choice_field,
)
from indenture.frontend.interface.playground import NOT_AGREED, Play, Playground, TimelineEvent, ViewState
from indenture.frontend.interface.results import RunResult, StepResult
from indenture.ir.observations import Observation
from indenture.ir.values import EnumType, Type, Value, ValueType, printed
from indenture.support.diagnostics import Diagnostic, SourceError
from indenture.support.source import Source, Span

from ..lowering.chart import boxes_of, chart_of
from ..meaning.contracts import Event
from ..meaning.primitives import digits
from ..meaning.showing import plain
from ..meaning.values import normal
from ..runs import InterpretedScript
from ..scenario import written_name
from ..scripts import Cue
from ..text.lexer import spelt

if TYPE_CHECKING:
    from ..module import L4Module

# A trace or a duty, as `L4Module.result` has it.
Json = Mapping[str, Any]

_SHORTENED_NUMBER = r"-?[0-9.]*…"
_WORD = re.compile(rf'("(?:[^"\\]|\\.)*"|`[^`]*`|{_SHORTENED_NUMBER}|\w+)')
_BOOLEANS = ["TRUE", "FALSE"]


class L4Playground(Playground):
    module: "L4Module"

    def quote(self, text: str) -> str:
        return plain(text)

    def steps_to_play(self, scenario: Source) -> list[str]:
        steps = self.steps_in(scenario)
        if any(re.match(r"agree\b", step) for step in steps):
            return steps
        return ["agree", *steps]

    def notes(self, play: Play) -> Iterator[tuple[int, str]]:
        """Ask the evaluator which rule each event meets."""
        if any(step.notes for step in play.run.steps):  # The run was on the evaluator, and has these notes already.
            return
        script = self._module_for(play.scenario).script(play.scenario)
        cues = [line for line in script.lines if isinstance(line, Cue)]
        if any(cue.sender for cue in cues):  # The evaluator knows nothing of who sends an event.
            return
        steps = [line for line in InterpretedScript(script).lines() if isinstance(line, StepResult)]
        for cue, step in zip(cues, steps, strict=True):
            for note in step.notes:
                yield step.line, f"it {note}"
            is_action = isinstance(cue.happening, Event) and cue.happening.party is not None
            if is_action and not step.notes and not step.cause:
                yield step.line, "it meets no open rule"

    def ending(self, run: RunResult) -> TimelineEvent | None:
        [trace] = run.result["traces"]
        if trace["outcome"] == "breach":
            return TimelineEvent("breach", f"{_blame(trace)} {trace['why']}", is_adverse=True)
        if trace["outcome"] == "fulfilled":
            return TimelineEvent("end", "The contract is fulfilled.")
        return None

    def check_own_steps(self) -> Sequence[Diagnostic]:
        """Run the file's directives. An assertion that is false is a warning."""
        run = self.host.run(None)
        source = self.module.file.source
        found = list(run.diagnostics)
        for evaluation in run.result["evaluations"]:
            if not evaluation["passed"] and not evaluation["error"]:
                line = evaluation["line"]
                span = Span(line, 1, line, len(source.lines[line - 1]) + 1)
                found.append(Diagnostic("warning", "assertion-failed", "this assertion does not hold", source, span))
        return found

    def comparable_result(self, run: RunResult) -> object:
        return [(trace["outcome"], trace["party"], trace["duties"]) for trace in run.result["traces"]]

    def view(self, play: Play | None) -> ViewState:
        module = self._module_for(play.scenario if play else None)
        if play is None or play.run.result["traces"][0]["outcome"] is None:
            state = ViewState(NOT_AGREED, actions=[_agreement(module)])
        else:
            times = [line.time for line in module.script(play.scenario).lines if isinstance(line, Cue)]
            state = _view_of_trace(play.run.result["traces"][0], times[-1])
        try:
            return replace(state, picture=self._picture(module, play))
        except SourceError as failure:
            return replace(state, no_picture=f"It has no finite form to draw: {failure.diagnostics[0].message}.")

    def _module_for(self, scenario: Source | None) -> "L4Module":
        """Choose the contract to play. If the file does not say which is meant, take that of its first trace."""
        module = cast("L4Module", self.host.module_for(scenario))
        try:
            _ = module.entry
        except SourceError:
            if not module.traces():
                raise
            return module.traces()[0]
        return module

    def _picture(self, module: "L4Module", play: Play | None) -> str | None:
        """Draw the rules. Those that run side by side may be narrower from left to right."""
        found = module.lowered.found
        seen = self.host.simulate(play.scenario).engine().observe() if play else Observation()
        description = f"The rules of {module.contract.name}, and what follows each"
        return self.host.draw(chart_of(found), description, boxes_of(seen, found), "narrowest")


def _agreement(module: "L4Module") -> AvailableAction:
    terms = {
        written_name(name): _term_field(name, type_, module.defaults.get(name, {}).get(type_))
        for name, type_ in module.terms().items()
    }
    return agreement_action(terms, module.entry.place.span.line)


def _term_field(name: str, type_: ValueType, value: Value | None) -> FormField:
    written = "" if value is None else printed(value)
    if isinstance(type_, EnumType):
        return choice_field(name, {spelt(each): each for each in type_.members}, written and spelt(written))
    if type_ is Type.BOOL:
        return choice_field(name, _BOOLEANS, written.upper())
    return FormField(name, "text" if type_ is Type.TEXT else "number", written)


def _blame(trace: Json) -> str:
    sentence = "Breach"
    if trace["party"]:
        sentence += f" by {trace['party']}"
    if trace["reason"]:
        sentence += f": {trace['reason']}"
    return sentence.removesuffix(".") + "."


def _view_of_trace(trace: Json, now: int | Fraction) -> ViewState:
    outcome = trace["outcome"]
    duties = trace["duties"]
    actions = [_performance(duty) for duty in duties]
    if duties:
        actions += _waits(duties, now)
    return ViewState(
        _blame(trace) if outcome == "breach" else f"The contract is {outcome}.",
        has_ended=not duties,
        actions=actions,
        sections={"Clock": [f"Time {digits(now)}"]},
        expectations=[f"expect {outcome}"],
    )


def _performance(duty: Json) -> AvailableAction:
    """Make the form for a rule's action. Each name that the rule's pattern binds is a field."""
    parts: StepParts = [duty["step"].removesuffix(duty["action"])]
    for word in _WORD.split(duty["action"]):
        parts += _parts_of_word(word, duty["blanks"].get(word))
    title = duty["action"].replace("`", "")
    return AvailableAction(duty["party"], title, parts, duty["line"], f"{duty['sentence']}.")


def _parts_of_word(word: str, wanted: str | list[str] | None) -> StepParts:
    """Turn one word of an action into a field if it is bound. `wanted` is its type's name, or the type's members."""
    name = word.strip("`")
    if re.fullmatch(_SHORTENED_NUMBER, word):  # It is shown cut short, so only an expression can give it.
        return ["(", FormField(name, "words", hint="an exact value"), ")"]
    if wanted == "BOOLEAN":
        return [choice_field(name, _BOOLEANS)]
    if isinstance(wanted, list):
        return [choice_field(name, {each if each in _BOOLEANS else spelt(each): each for each in wanted})]
    if wanted == "STRING":
        return [FormField(name, "text")]
    if wanted:
        return ["(", FormField(name, "number" if wanted == "NUMBER" else "words", hint=wanted.lower()), ")"]
    return [word]


def _waits(duties: Sequence[Json], now: int | Fraction) -> Iterator[AvailableAction]:
    yield AvailableAction(TIME, "Wait", ["wait ", FormField("how long", "number", "1")])
    deadlines = [Fraction(duty["deadline"].rstrip("…")) for duty in duties if duty["deadline"] is not None]
    if deadlines:
        wait = max(0, int(min(deadlines) - now) + 1)  # A deadline is missed only once the time is later.
        note = f"To time {digits(normal(now + wait))}."
        yield AvailableAction(TIME, "Let the next deadline pass", [f"wait {wait}"], note=note)
