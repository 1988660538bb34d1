"""Values as L4 writes them, and parts of rules with the values that are known filled in."""

from contextlib import suppress

from indenture.support.text import shortened

from ..terms import Bind, Call, Constant, Definition, Equal, If, Pattern, Selector, Term, Use
from ..text.lexer import spelt
from ..text.operators import SPELLINGS
from .contracts import Remainder, breach_of
from .evaluator import SCALARS, Evaluator
from .primitives import calendar_date, digits
from .values import CONS, DATE, FULFILLED, Data, Environment, Failure, Lazy, Value

_MOST_PARTS, _DEEPEST = 2_000, 100
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t", "\r": "\\r"})
# How tightly a piece of text holds together. Operators come between the first two.
_LOOSE, _CALL, _ATOM = -1, 10, 11

Text = tuple[str, int]


def _within(text: Text, least: int) -> str:
    return text[0] if text[1] >= least else f"({text[0]})"


def _applied(name: str, parts: list[Text]) -> Text:
    return (
        (" ".join([spelt(name), *(_within(each, _ATOM) for each in parts)]), _CALL) if parts else (spelt(name), _ATOM)
    )


class ValuePrinter:
    """For one piece of text, which it cuts short with an ellipsis. Showing a value works it out, so it can fail."""

    def __init__(self, evaluator: Evaluator) -> None:
        self._it, self._parts_left = evaluator, _MOST_PARTS

    def value(self, lazy: Lazy) -> str:
        return self._value(lazy, 0)[0]

    def atom(self, lazy: Lazy) -> str:
        return _within(self._value(lazy, 0), _ATOM)

    def party(self, lazy: Lazy) -> str:
        """With no backticks or quotation marks."""
        value = self._it.force(lazy, 0)
        if not isinstance(value, Data):
            return value if isinstance(value, str) else self.value(value)
        fields = ", ".join([_within(self._value(each, 1), _ATOM) for each in value.fields])
        return f"{value.constructor.name} OF {fields}" if fields else value.constructor.name

    def _value(self, lazy: Lazy, depth: int) -> Text:
        self._parts_left -= 1
        if self._parts_left < 0 or depth > _DEEPEST:
            return "…", _ATOM
        value = self._it.force(lazy, 0)
        if not isinstance(value, Data):
            return plain(value), _ATOM
        if value.constructor.name == CONS:
            return self._items(value, depth)
        if value.constructor.name == DATE:
            day = calendar_date(self._it.force(value.fields[0], 0))
            return _applied("DATE_FROM_DMY", [(digits(each), _ATOM) for each in day])
        return _applied(value.constructor.name, [self._value(each, depth + 1) for each in value.fields])

    def _items(self, rest: Data, depth: int) -> Text:
        items = []
        while rest.fields and self._parts_left >= 0:
            items.append(_within(self._value(rest.fields[0], depth + 1), _CALL))
            rest = self._it.force(rest.fields[1], 0)
        return f"LIST {', '.join(items)}", _LOOSE

    # Parts of rules

    def pattern(self, pattern: Pattern, environment: Environment) -> str:
        return self._pattern(pattern, environment)[0]

    def _pattern(self, pattern: Pattern, environment: Environment) -> Text:
        if isinstance(pattern, Bind):
            return spelt(pattern.variable.name), _ATOM
        if isinstance(pattern, Equal):
            return self._term(pattern.value, environment, 0)
        parts, name = [self._pattern(each, environment) for each in pattern.parts], pattern.constructor.target.name
        return _joined("FOLLOWED BY", *parts) if name == CONS else _applied(name, parts)

    def term(self, term: Term, environment: Environment) -> str:
        return self._term(term, environment, 0)[0]

    def _term(self, term: Term, environment: Environment, depth: int) -> Text:
        if depth < _DEEPEST:
            with suppress(Failure):
                value = self._it.evaluate(term, environment)
                if isinstance(value, Data) or type(value) in SCALARS:
                    return self._value(value, 0)
            if isinstance(term, Call):
                return _call(term, [self._term(each, environment, depth + 1) for each in term.arguments])
            if isinstance(term, If):
                parts = (term.condition, term.then, term.otherwise)
                return _conditional(term, *[self._term(each, environment, depth + 1) for each in parts])
        if isinstance(term, Use):
            return spelt(term.target.name), _ATOM
        return shortened(" ".join(term.words.split()), 200), _LOOSE


def plain(value: Value) -> str:
    if isinstance(value, str):
        return f'"{value.translate(_ESCAPES)}"'
    if type(value) in SCALARS:
        return str(value).upper() if isinstance(value, bool) else digits(value)
    if isinstance(value, Remainder) and value.thread.state is not FULFILLED:
        return "<a breach>" if breach_of(value.thread) else "<a pending contract>"
    if value is FULFILLED or isinstance(value, Remainder):
        return "FULFILLED"
    return (
        "<a function>"
        if hasattr(getattr(value, "code", None), "parameters") or hasattr(value, "name")
        else "<a contract>"
    )


def _joined(operator: str, left: Text, right: Text) -> Text:
    level = SPELLINGS[operator].level
    regroups = operator in ("AND", "OR")
    first = _within(left, level if regroups or operator in ("+", "-", "*", "/") else level + 1)
    return f"{first} {operator} {_within(right, level + (not regroups))}", level


def _call(call: Call, parts: list[Text]) -> Text:
    target = call.function.target
    name = target.name.lstrip("_")
    if name in SPELLINGS and len(parts) == 2:
        return _joined(name, *parts)
    if name in ("%", "AS STRING"):
        return f"{_within(parts[0], _CALL)}{' ' * (name != '%')}{name}", _LOOSE
    if isinstance(target, Selector):
        owner = parts[0][0] if parts[0][1] == _ATOM else f"({parts[0][0]})"
        return f"{owner}'s {spelt(name)}", _CALL
    if isinstance(target, Definition) and any(target.wording[1:]):
        operands = iter(parts)
        return " ".join(spelt(word) if word else _within(next(operands), _ATOM) for word in target.wording), _LOOSE
    return _applied(name, parts)


def _conditional(term: If, condition: Text, then: Text, otherwise: Text) -> Text:
    """`AND`, `OR` and `NOT` each became an `If` with a constant for a branch."""
    made = [
        each.value if isinstance(each, Constant) and isinstance(each.value, bool) else None
        for each in (term.then, term.otherwise)
    ]
    if made == [False, True]:
        return f"NOT {_within(condition, _CALL)}", _LOOSE
    if made[1] is False:
        return _joined("AND", condition, then)
    if made[0] is True:
        return _joined("OR", condition, otherwise)
    if made[1] is True:
        return _joined("IMPLIES", condition, then)
    return f"IF {condition[0]} THEN {then[0]} ELSE {otherwise[0]}", _LOOSE
