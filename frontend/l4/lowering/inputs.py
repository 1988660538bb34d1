"""What comes from outside, a term or an action's field, as scalars. A record is its fields, and a sum has a tag."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from indenture.ir.values import Type, Value, ValueType, zero_of

from ..meaning.evaluator import Evaluator
from ..meaning.values import DATE, Data, Lazy, Thunk
from ..terms import Located, Use, Variable
from ..text.lexer import spelt
from ..types import BOOLEAN, NUMBER, STRING, Applied, Constructor, TypeName, Unknown, field_types, solved, written
from ..types import Type as L4Type
from .helpers import ROUNDINGS
from .scalars import Scalars
from .symbolic import Choice, Deferred, Dynamic, NoFiniteForm, Spellings, Symbol, compare, constant, read

MAX_INPUTS = 200

_SCALARS = {NUMBER.head: Type.NUMBER, STRING.head: Type.TEXT, BOOLEAN.head: Type.BOOL}


@dataclass(eq=False)
class Input:
    """With neither a scalar nor parts, it cannot be given on chain: a list, a function or a contract."""

    name: str  # As a deal has it: `order.units`.
    words: str  # As L4 has it: `order's units`.
    declared: L4Type
    scalar: ValueType | None = None  # For a sum with fields, its tag.
    parts: dict[Constructor, list["Input"]] | None = None

    def walk(self) -> Iterator["Input"]:
        yield self
        for each in (part for parts in (self.parts or {}).values() for part in parts):
            yield from each.walk()

    @property
    def scalars(self) -> dict[str, ValueType]:
        return {each.name: each.scalar for each in self.walk() if each.scalar is not None}


class Inputs:
    """For one list of parameters."""

    def __init__(self, scalars: Scalars, parameters: Mapping[str, L4Type], place: Located, prefix: str = "") -> None:
        self._scalars, self._place, self._prefix, self._names, self._count = scalars, place, prefix, Spellings(), 0
        self.all = [self._input(name.lstrip("_") or name, spelt(name), type_) for name, type_ in parameters.items()]
        self.types = {name: type_ for each in self.all for name, type_ in each.scalars.items()}

    def _input(self, name: str, words: str, type_: L4Type) -> Input:
        self._count += 1
        if self._count > MAX_INPUTS:
            raise NoFiniteForm("size", f"these parameters have more than {MAX_INPUTS} parts", self._place)
        found, whole = Input(self._names.of(self._count, self._prefix + name), words, type_), solved(type_)
        if not isinstance(whole, Applied) or _is_recursive(whole.head):
            return found
        head, found.scalar = whole.head, _SCALARS.get(whole.head)
        if head.is_enumeration or head.constructors[1:]:
            found.scalar = self._scalars.enumerations.of(head)
        if head.constructors and not head.is_enumeration:
            found.parts = {each: self._fields(name, words, each, whole) for each in head.constructors}
        return found

    def _fields(self, name: str, words: str, built: Constructor, whole: Applied) -> list[Input]:
        has_rivals = sum(bool(each.fields) for each in whole.head.constructors) > 1
        name = f"{name}.{built.name}" if has_rivals else name
        return [
            self._input(f"{name}.{field.lstrip('_')}", f"{words}'s {spelt(field)}", type_)
            for field, type_ in field_types(built, whole).items()
        ]

    def symbol(self, given: Input, known: Mapping[str, Symbol]) -> Symbol:
        if given.parts is None:
            if given.scalar is None:
                return Deferred(lambda: _cannot_be_given(given))
            return known.get(given.name) or Dynamic(read(given.name, given.scalar))
        *earlier, found = [
            Data(each, [self.symbol(part, known) for part in parts]) for each, parts in given.parts.items()
        ]
        if found.constructor.name == DATE:
            found.fields = [self._scalars.rounded(ROUNDINGS["FLOOR"], found.fields[0])]
        for option in reversed(earlier):
            assert given.scalar is not None
            test = compare("==", read(given.name, given.scalar), constant(option.constructor.name, given.scalar))
            found = Choice(Dynamic(test, 3, 2), option, found)  # type: ignore[assignment]
        return found

    def value(self, given: Input, values: Mapping[str, Value]) -> Lazy:
        """For the evaluator. What is not among the values fails if it is needed."""
        if given.name not in values and (given.scalar is not None or given.parts is None):
            return _empty(given) or unknown(given.name.lstrip("_"), self._place)
        if given.parts is None:
            assert given.scalar is not None
            return self._scalars.known(values[given.name], given.scalar)
        built = next(each for each in given.parts if given.scalar is None or each.name == values[given.name])
        fields = [self.value(part, values) for part in given.parts[built]]
        is_a_known_date = built.name == DATE and not isinstance(fields[0], Thunk)
        return Data(built, [math.floor(fields[0])] if is_a_known_date else fields)

    def encoded(self, lazies: list[Lazy], evaluator: Evaluator) -> dict[str, Value]:
        """The inverse of `value`, for all the parameters. What another case of a sum would have is zero."""
        values = {name: zero_of(type_) for name, type_ in self.types.items()}
        waiting = list(zip(self.all, lazies, strict=True))
        for given, lazy in waiting:
            if given.parts is not None:
                value = evaluator.force(lazy, 0)
                values |= {given.name: value.constructor.name} if given.scalar else {}
                waiting += zip(given.parts[value.constructor], value.fields, strict=True)
            elif given.scalar is not None:
                values[given.name] = self._encoded(evaluator.force(lazy, 0))
        return values

    def _encoded(self, value: Symbol) -> Value:
        """A text that is too long is for the contract to refuse."""
        form = (value,) if isinstance(value, str) else self._scalars.stored_form(value)
        return form[0] if form else self._scalars.dynamic(value).expr.value  # type: ignore[union-attr]


def unknown(name: str, place: Located) -> Lazy:
    return Thunk(Use(place.span, place.source, Variable(name, Unknown(0))), {})


def _empty(given: Input) -> Data | None:
    """An action's list is never read on chain, so any will do."""
    whole = solved(given.declared)
    is_an_actions = given.scalar is None and given.name.startswith("_") and isinstance(whole, Applied)
    plain = (
        [each for each in whole.head.constructors if not each.fields]
        if is_an_actions and isinstance(whole, Applied)
        else []
    )
    return Data(plain[0], ()) if plain else None


def _is_recursive(head: TypeName) -> bool:
    reached, waiting = set[TypeName](), [type_ for each in head.constructors for type_ in each.fields.values()]
    for type_ in waiting:
        if isinstance(type_, Applied):
            waiting += type_.arguments
            if type_.head not in reached:
                reached.add(type_.head)
                waiting += [inner for each in type_.head.constructors for inner in each.fields.values()]
    return head in reached


def _cannot_be_given(given: Input) -> Symbol:
    name = given.name.lstrip("_")
    if isinstance(solved(given.declared), Unknown):
        raise NoFiniteForm("input", f"nothing says what type `{name}` has", help="say it with `GIVEN` and `GIVETH`")
    message = f"`{name}` is read at run time, and a {written(given.declared)} cannot be given on chain"
    help = "a chain takes numbers, texts, truths, dates, and records and sums of those; fix it in a definition"
    raise NoFiniteForm("input", message, help=help)
