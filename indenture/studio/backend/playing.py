"""A play is a list of steps as a scenario writes them. Nothing else is kept: each answer replays it, as `run` would."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from itertools import accumulate

from indenture.frontend.interface.results import RunResult, StepResult
from indenture.frontend.wording.effects import happenings_by_kind, in_possession
from indenture.runner.run import run_scenario
from indenture.support.diagnostics import UsageError
from indenture.support.source import Source
from indenture.support.text import shortened, visible

from .bargains import Bargain
from .deeds import Deed
from .draft import Draft, Json, as_if_saved
from .headings import heading, options_for
from .norms import Norms
from .rules import Rules
from .scenes import Offer, Stage

SCENARIO = "the play"
MOST_STEPS = 1_000

_STAGES: dict[str, type[Stage]] = {"stipula": Bargain, "conveyance": Deed, "l4": Rules, "eflint": Norms}
_MOST_LISTED = 50


class Play:
    def __init__(self, draft: Draft) -> None:
        """Raises SourceError."""
        compilation = draft.compiled().with_open_dates()
        self.draft, self.compilation = draft, compilation
        self.stage = _STAGES[compilation.language.name](compilation)

    def run(self, steps: Sequence[str], on: str = "sim") -> RunResult:
        if len(steps) > MOST_STEPS:
            raise UsageError(f"a play has at most {MOST_STEPS:,} steps; for more, use `indenture run`")
        return run_scenario(self.compilation, _scenario(steps), on)

    def written(self, parts: Sequence[str | Json]) -> list[str]:
        """The steps that an offer comes to, once its blanks have values."""
        text = "".join(each if isinstance(each, str) else self._filled(**each) for each in parts)
        if not (steps := self.stage.steps_in(as_if_saved(SCENARIO, text))):
            raise UsageError("that is no step")
        return steps

    def _filled(self, name: str, kind: str, value: str) -> str:
        if len(value.splitlines()) > 1 or (kind != "text" and not value.strip()):
            raise UsageError(f"give `{name}` a value, on one line")
        if kind == "number" and not re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", value.strip()):
            raise UsageError(f"`{name}` is a number, such as 12 or 0.5")
        is_date = kind == "time" and re.match(r"\s*[0-9]{4}[-/]", value)
        return self.stage.quoted(value) if kind == "text" or is_date else value.strip()


def _scenario(steps: Sequence[str]) -> Source:
    return as_if_saved(SCENARIO, "".join(f"{each}\n" for each in steps))


def read_play(draft: Draft, scenario: str) -> Json:
    """The steps of a scenario, a witness or a counterexample, and the options to play them with, if they can be."""
    options = options_for(scenario, draft.options)
    playing, source = Play(replace(draft, options=options)), as_if_saved(SCENARIO, scenario)
    if not playing.stage.steps_in(source):
        raise UsageError("the scenario has no steps in it")
    playing.run(steps := playing.stage.play_of(source))
    return {"steps": steps, "options": options}


def play(draft: Draft, steps: list[str], offer: list[str | Json] | None = None) -> Json:
    """How things stand after these steps, and after an offer whose blanks are filled."""
    playing = Play(draft)
    steps = [*(steps or playing.stage.opening), *(playing.written(offer) if offer else ())]
    run = playing.run(steps) if steps else None
    scene = playing.stage.scene(_scenario(steps) if steps else None, run)
    timeline = _timeline(playing, steps, run) if run else []
    return {
        "steps": steps,
        "fixed": len(playing.stage.opening),
        "timeline": timeline,
        "headline": visible(scene.headline),
        "has_ended": scene.has_ended,
        "warnings": _some(_warnings(playing, run)) if run else [],
        "offers": list(map(_offer, scene.offers)),
        "sections": [[title, _some(lines)] for title, lines in scene.sections.items() if lines],
        "picture": scene.picture,
        "no_picture": visible(scene.no_picture),
        "scenario": _as_a_file(playing, steps, timeline, scene.expectations),
    }


def _offer(offer: Offer) -> Json:
    return asdict(offer) | {key: visible(getattr(offer, key)) for key in ("party", "title", "note")}


def _some(lines: Sequence[str]) -> list[str]:
    more = [f"and {len(lines) - _MOST_LISTED:,} more"] if lines[_MOST_LISTED:] else []
    return [*(visible(shortened(each, 400)) for each in lines[:_MOST_LISTED]), *more]


def by_step(steps: Sequence[str], run: RunResult) -> list[list[StepResult]]:
    """A step of the play may take several lines, or have several of the run's on one."""
    grouped: list[list[StepResult]] = [[] for _ in steps]
    lines = _first_lines(steps)
    for each in (*run.steps, *run.settles):
        grouped[bisect_right(lines, each.line) - 1].append(each)
    return grouped


def _first_lines(steps: Sequence[str]) -> list[int]:
    return list(accumulate((each.count("\n") + 1 for each in steps[:-1]), initial=1))


def _timeline(playing: Play, steps: list[str], run: RunResult) -> list[Json]:
    grouped, lines = by_step(steps, run), _first_lines(steps)
    events = [[event for each in results for event in _events(each)] for results in grouped]
    for line, words in playing.stage.remarks(_scenario(steps), run):
        events[bisect_right(lines, line) - 1].append(("note", words))
    if verdict := playing.stage.verdict(run):
        events[_first_with_a_verdict(playing, steps)].append(verdict)
    return [
        {
            "text": visible(shortened(playing.stage.shown(text), 400)),
            "is_refused": bool(results) and results[-1].status == "rejected",
            "events": [[kind, visible(shortened(words, 600))] for kind, words in happened[:_MOST_LISTED]],
        }
        for text, results, happened in zip(steps, grouped, events, strict=True)
    ]


def _first_with_a_verdict(playing: Play, steps: list[str]) -> int:
    """No later step takes one back, so the play can be halved to find it."""
    return bisect_left(range(1, len(steps)), True, key=lambda n: bool(playing.stage.verdict(playing.run(steps[:n]))))


def _events(step: StepResult) -> Iterator[tuple[str, str]]:
    if step.reason:
        yield "refusal", step.reason
        return
    yield from (("violation", each["text"]) for each in step.violations)
    yield from happenings_by_kind(vars(step))
    yield from (("note", each) for each in step.notes)
    yield from (("change", each) for each in step.changes if each != step.text)
    if step.possessors:
        yield "title", f"in possession: {in_possession(step.possessors)}"


def _as_a_file(playing: Play, steps: list[str], timeline: list[Json], expectations: list[str]) -> str:
    """Its `expect` lines make `run` check that it goes the same way."""
    lines = [heading(playing.draft, playing.compilation, steps)]
    for step, entry in zip(steps, timeline, strict=True):
        lines += [step, *["expect rejected"] * entry["is_refused"]]
    return "".join(f"{line}\n" for line in (*lines, *expectations))


def _warnings(playing: Play, run: RunResult) -> list[str]:
    """Those that the play draws, and the text by itself does not."""
    of_the_text = {each.message for each in playing.compilation.warnings(analysis=False)}
    return [*dict.fromkeys(each.message for each in run.diagnostics if each.message not in of_the_text)]
