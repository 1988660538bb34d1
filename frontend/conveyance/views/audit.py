"""A deed's part of an audit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from indenture.frontend.interface.audit import Assumption, AuditView, AuditWording, Diagrams, Figure
from indenture.support.diagnostics import Diagnostics

from ..meaning.naming import Interest, interests
from ..meaning.statements import REGISTRAR, Statement, usual_sender
from ..story import Story
from .title_chart import title_chart

if TYPE_CHECKING:
    from ..module import DeedModule

_MOST_INTERESTS = 24


@dataclass(frozen=True)
class _Snapshot:
    """The title at one moment."""

    when: str
    interests: list[Interest]
    described: list[Mapping[str, object]]  # The same interests, as JSON.
    notes: list[str]


class DeedAuditView(AuditView):
    _module: "DeedModule"

    def wording(self) -> AuditWording:
        return AuditWording(
            opening="The first deed",
            conservation="No clause copies, makes or destroys any share of the title.",
            unanalysed=(
                "The registry holds no money and the title is never paid out, so nothing can freeze. Shares of the "
                "title change only by a transfer from one holder to another, so they always add up to the whole. "
                "Whether each gift can ever take effect is not analysed; the tests below say which did."
            ),
        )

    def assumptions(self) -> Sequence[Assumption]:
        statement = (
            f"{REGISTRAR} alone says who has died, what has happened and how much time has passed. Nothing checks it, "
            "and nothing attested can be taken back."
        )
        return [Assumption(REGISTRAR, statement)]

    def diagrams(self) -> Diagrams:
        figures = [
            Figure(
                heading=snapshot.when,
                description=f"The title: {snapshot.when.lower()}",
                chart=title_chart(snapshot.interests),
                notes=tuple(snapshot.notes),
            )
            for snapshot in self._snapshots
        ]
        legend = (
            "A shaded interest is in possession. Future interests follow in the order of the deed. The registry on "
            "chain keeps only who possesses."
        )
        return Diagrams(heading="The title", legend=legend, figures=tuple(figures))

    def titles(self) -> Sequence[Mapping[str, object]]:
        return [{"when": each.when, "interests": each.described, "notes": each.notes} for each in self._snapshots]

    @cached_property
    def _snapshots(self) -> list[_Snapshot]:
        """The title when the registry is deployed, if the file goes on from there; and after everything in the file."""
        text = self._module.text
        story = Story(text, self._module.rules, self._module.source)
        # Deploying makes the first deed, after any events that the file recites before it.
        deployed = text.statements.index(text.instruments[0]) + 1 if text.instruments else 0

        snapshots = []
        self._take(story, text.statements[:deployed])
        if text.statements[deployed:]:
            last = story.step_result(0, "", None)
            shown = interests(story.title.term, story.title.history, len(last.interests))
            snapshots.append(_Snapshot("At deployment", shown, list(last.interests), last.notes))
        self._take(story, text.statements[deployed:])
        return [*snapshots, _final_snapshot(story)]

    def _take(self, story: Story, statements: Sequence[Statement]) -> None:
        diagnostics = Diagnostics(self._module.source)  # They are among the module's warnings already.
        for statement in statements:
            story.take(statement, usual_sender(statement), statement.span, diagnostics)


def _final_snapshot(story: Story) -> _Snapshot:
    described = story.result()["interests"]
    notes = []
    if len(described) > _MOST_INTERESTS:
        notes.append(f"{len(described) - _MOST_INTERESTS:,} later interests are not shown.")
    shown = interests(story.title.term, story.title.history, _MOST_INTERESTS)
    return _Snapshot("After everything in the file", shown, described[:_MOST_INTERESTS], notes)
