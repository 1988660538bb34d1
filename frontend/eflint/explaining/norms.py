"""Why an act is enabled and a duty is violated, or is not (D10, D13)."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

from ..meaning.extents import Instance
from ..terms import Value
from .facts import Facts
from .scope import Scope
from .tree import Node, few
from .wording import instance_of, words_of


class Norms(Facts):
    def tested(self, scope: Scope, word: str, name: str, instance: Value) -> Node:
        if word not in ("Enabled", "Violated"):
            return self.fact(scope, name, instance, as_a_range=word == "In range")
        extent = self.extents[name]
        is_so, why = extent.test_for(word)(instance), self._enabled if word == "Enabled" else self._violated
        text = f"{instance_of(scope, name, instance)} is {'' if is_so else 'not '}{word.lower()}"
        subject = word, name, instance, scope.moment if is_so else None
        return Node(text, extent.type.place, None, partial(why, scope, Instance(name, instance), is_so), subject)

    def _violated(self, scope: Scope, duty: Instance, is_violated: bool) -> Iterator[Node]:
        type_ = self.extents[duty.type].type
        if not type_.violations:
            lack = "has no `Violated when` clause" if type_.kind == "Duty" else "is no duty"
            yield Node(f"`{duty.type}` {lack}", type_.place)
        elif is_violated:
            yield self.fact(scope, *duty)
            met = [each for each in type_.violations if self.meets(type_, duty.value, each, scope.moment)]
            met = met or [each for each in type_.violations if self.meets(type_, duty.value, each)]
            yield self.condition(type_, duty.value, met[0], scope.moment)
        elif self.extents[duty.type].holds(duty.value):
            yield from (self.condition(type_, duty.value, each, None) for each in type_.violations)
        else:
            yield self.fact(scope, *duty)

    def _enabled(self, scope: Scope, act: Instance, is_enabled: bool) -> Iterator[Node]:
        if is_enabled or not self.extents[act.type].is_ready(act.value):
            yield from self._readiness(scope, act)
        callers: dict[Instance, Instance] = {}
        for member, others in self.knowledge.group([act]).items():
            callers |= {each: member for each in others if each not in callers and each != act}
        acts = (each for each in callers if self.extents[each.type].type.kind == "Act")
        shown = (each for each in acts if is_enabled or self.extents[each.type].is_at_fault(each.value))
        yield from few((self._member(scope, each, callers, is_enabled) for each in shown), "acts")

    def _readiness(self, scope: Scope, act: Instance) -> Iterator[Node]:
        """The reasons of an instance that is left to its rules have its conditions already."""
        extent, value = self.extents[act.type], act.value
        is_postulated = value in extent.plus.items or value in extent.minus.items
        is_left_to_rules = extent.type.rules and not is_postulated and extent.is_well_formed(value)
        is_ready = extent.is_ready(value)
        if is_ready or not extent.holds(value) or is_left_to_rules:
            yield self.fact(scope, *act)
        if is_ready and not is_left_to_rules:
            yield from (self.condition(extent.type, value, each, scope.moment) for each in extent.type.conditions)
        elif not is_left_to_rules:
            yield from self.failing_conditions(extent.type, value)

    def _member(self, scope: Scope, act: Instance, callers: dict[Instance, Instance], is_ready: bool) -> Node:
        def because() -> Iterator[Node]:
            chain = [act]
            while chain[-1] in callers:
                chain.append(callers[chain[-1]])
            links = (self._link(scope, *each) for each in pairwise(reversed(chain)))
            yield from few(links, f"links, of {len(chain) - 1:,} in all,")
            yield from self._readiness(scope, act)

        text = f"it sets off {instance_of(scope, *act)}, which is {'allowed' if is_ready else 'at fault'}"
        return Node(text, self.extents[act.type].type.place, None, because)

    def _link(self, scope: Scope, caller: Instance, called: Instance) -> Node:
        extent = self.extents[caller.type]
        items = ((item, values) for item, values in extent.syncs if item.type == called.type)
        item = next(item for item, values in items if called.value in values(extent.type.binding(caller.value)))
        text = f"{instance_of(scope, *caller)} sets off {instance_of(scope, *called)}"
        return Node(text, item.place, words_of(item))
