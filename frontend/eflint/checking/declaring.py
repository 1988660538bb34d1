"""Declarations, extensions and placeholders (S1 to S4, S8), gathered by name before any clause is checked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from indenture.frontend.hints import Speller
from indenture.support.diagnostics import Diagnostic

from ..mistakes import Mistake, Place
from ..text import syntax
from ..text.syntax import Clause, Declaration

_PREDECLARED = {"int": "Int", "string": "String", "actor": "String"}
_DUTY_CLAUSES = ("Violated when", "Enforced by", "Created by", "Terminated by")


@dataclass(frozen=True)
class Draft:
    kind: str
    base: str | None
    head: Declaration | None = None
    clauses: tuple[Clause, ...] = ()


@dataclass
class Drafts:
    by_name: dict[str, Draft] = field(
        default_factory=lambda: {name: Draft("Fact", base) for name, base in _PREDECLARED.items()}
    )
    placeholders: dict[str, Declaration] = field(default_factory=dict)
    speller: Speller = field(default_factory=Speller)

    def copy(self) -> "Drafts":
        return Drafts(dict(self.by_name), dict(self.placeholders))

    def chain(self, name: str, place: Place) -> list[str]:
        """The name, then each that it is a placeholder for. The last is a type's."""
        names = {name: None}
        while name in self.placeholders:
            declared = self.placeholders[name]
            name, place = declared.fields[0].text, Place(declared.place.source, declared.fields[0].span)
            if name in names:
                raise Mistake("placeholder-cycle", f"the placeholder `{name}` stands for itself", place)
            names[name] = None
        if name not in self.by_name:
            near = self.speller.suggest(name, self.by_name.keys() | self.placeholders.keys())
            help = "declare it, here or in an earlier phrase; a string starts with a capital, or is in quotation marks"
            raise Mistake("unknown-type", f"`{name}` is not declared", place, near or help)
        return list(names)

    def declare(self, declarations: Sequence[Declaration], warnings: list[Diagnostic]) -> list[str]:
        """Types and placeholders. Returns their names."""
        names: dict[str, None] = {}
        for each in (each for each in declarations if each.kind != "Extend"):
            if each.name in names:
                message = f"`{each.name}` is declared twice in one phrase, and only this one counts"
                warnings.append(each.place.warning("duplicate-name", message, "to add clauses, write `Extend`"))
            names[each.name] = None
            if each.kind == "Placeholder":
                self.by_name.pop(each.name, None)
                self.placeholders[each.name] = each
            else:
                self.placeholders.pop(each.name, None)
                self.by_name[each.name] = Draft(each.kind, each.base, each)
        return list(names)

    def extend(self, declaration: Declaration) -> Iterator[tuple[str, Clause]]:
        """Add its clauses, each to the type that it belongs to. Yields them."""
        name = self.chain(declaration.name, declaration.place)[-1]
        draft, added = self.by_name[name], dict[str, list[Clause]]()
        if declaration.kind != "Extend" and draft.head is not declaration:
            return
        for clause in declaration.clauses:
            if clause.word in _DUTY_CLAUSES and draft.kind != "Duty":
                raise Mistake(
                    "misplaced-clause", f"only a duty has `{clause.word}`, and `{name}` is none", clause.place
                )
            for owner, each in self._written_out(name, clause):
                added.setdefault(owner, []).append(each)
                yield owner, each
        for owner, clauses in added.items():
            self.by_name[owner] = replace(self.by_name[owner], clauses=(*self.by_name[owner].clauses, *clauses))

    def _written_out(self, duty: str, clause: Clause) -> list[tuple[str, Clause]]:
        if clause.word not in _DUTY_CLAUSES[1:]:
            return [(duty, clause)]
        assert isinstance(clause.body, syntax.Name)
        place, span = clause.place, clause.place.span
        if clause.word == "Enforced by":
            is_enabled = syntax.Operation("Enabled", [syntax.Application(clause.body, [], [], span)], span)
            return [(duty, Clause("Violated when", place, is_enabled))]
        act, instance = (
            self.chain(clause.body.text, place)[-1],
            syntax.Application(syntax.Name(duty, "", span), [], [], span),
        )
        words = ["Creates"] if clause.word == "Created by" else ["Terminates", "Holds when"]
        return [(act, Clause(word, place, instance)) for word in words]
