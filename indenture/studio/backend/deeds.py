"""Playing a deed."""

from collections.abc import Iterator
from contextlib import suppress
from typing import cast

from indenture.audit.diagrams import title_diagram
from indenture.frontend.conveyance.meaning.statements import REGISTRAR, Event, Instrument, Statement
from indenture.frontend.conveyance.module import DeedModule
from indenture.frontend.conveyance.scenario import Utterance
from indenture.frontend.interface.results import RunResult
from indenture.runner.simulation import simulated
from indenture.simulator.machine import take
from indenture.support.diagnostics import SourceError
from indenture.support.source import Source
from indenture.support.text import listed, shortened

from .scenes import MOST_CHOICES, TIME, Blank, Offer, Scene, Stage, one_of

_MOST_DRAWN = 24
_PERSONAL = {" dies.": "Dies", " re-enters.": "Re-enters"}


class Deed(Stage):
    opening = ("agree",)  # Without it, a scenario would start after all the file's deeds.

    @property
    def _program(self) -> DeedModule:
        return cast(DeedModule, self.compilation.module)

    def quoted(self, text: str) -> str:
        return text

    def shown(self, step: str) -> str:
        first = self._program.text.instruments[:1]
        return _by_number(first[0]) if first and step == "agree" else step

    def play_of(self, scenario: Source) -> list[str]:
        """The deeds that it takes as made become steps."""
        lines = self._program.script(scenario).lines
        made = (each.statement for each in lines if isinstance(each, Utterance) and each.source is not scenario)
        steps = [*(_by_number(each) for each in made if isinstance(each, Instrument)), *self.steps_in(scenario)]
        return steps if "agree" in (each.partition("#")[0].strip() for each in steps) else ["agree", *steps]

    def scene(self, scenario: Source | None, run: RunResult | None) -> Scene:
        assert scenario is not None and run is not None
        interests, possessors = run.result["interests"], run.result["possessors"]
        offers = list(self._offers(scenario, run))
        is_certain = all(each["kind"] == "possessory" for each in interests)
        return Scene(
            f"In possession: {listed(possessors)}." + " Nobody has a future interest." * is_certain,
            is_certain and all(each.party in (REGISTRAR, TIME) for each in offers),
            offers,
            {"Interests": [f"{each['sentence']}." for each in interests]},
            title_diagram(interests[:_MOST_DRAWN], "as it stands").svg(
                marked=[at for at, each in enumerate(interests) if each["kind"] == "possessory"]
            ),
            expectations=[f"expect possessors {', '.join(possessors)}"],
        )

    def _offers(self, scenario: Source, run: RunResult) -> Iterator[Offer]:
        possible, source = self._possible(scenario, run), self.compilation.source
        for words, (statement, moves_possession) in possible.items():
            if isinstance(statement, Instrument):
                text = shortened(" ".join(source.excerpt(statement.span).split()), 200)
                yield Offer(statement.maker, f"Make {words}", [words], statement.span.line, f"{text}.")
            elif not words.endswith(tuple(_PERSONAL)):
                title = words.strip("().")
                # The registry can be told that anything is no longer so, in stilted words if the deed has none.
                is_stilted = isinstance(statement, Event) and bool(statement.fact.negation) and title not in source.text
                title = f"No longer so: {title.replace(' not ', ' ', 1).removeprefix('not ')}" if is_stilted else title
                yield Offer(
                    REGISTRAR, title[:1].upper() + title[1:], [words], is_usual=moves_possession or not is_stilted
                )
        for ending, title in _PERSONAL.items():
            if people := [each.removesuffix(ending) for each in possible if each.endswith(ending)]:
                yield Offer(REGISTRAR, title, [one_of("who", people), ending])
        units = one_of("unit", ["years", "months", "days"])
        yield Offer(TIME, "Wait", [Blank("how long", "number", "1"), " ", units, " pass."])

    def _possible(self, scenario: Source, run: RunResult) -> dict[str, tuple[Statement | None, bool]]:
        """What the registry would accept, and whether each would change who possesses.

        For a deed that has none: the next deed, deaths, and the file's events.
        """
        program = self._program
        with suppress(SourceError):
            contract, current = program.contract, simulated(self.compilation, scenario).current
            tried = (
                (words, statement, *take(contract, current, program.lowered.calls.call(statement)))
                for statement, words in program.codec.sayings[:MOST_CHOICES]
            )
            return {
                words: (statement, after.title != current.title)
                for words, statement, after, outcome in tried
                if outcome.refusal is None and (after.title != current.title or not words.endswith("re-enters."))
            }
        said = {each.text for each in run.steps if each.status == "ok"}
        deeds = [each for each in program.text.instruments[1:] if _by_number(each) not in said][:1]
        stated = (each.fact for each in program.text.statements if isinstance(each, Event))
        events = [f"{each.text}." for each in (*stated, *program.text.mentioned) if each.key.kind != "time"]
        events += [f"{person} dies." for person in program.text.people]
        unsaid: dict[str, tuple[Statement | None, bool]] = {each: (None, False) for each in events if each not in said}
        return {_by_number(each): (each, True) for each in deeds} | unsaid


def _by_number(instrument: Instrument) -> str:
    return f"{'will' if instrument.is_will else 'deed'} {instrument.number}"
