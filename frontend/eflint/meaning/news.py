"""Which derived facts each step brings and takes away. A run needs none of this, so it has a budget of its own."""

from collections.abc import Iterable

from ..mistakes import Mistake
from ..terms import Value
from ..types import TRIGGERED
from .extents import Instance
from .interpreter import Report
from .knowledge import Knowledge
from .postulating import Change

_AT_FIRST, _FOR_EACH_STEP = 100_000, 50


class News:
    """Acts and events are left out: which of them hold changes at nearly every step, and seldom matters."""

    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge, self._budget = knowledge, _AT_FIRST
        self._last: dict[str, Iterable[Value]] = {}
        self.has_stopped = False

    def of(self, report: Report) -> list[Change]:
        meter, extents, news = self._knowledge.meter, self._knowledge.extents, list[Change]()
        names = [name for name in report.stale if extents[name].type.rules and extents[name].type.kind not in TRIGGERED]
        self._budget += _FOR_EACH_STEP
        if self.has_stopped or not names:
            return []
        meter.bindings_left = self._budget
        try:
            for name in dict.fromkeys(names):
                before, now = self._last.get(name, ()), extents[name].true().items
                meter.spend(len(now), report.step.place)
                news += [Change("+", Instance(name, each)) for each in now if each not in before]
                news += [Change("-", Instance(name, each)) for each in before if each not in now]
                self._last[name] = now
        except Mistake:
            self.has_stopped = True
        self._budget = meter.bindings_left
        postulated = set(report.changes)
        return [] if self.has_stopped else [each for each in news if each not in postulated]
