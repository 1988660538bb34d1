"""The nodes of the IR. `validate.py` lists their invariants, and the simulator gives their meaning.

Roles, variables, holdings, parameters and locals share one namespace, and nodes refer to them by name.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, Literal

from .source import Source, Span
from .values import Type, Value

# Expressions

ArithmeticOperator = Literal["+", "-", "*", "/"]
Comparator = Literal["==", "!=", "<", "<=", ">", ">="]
Connective = Literal["&&", "||"]


@dataclass(frozen=True, slots=True)
class Constant:
    value: Value
    type: Type
    span: Span


@dataclass(frozen=True, slots=True)
class Read:
    """The value of a variable, a value parameter or a local."""

    name: str
    type: Type
    span: Span


@dataclass(frozen=True, slots=True)
class Amount:
    """How much an asset has. It is a number: reading it neither moves nor copies the asset."""

    asset: str
    span: Span
    type: ClassVar[Type] = Type.NUMBER


@dataclass(frozen=True, slots=True)
class Now:
    """Seconds since 1970: the time of the call or, inside a timer, its deadline."""

    span: Span
    type: ClassVar[Type] = Type.TIME


@dataclass(frozen=True, slots=True)
class AgreedAt:
    """Seconds since 1970 at the last consent."""

    span: Span
    type: ClassVar[Type] = Type.TIME


@dataclass(frozen=True, slots=True)
class Arithmetic:
    """On two numbers; `+` and `-` also on two times."""

    operator: ArithmeticOperator
    left: "Expr"
    right: "Expr"
    type: Type
    span: Span


@dataclass(frozen=True, slots=True)
class Compare:
    operator: Comparator
    left: "Expr"
    right: "Expr"
    span: Span
    type: ClassVar[Type] = Type.BOOL


@dataclass(frozen=True, slots=True)
class Logic:
    """The right side is evaluated only if the left does not decide."""

    operator: Connective
    left: "Expr"
    right: "Expr"
    span: Span
    type: ClassVar[Type] = Type.BOOL


@dataclass(frozen=True, slots=True)
class Not:
    operand: "Expr"
    span: Span
    type: ClassVar[Type] = Type.BOOL


@dataclass(frozen=True, slots=True)
class ToTime:
    """A number of units, each of `unit` seconds, as a time."""

    operand: "Expr"
    unit: int
    span: Span
    type: ClassVar[Type] = Type.TIME


@dataclass(frozen=True, slots=True)
class ToNumber:
    """A time as a number of units, each of `unit` seconds."""

    operand: "Expr"
    unit: int
    span: Span
    type: ClassVar[Type] = Type.NUMBER


Expr = Constant | Read | Amount | Now | AgreedAt | Arithmetic | Compare | Logic | Not | ToTime | ToNumber

# Statements


@dataclass(frozen=True, slots=True)
class Assign:
    variable: str
    value: Expr
    span: Span


@dataclass(frozen=True, slots=True)
class Let:
    """Evaluate once, and give the value a name inside `body`."""

    name: str
    value: Expr
    body: "Block"
    span: Span


@dataclass(frozen=True, slots=True)
class Move:
    """Take `amount`, or with None everything, from an asset, and give it to a holding or a role."""

    source: str
    destination: str
    amount: Expr | None
    span: Span


@dataclass(frozen=True, slots=True)
class If:
    condition: Expr
    then: "Block"
    otherwise: "Block"
    span: Span


@dataclass(frozen=True, slots=True)
class Schedule:
    """Add a pending instance of a timer, unless the deadline (seconds since 1970) is already past."""

    timer: int
    deadline: Expr
    span: Span


@dataclass(frozen=True, slots=True)
class Notify:
    role: str
    value: Expr
    span: Span


Statement = Assign | Let | Move | If | Schedule | Notify
Block = tuple[Statement, ...]

# Declarations


@dataclass(frozen=True, slots=True)
class Role:
    name: str
    span: Span


@dataclass(frozen=True, slots=True)
class Variable:
    """Typed state. One with no `initial` is a term: the parties give it its first value when they agree."""

    name: str
    type: Type
    initial: Expr | None
    span: Span


@dataclass(frozen=True, slots=True)
class Holding:
    """An asset that the contract keeps. A `stranded` one takes remainders, and nothing ever leaves it."""

    name: str
    span: Span
    stranded: bool = False


@dataclass(frozen=True, slots=True)
class Parameter:
    name: str
    type: Type
    span: Span


@dataclass(frozen=True, slots=True)
class AssetParameter:
    """An asset that the caller pays in. The body must move all of it, on every path."""

    name: str
    span: Span


@dataclass(frozen=True, slots=True)
class Transition:
    """A clause that a role performs by calling it."""

    number: int
    name: str
    states: tuple[str, ...]
    callers: tuple[str, ...]
    parameters: tuple[Parameter, ...]
    assets: tuple[AssetParameter, ...]
    guard: Expr | None
    body: Block
    target: str
    span: Span


@dataclass(frozen=True, slots=True)
class Timer:
    """A clause that time performs, if the contract is in `state` at the deadline."""

    number: int
    state: str
    body: Block
    target: str
    span: Span


Clause = Transition | Timer

# Clauses are numbered from 1 in the order of the text. Logs give the agreement this number.
AGREEMENT = 0


@dataclass(frozen=True)
class Contract:
    name: str
    roles: tuple[Role, ...]
    variables: tuple[Variable, ...]
    holdings: tuple[Holding, ...]
    states: tuple[str, ...]
    initial_state: str
    transitions: tuple[Transition, ...]
    timers: tuple[Timer, ...]
    source: Source = field(repr=False)
    span: Span  # The opening of the text, through its agreement.

    @cached_property
    def terms(self) -> tuple[Variable, ...]:
        return tuple(variable for variable in self.variables if variable.initial is None)

    @cached_property
    def clauses(self) -> Mapping[int, Clause]:
        """Transitions and timers by number, in the order of the text."""
        clauses: list[Clause] = [*self.transitions, *self.timers]
        return {clause.number: clause for clause in sorted(clauses, key=lambda clause: clause.number)}

    @cached_property
    def timers_by_number(self) -> Mapping[int, Timer]:
        return {timer.number: timer for timer in self.timers}

    @cached_property
    def transitions_by_name(self) -> Mapping[str, list[Transition]]:
        named: dict[str, list[Transition]] = {}
        for transition in self.transitions:
            named.setdefault(transition.name, []).append(transition)
        return named
