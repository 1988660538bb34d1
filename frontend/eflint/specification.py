"""The types in force, what their clauses read, and the order in which they are derived (D7)."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from . import terms as t
from .graphs import components
from .mistakes import NOWHERE
from .types import Step, Type

Reads = dict[str, bool]  # Each type that is consulted, and whether any read of it is negative.

# Of a type: `Holds`, `Enabled` and `Violated`; `range`; `form`, its well-formedness; `constraint`; and `group`.
_Question = tuple[str, str]


@dataclass(frozen=True, eq=False)
class Component:
    """Types with rules that read one another, or one that stands alone."""

    members: tuple[str, ...]
    is_recursive: bool
    is_stratified: bool
    endless: t.Clause | None  # A rule that computes new integers from the component's own, so it may never finish.


class Specification:
    def __init__(self) -> None:
        self.types: dict[str, Type] = {}
        self.reads: dict[str, Reads] = {}  # Of each type with rules.
        self.components: dict[str, Component] = {}

    def copy(self) -> "Specification":
        other = Specification()
        other.types, other.reads, other.components = dict(self.types), dict(self.reads), dict(self.components)
        return other

    def as_a_step(self) -> Step:
        """One that declares it all at once."""
        return Step(NOWHERE, [], tuple(self.types.values()))

    def apply(self, step: Step) -> None:
        for name in (*step.removed, *(each.name for each in step.declared)):
            self.reads.pop(name, None)
            self.components.pop(name, None)
        for name in step.removed:
            self.types.pop(name, None)
        self.types.update((each.name, each) for each in step.declared)
        derived = {each.name: self._read_by_rules(each) for each in step.declared if each.rules}
        self.reads.update(derived)
        for members in components(derived, lambda name: (each for each in derived[name] if each in derived)):
            self.components.update(dict.fromkeys(members, self._component(members)))

    def in_order(self) -> list[Component]:
        """Those that are read come first."""
        found = components(self.reads, lambda name: (each for each in self.reads[name] if each in self.reads))
        return [self.components[members[0]] for members in found]

    def _read_by_rules(self, type_: Type) -> Reads:
        ranges = (("range", each.type) for rule in type_.rules for each in rule.variables)
        return self.reads_of((each.body for each in (*type_.rules, *type_.conditions)), [*ranges, ("form", type_.name)])

    def _component(self, members: list[str]) -> Component:
        own = set(members)
        inner = [is_negative for name in members for read, is_negative in self.reads[name].items() if read in own]
        rules = (rule for name in members if inner for rule in self.types[name].rules)
        endless = next((rule for rule in rules if self.computes_from(rule, own)), None)
        return Component(tuple(members), bool(inner), not any(inner), endless)

    def computes_from(self, item: t.Clause, ring: set[str], parameters: Iterable[t.Variable] = ()) -> bool:
        """Whether it yields unbounded integers that it works out from the parameters or from instances of the ring."""
        fed = {*parameters, *(each for each in item.variables if each.type in ring and not self.types[each.type].size)}
        head = t.unguarded(item.body)[0]
        wanted = [(head, item.type)]
        for term, name in wanted:
            if isinstance(term, t.Construct):
                wanted += zip(term.arguments, (each.type for each in self.types[term.type].fields), strict=True)
            elif isinstance(term, t.When):
                wanted.append((term.value, name))
            elif parameters or not self.types[name].is_finite:
                sums = (each for each in t.within([term]) if isinstance(each, t.Arithmetic | t.Binder))
                if any(t.free_in(each) & fed for each in sums):
                    return True
        return False

    def reads_of(self, terms: Iterable[t.Term] = (), questions: Iterable[_Question] = ()) -> Reads:
        waiting = [(question, False) for question in questions]
        waiting += (each for term in terms for each in _questions_in(term, False, self))
        seen, reads = set[tuple[_Question, bool]](), Reads()
        while waiting:
            if (asked := waiting.pop()) not in seen:
                seen.add(asked)
                (word, name), is_negative = asked
                if word == "Holds" or (word == "range" and not self.types[name].is_finite):
                    reads[name] = reads.get(name, False) or is_negative
                waiting += _leads_to(word, self.types[name], is_negative, self)
        return reads

    def is_constrained(self, name: str) -> bool:
        """Whether it, or a field at any depth, has a constraint."""
        type_ = self.types[name]
        return type_.constraint is not None or any(self.is_constrained(each.type) for each in type_.fields)

    def may_lack_input(self, reads: Iterable[str]) -> bool:
        return any(self.types[name].is_open for name in reads)

    def is_total(self, term: t.Term) -> bool:
        """Whether it surely has a value."""
        waiting = [term]
        for each in waiting:
            match each:
                case t.When():
                    return False
                case t.Construct() if self.types[each.type].constraint:
                    return False
                case t.Arithmetic("/" | "%", right=right) if not (isinstance(right, t.Literal) and right.value):
                    return False
            waiting += () if isinstance(each, t.Binder) else t.parts_of(each)
        return True


def _leads_to(word: str, type_: Type, is_negative: bool, known: Specification) -> Iterator[tuple[_Question, bool]]:
    name, clauses, further = type_.name, list[t.Clause](), list[_Question]()
    if word == "Holds" or (word == "range" and type_.is_finite):
        further = [("form", name)]
    elif word == "form" and type_.is_restricted:
        further = [("constraint", name), *(("form", each.type) for each in type_.fields)]
    elif word == "constraint" and type_.constraint:
        clauses = [type_.constraint]
    elif word in ("Enabled", "Violated"):
        clauses = type_.conditions if word == "Enabled" else type_.violations
        further = [("Holds", name), *([("group", name)] if word == "Enabled" else [])]
    elif word == "group":
        further = [("Enabled", name)] if type_.kind == "Act" else []
        further += (("group", item.type) for item in type_.syncs)
        for item in type_.syncs:
            yield from ((("range", each.type), True) for each in item.variables)
            yield from _questions_in(item.body, True, known)
    yield from ((question, is_negative) for question in further)
    yield from (each for clause in clauses for each in _questions_in(clause.body, is_negative, known))


def _questions_in(root: t.Term, is_negative: bool, known: Specification) -> Iterator[tuple[_Question, bool]]:
    """Under `Forall`, whatever gives a binding a value can make the whole false.

    In `a && b || c`, a false `a` lets `c` decide. If `b` may have no value, a true `a` can so take a truth away.
    """
    waiting = [(root, is_negative, False, False)]
    while waiting:
        term, is_negative, in_forall, before_or = waiting.pop()
        match term:
            case t.Test():
                yield (term.word, term.type), is_negative
            case t.Construct():
                yield ("constraint", term.type), is_negative or in_forall
            case t.When():
                waiting.append((term.condition, is_negative or in_forall, False, False))
                waiting.append((term.value, is_negative, in_forall, before_or))
                continue
            case t.Binder():
                yield from ((("range", each.type), is_negative or term.word != "Exists") for each in term.variables)
                is_negative, in_forall = is_negative or term.word not in ("Exists", "Forall"), term.word == "Forall"
                before_or = False
            case t.Logic():
                parts = t.parts_of(term)
                last = max((at for at, each in enumerate(parts) if before_or and not known.is_total(each)), default=0)
                for at, part in enumerate(parts):
                    may_lose = term.operator == "&&" and at < last
                    is_before_or = before_or or (term.operator == "||" and at < len(parts) - 1)
                    waiting.append((part, is_negative or may_lose, in_forall, is_before_or))
                continue
        is_negative |= isinstance(term, t.Not) or (isinstance(term, t.Compare) and t.is_boolean(term.left))
        waiting += ((part, is_negative, in_forall, before_or) for part in t.parts_of(term))
