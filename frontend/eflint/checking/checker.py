"""Phrase by phrase. A declaration has only the types that mention its names checked again."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from indenture.support.diagnostics import Diagnostic, SourceError
from indenture.support.text import listed

from .. import terms as t
from ..graphs import components, reached
from ..mistakes import NOWHERE, Mistake, Place
from ..specification import Specification
from ..text import syntax
from ..types import EFFECTS, TRIGGERED, Step, Type
from .declaring import Drafts
from .elaborating import Elaborator
from .outlines import is_open, outline

_MOST_ERRORS = 100


class Checker:
    """After it has raised SourceError for a phrase with declarations, only an earlier copy is of any use."""

    def __init__(self) -> None:
        self.specification = Specification()
        self.mentioned: set[str] = set()  # By any clause or statement.
        self._drafts = Drafts()
        self._warnings: dict[tuple[str, str, object], Diagnostic] = {}
        self._errors: list[Diagnostic] = []
        self._outlines: dict[str, Type] = {}
        self._checked: dict[str, dict[syntax.Clause, t.Clause]] = {}
        self._mentioners: defaultdict[str, dict[str, None]] = defaultdict(dict)
        self._owner: str | None = None  # The type that is being checked.
        predeclared = list(self._drafts.by_name)
        self.first = self._check_again(NOWHERE, predeclared, predeclared)

    def copy(self) -> "Checker":
        other = Checker()
        other.specification, other._drafts = self.specification.copy(), self._drafts.copy()
        other.mentioned, other._warnings, other._outlines = {*self.mentioned}, {**self._warnings}, {**self._outlines}
        other._checked = {name: dict(clauses) for name, clauses in self._checked.items()}
        other._mentioners = defaultdict(dict, {name: dict(each) for name, each in self._mentioners.items()})
        return other

    def drop_all_but(self, names: Container[str]) -> None:
        """So that a statement about any other type is an error."""
        self._drafts.by_name = {name: draft for name, draft in self._drafts.by_name.items() if name in names}

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return tuple(self._warnings.values())

    def warn(self, warning: Diagnostic) -> None:
        self._warnings.setdefault((warning.code, warning.file, warning.span), warning)

    def type_named(self, name: str, place: Place) -> Type:
        return self._outlines[self._resolved(name, place)]

    def _resolved(self, name: str, place: Place) -> str:
        names = [name] if name in self._drafts.by_name else self._drafts.chain(name, place)
        for each in names if self._owner else ():
            self._mentioners[each][str(self._owner)] = None
        self.mentioned.add(names[-1])
        return names[-1]

    def steps(self, phrases: Iterable[syntax.Phrase]) -> list[Step]:
        """Raises SourceError. It goes on after a wrong statement, but not after a wrong declaration."""
        steps = []
        for phrase in phrases:
            step = self._declare(phrase) if phrase.declarations else Step(phrase.place, [])
            for each in phrase.statements:
                try:
                    step.statements.append(self.statement(each))
                except Mistake as mistake:
                    self._note(mistake)
            steps.append(step)
        self._stop_on_errors()
        return steps

    def statement(self, statement: syntax.Statement) -> t.Clause:
        """Under the declarations so far. It changes nothing but the warnings."""
        elaborator = Elaborator(self, statement.place)
        if statement.word.endswith("?"):
            return elaborator.query(statement)
        return elaborator.item(statement.word, statement.body)

    def _note(self, mistake: Mistake) -> None:
        self._errors += mistake.diagnostics
        if len(self._errors) >= _MOST_ERRORS:
            self._stop_on_errors()

    @contextmanager
    def _checking(self, owner: str | None = None) -> Iterator[None]:
        self._owner = owner
        try:
            yield
        except Mistake as mistake:
            self._note(mistake)
        finally:
            self._owner = None

    def _stop_on_errors(self) -> None:
        errors, self._errors = {(each.file, each.span, each.message): each for each in self._errors}, []
        if errors:
            raise SourceError(tuple(sorted(errors.values(), key=lambda each: (each.file, each.span))))

    def _declare(self, phrase: syntax.Phrase) -> Step:
        warnings: list[Diagnostic] = []
        reshaped, extended = self._drafts.declare(phrase.declarations, warnings), list[str]()
        for declaration in sorted(phrase.declarations, key=lambda each: each.kind == "Extend"):
            with self._checking():
                for owner, clause in self._drafts.extend(declaration):
                    (reshaped if clause.word == "Domain" else extended).append(owner)
        for each in warnings:
            self.warn(each)
        self._stop_on_errors()
        return self._check_again(phrase.place, reshaped, reshaped + extended)

    def _dependents(self, names: Sequence[str]) -> list[str]:
        found = reached(names, lambda name: self._mentioners.get(name, ()))
        return [name for name in found if name in self._drafts.by_name]

    def _check_again(self, place: Place, reshaped: Sequence[str], changed: Sequence[str]) -> Step:
        self._outline(self._dependents(reshaped))
        declared = tuple(self._with_clauses(name) for name in self._dependents(changed))
        self._stop_on_errors()
        step = Step(place, [], declared, tuple(name for name in reshaped if name in self._drafts.placeholders))
        self.specification.apply(step)
        for each in declared:
            with self._checking():
                self._check_reads(each)
        self._stop_on_errors()
        return step

    def _outline(self, names: list[str]) -> None:
        fields: dict[str, list[str]] = {}
        for name in names:
            head, fields[name], self._checked[name] = self._drafts.by_name[name].head, [], {}
            for each in head.fields if head else ():
                with self._checking(name):
                    fields[name].append(self._resolved(each.text, Place(self._place_of(name).source, each.span)))
        self._stop_on_errors()
        for name, *others in components(fields, lambda name: (each for each in fields[name] if each in fields)):
            with self._checking():
                if others or name in fields[name]:
                    through = f", through {listed([f'`{each}`' for each in others[:10]])}" if others else ""
                    raise Mistake("field-cycle", f"`{name}` is a field of itself{through}", self._place_of(name))
                parts = [self._outlines[each] for each in fields[name]]
                self._outlines[name] = outline(name, self._drafts.by_name[name], parts)
            self._stop_on_errors()

    def _place_of(self, name: str) -> Place:
        head = self._drafts.by_name[name].head
        return head.place if head else NOWHERE

    def _with_clauses(self, name: str) -> Type:
        draft, checked = self._drafts.by_name[name], self._checked[name]
        type_ = replace(self._outlines[name], rules=[], conditions=[], violations=[], effects=[], syncs=[])
        type_.is_open = is_open(draft)
        if type_.kind == "Physical":
            always = t.Literal(True, self._place_of(name).span)
            type_.rules.append(_as_a_rule(t.Clause("Holds when", self._place_of(name), always), type_))
        lists = {"Conditioned by": type_.conditions, "Violated when": type_.violations, "Syncs with": type_.syncs}
        for clause in (each for each in draft.clauses if each.body is not None):
            if clause not in checked:
                with self._checking(name):
                    checked[clause] = self._clause(clause, self._outlines[name])
            if clause.word == "When":
                type_.constraint = checked.get(clause)
            elif clause in checked:
                lists.get(clause.word, type_.effects if clause.word in EFFECTS else type_.rules).append(checked[clause])
        return type_

    def _clause(self, clause: syntax.Clause, type_: Type) -> t.Clause:
        assert clause.body is not None
        word, place = clause.word, clause.place
        if word == "Derived from":
            return Elaborator(self, place).item(word, clause.body, type_)
        elaborator = Elaborator(self, place, type_.parameters)
        if word in (*EFFECTS, "Syncs with"):
            if type_.kind not in TRIGGERED:
                message = f"only an act or an event has `{word}`, and `{type_.name}` is neither"
                raise Mistake("misplaced-clause", message, place)
            return elaborator.item(word, clause.body)
        condition = elaborator.condition(word, clause.body)
        return _as_a_rule(condition, type_) if word == "Holds when" else condition

    def _check_reads(self, type_: Type) -> None:
        name, specification = type_.name, self.specification
        if type_.constraint and name in self._forms_needed_by(type_.constraint):
            message = f"the constraint of `{name}` tests or ranges over `{name}` itself"
            raise Mistake("circular-constraint", message, type_.constraint.place, "make it a `Conditioned by` clause")
        component = specification.components.get(name)
        if component and not component.is_stratified and name == component.members[0]:
            names = listed([f"`{each}`" for each in component.members[:10]])
            message = f"the rules for {names} depend on their own negation or count, so they may have no one meaning"
            help = "a run stops at a state in which they have no stable model, or several"
            self.warn(type_.rules[0].place.warning("unstratified", message, help))

    def _forms_needed_by(self, constraint: t.Clause) -> list[str]:
        """Each type whose well-formedness it asks about, directly or through other constraints."""
        types = self.specification.types

        def asked_by(clause: t.Clause | None) -> Iterator[str]:
            for term in t.within([clause.body] if clause else []):
                yield from [term.type] if isinstance(term, t.Test | t.Construct) else ()
                yield from (each.type for each in term.variables) if isinstance(term, t.Binder) else ()

        def further(name: str) -> list[str]:
            return [*asked_by(types[name].constraint), *(each.type for each in types[name].fields)]

        return reached(asked_by(constraint), further)


def _as_a_rule(condition: t.Clause, type_: Type) -> t.Clause:
    """`Holds when c` is `Derived from t() When c`. Two fields of one name are both filled from that name."""
    span, by_label = condition.place.span, {each.label: each for each in type_.parameters}
    uses = tuple(t.Use(by_label[each.label], span) for each in type_.parameters)
    head = t.Construct(type_.name, uses, span) if type_.is_product else uses[0]
    return t.Clause(
        condition.word, condition.place, t.When(head, condition.body, span), (*by_label.values(),), type_.name
    )
