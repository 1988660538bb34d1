"""A language's part of the studio's player.

A play is a list of steps, each written as in a scenario. The studio runs the steps, and asks the playground how things
then stand and what can be done next.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from indenture.ir import nodes as ir
from indenture.ir.observations import Observation, by_role
from indenture.ir.steps import Wait
from indenture.ir.values import CLOCK_RANGE, EnumType, Type, Value, ValueType, decimal, duration, printed
from indenture.support.diagnostics import Diagnostic, UsageError
from indenture.support.source import Source
from indenture.support.text import shortened

from ..literals import DAY, SECONDS_IN
from ..wording.amounts import in_words, itemised, name_of, printed_as
from ..wording.effects import happenings_by_kind
from .forms import TIME, AvailableAction, FormField, StepParts, agreement_action, choice_field
from .live import PlainView
from .playground_host import OpenClause, PlaygroundHost, Simulation
from .results import RunResult, StepResult

if TYPE_CHECKING:
    from .module import Module

__all__ = ["NOT_AGREED", "Play", "Playground", "PlaygroundHost", "TimelineEvent", "ViewState"]

NOT_AGREED = "The parties have not agreed yet."

_NOT_A_STEP = re.compile(r"\s*(#|//|--|expect\b|$)")
_UNIT_NAMES = {"s": "seconds", "m": "minutes", "h": "hours", "D": "days", "M": "months", "Y": "years"}


@dataclass(frozen=True)
class Play:
    """The steps that have been taken, and what came of them."""

    scenario: Source
    run: RunResult


@dataclass(frozen=True)
class ViewState:
    """How a play stands, and what can be done next."""

    headline: str
    has_ended: bool = False
    actions: Sequence[AvailableAction] = ()
    sections: Mapping[str, Sequence[str]] = field(default_factory=dict)  # Lines, by heading. Empty ones are left out.
    picture: str | None = None  # SVG, from the host.
    no_picture: str = "It is too large to draw."  # Shown if there is no picture.
    expectations: Sequence[str] = ()  # The `expect` lines with which a scenario would check this state.


@dataclass(frozen=True)
class TimelineEvent:
    """One thing that a step did."""

    kind: str  # One word in lower case, which labels it: "payment".
    text: str
    is_adverse: bool = False  # It is shown as a warning.
    is_verbatim: bool = False  # The text is shown as it is, and not made into a sentence.


class Playground:
    """Plays a contract as the state machine that its IR is, with the scenario syntax of `ScenarioReader`.

    That is enough for a simple language. Others override `view`, and whichever other methods they need.
    """

    opening_steps: tuple[str, ...] = ()  # Every play starts with these, and they cannot be taken back.

    def __init__(self, module: "Module", host: PlaygroundHost) -> None:
        self.module = module
        self.host = host

    # Reading and writing steps

    def steps_in(self, text: Source) -> list[str]:
        """Split a text into steps, without its comments and expectations."""
        return [line.strip() for line in text.lines if not _NOT_A_STEP.match(line)]

    def steps_to_play(self, scenario: Source) -> list[str]:
        """List a scenario's steps, with any that it takes for granted."""
        return self.steps_in(scenario)

    def quote(self, text: str) -> str:
        """Write a text as a string in a step. Raises UsageError if no string can hold it."""
        for mark in "\"'":
            if mark not in text:
                return f"{mark}{text}{mark}"
        raise UsageError("no string can have both quotation marks")

    def replay_options(self, steps: Sequence[str]) -> Mapping[str, str]:
        """Give the options without which these steps would mean something else on another day."""
        return {}

    # The timeline

    def label(self, step: str) -> str:
        """Give the words that stand for a step in the timeline."""
        return step

    def events(self, step: StepResult) -> Iterator[TimelineEvent]:
        """Say what an accepted step did."""
        for kind, text in happenings_by_kind(vars(step)):
            yield TimelineEvent(kind, text, is_verbatim=kind == "notice")
        for note in step.notes:
            yield TimelineEvent("note", note)

    def notes(self, play: Play) -> Iterable[tuple[int, str]]:
        """Give notes that the steps' own results lack, each with its step's line in the scenario."""
        return ()

    def ending(self, run: RunResult) -> TimelineEvent | None:
        """Say how the contract has ended, if no step's result does. No later step may undo an ending."""
        return None

    # Checking the text, and replaying on an EVM

    def check_own_steps(self) -> Sequence[Diagnostic]:
        """Run any steps that the file itself has, and give what the run finds."""
        return ()

    def comparable_step(self, step: StepResult) -> object:
        """Give the part of a step's result that must be equal on the simulator and on an EVM."""
        return step.status, step.payments, step.payouts, step.notices, step.deadlines

    def comparable_result(self, run: RunResult) -> object:
        """Give the part of a run's result that must be equal on the simulator and on an EVM."""
        return run.result

    def is_chain_limit(self, step: StepResult) -> bool:
        """True if an EVM refused the step only because the contract has no form for it. That is no difference."""
        return False

    # The state, and what can be done next

    def view(self, play: Play | None) -> ViewState:
        """Say how a play stands. The play is None before its first step."""
        if play is None:
            return self._view_before_agreement()
        simulation = self.host.simulate(play.scenario)
        seen = simulation.engine().observe()
        if seen.state is None:
            return self._view_before_agreement()

        clauses = simulation.open_clauses()
        has_ended = not (clauses or simulation.deadlines())
        actions = []
        if not has_ended:
            actions = [*self._calls(clauses, simulation.clock), *self._waits(clauses, simulation)]
        return ViewState(
            self._headline(seen.state, has_ended),
            has_ended,
            actions,
            self._sections(seen, simulation),
            self.host.draw_states(seen.state),
            expectations=self._expectations(seen),
        )

    def call_forms(
        self, transition: ir.Transition, caller: str, values: Sequence[FormField], amounts: Sequence[FormField]
    ) -> list[StepParts]:
        """Write a call with a field for each value and amount, in each way that the codec has."""
        # The codec writes a parameter's name for a value that it is not given. So each parameter is renamed to a mark
        # that no source can hold, and the marks are then replaced by the fields.
        fields = {f"\0{index}\0": each for index, each in enumerate([*values, *amounts])}
        marks = iter(fields)
        marked = replace(
            transition,
            parameters=tuple(replace(each, name=next(marks)) for each in transition.parameters),
            assets=tuple(replace(each, name=next(marks)) for each in transition.assets),
        )
        return [
            [fields.get(piece, piece) for piece in re.split("(\0[0-9]+\0)", form) if piece]
            for form in self.module.codec.forms(marked, caller, {})
        ]

    def value_field(self, name: str, type_: ValueType, value: Value | None) -> FormField:
        """Make the field for a term or a parameter, filled in if its value is known."""
        if type_ is Type.TIME:
            hint = f"{_UNIT_NAMES[self._unit_letter()]}, or 12h, or a date"
            return FormField(name, "time", "" if value is None else _written_duration(int(value)), hint=hint)
        if type_ in (Type.TEXT, Type.SYMBOL):
            return FormField(name, "text", "" if value is None else str(value))
        if type_ is Type.INTEGER:
            return FormField(name, "number", "" if value is None else str(value))
        written = "" if value is None else printed(value)
        if type_ is Type.BOOL:
            return choice_field(name, ["true", "false"], written)
        if isinstance(type_, EnumType):
            return choice_field(name, type_.members, written)
        return FormField(name, "number" if type_ is Type.NUMBER else "words", written)

    def _view_before_agreement(self) -> ViewState:
        contract = self.host.contract
        defaults = self.host.module_for(None).defaults
        terms = {
            term.name: self.value_field(term.name, term.type, defaults.get(term.name, {}).get(term.type))
            for term in contract.terms
        }
        agreement = agreement_action(terms, contract.span.line)
        return ViewState(NOT_AGREED, actions=[agreement], picture=self.host.draw_states(None))

    def _headline(self, state: str, has_ended: bool) -> str:
        if not has_ended:
            return f"The contract is in state {state}."
        if any(state in each.states for each in self.host.contract.transitions):
            return f"The contract can go no further in state {state}."
        return f"The contract has ended in state {state}."

    def _calls(self, clauses: Sequence[OpenClause], now: int) -> Iterator[AvailableAction]:
        for clause in clauses:
            if now not in clause.times:
                continue
            transition = clause.transition
            values = [
                self.value_field(each.name, each.type, clause.known.get(each.name)) for each in transition.parameters
            ]
            amounts = [_amount_field(each, clause.known.get(each.name)) for each in transition.assets]
            note = self._conditions(clause, now)
            for caller in transition.callers:
                for parts in self.call_forms(transition, caller, values, amounts):
                    yield AvailableAction(caller, transition.name, parts, transition.span.line, note)

    def _conditions(self, clause: OpenClause, now: int) -> str:
        sentences = []
        if clause.transition.guard:
            guard = self.host.contract.source.excerpt(clause.transition.guard.span)
            sentences.append(f"Only if {shortened(' '.join(guard.split()), 200)}.")
        if clause.times.stop < CLOCK_RANGE.stop:
            sentences.append(f"Open for {duration(clause.times.stop - now)} more.")
        return " ".join(sentences)

    def _waits(self, clauses: Sequence[OpenClause], simulation: Simulation) -> Iterator[AvailableAction]:
        unit = choice_field("unit", _UNIT_NAMES, self._unit_letter())
        yield AvailableAction(TIME, "Wait", ["wait ", FormField("how long", "number", "1"), unit])

        deadlines = [each.time for each in simulation.deadlines()]
        openings = [each.times.start for each in clauses]
        ahead = [time for time in deadlines + openings if simulation.clock < time < CLOCK_RANGE.stop]
        if ahead:
            seconds = min(ahead) - simulation.clock
            title = "Wait for the next deadline" if min(ahead) in deadlines else "Wait until a clause opens"
            step = self.module.codec.write(Wait(seconds))
            yield AvailableAction(TIME, title, [step], note=f"That is in {duration(seconds)}.")

    def _unit_letter(self) -> str:
        """Give the letter of the text's unit of time. A unit that has no letter is counted in days."""
        letters = {seconds: letter for letter, seconds in SECONDS_IN.items()}
        return letters.get(self.module.calendar.unit, "D")

    def _sections(self, seen: Observation, simulation: Simulation) -> dict[str, list[str]]:
        contract = self.host.contract
        elapsed = simulation.clock - simulation.agreed_at
        stored = PlainView(contract).status(seen, ()).sections
        return {
            "Clock": [f"{duration(elapsed)} after the agreement" if elapsed else "At the agreement"],
            "Holds": [
                _holding_in_words(each, seen.holdings[each.name])
                for each in contract.holdings
                if seen.holdings[each.name]
            ],
            "Paid out": [
                f"{each['party']}: {in_words(each['amount'], each['token'])}" for each in itemised(seen.received)
            ],
            "Fields": [
                f"{each.name} = {printed_as(each.type, seen.variables[each.name])}"
                for each in contract.variables
                if not each.name.startswith("_")
            ],
            "Title": list(stored["Title"]),
            "Relations": list(stored["Relations"]),
            "Deadlines": [
                f"in {duration(each.time - simulation.clock)}, from {each.state} to {each.target}"
                for each in simulation.deadlines()
            ],
        }

    def _expectations(self, seen: Observation) -> list[str]:
        lines = [f"expect state {seen.state}"]
        for party, amount in by_role(seen.received).items():
            if amount:
                lines.append(f"expect received {party} {decimal(amount)}")
        return lines


def _written_duration(seconds: int) -> str:
    days, rest = divmod(seconds, DAY)
    return f"{seconds}s" if rest else f"{days}D"


def _amount_field(asset: ir.AssetParameter, amount: Value | None) -> FormField:
    written = "" if amount is None else printed(amount)
    return FormField(asset.name, "number", written, hint=name_of(asset.token) or "ether")


def _holding_in_words(holding: ir.Holding, amount: int) -> str:
    name = "lost for ever" if holding.stranded else holding.name
    return f"{name}: {in_words(decimal(amount), name_of(holding.token))}"
