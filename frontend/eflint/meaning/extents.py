"""All that is known of one type: what is postulated, true, well formed, enabled and violated (D1 to D3, D10, D13)."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import cached_property
from itertools import product
from typing import NamedTuple, Protocol

from .. import terms as t
from ..mistakes import MAX_NESTING, Mistake, Place
from ..terms import Value
from ..types import Type
from .closures import Compiler
from .joins import Env, Evaluate
from .limits import MissingInput
from .reading import ReadableState
from .relations import Relation


class Instance(NamedTuple):
    type: str
    value: Value


class Origin(NamedTuple):
    """Why an instance is postulated true or false."""

    statement: t.Clause | None  # None if it was read from a chain.
    actor: Instance | None = None  # The act or event whose effect it is,
    effect: t.Clause | None = None  # and that effect.
    rival: Value | None = None  # What displaced it. The rest is then that one's origin.


Item = tuple[t.Clause, Callable[[Env], list[Value]]]
Group = dict[Instance, list[Instance]]  # Each member, nearest first, with those that it synchronises with.


class ExtentOwner(ReadableState, Protocol):
    """What an extent and its derivation need of the state that they belong to. `Knowledge` provides it."""

    asking: set[tuple[str, str, Value]]

    @property
    def extents(self) -> Mapping[str, "Extent"]: ...

    def derive(self, name: str) -> None: ...

    def decider_of(self, extent: "Extent") -> Callable[[Value], bool] | None: ...

    def group(self, triggered: Iterable[Instance]) -> Group: ...

    def show(self, name: str, instance: Value) -> str: ...

    def warn_of(self, missing: MissingInput, place: Place) -> None: ...


class Extent:
    """Clauses are compiled at first need. A change to the type, or to one that it mentions, replaces it."""

    def __init__(self, type_: Type, knowledge: ExtentOwner, plus: Relation, minus: Relation) -> None:
        self.type, self.knowledge, self.plus, self.minus = type_, knowledge, plus, minus
        self.version = 0  # It rises whenever what is true may have changed.
        # What is true, if it has been worked out. A derived instance has the round that found it.
        self.known: Relation | None = None if type_.rules else plus
        self._decided: dict[Value, bool] = {}
        self._listed: list[Value] | None = None

    def forget(self) -> None:
        """Something that it reads has changed."""
        self.version += 1
        if self.type.rules:
            self.known, self._decided = None, {}

    def true(self) -> Relation:
        if self.known is None:
            self.knowledge.derive(self.type.name)
        assert self.known is not None
        return self.known

    def placed_instances(self, word: str) -> list[tuple[Value, Place | None]]:
        """List the instances that are `plus`, `minus` or `true`, each with any statement that postulated it."""
        relation = self.true() if word == "true" else {"plus": self.plus, "minus": self.minus}[word]
        placed = []
        for instance, origin in relation.items.items():
            statement = origin.statement if isinstance(origin, Origin) else None
            placed.append((instance, statement.place if statement else None))
        return placed

    def is_true(self, instance: Value) -> bool:
        """One instance is decided from its rules if it can be, so that a large type need not be derived whole."""
        if self.known is not None:
            return instance in self.known.items
        if instance in self.plus.items or instance in self.minus.items:
            return instance in self.plus.items
        if self._decide is None:
            return instance in self.true().items
        if (found := self._decided.get(instance)) is None:
            found = self._decided[instance] = self._decide(instance)
        return found

    @cached_property
    def _decide(self) -> Callable[[Value], bool] | None:
        return self.knowledge.decider_of(self)

    def test_for(self, word: str) -> Callable[[Value], bool]:
        if word != "Holds":
            return self.is_enabled if word == "Enabled" else self.is_violated
        return self.holds if self.type.is_restricted or self.type.is_open else self.is_true

    def holds(self, instance: Value) -> bool:
        if not self.is_well_formed(instance):
            return False
        is_true = self.is_true(instance)
        if not is_true and self.type.is_open and instance not in self.minus.items:
            raise MissingInput(self.type.name, instance)
        return is_true

    def is_well_formed(self, instance: Value) -> bool:
        type_ = self.type
        if not type_.is_restricted:
            return True
        if type_.domain is not None and instance not in type_.domain:
            return False
        for index, extent in self._restricted_fields:
            if not extent.is_well_formed(instance[index]):
                return False
        return type_.constraint is None or self.meets_constraint(instance)

    @cached_property
    def _restricted_fields(self) -> list[tuple[int, "Extent"]]:
        extents = (self.knowledge.extents[each.type] for each in self.type.fields)
        return [(index, each) for index, each in enumerate(extents) if each.type.is_restricted]

    def meets_constraint(self, instance: Value) -> bool:
        return bool(self._constraint[0](self.type.binding(instance)))

    def can_be_constructed(self, instance: Value) -> bool:
        """True if the instance has a value when it is written out: no product within it breaks its constraint."""
        if not self.type.is_product:
            return True
        for field, part in zip(self.type.fields, instance, strict=True):
            if not self.knowledge.extents[field.type].can_be_constructed(part):
                return False
        return self.type.constraint is None or self.meets_constraint(instance)

    def is_in_range(self, instance: Value) -> bool:
        return self.is_well_formed(instance) if self.type.is_finite else self.is_true(instance)

    def range(self, place: Place) -> Collection[Value]:
        """`place` is the clause that wants it."""
        type_, meter = self.type, self.knowledge.meter
        if type_.size is None:
            true = self.true().items
            if type_.is_open and not true and not self.minus.items:
                raise MissingInput(type_.name, None)
            return true
        if self._listed is None:
            if type_.size > meter.limit:
                raise meter.exceeded(
                    f"ranges over `{type_.name}`, which has more than {meter.limit:,} instances", place
                )
            self._listed = list(self._every_instance())
        if not self.knowledge.specification.is_constrained(type_.name):
            return self._listed
        meter.spend(len(self._listed), place)
        return [each for each in self._listed if self.is_well_formed(each)]

    def _every_instance(self) -> Iterator[Value]:
        if self.type.domain is not None or not self.type.size:
            return iter(self.type.domain or ())
        return product(*(self.knowledge.extents[each.type]._every_instance() for each in self.type.fields))

    def meets_conditions(self, instance: Value) -> bool:
        env = self.type.binding(instance)
        for condition in self._conditions:  # noqa: SIM110 (a generator would take C stack)
            if not condition(env):
                return False
        return True

    def is_ready(self, instance: Value) -> bool:
        return self.holds(instance) and (not self.type.conditions or self.meets_conditions(instance))

    def is_at_fault(self, instance: Value) -> bool:
        return self.type.kind == "Act" and not self.is_ready(instance)

    def is_enabled(self, instance: Value) -> bool:
        if not self.type.conditions and not self.type.syncs:
            return self.holds(instance)
        return self._once_at_a_time("Enabled", instance, self._is_enabled)

    def _is_enabled(self, instance: Value) -> bool:
        if not self.is_ready(instance):
            return False
        extents, members = self.knowledge.extents, self.knowledge.group([Instance(self.type.name, instance)])
        return True not in [extents[each.type].is_at_fault(each.value) for each in list(members)[1:]]

    def is_violated(self, instance: Value) -> bool:
        return bool(self.type.violations) and self._once_at_a_time("Violated", instance, self._is_violated)

    def _is_violated(self, instance: Value) -> bool:
        if self.holds(instance):
            env = self.type.binding(instance)
            for condition in self._violations:
                if condition(env):
                    return True
        return False

    def _once_at_a_time(self, word: str, instance: Value, test: Callable[[Value], bool]) -> bool:
        """Rules have a least fixed point. Conditions that ask after one another in a ring have no meaning."""
        asking, question = self.knowledge.asking, (word, self.type.name, instance)
        if question in asking or len(asking) > MAX_NESTING:
            why = "itself" if question in asking else f"more than {MAX_NESTING} others in turn"
            message = f"whether `{self.knowledge.show(self.type.name, instance)}` is {word.lower()} depends on {why}"
            clause = (*(self.type.violations if word == "Violated" else self.type.conditions), *self.type.syncs)[0]
            raise Mistake("circular-condition", message, clause.place, "state one of them with `Holds when`")
        if asking:
            self.knowledge.meter.spend(1, self.type.clauses[0].place)
        asking.add(question)
        try:
            return test(instance)
        finally:
            asking.discard(question)

    def _compiled(self, clauses: list[t.Clause]) -> list[Evaluate]:
        return [Compiler(self.knowledge, each.place).term(each.body) for each in clauses]

    def _items(self, clauses: list[t.Clause]) -> list[Item]:
        return [(each, Compiler(self.knowledge, each.place).values(each.variables, each.body)) for each in clauses]

    @cached_property
    def _constraint(self) -> list[Evaluate]:
        return self._compiled([self.type.constraint] if self.type.constraint else [])

    @cached_property
    def _conditions(self) -> list[Evaluate]:
        return self._compiled(self.type.conditions)

    @cached_property
    def _violations(self) -> list[Evaluate]:
        return self._compiled(self.type.violations)

    @cached_property
    def effects(self) -> list[Item]:
        return self._items(self.type.effects)

    @cached_property
    def syncs(self) -> list[Item]:
        return self._items(self.type.syncs)
