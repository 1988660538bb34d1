"""One clause or statement: its constructors filled in (S5), its coercions (S6), and its free variables bound (S7)."""

from collections import ChainMap
from collections.abc import Iterable
from enum import Enum
from typing import Protocol

from indenture.frontend.hints import nearest
from indenture.support.diagnostics import Diagnostic
from indenture.support.source import Span
from indenture.support.text import listed

from .. import terms as t
from ..mistakes import MAX_VARIABLES, Mistake, Place
from ..text import syntax
from ..text.quoting import quoted
from ..types import TRIGGERED, Type


class Plain(Enum):
    BOOL = "true or false"
    INT = "an integer"
    STRING = "a string"


Sort = Plain | Type
Typed = tuple[t.Term, Sort]

_BASES: dict[object, Plain] = {"Int": Plain.INT, "String": Plain.STRING}
_SORTS = {bool: Plain.BOOL, int: Plain.INT, str: Plain.STRING}


class Names(Protocol):
    def type_named(self, name: str, place: Place) -> Type: ...

    def warn(self, warning: Diagnostic) -> None: ...


def _in_words(sort: Sort) -> str:
    return sort.value if isinstance(sort, Plain) else f"an instance of `{sort.name}`"


def _form(type_: Type) -> str:
    return f"`{type_.name}({', '.join(each.label for each in type_.parameters)})`"


class Elaborator:
    def __init__(self, names: Names, place: Place, bound: Iterable[t.Variable] = ()) -> None:
        self._names, self._place, self._count = names, place, 0
        self._free: dict[str, t.Variable] = {}
        self._scope = ChainMap({each.label: each for each in bound}, self._free)

    def condition(self, word: str, expr: syntax.Expr) -> t.Clause:
        body = self._as(expr, Plain.BOOL)
        return t.Clause(word, self._place, self._some(body) if self._free else body)

    def query(self, statement: syntax.Statement) -> t.Clause:
        """Its body always has a value."""
        (given, sort), span = self._typed(statement.body), self._place.span
        body, (value, guards) = self._coerced((given, sort), Plain.BOOL), t.unguarded(given)
        value = self._coerced((value, sort), Plain.BOOL)
        if statement.word == "!?":
            body = t.Not(self._some(body), span)
        elif isinstance(body, t.Not):
            body = t.Not(self._some(body.operand), span)
        elif guards and not self._free:
            body = t.Logic("||", (*(t.Not(self._some(each), each.span) for each in guards), self._some(value)), span)
        else:
            body = self._some(body)
        return t.Clause("?", self._place, body)

    def _some(self, body: t.Term) -> t.Term:
        return t.Binder("Exists", tuple(self._free.values()), body, body.span)

    def item(self, word: str, expr: syntax.Expr, wanted: Type | None = None) -> t.Clause:
        variables, expr = self._open(expr, [])
        body, sort = self._typed(expr)
        if wanted is not None:
            body, sort = self._coerced((body, sort), wanted), wanted
        if isinstance(sort, Plain) and word != "?-":
            raise self._mistake("type-mismatch", f"this is {sort.value}, and an instance is needed", expr.span)
        if word in ("!", "Syncs with") and isinstance(sort, Type) and sort.kind not in TRIGGERED:
            help = "put `+` before it to create it, or `?` to ask whether it holds" if word == "!" else None
            raise self._mistake("not-triggered", f"`{sort.name}` is no act or event", expr.span, help)
        name = sort.name if isinstance(sort, Type) else ""
        return t.Clause(word, self._place, body, (*variables, *self._free.values()), name)

    def _open(self, expr: syntax.Expr, variables: list[t.Variable]) -> tuple[list[t.Variable], syntax.Expr]:
        """Bring the variables of each `Foreach` around an item into scope."""
        while isinstance(expr, syntax.Binder) and expr.word == "Foreach":
            variables, expr = variables + self._bind(expr.variables), expr.body
        return variables, expr

    def _bind(self, names: list[syntax.Name]) -> list[t.Variable]:
        variables = [self._variable(name.label, name.text, name.span) for name in names]
        self._scope = self._scope.new_child({each.label: each for each in variables})
        return variables

    def _variable(self, label: str, type_: str, span: Span) -> t.Variable:
        self._count += 1
        if self._count > MAX_VARIABLES:
            raise self._mistake("too-large", f"a clause has at most {MAX_VARIABLES} variables", span)
        return t.Variable(label, self._type(type_, span).name)

    def _type(self, name: str, span: Span) -> Type:
        return self._names.type_named(name, Place(self._place.source, span))

    def _use(self, label: str, type_: str, span: Span) -> Typed:
        if label not in self._scope:
            self._free[label] = self._variable(label, type_, span)
        variable = self._scope[label]
        return t.Use(variable, span), self._type(variable.type, span)

    def _typed(self, expr: syntax.Expr) -> Typed:
        match expr:
            case syntax.Literal():
                return t.Literal(expr.value, expr.span), _SORTS[type(expr.value)]
            case syntax.Application():
                type_ = self._type(expr.name.text, expr.name.span)
                return self._product(expr, type_) if type_.is_product else self._primitive(expr, type_), type_
            case syntax.Name():
                return self._use(expr.label, expr.text, expr.span)
            case syntax.Projection():
                return self._projection(expr)
            case syntax.Binder():
                return self._binder(expr)
        return self._unary(expr) if len(expr.operands) == 1 else self._binary(expr)

    def _binder(self, expr: syntax.Binder) -> Typed:
        outer, sort = self._scope, Plain.BOOL if expr.word in ("Exists", "Forall") else Plain.INT
        variables, inner = self._open(expr.body, self._bind(expr.variables))
        body = self._typed(inner)[0] if expr.word == "Count" else self._as(inner, sort)
        self._scope = outer
        return t.Binder(expr.word, tuple(variables), body, expr.span), sort

    def _unary(self, expr: syntax.Operation) -> Typed:
        (operand,), span = expr.operands, expr.span
        if expr.operator == "Not":
            return t.Not(self._as(operand, Plain.BOOL), span), Plain.BOOL
        if expr.operator == "-":
            term = self._as(operand, Plain.INT)
            if isinstance(term, t.Literal):
                return t.Literal(-term.value, span), Plain.INT
            return t.Arithmetic("-", t.Literal(0, span), term, span), Plain.INT
        term, sort = self._typed(operand)
        if isinstance(sort, Plain):
            raise self._mistake("type-mismatch", f"`{expr.operator}` needs an instance, not {sort.value}", term.span)
        return t.Test(expr.operator, sort.name, term, span), Plain.BOOL

    def _binary(self, expr: syntax.Operation) -> Typed:
        operator, (left, right, *_), span = expr.operator, expr.operands, expr.span
        if operator in ("&&", "||"):
            return t.Logic(operator, tuple([self._as(each, Plain.BOOL) for each in expr.operands]), span), Plain.BOOL
        if operator == "When":
            value, sort = self._typed(left)
            return t.When(value, self._as(right, Plain.BOOL), span), sort
        if operator in ("==", "!="):
            return t.Compare(operator, *self._alike(self._typed(left), self._typed(right), span), span), Plain.BOOL
        sides = self._as(left, Plain.INT), self._as(right, Plain.INT)
        if operator[0] in "<>":
            return t.Compare(operator, *sides, span), Plain.BOOL
        return t.Arithmetic(operator, *sides, span), Plain.INT

    def _alike(self, left: Typed, right: Typed, span: Span) -> tuple[t.Term, t.Term]:
        if (coerced := _coercion(right, left[1])) is not None:
            return left[0], coerced
        if (coerced := _coercion(left, right[1])) is not None:
            return coerced, right[0]
        message = f"{_in_words(left[1])} cannot be compared with {_in_words(right[1])}"
        raise self._mistake("type-mismatch", message, span, self._mend(left, right[1]) or self._mend(right, left[1]))

    def _projection(self, expr: syntax.Projection) -> Typed:
        (operand, sort), label = self._typed(expr.operand), expr.field.label
        fields = sort.fields if isinstance(sort, Type) else ()
        labels = {each.label: index for index, each in enumerate(fields)}
        if isinstance(sort, Plain) or label not in labels:
            near = nearest(label, labels)
            help = f"did you mean `{near}`?" if near else f"its fields are {listed(list(labels))}"
            help = help if fields else "if the dot is a full stop, put a space after it"
            raise self._mistake("unknown-field", f"{_in_words(sort)} has no field `{label}`", expr.field.span, help)
        return t.Project(operand, sort.name, labels[label], expr.span), self._type(
            fields[labels[label]].type, expr.span
        )

    def _primitive(self, expr: syntax.Application, type_: Type) -> t.Term:
        given = self._by_name(expr, type_).values() if expr.labels else expr.arguments
        if len(given) == 1:
            return self._as(next(iter(given)), type_)
        if not given and type_.domain is not None and type_.domain.size == 1:
            return t.Literal(next(iter(type_.domain)), expr.span)
        message = f"`{type_.name}` takes one argument, {_BASES[type_.shape].value}, and has {len(given) or 'none'}"
        help = None if given else f"for each of its instances, write `{expr.name.text}` with no brackets"
        raise self._mistake("wrong-arguments", message, expr.span, help)

    def _product(self, expr: syntax.Application, type_: Type) -> t.Term:
        fields = type_.parameters
        given = self._by_name(expr, type_) if expr.labels else dict(enumerate(expr.arguments))
        if not expr.labels and len(given) not in (0, len(fields)):
            message = f"`{type_.name}` has {len(fields)} field{'s' * (len(fields) != 1)}, and is given {len(given)}"
            help = (
                f"write {_form(type_)}" + f", or give some by name, as in `{fields[0].label} = …`" if fields else None
            )
            raise self._mistake("wrong-arguments", message, expr.span, help)
        arguments = [
            self._as(given[index], self._type(field.type, expr.span))
            if index in given
            else self._coerced(self._use(field.label, field.type, expr.span), self._type(field.type, expr.span))
            for index, field in enumerate(fields)
        ]
        return t.Construct(type_.name, tuple(arguments), expr.span)

    def _by_name(self, expr: syntax.Application, type_: Type) -> dict[int, syntax.Expr]:
        indexes, given = {each.label: index for index, each in enumerate(type_.parameters)}, dict[int, syntax.Expr]()
        for name, argument in zip(expr.labels, expr.arguments, strict=True):
            place = Place(self._place.source, name.span)
            if name.label not in indexes:
                message = f"`{name.label}` is no field of {_form(type_)}, so this argument is ignored"
                near = nearest(name.label, indexes)
                self._names.warn(place.warning("ignored-argument", message, near and f"did you mean `{near}`?"))
                # Its names must be declared all the same, but its variables bind nothing.
                Elaborator(self._names, self._place)._typed(argument)
                continue
            if indexes[name.label] in given:
                self._names.warn(place.warning("ignored-argument", f"`{name.label}` is given twice; the last counts"))
            given[indexes[name.label]] = argument
        return given

    def _as(self, expr: syntax.Expr, wanted: Sort) -> t.Term:
        return self._coerced(self._typed(expr), wanted)

    def _coerced(self, given: Typed, wanted: Sort) -> t.Term:
        if (term := _coercion(given, wanted)) is None:
            base = _BASES.get(wanted.shape) if isinstance(wanted, Type) else None
            needed = _in_words(wanted) + (f", which is {base.value}," if base else "")
            message = f"this is {_in_words(given[1])}, and {needed} is needed"
            raise self._mistake("type-mismatch", message, given[0].span, self._mend(given, wanted))
        return term

    def _mend(self, given: Typed, wanted: Sort) -> str | None:
        (term, sort), text = given, quoted(Place(self._place.source, given[0].span))
        for field in sort.fields if isinstance(sort, Type) else ():
            if wanted is not Plain.BOOL and _coercion((term, self._type(field.type, term.span)), wanted):
                return f"did you mean `{text}.{field.label}`?"
        return f"write {_form(wanted)}" if isinstance(wanted, Type) and wanted.is_product else None

    def _mistake(self, code: str, message: str, span: Span, help: str | None = None) -> Mistake:
        return Mistake(code, message, Place(self._place.source, span), help)


def _coercion(given: Typed, wanted: Sort) -> t.Term | None:
    term, sort = given
    if sort is wanted:
        return term
    if wanted is Plain.BOOL:
        if isinstance(sort, Type):
            return t.Test("Holds", sort.name, term, term.span)
        return t.Compare(">=", term, t.Literal(1, term.span), term.span) if sort is Plain.INT else None
    return term if _likeness(sort) == _likeness(wanted) else None


def _likeness(sort: Sort) -> object:
    """A primitive is like its base, and a product is like any with the same fields."""
    if isinstance(sort, Plain):
        return sort
    return [(each.label, each.type) for each in sort.parameters] if sort.is_product else _BASES[sort.shape]
