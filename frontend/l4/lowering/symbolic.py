"""Values that may not be known until the contract runs. A known one is as the evaluator has it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from indenture.ir import nodes as ir
from indenture.ir.values import EnumType, Type, Value, ValueType
from indenture.support.source import START

from ..terms import Located, Variable
from ..types import TypeName

# An expression is copied wherever its value is used, so these bound the code and all that walks it.
MAX_EXPRESSION_SIZE, MAX_EXPRESSION_DEPTH = 1_000, 100

Symbol = Any  # A known value, or one of the three below.


class NoFiniteForm(Exception):
    """Its message names the construct."""

    def __init__(self, code: str, message: str, place: Located | None = None, help: str | None = None) -> None:
        self.code, self.message, self.place, self.help = f"unsupported-{code}", message, place, help


class TooLarge(NoFiniteForm):
    """Recursion is the likely cause."""


@dataclass(frozen=True, slots=True)
class Dynamic:
    """A number, a truth, a text or a member of an enumeration."""

    expr: ir.Expr
    size: int = 1
    depth: int = 1


@dataclass(eq=False, slots=True)
class Choice:
    condition: Dynamic
    then: Symbol
    otherwise: Symbol


@dataclass(frozen=True, slots=True)
class Failed:
    """A run-time error, which refuses a call that needs the value."""

    reason: str = "run-time error"


@dataclass(eq=False, slots=True)
class Deferred:
    work: Callable[[], Symbol] | None
    value: Symbol = None


@dataclass(eq=False, slots=True)
class Frame:
    """An environment. What a stored one has is found only when it is asked for."""

    names: dict[object, Symbol]
    outer: "Frame | None" = None
    recall: Callable[[Variable], Symbol] | None = None

    def find(self, key: object) -> Symbol | None:
        frame = self
        while key not in frame.names and frame.outer is not None:
            frame = frame.outer
        if key not in frame.names and frame.recall and isinstance(key, Variable):
            frame.names[key] = frame.recall(key)
        return frame.names.get(key)


def built(expr: ir.Expr, *parts: Dynamic) -> Dynamic:
    found = Dynamic(expr, 1 + sum(each.size for each in parts), 1 + max(each.depth for each in parts))
    if found.size > MAX_EXPRESSION_SIZE or found.depth > MAX_EXPRESSION_DEPTH:
        limits = f"{MAX_EXPRESSION_SIZE:,} parts or {MAX_EXPRESSION_DEPTH} levels"
        raise TooLarge("size", f"an expression over run-time values has more than {limits}, once calls are unfolded")
    return found


def constant(value: Value, type_: ValueType) -> ir.Constant:
    return ir.Constant(value, type_, START)


def read(name: str, type_: ValueType) -> ir.Read:
    return ir.Read(name, type_, START)


def compare(operator: ir.Comparator, left: ir.Expr, right: ir.Expr) -> ir.Expr:
    return ir.Compare(operator, left, right, START)


def joined(operator: ir.Connective, *tests: ir.Expr) -> ir.Expr:
    whole = tests[0] if tests else constant(operator == "&&", Type.BOOL)
    for test in tests[1:]:
        whole = ir.Logic(operator, whole, test, START)
    return whole


def negated(test: ir.Expr) -> ir.Expr:
    opposites: dict[str, ir.Comparator] = {"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
    if isinstance(test, ir.Compare):
        return compare(opposites[test.operator], test.left, test.right)
    return test.operand if isinstance(test, ir.Not) else ir.Not(test, START)


class Spellings:
    """Gives each thing a name that nothing else has."""

    def __init__(self, *taken: str) -> None:
        self._taken = set(taken)
        self._names: dict[object, str] = {}

    def of(self, thing: object, wanted: str) -> str:
        if thing not in self._names:
            name, number = wanted, 1
            while name in self._taken:
                name = f"{wanted} {(number := number + 1)}"
            self._taken.add(name)
            self._names[thing] = name
        return self._names[thing]


class Enumerations:
    """The IR's enum for each declared type."""

    def __init__(self) -> None:
        self._names = Spellings(*(each.value for each in Type), "Stage", "Duty", "Outcome", "Blamed")
        self.types: dict[ValueType, TypeName] = {}

    def of(self, declared: TypeName) -> EnumType:
        enum = EnumType(self._names.of(declared, declared.name), tuple(each.name for each in declared.constructors))
        self.types[enum] = declared
        return enum
