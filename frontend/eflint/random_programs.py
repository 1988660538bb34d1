"""Random valid eFLINT that is stratified, closed and bounded, one declaration or step a line."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from random import Random

from indenture.frontend.interface.language import RandomProgram

_TRIGGERED = ("Act", "Physical", "Event")
_KINDS = ("link", "link", "value", "Var", "Function", "Bool", "Act", "Physical", "Event", *("ring", "Duty", "Act") * 2)
_PEOPLE = ("Ann", "Ben", '"c d"')
_NUMBERS = ("0", "1", "2", "3", "-2")


@dataclass(eq=False)
class _Type:
    name: str
    kind: str
    base: str = ""  # `String` or `Int`, for a primitive.
    values: Sequence[str] = ()  # Those that scenarios favour.
    is_finite: bool = False
    fields: Sequence[tuple[str, "_Type"]] = ()
    clauses: list[str] = field(default_factory=list)
    is_derived: bool = False


_Scope = Sequence[tuple[str, _Type]]  # Expressions with no free variable, each with its type.


class EflintGenerator:
    """A clause reads only earlier types, but for a rule's positive reads of its own ring. Effects reach any type."""

    def __init__(self, random: Random) -> None:
        self.random, self.pick = random, random.choice
        self._types: list[_Type] = []
        self._readable: list[_Type] = []
        self._variables = 0
        self._told: list[tuple[_Type, str]] = []  # Scenarios return to the instances that they have named.
        self._add([self._primitive("person", "Fact", "String")])
        self._add([self._primitive("amount", "Fact", "Int")])
        count = random.randint(4, 8)
        acting = random.randint(2, count - 1)
        while (room := count - len(self._types)) > 0:
            is_due = len(self._types) >= acting - 1 and not self._of_kind(*_TRIGGERED)
            self._declare(self.pick(["Act", "Act", "Event"] if is_due else [*_KINDS, "Duty", "Invariant"]), room)
        for each in self._of_kind(*_TRIGGERED):
            each.clauses += [self._effect(each) for _ in range(random.randint(1, 3))]

    def declarations(self) -> str:
        return "".join(f"{' '.join(each.clauses)}\n" for each in self._types) + ".\n"

    def scenario(self, steps: int) -> str:
        """It opens by creating primitives, since little holds while the infinite ones are empty."""
        opening = [f"+{each.name}({value})" for each in self._types[:2] for value in each.values if self._chance(0.8)]
        lines = [f"{{ {'. '.join(opening)} }}"] if opening and self._chance(0.9) else []
        while len(lines) < steps:
            several = [self._phrase() for _ in range(self.random.randint(2, 4) if self._chance(0.15) else 1)]
            lines.append(f"{{ {'. '.join(several)} }}" if several[1:] else f"{several[0]}.")
        return "".join(f"{line}\n" for line in lines[:steps])

    def _chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def _of_kind(self, *kinds: str) -> list[_Type]:
        return [each for each in self._types if each.kind in kinds]

    def _name(self, stem: str, offset: int = 0) -> str:
        return f"{stem.lower()}-{'abcdefgh'[len(self._types) + offset]}"

    def _add(self, types: list[_Type]) -> None:
        self._types += types
        self._readable += types

    def _declare(self, kind: str, room: int) -> None:
        if kind in _TRIGGERED:
            self._add(self._actions(kind, 1 + (room > 1 and self._chance(0.3))))
        elif kind == "ring":
            self._add(self._ring(1 + (room > 1 and self._chance(0.5))))
        elif kind == "Invariant":
            name = self._name(kind)
            self._add([_Type(name, kind, is_finite=True, clauses=[f"Invariant {name} When {self._truth([], 0)}"])])
        elif kind == "Duty":
            self._add([self._duty()])
        else:
            type_ = self._fact(kind)
            self._add_rules(type_, 0.2 if kind in ("Var", "Function") else 0.6)
            self._add([type_])

    def _primitive(self, name: str, kind: str, base: str) -> _Type:
        domains = {"Ann, Ben": _PEOPLE[:2], 'Ann, Ben, "c d"': _PEOPLE}
        listed = domains if base == "String" else {"0..3": _NUMBERS[:4], "-2, 0..2": ("-2", "0", "1", "2")}
        domain = self.pick(list(listed)) if self._chance(0.5) else base
        values = listed.get(domain, _PEOPLE if base == "String" else _NUMBERS)
        type_ = _Type(name, kind, base, values, domain != base, clauses=[f"{kind} {name} Identified by {domain}"])
        if base == "Int" and self._chance(0.15):
            type_.clauses.append(f"Where {name} != {self.pick(values)}")
        return type_

    def _product(self, name: str, kind: str, parts: Sequence[_Type]) -> _Type:
        fields = [(part.name + "'" * parts[:at].count(part), part) for at, part in enumerate(parts)]
        labels = [label for label, _ in fields]
        words = {"Act": ["Actor"], "Physical": ["Actor"], "Duty": ["Holder", "Claimant"]}.get(kind, [])
        head = [kind, name, *(f"{word} {label}" for word, label in zip(words, labels, strict=False))]
        if rest := labels[len(words) :]:
            is_fact = kind in ("Fact", "Var", "Function")
            head.append(f"Identified by {' * '.join(rest)}" if is_fact else f"Related to {', '.join(rest)}")
        if fields and self._chance(0.15):
            head.append(f"Where {self._truth(fields, 2)}")
        return _Type(name, kind, "", (), all(each.is_finite for each in parts), fields, [" ".join(head)])

    def _parts(self, count: int) -> list[_Type]:
        """At most one is a product, and that of primitives, so that ranges stay small."""
        plain = [each for each in self._types if each.base]
        flat = [each for each in self._types if 0 < len(each.fields) < 3 and all(part.base for _, part in each.fields)]
        return [self.pick(flat if flat and not at and self._chance(0.3) else plain) for at in range(count)]

    def _fact(self, kind: str) -> _Type:
        name, keyword = self._name(kind), kind if kind[0].isupper() else "Fact"
        if kind == "value" or (kind == "Var" and self._chance(0.7)):
            return self._primitive(name, keyword, self.pick(["Int", "Int", "String"]))
        return self._product(name, keyword, self._parts({"Bool": 0, "Function": 2}.get(kind, self.pick([1, 2, 2]))))

    def _add_rules(self, type_: _Type, probability: float) -> None:
        own = self._own(type_)
        for _ in range(self.pick([1, 1, 2]) if self._chance(probability) else 0):
            type_.is_derived = True
            if (type_.base and not type_.is_finite) or self._chance(0.3):
                type_.clauses.append(f"Derived from {self._item(type_, [])}")
            else:
                type_.clauses.append(f"Holds when {'True' if self._chance(0.15) else self._truth(own, 1)}")
        if (type_.is_derived or type_.kind in _TRIGGERED) and self._chance(0.3):
            type_.clauses.append(f"Conditioned by {self._truth(own, 1)}")

    def _own(self, type_: _Type) -> _Scope:
        """A primitive's own name is given as one of the first two types, so that it is never tested."""
        if type_.base:
            twin = self._types[type_.base == "Int"]
            return [(f"{twin.name}({type_.name})", twin)]
        return type_.fields

    def _ring(self, count: int) -> list[_Type]:
        part = self._parts(1)[0]
        parts = [part] * (2 if part.base else 1)
        ring = [self._product(self._name("path", at), "Fact", parts) for at in range(count)]
        self._add_rules(ring[0], 0.7)
        for type_, other in zip(ring, ring[::-1], strict=True):
            first, last, middle = type_.fields[0][0], type_.fields[-1][0], self._fresh(part)

            def call(*arguments: str, name: str = other.name) -> str:
                return f"{name}({', '.join(arguments[: len(parts)])})"

            each, guard = self._fresh(other), self._truth(type_.fields, 2)
            rules = [
                f"Holds when (Exists {middle}: {call(middle, last)} && {call(first, middle)})",
                f"Holds when {guard} && {call(last, first)} || {self._truth(type_.fields, 2)}",
                f"Holds when {guard} && (Exists {middle}: {call(middle, first)} || {call(last, middle)})",
                f"Derived from (Foreach {each}, {middle}: "
                f"{call(middle, f'{each}.{first}', name=type_.name)} When Holds({each}))",
            ]
            type_.clauses.append(self.pick(rules))
            type_.is_derived = True
        return ring

    def _actions(self, kind: str, count: int) -> list[_Type]:
        """Two of them synchronise in a ring."""
        actions, earlier = [], self._of_kind(*_TRIGGERED)
        for at, each in enumerate([kind, self.pick(_TRIGGERED)][:count]):
            parts = [self._types[0]] * (each != "Event") + self._parts(self.pick([0, 1, 1]))
            actions.append(self._product(self._name(each, at), each, parts))
            self._add_rules(actions[-1], {"Act": 0.95, "Event": 0.5, "Physical": 0}[each])
        for action, other in zip(actions, actions[::-1], strict=True):
            if earlier and self._chance(0.6):
                action.clauses.append(f"Syncs with {self._item(self.pick(earlier), action.fields, computes=False)}")
            if other is not action or self._chance(0.1):
                action.clauses.append(f"Syncs with {self._item(other, action.fields, computes=False)}")
        return actions

    def _duty(self) -> _Type:
        duty = self._product(self._name("duty"), "Duty", [self._types[0]] * 2 + self._parts(self.pick([0, 0, 1])))
        is_plain, acts = "Where" not in duty.clauses[0], self._of_kind(*_TRIGGERED)
        self._add_rules(duty, 0.4)
        words = ["Enforced by", "Created by", "Created by"]
        # This one makes the act read the duty, which must then read nothing that comes after the act.
        if is_plain and not duty.is_derived and all(part in self._types[:2] for _, part in duty.fields):
            words += ["Terminated by"] * 2
        duty.clauses += [f"{self.pick(words)} {self.pick(acts).name}" for _ in range(self.pick([1, 2]) if acts else 0)]
        duty.clauses += [f"Violated when {self._truth(duty.fields, 1)}" for _ in range(self.pick([1, 1, 2]))]
        return duty

    def _effect(self, action: _Type) -> str:
        word = self.pick(["Creates", "Creates", "Creates", "Terminates", "Terminates", "Obfuscates"])
        return f"{word} {self._item(self._target(), action.fields)}"

    def _target(self) -> _Type:
        later = [each for each in self._types[2:] if each.kind not in (*_TRIGGERED, "Invariant")]
        return self.pick(later if later and self._chance(0.75) else self._types)

    def _fresh(self, type_: _Type) -> str:
        self._variables += 1
        return f"{type_.name}{self._variables}"

    def _bind(self, scope: _Scope, types: Sequence[_Type]) -> tuple[str, _Scope]:
        bound = [(self._fresh(each), each) for each in types]
        # Repeated, so that they are what a body mostly uses.
        return ", ".join(label for label, _ in bound), [*scope, *bound, *bound]

    def _ranged(self) -> list[_Type]:
        return [self.pick(self._readable), *([self.pick(self._types[:2])] if self._chance(0.2) else [])]

    def _item(self, type_: _Type, scope: _Scope, computes: bool = True) -> str:
        """Variables that no `Foreach` binds are left free."""
        variables = ""
        if self._chance(0.5 if scope else 0.85):
            variables, scope = self._bind(scope, [part for _, part in type_.fields][-1:] or self._ranged())
        item = self._instance(type_, scope, 1 if computes else 9)
        item += f" When {self._truth(scope, 2)}" if self._chance(0.35) else ""
        return f"(Foreach {variables}: {item})" if variables and self._chance(0.7) else f"({item})"

    def _within(self, scope: _Scope) -> _Scope:
        return [*scope, *((f"{text}.{label}", part) for text, type_ in scope for label, part in type_.fields)]

    def _instance(self, type_: _Type, scope: _Scope, depth: int) -> str:
        if (near := [text for text, each in self._within(scope) if each is type_]) and self._chance(0.8):
            return self.pick(near)
        if type_.base:
            return f"{type_.name}({self._plain(type_, scope, depth)})"
        parts = [
            self._plain(part, scope, depth) if part.base else self._instance(part, scope, depth)
            for _, part in type_.fields
        ]
        if parts and self._chance(0.15):
            parts = [f"{label} = {part}" for (label, _), part in zip(type_.fields, parts, strict=True)]
        return f"{type_.name}({', '.join(parts)})"

    def _plain(self, type_: _Type, scope: _Scope, depth: int) -> str:
        if type_.base == "Int" and depth < 3 and self._chance(0.25):
            return self._number(scope, depth + 1)
        if (near := [text for text, each in self._within(scope) if each.base == type_.base]) and self._chance(0.85):
            return self.pick(near)
        return self.pick(type_.values if self._chance(0.95) else _NUMBERS if type_.base == "Int" else _PEOPLE)

    def _number(self, scope: _Scope, depth: int) -> str:
        def inner() -> str:
            return self._number(scope, depth + 1)

        match self.pick(["plain", "plain", *["sum", "sum", "divide", "aggregate", "aggregate", "rare"] * (depth < 3)]):
            case "sum":
                return f"({inner()} {self.pick('+-')} {inner()})"
            case "divide":
                return f"({inner()} {self.pick('/%')} {self.pick(['2', '-2', '3', inner(), inner()])})"
            case "aggregate":
                word, (variables, bound) = self.pick(["Count", "Sum", "Max", "Min"]), self._bind(scope, self._ranged())
                body = bound[-1][0] if word == "Count" else self._number(bound, depth + 1)
                guard = self.pick(["", f" When Holds({bound[-1][0]})", f" When {self._truth(bound, depth + 2)}"])
                return f"{word}(Foreach {variables}: {body}{guard})"
            case "rare":
                guarded = f"({inner()} When {self._truth(scope, depth + 1)})"
                return self.pick([guarded, f"({inner()} * {self.pick(['2', '-1'])})", f"(-{inner()})"])
        return self._plain(self._types[1], scope, 9)

    def _truth(self, scope: _Scope, depth: int) -> str:
        def inner() -> str:
            return self._truth(scope, depth + 1)

        deeper = ["not", "not", "logic", "logic", "logic", "binder", "binder", "rare"] * (depth < 3)
        match self.pick(["test", "test", "test", "compare", "compare", "alike", *deeper]):
            case "not":
                return f"Not({inner()})"
            case "logic":
                return f"({inner()} {self.pick(['&&', '||', '||'])} {inner()})"
            case "binder":
                word, (variables, bound) = self.pick(["Exists", "Exists", "Forall"]), self._bind(scope, self._ranged())
                guard = f" When {self._truth(bound, depth + 2)}" if self._chance(0.4) else ""
                return f"({word} {variables}: {self._truth(bound, depth + 1)}{guard})"
            case "rare":
                return f"({inner()} {self.pick(['When', 'When', '==', '!='])} {inner()})"
            case "compare":
                operator = self.pick(["<", "<=", ">", ">=", "==", "!="])
                return f"({self._number(scope, depth + 1)} {operator} {self._number(scope, depth + 2)})"
            case "alike" if scope:
                text, type_ = self.pick(self._within(scope))
                others = [each for each in scope if each[0] != text]
                return f"({text} {self.pick(['==', '!=', '!='])} {self._instance(type_, others, depth + 1)})"
        type_ = self.pick([*self._readable, *self._readable[2:]])
        free = self._bind(scope, [part for _, part in type_.fields][:1])[1] if self._chance(0.15) else scope
        return self._test(type_, self._instance(type_, free, depth + 1))

    def _test(self, type_: _Type, instance: str) -> str:
        word = "Enabled" if type_.kind in _TRIGGERED else "Violated" if type_.kind == "Duty" else "Holds"
        return f"{word if self._chance(0.75) else 'Holds'}({instance})"

    def _named(self, type_: _Type) -> str:
        if (told := [text for each, text in self._told if each is type_]) and self._chance(0.5):
            return self.pick(told)
        self._told.append((type_, self._instance(type_, [], 9)))
        return self._told[-1][1]

    def _phrase(self) -> str:
        kind = self.pick("++++-~!!!!!???????")
        if kind == "?":
            return self._query()
        type_ = self.pick(self._of_kind(*_TRIGGERED)) if kind == "!" else self._target()
        item = self._named(type_) if self._chance(0.75) else self.pick([type_.name, self._item(type_, [])])
        return f"{kind.strip('!')}{item}"

    def _query(self) -> str:
        type_ = self.pick(self._types[2:])
        each = self._fresh(type_)
        counted = f"Count(Foreach {each}: {each} When {self._test(type_, each)})"
        queries = [
            self._test(type_, self._named(type_)),
            self._test(type_, self._named(type_)),
            self._test(type_, type_.name),
            f"{counted} {self.pick(['% 2 == 1', '> 1', '> 2'])}",
            self._truth([], 0),
            self._truth(self._bind([], self._ranged())[1], 1),
        ]
        return f"{self.pick(['?', '?', '?', '?', '?', '!?', '?!'])}({self.pick(queries)})"


def random_program(random: Random) -> RandomProgram:
    """Generate a source that is small enough to compile quickly."""
    text = EflintGenerator(random).declarations()
    return RandomProgram(text, {"enforce": random.choice(("true", "false", "false"))})
