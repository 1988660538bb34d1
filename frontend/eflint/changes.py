"""What each step makes true or false, even one that declares a type again."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from .meaning.extents import Extent, Instance
from .meaning.interpreter import Report
from .meaning.knowledge import Knowledge
from .meaning.news import News
from .meaning.postulating import Change
from .mistakes import NOWHERE
from .showing import show
from .terms import Value
from .types import TRIGGERED, Step, Type

MOST_CHANGES = 1_000  # Listed for one step.


def _as_text(types: Mapping[str, Type], changes: Sequence[Change]) -> list[str]:
    return [f"{sign}{show(types, *instance)}" for sign, instance in changes[:MOST_CHANGES]]


class Changes:
    """Call `before` and `after` around each step."""

    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge, self._news = knowledge, News(knowledge)
        self._news.of(Report(Step(NOWHERE, []), stale=list(knowledge.extents)))
        # Of each type that the step replaces. Its instances may lose their shape, or their rules.
        self._replaced: dict[str, Collection[Value]] = {}
        self._old_types: dict[str, Type] = {}

    @property
    def has_stopped(self) -> bool:
        """Whether the derived facts have become too costly to list."""
        return self._news.has_stopped

    def before(self, step: Step) -> None:
        extents = self._knowledge.extents
        names = [name for name in (*step.removed, *(each.name for each in step.declared)) if name in extents]
        self._replaced = {name: dict.fromkeys(self._listed(extents[name])) for name in names}
        self._old_types = dict(self._knowledge.specification.types) if names else {}

    def after(self, report: Report) -> tuple[list[str], list[str]]:
        """The changes, and notes on those that are left out."""
        derived, gone = self._news.of(report), list[Change]()
        if self._replaced:
            postulated = set(report.changes)
            by_declaring = [each for each in self._by_declaring() if each not in postulated]
            gone = [each for each in by_declaring if each.sign == "-"]
            derived = [each for each in derived if each.instance.type not in self._replaced]
            derived += [each for each in by_declaring if each.sign == "+"]
        others, types = [*report.changes, *derived], self._knowledge.specification.types
        lines = [*_as_text(self._old_types, gone), *_as_text(types, others)][:MOST_CHANGES]
        return lines, [f"{more:,} more changes"] if (more := len(gone) + len(others) - len(lines)) else []

    def _by_declaring(self) -> Iterator[Change]:
        extents = self._knowledge.extents
        for name, before in () if self._news.has_stopped else self._replaced.items():
            now = self._listed(extents[name]) if name in extents else ()
            yield from (Change("-", Instance(name, each)) for each in before if each not in now)
            yield from (Change("+", Instance(name, each)) for each in now if each not in before)

    def _listed(self, extent: Extent) -> Collection[Value]:
        """The news has derived these already, and within its budget."""
        is_derived = not self._news.has_stopped and extent.type.kind not in TRIGGERED
        return (extent.true() if is_derived else extent.plus).items
