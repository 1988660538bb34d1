"""Playing an eFLINT specification in the studio."""

from collections.abc import Iterator, Sequence
from itertools import dropwhile
from typing import TYPE_CHECKING, cast

from indenture.frontend.decoding import MAX_FILE_BYTES
from indenture.frontend.interface.forms import MAX_CHOICES, AvailableAction, FormField, choice_field, comma_separated
from indenture.frontend.interface.playground import Play, Playground, TimelineEvent, ViewState
from indenture.frontend.interface.results import RunResult, StepResult
from indenture.frontend.recursion import raised_recursion_limit
from indenture.support.diagnostics import Diagnostic
from indenture.support.source import Source
from indenture.support.text import listed

from ..explaining.standing import enabled_acts, true_instances
from ..lowering.chart import chart_of
from ..lowering.layout import ADMINISTRATOR
from ..meaning.extents import Instance
from ..meaning.knowledge import Knowledge
from ..mistakes import Mistake
from ..narrating import knowledge_after
from ..onchain.standing import knowledge_of
from ..scenario import read_scenario, steps_as_written
from ..showing import show_plain
from ..text.quoting import on_one_line
from ..types import ACTS, TRIGGERED, Type

if TYPE_CHECKING:
    from ..module import EflintModule

_POSTULATIONS = {"+": "create", "-": "terminate", "~": "forget"}


class EflintPlayground(Playground):
    module: "EflintModule"

    def steps_in(self, text: Source) -> list[str]:
        return [step for step in steps_as_written(text) if step.split()[0] != "expect"]

    def quote(self, text: str) -> str:
        return show_plain(text)

    def events(self, step: StepResult) -> Iterator[TimelineEvent]:
        for violation in step.violations:
            yield TimelineEvent("violation", violation["text"], is_adverse=True, is_verbatim=True)
        yield from super().events(step)
        for change in step.changes:
            if change != step.text:
                yield TimelineEvent("change", change, is_verbatim=True)

    def notes(self, play: Play) -> Iterator[tuple[int, str]]:
        """Give the answers to the play's queries."""
        for query in play.run.result["answers"]:
            if query["instances"] is None:
                answer = str(query["answer"]).lower()
            else:
                answer = listed(query["instances"]) or "none"
            yield query["line"], f"the answer is {answer}"

    def check_own_steps(self) -> Sequence[Diagnostic]:
        return self.host.run(None).diagnostics

    def comparable_step(self, step: StepResult) -> object:
        return super().comparable_step(step), sorted(violation["text"] for violation in step.violations)

    def comparable_result(self, run: RunResult) -> object:
        return run.result["violations"], run.result["queries"]

    def view(self, play: Play | None) -> ViewState:
        with raised_recursion_limit():
            knowledge = self._knowledge(play)
            try:
                acts = enabled_acts(knowledge)
                sections = _sections(knowledge)
            except Mistake:
                acts = []
                sections = {"Facts": ["They are too many to list."]}

        actions = list(self._enabled_acts(acts, knowledge))
        if play is None:
            actions += self._own_statements()
        actions += self._steps_of_each_type(knowledge)
        chart = chart_of(knowledge.specification, self.module.file.source)
        count = play.run.result["violations"] if play else 0
        return ViewState(
            "1 violation." if count == 1 else f"{count or 'No'} violations.",
            actions=actions,
            sections=sections,
            picture=self.host.draw(chart, "What each act changes", {act.type for act in acts}, "right"),
            no_picture="No act or event changes anything, or too many do.",
            expectations=[f"expect violations {count}"],
        )

    def _knowledge(self, play: Play | None) -> Knowledge:
        """Find what holds after the play: on the interpreter, unless a step names a sender, an account or a batch."""
        file = self.module.file
        lines = read_scenario(play.scenario, file.checker.copy()) if play else []
        knowledge = knowledge_after(file, lines)
        if knowledge is not None:
            return knowledge
        assert play is not None
        seen = self.host.simulate(play.scenario).engine().observe()
        return knowledge_of(self.module.lowered, seen, file.limit)

    def _line_of(self, type_: Type) -> int | None:
        """Give the line of a type's declaration, if that is in the file itself."""
        if type_.place and type_.place.source is self.module.file.source:
            return type_.place.span.line
        return None

    def _enabled_acts(self, acts: list[Instance], knowledge: Knowledge) -> Iterator[AvailableAction]:
        """Make one form for each actor and type of act, with a menu if several instances are enabled."""
        grouped: dict[tuple[str, str], list[str]] = {}
        for act in acts:
            grouped.setdefault((_actor_of(act), act.type), []).append(knowledge.show(*act))
        for (actor, name), instances in sorted(grouped.items())[:MAX_CHOICES]:
            line = self._line_of(knowledge.specification.types[name])
            if len(instances) == 1:
                yield AvailableAction(actor, instances[0], [instances[0], "."], line)
            else:
                yield AvailableAction(actor, name, [choice_field("which", instances), "."], line)

    def _own_statements(self) -> Iterator[AvailableAction]:
        """Offer the file's statements, unless a declaration follows one: a play starts with every declaration."""
        statements = list(dropwhile(lambda phrase: phrase.declarations, self.module.file.phrases))
        if statements and not any(phrase.declarations for phrase in statements):
            texts = [on_one_line(phrase.place, MAX_FILE_BYTES) for phrase in statements]
            yield AvailableAction(
                "The text",
                "Play its own statements",
                [f"{text}\n" if text.endswith("}") else f"{text}.\n" for text in texts],
            )

    def _steps_of_each_type(self, knowledge: Knowledge) -> Iterator[AvailableAction]:
        """Make forms that trigger or postulate any instance of each declared type."""
        types = knowledge.specification.types
        declared = [(name, type_) for name, type_ in types.items() if type_.place is not None]
        for name, type_ in declared[:MAX_CHOICES]:
            fields = comma_separated([_field(each.label, types[each.type])] for each in type_.parameters)
            instance = [f"{name}(", *fields, ")."]
            line = self._line_of(type_)
            if type_.kind in ACTS:
                yield AvailableAction("Any actor", name, instance, line, "It may not be enabled.", is_usual=False)
            elif type_.kind in TRIGGERED:
                yield AvailableAction(ADMINISTRATOR, name, instance, line)
            elif type_.kind != "Invariant":
                change = choice_field("change", _POSTULATIONS)
                yield AvailableAction(ADMINISTRATOR, name, [change, *instance], line, is_usual=False)
                if not (type_.rules or type_.is_product or type_.is_finite):
                    yield AvailableAction(ADMINISTRATOR, f"Add {name}", ["+", *instance], line)


def _actor_of(act: Instance) -> str:
    match act.value:
        case (str(actor), *_):
            return actor
    return ADMINISTRATOR


def _sections(knowledge: Knowledge) -> dict[str, list[str]]:
    sections: dict[str, list[str]] = {"Duties": [], "Facts": []}
    for name, type_ in knowledge.specification.types.items():
        if type_.place is not None and type_.kind not in (*TRIGGERED, "Invariant"):
            heading = "Duties" if type_.kind == "Duty" else "Facts"
            sections[heading] += [knowledge.show(name, value) for value in true_instances(knowledge, name)]
    return sections


def _field(label: str, type_: Type) -> FormField:
    if type_.is_product:
        return FormField(label, "words", hint=f"{type_.name}({', '.join(each.label for each in type_.fields)})")
    if type_.domain is not None and type_.domain.size <= MAX_CHOICES:
        return choice_field(label, {show_plain(cast(int | str, each)): str(each) for each in type_.domain})
    return FormField(label, "number" if type_.shape == "Int" else "text")
