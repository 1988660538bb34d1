"""One state: what is true, holds, is enabled and is violated (D1 to D3, D6, D10, D13).

Each type has predicates of its own in each state, as in `s3_true_loan`. So the grounder sees the strata, and never
takes an aggregate over an earlier state for recursive.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Protocol

from ..graphs import reached
from ..mistakes import NOWHERE, Mistake, Place
from ..specification import Specification
from ..terms import Clause, Value
from ..text.quoting import quoted
from ..types import Type
from .formulas import Formulas, parameters_of
from .program import GREATEST, Body, Pattern, Program, text_of

Definer = Callable[[Type, Pattern], None]


def place_of(type_: Type) -> Place | None:
    return type_.place or next((each.place for each in type_.clauses), None)


class State:
    """The method `_define_WORD` writes the rules of `WORD` for a type, given a pattern for its instances.

    Nothing is postulated here. Subclasses say what is.
    """

    def __init__(self, program: Program, specification: Specification, prefix: str) -> None:
        self.program, self.specification, self.types = program, specification, specification.types
        self._prefix = prefix

    def atom(self, word: str, name: str, instance: Pattern) -> str:
        predicate, type_ = self.predicate(word, name), self.types[name]
        define: Definer = getattr(self, f"_define_{word}")
        self.program.want(predicate, lambda: define(type_, self.program.pattern(type_.shape)))
        return f"{predicate}({text_of(instance)})"

    def predicate(self, word: str, name: str) -> str:
        return f"{self._prefix}_{word}_{self.program.name_for(name)}"

    def rule(self, word: str, type_: Type, instance: Pattern, body: Iterable[str], place: Place | None = None) -> None:
        self.program.rule(self.atom(word, type_.name, instance), body, place or place_of(type_))

    def _define_plus(self, type_: Type, one: Pattern) -> None:
        pass

    def _define_minus(self, type_: Type, one: Pattern) -> None:
        pass

    def _define_true(self, type_: Type, one: Pattern) -> None:
        name = type_.name
        self.rule("true", type_, one, [self.atom("plus", name, one)])
        if type_.rules:
            candidate = [self.atom("candidate", name, one)]
            admitted = [*self._well_formed(type_, one, candidate), *self._all(type_.conditions, type_, one, candidate)]
            body = [*candidate, *admitted, f"not {self.atom('minus', name, one)}"]
            # If there are too many, the rule that is most likely to blame.
            endless = self.specification.components[name].endless
            self.rule("true", type_, one, body, (endless or type_.rules[-1]).place)

    def _define_candidate(self, type_: Type, _: Pattern) -> None:
        for rule in type_.rules:
            self.rule("candidate", type_, *Formulas(self, rule.place).item(rule, {}), rule.place)

    def _define_holds(self, type_: Type, one: Pattern) -> None:
        true = [self.atom("true", type_.name, one)]
        self.rule("holds", type_, one, [*true, *self._well_formed(type_, one, true)])

    def _all(self, conditions: Iterable[Clause], type_: Type, one: Pattern, domain: Body) -> Body:
        env = parameters_of(type_, one, domain)
        return [literal for each in conditions for literal in Formulas(self, each.place).true(each.body, env)]

    def meets_constraint(self, name: str, one: Pattern, domain: Body) -> Body:
        """It is written out at each use, since it may be asked of any instance at all."""
        type_ = self.types[name]
        if type_.constraint is None:
            return []
        self.program.spend(type_.constraint.place)
        return self._all([type_.constraint], type_, one, domain)

    def _well_formed(self, type_: Type, one: Pattern, domain: Body) -> Body:
        body = self.meets_constraint(type_.name, one, domain)
        for field, part in zip(type_.fields, one, strict=False):
            body += self._well_formed(self.types[field.type], part, domain)
        if type_.domain is None:
            return body
        if type_.shape == "String":
            return [*body, self.atom("listed", type_.name, one)]
        low, high = self.program.fresh("L"), self.program.fresh("H")
        return [*body, self.atom("listed", type_.name, (low, high)), f"{low} <= {one}", f"{one} <= {high}"]

    def _define_listed(self, type_: Type, _: Pattern) -> None:
        """Strings, or the ends of each run of integers."""
        assert type_.domain is not None
        ends = [(max(run.start, -GREATEST), min(run.stop - 1, GREATEST)) for run in type_.domain.runs]
        for each in (*type_.domain.texts, *((low, high) for low, high in ends if low <= high)):
            self.fact("listed", type_, each, place_of(type_) or NOWHERE)

    def fact(self, word: str, type_: Type, value: Value, place: Place) -> None:
        self.program.write(f"{self.atom(word, type_.name, self.program.constant(value, place))}.")

    def in_range(self, name: str, one: Pattern, place: Place) -> str:
        size, limit = self.types[name].size, self.program.limit
        if size is not None and size > limit:
            message = f"`{quoted(place)}` ranges over `{name}`, which has more than {limit:,} instances"
            raise Mistake("limit-exceeded", message, place, "give it a smaller domain, or raise --option limit")
        return self.atom("true" if size is None else "range", name, one)

    def _define_range(self, type_: Type, one: Pattern) -> None:
        """Of a finite type."""
        if not type_.size:
            return
        every = [self.atom("range", field.type, part) for field, part in zip(type_.fields, one, strict=False)]
        if type_.domain is not None:
            for run in type_.domain.runs:
                self.program.constant((run.start, run.stop - 1), place_of(type_) or NOWHERE)  # It may be refused.
            is_text = type_.shape == "String"
            every = [self.atom("listed", type_.name, one if is_text else ("L", "H"))] + [f"{one} = L..H"] * (
                not is_text
            )
        self.rule("range", type_, one, [*every, *self.meets_constraint(type_.name, one, every)])

    def _define_ready(self, type_: Type, one: Pattern) -> None:
        holds = [self.atom("holds", type_.name, one)]
        self.rule("ready", type_, one, [*holds, *self._all(type_.conditions, type_, one, holds)])

    def _define_enabled(self, root: Type, one: Pattern) -> None:
        """It asks that each act of the group be ready, and not that none be at fault, so that the read is positive."""
        body = [self.atom("ready", root.name, one)]

        def member(name: str, instance: Pattern) -> str:
            group = f"{self.predicate('group', root.name)}_has_{self.program.name_for(name)}"
            return f"{group}({text_of(one)},{text_of(instance)})"

        if root.syncs:
            self.program.rule(member(root.name, one), body, place_of(root))
            for name in reached([root.name], lambda name: [each.type for each in self.types[name].syncs]):
                type_, caller = self.types[name], self.program.pattern(self.types[name].shape)
                for item in type_.syncs:
                    called, yields = self.yields(item, type_, caller, member(name, caller))
                    self.program.rule(member(item.type, called), yields, item.place)
                body += [f"{self.atom('ready', name, 'M')} : {member(name, 'M')}"] if type_.kind == "Act" else []
        self.rule("enabled", root, one, body)

    def yields(self, item: Clause, type_: Type, one: Pattern, source: str) -> tuple[Pattern, Body]:
        """An effect or a `Syncs with` item, for each instance of its type that `source` is true of."""
        pattern, body = Formulas(self, item.place).item(item, parameters_of(type_, one, [source]))
        return pattern, [source, *body]

    def _define_violated(self, type_: Type, one: Pattern) -> None:
        for each in type_.violations:
            holds = [self.atom("holds", type_.name, one)]
            self.rule("violated", type_, one, [*holds, *self._all([each], type_, one, holds)], each.place)

    def _define_breached(self, type_: Type, one: Pattern) -> None:
        """A duty is violated, or an invariant is broken."""
        atom = self.atom("violated" if type_.violations else "holds", type_.name, one)
        self.rule("breached", type_, one, [atom if type_.violations else f"not {atom}"])


class KnownExtent(Protocol):
    def placed_instances(self, word: str) -> Iterable[tuple[Value, Place | None]]: ...


class KnownFacts(Protocol):
    """What the interpreter knows of one state. `Knowledge` provides it."""

    specification: Specification

    @property
    def extents(self) -> Mapping[str, KnownExtent]: ...

    def show(self, name: str, instance: Value) -> str: ...


class KnownState(State):
    """The interpreter's. With `derived`, the rules of every other type are not translated: it says what is true."""

    def __init__(self, program: Program, knowledge: KnownFacts, place: Place, derived: Iterable[str] | None = None):
        super().__init__(program, knowledge.specification, "s0")
        self._extents, self._place = knowledge.extents, place
        self._derived = set(self.types if derived is None else derived)

    def _facts(self, word: str, type_: Type) -> None:
        for instance, place in self._extents[type_.name].placed_instances(word):
            self.fact(word, type_, instance, place or place_of(type_) or self._place)

    def _define_plus(self, type_: Type, one: Pattern) -> None:
        self._facts("plus", type_)

    def _define_minus(self, type_: Type, one: Pattern) -> None:
        self._facts("minus", type_)

    def _define_true(self, type_: Type, one: Pattern) -> None:
        if type_.name in self._derived:
            super()._define_true(type_, one)
        else:
            self._facts("true", type_)


class RedeclaredState(State):
    """Postulations stay unless the shape of the instances changes (S4)."""

    def __init__(self, before: State, specification: Specification, prefix: str) -> None:
        super().__init__(before.program, specification, prefix)
        self._before = before

    def _keep(self, word: str, type_: Type) -> None:
        if (old := self._before.types.get(type_.name)) and old.shape == type_.shape:
            self.rule(word, type_, "I", [self._before.atom(word, type_.name, "I")])

    def _define_plus(self, type_: Type, one: Pattern) -> None:
        self._keep("plus", type_)

    def _define_minus(self, type_: Type, one: Pattern) -> None:
        self._keep("minus", type_)


def refuse_open_types(types: Iterable[Type], what: str, place: Place) -> None:
    for each in (each for each in types if each.is_open):
        message = f"{what} cannot read the open type `{each.name}`, whose instances may be unknown"
        raise Mistake("unsupported-open-type", message, each.place or place, "close it with `Closed`")
