"""Clauses, terms and bindings in the drafter's own words."""

from collections.abc import Iterable, Sequence

from indenture.support.text import listed, shortened

from .. import terms as t
from ..showing import show_plain
from ..terms import Value
from ..text.quoting import LONGEST_QUOTATION, on_one_line
from ..types import EFFECTS
from .scope import Scope

_SHORTHANDS = {"Violated when": "Enforced by", "Creates": "Created by"}


def words_of(clause: t.Clause) -> str:
    """A statement's place has its sign already."""
    word, text = clause.word, on_one_line(clause.place)
    if word in ("!", *EFFECTS.values()):
        return text
    # Only a duty's shorthand (S8) makes an instance out of a bare name.
    written = t.unguarded(clause.body)[1] if word == "Holds when" else [clause.body]
    made = (each for each in t.within(written) if isinstance(each, t.Construct) and each.span == clause.place.span)
    if not text.endswith(")") and any(made):
        word = _SHORTHANDS.get(word, "Terminated by")
    return shortened(f"{word} {text}", LONGEST_QUOTATION)


def quoted(scope: Scope, term: t.Term) -> str:
    """As it is written. A test has the values filled in that are known."""
    text = on_one_line(scope.at(term))
    if isinstance(term, t.Test) and not isinstance(term.operand, t.When):
        text, is_variable = _sketch(scope, term.operand), isinstance(term.operand, t.Use)
        is_whole = text.startswith(f"{term.type}(") or (is_variable and text.rstrip("'0123456789") == term.type)
        text = text if is_whole else f"{term.type}({text})"
        text = text if term.word == "Holds" else f"{term.word}({text})"
    elif isinstance(term, t.Compare) and term.right.span == term.span:
        text += " >= 1"
    return f"`{shortened(text, LONGEST_QUOTATION)}`"


def _sketch(scope: Scope, term: t.Term) -> str:
    if isinstance(term, t.Construct):
        return f"{term.type}({', '.join([_sketch(scope, each) for each in term.arguments])})"
    if not scope.unbound(t.free_in(term)) and isinstance(value := scope.value(term), int | str | tuple):
        return value_of(scope, term, value)
    if isinstance(term, t.Use):
        return term.variable.label
    # A primitive's constructor leaves no term of its own.
    return on_one_line(scope.at(term))


def value_of(scope: Scope, term: t.Term, value: Value) -> str:
    if not isinstance(value, tuple):
        return shortened(show_plain(value), LONGEST_QUOTATION)
    match t.unguarded(term)[0]:
        case t.Use(variable):
            name = variable.type
        case t.Project(type=whole, index=index):
            name = scope.knowledge.specification.types[whole].fields[index].type
        case other:
            assert isinstance(other, t.Construct)
            name = other.type
    return instance_of(scope, name, value)


def instance_of(scope: Scope, name: str, value: Value) -> str:
    return shortened(scope.knowledge.show(name, value), LONGEST_QUOTATION)


def binding_of(scope: Scope, variables: Iterable[t.Variable], before: str = "with ") -> str:
    """`with reader = Mina, book = Atlas`, or nothing."""
    span = scope.place.span
    parts = [f"{each.label} = {value_of(scope, t.Use(each, span), scope.env[each])}" for each in variables]
    return before + shortened(", ".join(parts), 2 * LONGEST_QUOTATION) if parts else ""


def names_of(variables: Iterable[t.Variable]) -> str:
    return listed([f"`{each.label}`" for each in variables])


def never(scope: Scope, variables: Sequence[t.Variable], condition: t.Term) -> str:
    if not (isinstance(condition, t.Test) and condition.word == "Holds"):
        return f"there is no {names_of(variables)} for which {quoted(scope, condition)} is true"
    only = condition.operand.variable if isinstance(condition.operand, t.Use) else None
    if [*variables] == [only] and variables[0].type == condition.type:
        return f"no instance of `{condition.type}` holds"
    return f"there is no {names_of(variables)} for which {quoted(scope, condition)} holds"


def truth(value: bool) -> str:
    return "true" if value else "false"
