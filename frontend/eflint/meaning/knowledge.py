"""One state: the types in force and their extents. What is derived is worked out only when something reads it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from indenture.support.diagnostics import Diagnostic

from .. import terms as t
from ..graphs import reached
from ..mistakes import Place
from ..showing import show
from ..specification import Component, Specification
from ..terms import Value
from ..types import Step, Type
from .closures import Compiler
from .deriving import Derivation, decider
from .extents import Extent, Group, Instance
from .limits import Meter, MissingInput
from .relations import Relation


class Knowledge:
    def __init__(self, limit: int) -> None:
        self.specification = Specification()
        self.extents: dict[str, Extent] = {}
        self.meter = Meter(limit)
        self.warnings: dict[tuple[str, str, object], Diagnostic] = {}
        self.asking: set[tuple[str, str, Value]] = set()  # The tests of `Enabled` and `Violated` that are under way.
        self._readers: defaultdict[str, dict[str, None]] = defaultdict(dict)
        self._derivations: dict[str, Derivation] = {}  # By the first member of each component.

    def copy(self) -> "Knowledge":
        other = Knowledge(self.meter.limit)
        other.declare(self.specification.as_a_step())
        for name, extent in self.extents.items():
            other.extents[name].plus.items.update(extent.plus.items)
            other.extents[name].minus.items.update(extent.minus.items)
        other.warnings = dict(self.warnings)
        return other

    def declare(self, step: Step) -> None:
        """Postulations stay unless the shape of the instances changes."""
        self.specification.apply(step)
        for name in step.removed:
            self.extents.pop(name, None)
        for type_ in step.declared:
            old = self.extents.get(type_.name)
            kept = (old.plus, old.minus) if old and old.type.shape == type_.shape else (Relation(), Relation())
            self.extents[type_.name] = self.new_extent(type_, *kept)
            self._derivations.pop(type_.name, None)
            for read in self.specification.reads.get(type_.name, ()):
                self._readers[read][type_.name] = None

    def new_extent(self, type_: Type, plus: Relation, minus: Relation) -> Extent:
        return Extent(type_, self, plus, minus)

    def changed(self, names: Iterable[str]) -> list[str]:
        """To be told after postulating. Returns each type whose true instances may now differ."""
        stale = [name for name in reached(names, lambda name: self._readers.get(name, ())) if name in self.extents]
        for name in stale:
            self.extents[name].forget()
        return stale

    def derive(self, name: str) -> None:
        component = self.specification.components[name]
        if not component.is_stratified:
            self._solve(component)
            return
        if component.members[0] not in self._derivations:
            self._derivations[component.members[0]] = Derivation(self, component)
        self._derivations[component.members[0]].run()

    def _solve(self, component: Component) -> None:
        from ..logic.stable import stable_model  # Few files need clingo.

        model: Mapping[str, Iterable[Value]] = stable_model(self, component, self.meter.limit)
        for name in component.members:
            extent = self.extents[name]
            extent.known = Relation((each, int(each not in extent.plus.items)) for each in model[name])

    def decider_of(self, extent: Extent) -> Callable[[Value], bool] | None:
        return decider(extent)

    def group(self, triggered: Iterable[Instance]) -> Group:
        """D9."""
        members = list(dict.fromkeys(triggered))
        group: Group = {each: [] for each in members}
        for member in members:
            extent = self.extents[member.type]
            for item, values in extent.syncs:
                for each in [Instance(item.type, value) for value in values(extent.type.binding(member.value))]:
                    group[member].append(each)
                    if each not in group:
                        group[each] = []
                        members.append(each)
                if len(members) > self.meter.limit:
                    raise self.meter.exceeded(f"synchronises more than {self.meter.limit:,} instances", item.place)
        return group

    def values(self, item: t.Clause, binding: Mapping[Any, Value] | None = None) -> list[Value]:
        """The distinct values that an item yields, or the one value of a condition. Raises MissingInput."""
        values = Compiler(self, item.place).values(item.variables, item.body)
        return list(dict.fromkeys(values({**binding} if binding else {})))

    def show(self, name: str, instance: Value) -> str:
        return show(self.specification.types, name, instance)

    def in_words(self, missing: MissingInput) -> str:
        if missing.instance is None:
            return f"no instance of the open type `{missing.type}` is known"
        return f"it is not known whether `{self.show(missing.type, missing.instance)}` holds"

    def warn_of(self, missing: MissingInput, place: Place) -> None:
        message = f"{self.in_words(missing)}, so this yields nothing there"
        self.warn(place.warning("missing-input", message, "postulate it with `+` or `-`"))

    def warn(self, warning: Diagnostic) -> None:
        self.warnings.setdefault((warning.code, warning.file, warning.span), warning)
