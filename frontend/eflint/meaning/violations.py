"""The three kinds of violation (D14)."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from .. import terms as t
from ..graphs import reached
from ..planning import Problem
from ..terms import Value
from ..types import ACTS, Step, Type
from .closures import Compiler
from .extents import Group, Instance
from .joins import Env
from .knowledge import Knowledge
from .limits import MissingInput


class Violation(NamedTuple):
    kind: Literal["act", "duty", "invariant"]
    instance: Instance
    at_fault: Instance | None = None  # For an act: the nearest member of its group that is at fault.


def wrong_acts(knowledge: Knowledge, triggered: Sequence[Instance], group: Group) -> list[Violation]:
    extents = knowledge.extents
    blame = {each: each for each in group if extents[each.type].is_at_fault(each.value)}
    if not blame:
        return []
    callers = defaultdict(list)
    for member, others in group.items():
        for each in others:
            callers[each].append(member)
    for member in reached(list(blame), callers.__getitem__):
        for caller in callers[member]:
            blame.setdefault(caller, blame[member])
    outer = reached(triggered, lambda each: () if extents[each.type].type.kind in ACTS else group[each])
    return [
        Violation("act", each, blame[each]) for each in outer if each in blame and extents[each.type].type.kind in ACTS
    ]


class Watch:
    """Duties and invariants. Each is looked at again only when something that it reads has changed."""

    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge = knowledge
        self.violated: dict[str, dict[Value, None]] = {}
        self._watchers: defaultdict[str, dict[str, None]] = defaultdict(dict)
        self._finders: dict[str, Callable[[], list[Value]]] = {}

    def declare(self, step: Step) -> None:
        for name in step.removed:
            self._finders.pop(name, None)
            self.violated.pop(name, None)
        for type_ in step.declared:
            self._finders.pop(type_.name, None)
            if not type_.can_be_violated:
                self.violated.pop(type_.name, None)
                continue
            self.violated.setdefault(type_.name, {})
            for read in self._knowledge.specification.reads_of([], [("Violated", type_.name)]):
                self._watchers[read][type_.name] = None

    def new_violations(self, changed: Iterable[str]) -> Iterator[Violation]:
        watchers = {watcher: None for name in changed for watcher in self._watchers.get(name, ())}
        for name in (each for each in watchers if each in self.violated):
            type_ = self._knowledge.specification.types[name]
            if name not in self._finders:
                self._finders[name] = self._finder(type_)
            before, self.violated[name] = self.violated[name], dict.fromkeys(self._finders[name]())
            for each in (each for each in self.violated[name] if each not in before):
                yield Violation("duty" if type_.violations else "invariant", Instance(name, each))

    def _finder(self, type_: Type) -> Callable[[], list[Value]]:
        knowledge, extent = self._knowledge, self._knowledge.extents[type_.name]
        specification = knowledge.specification
        if not type_.violations:
            return lambda: self._those([()], lambda each: not extent.holds(each), type_)
        if specification.may_lack_input(specification.reads_of([], [("Violated", type_.name)])):
            return lambda: self._those(list(extent.true().items), extent.is_violated, type_)
        searches = [self._search(type_, condition) for condition in type_.violations]
        return lambda: [each for search in searches for each in search()]

    def _those(self, instances: list[Value], is_violated: Callable[[Value], bool], type_: Type) -> list[Value]:
        found = []
        for each in instances:
            try:
                found += [each] if is_violated(each) else []
            except MissingInput as missing:
                self._knowledge.warn_of(missing, (type_.violations or type_.rules)[0].place)
        return found

    def _search(self, duty: Type, condition: t.Clause) -> Callable[[], list[Value]]:
        """Planned, so that a condition which is false for every duty at once costs one test."""
        span, compiler, fields = condition.place.span, Compiler(self._knowledge, condition.place), duty.parameters
        instance = t.Construct(duty.name, tuple(t.Use(each, span) for each in fields), span)
        conditions = t.conjuncts([t.Test("Holds", duty.name, instance, span), condition.body])

        def keep(env: Env) -> None:
            env[duty].append(tuple([env[each] for each in fields]))

        run = compiler.joiner.solutions(Problem(fields, tuple(conditions), frozenset(fields)), keep)

        def search() -> list[Value]:
            found: list[Value] = []
            run({duty: found})
            return found

        return search
