"""Why an instance holds or does not: its postulation, its form, or its rules (D1, D2, D6)."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

from indenture.support.text import shortened

from .. import terms as t
from ..meaning.extents import Extent, Instance, Origin
from ..meaning.joins import Env
from ..meaning.knowledge import Knowledge
from ..meaning.limits import MissingInput
from ..specification import Component
from ..terms import Value
from ..text.quoting import LONGEST_QUOTATION, on_one_line
from ..types import Type
from .expressions import Terms, Variables
from .failures import Failures, used_in
from .past import Past
from .rounds import Moment, Rounds
from .scope import Scope, equality, opened
from .tree import MAX_CASES, Node, few, gap
from .wording import binding_of, instance_of, words_of

_MOST_TRIES_TO_ORDER = 3_000


class Facts(Failures):
    def __init__(self, knowledge: Knowledge, past: Past) -> None:
        super().__init__(knowledge)
        self._past = past
        self._rounds: dict[Component, Rounds] = {}

    def fact(self, scope: Scope, name: str, instance: Value, as_a_range: bool = False) -> Node:
        """A range has the true instances, even those that are ill formed."""
        extent, shown = self.extents[name], instance_of(scope, name, instance)
        node = partial(Node, place=extent.type.place, subject=(name, instance))
        is_well_formed = extent.is_well_formed(instance)
        if not is_well_formed and not as_a_range:
            text = f"{shown} does not hold, since it is ill formed"
            return node(text, because=lambda: self.ill_formed(scope, name, instance), subject=("form", name, instance))
        if extent.is_true(instance):
            text = f"{shown} holds" if is_well_formed else f"{shown} is true, though ill formed"
            if instance in extent.plus.items:
                return self._postulated(extent, instance, f"{text}, as it was created")
            return node(text, because=lambda: self._derived(extent, instance))
        if instance in extent.minus.items:
            rival, despite = extent.minus.items[instance].rival, ", whatever its rules say" * bool(extent.type.rules)
            how = "terminated" if rival is None else f"displaced when {instance_of(scope, name, rival)} was created"
            return self._postulated(extent, instance, f"{shown} does not hold{despite}, as it was {how}")
        text = f"{shown} is unknown, as its type is open and" if extent.type.is_open else f"{shown} does not hold, as"
        if extent.type.rules:
            return node(f"{text} no rule derives it", because=lambda: self._underived(extent, instance))
        if step := self._past.obfuscated.get(Instance(name, instance)):
            return Node(f"{text} it was obfuscated by", step, on_one_line(step))
        return node(f"{text} nothing has created {'or terminated ' * extent.type.is_open}it")

    def _postulated(self, extent: Extent, instance: Value, text: str) -> Node:
        origin: Origin = extent.plus.items.get(instance) or extent.minus.items[instance]
        if origin.statement is None:
            return Node(text, extent.type.place)
        node = Node(f"{text} by", origin.statement.place, words_of(origin.statement))
        if origin.actor and origin.effect:
            actor = shortened(self._past.actor_of(origin), LONGEST_QUOTATION)
            is_named = actor.replace(" ", "") == on_one_line(origin.statement.place).replace(" ", "")
            text = "through its clause" if is_named else f"through {actor} and its clause"
            node.reasons = [Node(text, origin.effect.place, words_of(origin.effect))]
        return node

    def ill_formed(self, scope: Scope, name: str, instance: Value) -> Iterator[Node]:
        type_ = self.extents[name].type
        if type_.domain is not None and instance not in type_.domain:
            yield Node(f"{instance_of(scope, name, instance)} is not among the values listed for `{name}`", type_.place)
            return
        wrong = [
            (field.type, instance[index])
            for index, field in enumerate(type_.fields)
            if not self.extents[field.type].is_well_formed(instance[index])
        ]
        for each in wrong:
            yield from self.ill_formed(scope, *each)
        if type_.constraint and not wrong:
            yield self.condition(type_, instance, type_.constraint, None, f"the constraint of `{name}`")

    def meets(self, type_: Type, instance: Value, clause: t.Clause, moment: Moment | None = None) -> bool:
        """Now, and at the moment too."""
        scope = Scope(self.knowledge, clause.place, type_.binding(instance), moment)
        return scope.is_met(clause.body) and scope.was_met(clause.body)

    def condition(
        self, type_: Type, instance: Value, clause: t.Clause, moment: Moment | None, what: str = "this condition"
    ) -> Node:
        scope = Scope(self.knowledge, clause.place, type_.binding(instance), moment)
        fields, (free, parts) = used_in([clause.body], type_.parameters), opened([clause.body])
        if scope.is_met(clause.body):
            case = scope.witness(free, parts) or scope.bindings(free, parts, 1)[0]
            text = f"{what} is met{binding_of(case, scope.choices([*fields, *free]), ', with ')}"
            return Node(text, clause.place, words_of(clause), lambda: self.premises(case, free, parts))
        text = f"{what} is not met{binding_of(scope, scope.choices(fields), ', with ')}"
        return Node(text, clause.place, words_of(clause), lambda: self._unmet(scope, (), [clause.body]))

    def _unmet(self, scope: Scope, variables: Variables, conditions: Terms) -> Iterator[Node]:
        free, parts = opened(conditions)
        if free and (scope.unbound(variables) or isinstance(scope.value(conditions[0]), MissingInput)):
            free, parts = (), conditions
        return self.no_binding(scope, [*variables, *free], parts)

    def _derivation(self, extent: Extent, instance: Value, moment: Moment | None) -> tuple[t.Clause, Scope] | None:
        for rule in extent.type.rules:
            head, guards = t.unguarded(rule.body)
            scope = Scope(self.knowledge, rule.place, moment=moment)
            if case := scope.witness(rule.variables, [equality(head, instance), *guards]):
                return rule, case
        return None

    def _derived(self, extent: Extent, instance: Value) -> Iterator[Node]:
        component, moment = self.knowledge.specification.components[extent.type.name], None
        if component.is_recursive:
            rounds = self._rounds_of(component)
            moment = Moment(rounds, rounds[extent][instance]) if instance in rounds[extent] else None
        if (found := self._derivation(extent, instance, moment)) is None:
            yield gap("the rule that derives it, which could not be found again")
            return
        (rule, scope), (head, guards) = found, t.unguarded(found[0].body)
        free, parts = opened(guards)
        case, variables = scope.witness(free, parts) or scope.bindings(free, parts, 1)[0], [*rule.variables, *free]
        how = "by this rule" if component.is_stratified else "in the one stable model, by this rule"
        used = used_in([*parts, *([head] * (rule.word != "Holds when"))], variables)
        how += binding_of(case, case.choices(used), ", with ")
        worked_out = [] if isinstance(head, t.Literal) or rule.word == "Holds when" else [head]
        yield _about(extent.type, rule, how, lambda: self.premises(case, variables, [*parts, *worked_out]))
        for clause in extent.type.conditions:
            yield self.condition(extent.type, instance, clause, moment)

    def _rounds_of(self, component: Component) -> Rounds:
        if component not in self._rounds:
            extents = [self.extents[name] for name in component.members]
            rounds: Rounds = {each: each.true().items for each in extents}
            self._rounds[component] = rounds if component.is_stratified else self._in_order(extents)
        return self._rounds[component]

    def _in_order(self, extents: list[Extent]) -> Rounds:
        """A stable model comes with no rounds. So each instance is numbered once those before it support it."""
        numbers = {each: dict.fromkeys(each.plus.items, 0) for each in extents}
        rounds: Rounds = {**numbers}
        waiting = [(extent, each) for extent in extents for each in extent.true().items if each not in numbers[extent]]
        for number, (extent, instance) in enumerate(waiting, 1):
            if number > _MOST_TRIES_TO_ORDER:
                break
            moment = Moment(rounds, number)
            is_admitted = all(self.meets(extent.type, instance, each, moment) for each in extent.type.conditions)
            if is_admitted and self._derivation(extent, instance, moment):
                numbers[extent][instance] = number
            else:
                waiting.append((extent, instance))
        return rounds

    def _underived(self, extent: Extent, instance: Value) -> Iterator[Node]:
        type_ = extent.type
        if step := self._past.obfuscated.get(Instance(type_.name, instance)):
            yield Node("it was obfuscated by", step, on_one_line(step))
        yield from self.failing_conditions(type_, instance)
        if self._derivation(extent, instance, None) is None:
            for rule in type_.rules:
                yield _about(type_, rule, "this rule does not apply", partial(self._inapplicable, rule, instance))

    def failing_conditions(self, type_: Type, instance: Value) -> Iterator[Node]:
        failing = (each for each in type_.conditions if not self.meets(type_, instance, each))
        return (self.condition(type_, instance, each, None) for each in failing)

    def _inapplicable(self, rule: t.Clause, instance: Value) -> Iterator[Node]:
        scope, head = Scope(self.knowledge, rule.place), t.unguarded(rule.body)[0]
        if matched := next(scope.matches(head, [instance]) or iter(()), None):
            return self._fails(rule, instance, matched[1])
        variables = used_in([head], rule.variables)
        if cases := scope.bindings(variables, [equality(head, instance)], MAX_CASES + 1):
            why = partial(partial, self._fails, rule, instance)
            return few((Node(binding_of(each, variables), rule.place, None, why(each)) for each in cases), "cases")
        fields = zip(head.arguments, instance, strict=True) if isinstance(head, t.Construct) else ()
        env: Env = {each.variable: value for each, value in fields if isinstance(each, t.Use)}
        return self._fails(rule, instance, replace(scope, env=env))

    def _fails(self, rule: t.Clause, instance: Value, scope: Scope) -> Iterator[Node]:
        """The scope has what the instance tells of the rule's variables."""
        guards = t.unguarded(rule.body)[1]
        bound = [each for each in rule.variables if each in scope.env]
        outside = [each for each in bound if not self.extents[each.type].is_in_range(scope.env[each])]
        cases = scope.bindings(rule.variables, guards, MAX_CASES + 1)
        if rule.word == "Holds when":
            yield from self.out_of_range(scope, outside)
        if not cases:
            yield from self._unmet(scope, rule.variables, guards)
        elif not outside:
            yield from few((self._other(rule, each) for each in cases), "cases")
        if rule.word != "Holds when":
            yield from (self.fact(scope, each.type, scope.env[each]) for each in outside)

    def _other(self, rule: t.Clause, scope: Scope) -> Node:
        head = t.unguarded(rule.body)[0]
        value, given = scope.value(head), binding_of(scope, used_in([head], rule.variables))
        has_none = value is None or isinstance(value, MissingInput)
        text = f"it gives {'nothing' if has_none else instance_of(scope, rule.type, value) + ' instead'}"
        return Node(f"{given}, {text}" if given else text, rule.place, None, lambda: self.grounds(scope, head))


def _about(type_: Type, rule: t.Clause, text: str, because: Callable[[], Iterable[Node]]) -> Node:
    if rule.place == type_.place:
        return Node("a `Physical` act holds just when its fields are in their ranges", rule.place, None, because)
    return Node(text, rule.place, words_of(rule), because)
