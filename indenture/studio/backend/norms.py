"""Playing eFLINT."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import dropwhile
from typing import cast

from indenture.audit.diagrams import chart_diagram
from indenture.frontend.decoding import MAX_FILE_BYTES
from indenture.frontend.eflint.explaining.standing import enabled_acts, true_instances
from indenture.frontend.eflint.lowering.chart import chart_of
from indenture.frontend.eflint.lowering.layout import ADMINISTRATOR
from indenture.frontend.eflint.meaning.extents import Instance
from indenture.frontend.eflint.meaning.knowledge import Knowledge
from indenture.frontend.eflint.mistakes import Mistake
from indenture.frontend.eflint.module import EflintModule
from indenture.frontend.eflint.scenario import steps_as_written
from indenture.frontend.eflint.showing import show_plain
from indenture.frontend.eflint.text.quoting import on_one_line
from indenture.frontend.eflint.types import ACTS, TRIGGERED, Type
from indenture.frontend.interface.results import RunResult
from indenture.frontend.recursion import raised_recursion_limit
from indenture.simulator import Simulator
from indenture.support.source import Source
from indenture.support.text import listed

from .scenes import MOST_CHOICES, Blank, Offer, Parts, Scene, Stage, joined, one_of

_CHANGES = {"+": "create", "-": "terminate", "~": "forget"}


class Norms(Stage):
    @property
    def _program(self) -> EflintModule:
        return cast(EflintModule, self.compilation.module)

    def quoted(self, text: str) -> str:
        return show_plain(text)

    def steps_in(self, lines: Source) -> list[str]:
        return [each for each in steps_as_written(lines) if each.split()[0] != "expect"]

    def remarks(self, scenario: Source, run: RunResult) -> Iterator[tuple[int, str]]:
        for each in run.result["answers"]:
            answer = str(each["answer"]).lower() if each["instances"] is None else listed(each["instances"]) or "none"
            yield each["line"], f"the answer is {answer}"

    def scene(self, scenario: Source | None, run: RunResult | None) -> Scene:
        program, count = self._program, run.result["violations"] if run else 0
        scene = Scene(f"{count or 'No'} violation{'s' * (count != 1)}.", expectations=[f"expect violations {count}"])
        acts: list[Instance] = []
        with raised_recursion_limit():
            knowledge = program.knowledge(scenario, lambda: Simulator(program.contract, program.calendar.start))
            scene.sections = {"Facts": ["They are too many to list."]}
            with suppress(Mistake):
                acts, scene.sections = enabled_acts(knowledge), _sections(knowledge)
        types = {name: each for name, each in knowledge.specification.types.items() if each.place is not None}
        scene.offers = [*self._enabled(acts, knowledge), *self._own_statements(run), *self._any_step(types, knowledge)]
        drawing = chart_diagram(chart_of(knowledge.specification, program.file.source), "What each act changes", "LR")
        scene.picture = drawing.svg(marked={each.type for each in acts}) if drawing else None
        scene.no_picture = "No act or event changes anything, or too many do."
        return scene

    def _line(self, type_: Type) -> int | None:
        return type_.place.span.line if type_.place and type_.place.source is self.compilation.source else None

    def _enabled(self, acts: list[Instance], knowledge: Knowledge) -> Iterator[Offer]:
        grouped: dict[tuple[str, str], list[str]] = {}
        for name, value in acts:
            actor = value[0] if isinstance(value, tuple) and value and isinstance(value[0], str) else ADMINISTRATOR
            grouped.setdefault((actor, name), []).append(knowledge.show(name, value))
        for (actor, name), shown in sorted(grouped.items())[:MOST_CHOICES]:
            title, act = (name, one_of("which", shown)) if shown[1:] else (shown[0], shown[0])
            yield Offer(actor, title, [act, "."], self._line(knowledge.specification.types[name]))

    def _own_statements(self, run: RunResult | None) -> Iterator[Offer]:
        """A play has all the declarations from the start, so the statements mean the same only if they come last."""
        own = list(dropwhile(lambda each: each.declarations, self._program.file.phrases))
        if run is None and own and not any(each.declarations for each in own):
            texts = (on_one_line(each.place, MAX_FILE_BYTES) for each in own)
            yield Offer("The text", "Play its own statements", [f"{each}{'.' * (each[-1] != '}')}\n" for each in texts])

    def _any_step(self, types: Mapping[str, Type], knowledge: Knowledge) -> Iterator[Offer]:
        every = knowledge.specification.types
        for name, type_ in list(types.items())[:MOST_CHOICES]:
            fields: list[Parts] = [[_blank(each.label, every[each.type])] for each in type_.parameters]
            instance, line = [f"{name}(", *joined(fields), ")."], self._line(type_)
            if type_.kind in ACTS:
                yield Offer("Any actor", name, instance, line, "It may not be enabled.", is_usual=False)
            elif type_.kind in TRIGGERED:
                yield Offer(ADMINISTRATOR, name, instance, line)
            elif type_.kind != "Invariant":
                yield Offer(ADMINISTRATOR, name, [one_of("change", _CHANGES), *instance], line, is_usual=False)
                if not (type_.rules or type_.is_product or type_.is_finite):
                    yield Offer(ADMINISTRATOR, f"Add {name}", ["+", *instance], line)


def _sections(knowledge: Knowledge) -> dict[str, list[str]]:
    sections: dict[str, list[str]] = {"Duties": [], "Facts": []}
    for name, type_ in knowledge.specification.types.items():
        if type_.place is not None and type_.kind not in (*TRIGGERED, "Invariant"):
            held = true_instances(knowledge, name)
            sections["Duties" if type_.kind == "Duty" else "Facts"] += [knowledge.show(name, each) for each in held]
    return sections


def _blank(label: str, type_: Type) -> Blank:
    if type_.is_product:
        return Blank(label, "words", hint=f"{type_.name}({', '.join(each.label for each in type_.fields)})")
    if type_.domain is not None and type_.domain.size <= MOST_CHOICES:
        return one_of(label, {show_plain(cast(int | str, each)): str(each) for each in type_.domain})
    return Blank(label, "number" if type_.shape == "Int" else "text")
