"""Playing L4."""

import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any, cast

from indenture.audit.diagrams import chart_diagram
from indenture.audit.drawing import Drawing
from indenture.driver.compilation import Compilation
from indenture.frontend.interface.narration import Told
from indenture.frontend.interface.results import RunResult
from indenture.frontend.l4.meaning.contracts import Event
from indenture.frontend.l4.meaning.primitives import digits
from indenture.frontend.l4.meaning.showing import plain
from indenture.frontend.l4.meaning.values import normal
from indenture.frontend.l4.module import L4Module
from indenture.frontend.l4.scenario import written_name
from indenture.frontend.l4.scripts import Cue
from indenture.frontend.l4.text.lexer import spelt
from indenture.ir.values import EnumType, Type, Value, ValueType, printed
from indenture.runner.simulation import simulated
from indenture.support.diagnostics import SourceError
from indenture.support.source import Source

from .scenes import ANYONE, TIME, Blank, Offer, Parts, Scene, Stage, joined, one_of

Json = Mapping[str, Any]

_WORD = re.compile(r'("(?:[^"\\]|\\.)*"|`[^`]*`|-?[0-9.]*…|\w+)')
_TRUTHS = ["TRUE", "FALSE"]


class Rules(Stage):
    def __init__(self, compilation: Compilation) -> None:
        """A file that does not say which of its contracts is meant is played on that of its first trace."""
        program = cast(L4Module, compilation.module)
        try:
            _ = program.entry
        except SourceError:
            if not program.traces():
                raise
            compilation = compilation.with_module(program.traces()[0])
        super().__init__(compilation)

    def quoted(self, text: str) -> str:
        return plain(text)

    def play_of(self, scenario: Source) -> list[str]:
        steps = self.steps_in(scenario)
        return steps if any(re.match(r"agree\b", each) for each in steps) else ["agree", *steps]

    def remarks(self, scenario: Source, run: RunResult) -> Iterator[tuple[int, str]]:
        """The evaluator says which rule each event meets. It knows nothing of who sends one."""
        if any(each.notes for each in run.steps):  # The run was on the evaluator.
            return
        script = _program_of(self.compilation.for_scenario(scenario)).script(scenario)
        cues = [each for each in script.lines if isinstance(each, Cue)]
        told = (each for each in script.narrated().lines if isinstance(each, Told))
        for cue, step in () if any(each.sender for each in cues) else zip(cues, told, strict=True):
            is_an_action = isinstance(cue.happening, Event) and cue.happening.party is not None and not step.cause
            yield from ((step.line, f"it {each}") for each in step.notes or ["meets no open rule"] * is_an_action)

    def verdict(self, run: RunResult) -> tuple[str, str] | None:
        [trace] = run.result["traces"]
        if trace["outcome"] == "breach":
            return "breach", f"{_blame(trace)} {trace['why']}"
        return ("end", "The contract is fulfilled.") if trace["outcome"] == "fulfilled" else None

    def scene(self, scenario: Source | None, run: RunResult | None) -> Scene:
        compilation = self.compilation.for_scenario(scenario)
        program = _program_of(compilation)
        trace = run.result["traces"][0] if run else None
        if scenario is None or trace is None or trace["outcome"] is None:
            scene = Scene("The parties have not agreed yet.", offers=[_agreement(program)])
        else:
            scene = _under_way(trace, [each.time for each in program.script(scenario).lines if isinstance(each, Cue)])
        try:
            scene.picture = _picture(program, program.boxes_of(simulated(compilation, scenario).observe()))
        except SourceError as failure:
            scene.no_picture = f"It has no finite form to draw: {failure.diagnostics[0].message}."
        return scene


def _program_of(compilation: Compilation) -> L4Module:
    return cast(L4Module, compilation.agreeing(compilation.module.calendar.start))


def _picture(program: L4Module, marked: set[str | None]) -> str | None:
    """Rules that run side by side are narrower from left to right."""
    chart, title = program.chart(), f"The rules of {program.contract.name}, and what follows each"
    drawings = list(filter(None, (chart_diagram(chart, title, direction) for direction in ("TB", "LR"))))
    return min(drawings, key=Drawing.width).svg(marked) if drawings else None


def _agreement(program: L4Module) -> Offer:
    terms: list[Parts] = [
        [f"{written_name(name)} = ", _term(name, type_, program.defaults.get(name, {}).get(type_))]
        for name, type_ in program.terms().items()
    ]
    return Offer(ANYONE, "Agree", ["agree ", *joined(terms)], program.entry.place.span.line)


def _term(name: str, type_: ValueType, value: Value | None) -> Blank:
    written = "" if value is None else printed(value)
    if isinstance(type_, EnumType):
        return one_of(name, {spelt(each): each for each in type_.members}, written and spelt(written))
    if type_ is Type.BOOL:
        return one_of(name, _TRUTHS, written.upper())
    return Blank(name, "text" if type_ is Type.TEXT else "number", written)


def _blame(trace: Json) -> str:
    party, reason = trace["party"], trace["reason"]
    return f"Breach{f' by {party}' if party else ''}{f': {reason}' if reason else ''}".removesuffix(".") + "."


def _under_way(trace: Json, times: list[Any]) -> Scene:
    outcome, duties = trace["outcome"], trace["duties"]
    return Scene(
        _blame(trace) if outcome == "breach" else f"The contract is {outcome}.",
        not duties,
        [*map(_performance, duties), *_waits(duties, times[-1])] if duties else [],
        {"Clock": [f"Time {digits(times[-1])}"]},
        expectations=[f"expect {outcome}"],
    )


def _performance(duty: Json) -> Offer:
    """Each name that the rule's pattern binds is a blank."""
    blanks, head = duty["blanks"], duty["step"].removesuffix(duty["action"])
    parts: Parts = [head]
    for word in _WORD.split(duty["action"]):
        name, wanted = word.strip("`"), blanks.get(word)
        if re.fullmatch(r"-?[0-9.]*…", word):  # It is shown cut short, so only an expression can give it.
            wanted = "an exact value"
        wanted = _TRUTHS if wanted == "BOOLEAN" else wanted
        if isinstance(wanted, list):
            parts.append(one_of(name, {each if each in _TRUTHS else spelt(each): each for each in wanted}))
        elif wanted == "STRING":
            parts.append(Blank(name, "text"))
        elif wanted:
            parts += ["(", Blank(name, "number" if wanted == "NUMBER" else "words", hint=wanted.lower()), ")"]
        else:
            parts.append(word)
    return Offer(duty["party"], duty["action"].replace("`", ""), parts, duty["line"], f"{duty['sentence']}.")


def _waits(duties: list[Json], now: Any) -> Iterator[Offer]:
    """A deadline is missed only once the time is later."""
    yield Offer(TIME, "Wait", ["wait ", Blank("how long", "number", "1")])
    if deadlines := [Fraction(each["deadline"].rstrip("…")) for each in duties if each["deadline"] is not None]:
        wait = max(0, int(min(deadlines) - now) + 1)
        yield Offer(TIME, "Let the next deadline pass", [f"wait {wait}"], note=f"To time {digits(normal(now + wait))}.")
