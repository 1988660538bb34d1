"""The player's jobs.

A play is a list of steps, each written as in a scenario. Nothing else is kept: each answer replays it, as `run` would.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import asdict, replace
from itertools import accumulate

from indenture.frontend.interface.forms import AvailableAction
from indenture.frontend.interface.playground import Play, TimelineEvent
from indenture.frontend.interface.results import RunResult, StepResult
from indenture.runner.run import run_scenario
from indenture.support.diagnostics import UsageError
from indenture.support.source import Source
from indenture.support.text import shortened, visible

from .draft import Draft, Json, as_if_saved
from .headings import heading, options_for
from .host import playground_of

SCENARIO_NAME = "the play"
MAX_STEPS = 1_000

_MAX_LISTED = 50


class Player:
    """Plays steps on one draft."""

    def __init__(self, draft: Draft) -> None:
        """Raises SourceError."""
        self.draft = draft
        self.compilation = draft.compiled().with_open_dates()
        self.playground = playground_of(self.compilation)

    def run(self, steps: Sequence[str], on: str = "sim") -> RunResult:
        if len(steps) > MAX_STEPS:
            raise UsageError(f"a play has at most {MAX_STEPS:,} steps; for more, use `indenture run`")
        return run_scenario(self.compilation, _scenario_of(steps), on)

    def steps_of_form(self, parts: Sequence[str | Json]) -> list[str]:
        """Write the steps that an action comes to, once its fields have values."""
        text = "".join(part if isinstance(part, str) else self._written_value(**part) for part in parts)
        steps = self.playground.steps_in(as_if_saved(SCENARIO_NAME, text))
        if not steps:
            raise UsageError("that is no step")
        return steps

    def _written_value(self, name: str, kind: str, value: str) -> str:
        if len(value.splitlines()) > 1 or (kind != "text" and not value.strip()):
            raise UsageError(f"give `{name}` a value, on one line")
        if kind == "number" and not re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", value.strip()):
            raise UsageError(f"`{name}` is a number, such as 12 or 0.5")
        is_date = kind == "time" and re.match(r"\s*[0-9]{4}[-/]", value)
        if kind == "text" or is_date:
            return self.playground.quote(value)
        return value.strip()


def read_play(draft: Draft, scenario: str) -> Json:
    """Give the steps of a scenario, a witness or a counterexample, and the options to play them with."""
    options = options_for(scenario, draft.options)
    player = Player(replace(draft, options=options))
    source = as_if_saved(SCENARIO_NAME, scenario)
    if not player.playground.steps_in(source):
        raise UsageError("the scenario has no steps in it")
    steps = player.playground.steps_to_play(source)
    player.run(steps)  # A scenario that does not fit the text must not replace the play.
    return {"steps": steps, "options": options}


def play(draft: Draft, steps: list[str], offer: list[str | Json] | None = None) -> Json:
    """Say how things stand after these steps, and after `offer`, which is an action with its fields filled in."""
    player = Player(draft)
    steps = list(steps or player.playground.opening_steps)
    if offer:
        steps += player.steps_of_form(offer)

    played = None
    if steps:
        played = Play(run=player.run(steps), scenario=_scenario_of(steps))
    state = player.playground.view(played)
    timeline = _timeline(player, steps, played) if played else []
    return {
        "steps": steps,
        "fixed": len(player.playground.opening_steps),
        "timeline": timeline,
        "headline": visible(state.headline),
        "has_ended": state.has_ended,
        "warnings": _abridged(_warnings(player, played.run)) if played else [],
        "offers": [_action_as_json(action) for action in state.actions],
        "sections": [[title, _abridged(lines)] for title, lines in state.sections.items() if lines],
        "picture": state.picture,
        "no_picture": visible(state.no_picture),
        "scenario": _scenario_file(player, steps, timeline, state.expectations),
    }


def results_by_step(steps: Sequence[str], run: RunResult) -> list[list[StepResult]]:
    """Group a run's results by the play's steps. A step may take several lines, and a line may have several results."""
    grouped: list[list[StepResult]] = [[] for _ in steps]
    first_lines = _first_lines(steps)
    for result in (*run.steps, *run.settles):
        grouped[bisect_right(first_lines, result.line) - 1].append(result)
    return grouped


def _scenario_of(steps: Sequence[str]) -> Source:
    return as_if_saved(SCENARIO_NAME, "".join(f"{step}\n" for step in steps))


def _first_lines(steps: Sequence[str]) -> list[int]:
    return list(accumulate((step.count("\n") + 1 for step in steps[:-1]), initial=1))


def _action_as_json(action: AvailableAction) -> Json:
    return asdict(replace(action, party=visible(action.party), title=visible(action.title), note=visible(action.note)))


def _abridged(lines: Sequence[str]) -> list[str]:
    shown = [visible(shortened(line, 400)) for line in lines[:_MAX_LISTED]]
    if len(lines) > _MAX_LISTED:
        shown.append(f"and {len(lines) - _MAX_LISTED:,} more")
    return shown


def _timeline(player: Player, steps: list[str], played: Play) -> list[Json]:
    playground = player.playground
    results = results_by_step(steps, played.run)
    events = [_events(player, of_step) for of_step in results]
    first_lines = _first_lines(steps)
    for line, note in playground.notes(played):
        events[bisect_right(first_lines, line) - 1].append(TimelineEvent("note", note))
    ending = playground.ending(played.run)
    if ending:
        events[_index_of_ending(player, steps)].append(ending)
    return [
        _timeline_entry(playground.label(step), of_step, happened[:_MAX_LISTED])
        for step, of_step, happened in zip(steps, results, events, strict=True)
    ]


def _events(player: Player, results: list[StepResult]) -> list[TimelineEvent]:
    events = []
    for result in results:
        if result.reason:
            events.append(TimelineEvent("refusal", result.reason, is_adverse=True))
        else:
            events += player.playground.events(result)
    return events


def _timeline_entry(label: str, results: list[StepResult], events: list[TimelineEvent]) -> Json:
    return {
        "text": visible(shortened(label, 400)),
        "is_refused": bool(results) and results[-1].status == "rejected",
        "events": [[event.kind, visible(shortened(event.text, 600))] for event in events],
        "event_styles": [{"is_adverse": event.is_adverse, "is_verbatim": event.is_verbatim} for event in events],
    }


def _index_of_ending(player: Player, steps: list[str]) -> int:
    """Binary-search for the first step after which the contract has ended."""

    def has_ended(count: int) -> bool:
        return player.playground.ending(player.run(steps[:count])) is not None

    return bisect_left(range(1, len(steps)), True, key=has_ended)


def _scenario_file(player: Player, steps: list[str], timeline: list[Json], expectations: Sequence[str]) -> str:
    """Write the play as a scenario, with `expect` lines that make `run` check that it goes the same way."""
    lines = [heading(player.draft, player.playground.replay_options(steps))]
    for step, entry in zip(steps, timeline, strict=True):
        lines.append(step)
        if entry["is_refused"]:
            lines.append("expect rejected")
    lines += expectations
    return "".join(f"{line}\n" for line in lines)


def _warnings(player: Player, run: RunResult) -> list[str]:
    """List the warnings that the play draws, and the text by itself does not."""
    of_the_text = {each.message for each in player.compilation.warnings(analysis=False)}
    return list(dict.fromkeys(each.message for each in run.diagnostics if each.message not in of_the_text))
