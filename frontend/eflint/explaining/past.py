"""What an explanation tells of earlier steps, and the interpreter has no need to remember."""

from dataclasses import dataclass, field

from ..meaning.extents import Instance, Origin
from ..meaning.interpreter import Report
from ..meaning.knowledge import Knowledge
from ..mistakes import Place


@dataclass
class Past:
    obfuscated: dict[Instance, Place] = field(default_factory=dict)  # The step that last removed each postulation.
    # Each act or event that has had an effect, as it was written then: its type may since have been replaced.
    _actors: dict[Origin, str] = field(default_factory=dict)

    def copy(self) -> "Past":
        return Past(dict(self.obfuscated), dict(self._actors))

    def note(self, knowledge: Knowledge, report: Report) -> None:
        for sign, instance in report.changes:
            if sign == "~":
                self.obfuscated[instance] = report.step.place
                continue
            extent = knowledge.extents[instance.type]
            origin: Origin = (extent.plus if sign == "+" else extent.minus).items[instance.value]
            if origin.actor and origin not in self._actors:
                self._actors[origin] = knowledge.show(*origin.actor)

    def actor_of(self, origin: Origin) -> str:
        return self._actors[origin]
