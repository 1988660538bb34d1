"""The nodes of the IR. `validate.py` lists their invariants, and the simulator gives their meaning.

Roles, variables, tables, holdings, parameters and locals share one namespace, and nodes refer to them by name.
Functions, relations and logs have one each.

What is marked "from a pass" is a fact that `passes/` has shown. It changes no meaning, so the simulator ignores it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, Literal

from indenture.support.source import Source, Span

from .values import DECIMALS, EnumType, Type, Value, ValueType

# Expressions

ArithmeticOperator = Literal["+", "-", "*", "/", "%"]
Comparator = Literal["==", "!=", "<", "<=", ">", ">="]
Connective = Literal["&&", "||"]


@dataclass(frozen=True, slots=True)
class Constant:
    value: Value
    type: ValueType
    span: Span


@dataclass(frozen=True, slots=True)
class Read:
    """The value of a variable, a value parameter or a local."""

    name: str
    type: ValueType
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
class SentBy:
    """Whether the caller is this role. On a chain, one address may be several."""

    role: str
    span: Span
    type: ClassVar[Type] = Type.BOOL


@dataclass(frozen=True, slots=True)
class Arithmetic:
    """On two numbers or two integers; `+` and `-` also on two times.

    A quotient of numbers is cut toward zero, and one of integers is rounded down. `%` gives what that leaves.
    """

    operator: ArithmeticOperator
    left: "Expr"
    right: "Expr"
    type: ValueType
    span: Span
    is_exact: bool = False  # A product or a quotient that would be truncated refuses the step.
    is_safe: bool = False  # From a pass: it never refuses.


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


@dataclass(frozen=True, slots=True)
class Choose:
    condition: "Expr"
    then: "Expr"
    otherwise: "Expr"
    type: ValueType
    span: Span


@dataclass(frozen=True, slots=True)
class Lookup:
    table: str
    key: "Expr"
    type: ValueType
    span: Span


@dataclass(frozen=True, slots=True)
class Invoke:
    """What a function returns. It may have effects, which happen in the order of evaluation."""

    function: str
    arguments: tuple["Expr", ...]
    type: ValueType
    span: Span


@dataclass(frozen=True, slots=True)
class Has:
    relation: str
    row: tuple["Expr", ...]
    span: Span
    type: ClassVar[Type] = Type.BOOL


@dataclass(frozen=True, slots=True)
class Size:
    relation: str
    span: Span
    type: ClassVar[Type] = Type.INTEGER


Expr = (
    Constant
    | Read
    | Amount
    | Now
    | AgreedAt
    | SentBy
    | Arithmetic
    | Compare
    | Logic
    | Not
    | ToTime
    | ToNumber
    | Choose
    | Lookup
    | Invoke
    | Has
    | Size
)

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
    """Take `amount`, or with None everything, from an asset, and give it to a holding or a role.

    Only whole base units of a token move, and the rest of the amount stays in the source.
    """

    source: str
    destination: str
    amount: Expr | None
    span: Span
    is_covered: bool = False  # From a pass: the amount is not negative, and the source has it.
    fits: bool = False  # From a pass: the destination does not overflow.
    is_first: bool = False  # From a pass: the destination is a holding, and is empty.
    is_idle: bool = False  # From a pass: it moves all of an asset that is empty.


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
    is_ahead: bool = False  # From a pass: the deadline is not past.


@dataclass(frozen=True, slots=True)
class Notify:
    role: str
    value: Expr
    span: Span


@dataclass(frozen=True, slots=True)
class Store:
    table: str
    key: Expr
    value: Expr
    span: Span


@dataclass(frozen=True, slots=True)
class Transfer:
    """Move `share` of the title, or with None all that the giver has, between two of its holders."""

    giver: Expr
    taker: Expr
    share: Expr | None
    span: Span


@dataclass(frozen=True, slots=True)
class ForEach:
    """Run the body for each member of a type, in order."""

    name: str
    type: EnumType
    body: "Block"
    span: Span


@dataclass(frozen=True, slots=True)
class Repeat:
    """Run the body while the condition holds, at most `most` times. With None, the front end vouches that it ends."""

    condition: Expr
    most: int | None
    body: "Block"
    span: Span


@dataclass(frozen=True, slots=True)
class Run:
    """Run a function, and drop any result."""

    function: str
    arguments: tuple[Expr, ...]
    span: Span


@dataclass(frozen=True, slots=True)
class Return:
    value: Expr
    span: Span


@dataclass(frozen=True, slots=True)
class Refuse:
    """Refuse the step. The reason is a few plain words, such as `impossible event`."""

    reason: str
    span: Span


@dataclass(frozen=True, slots=True)
class Update:
    """Give another value to a local that `Let` has named."""

    name: str
    value: Expr
    span: Span


@dataclass(frozen=True, slots=True)
class ForRange:
    """Run the body for each integer from `first` through `last`."""

    name: str
    first: int
    last: int
    body: "Block"
    span: Span


@dataclass(frozen=True, slots=True)
class Put:
    """Add a row at the end, if it is not there; or take one out, and move the last into its place."""

    relation: str
    row: tuple[Expr, ...]
    is_in: bool
    span: Span


@dataclass(frozen=True, slots=True)
class PutAll:
    """`Put` for each row of another relation, in order."""

    relation: str
    source: str
    is_in: bool
    span: Span


@dataclass(frozen=True, slots=True)
class Clear:
    relation: str
    span: Span


@dataclass(frozen=True, slots=True)
class ForRow:
    """Run the body for each row in order, with a name for each column. It meets the rows that the body adds too."""

    names: tuple[str, ...]
    relation: str
    body: "Block"
    span: Span


@dataclass(frozen=True, slots=True)
class Report:
    """Add a row to a log, for anyone to read."""

    log: str
    row: tuple[Expr, ...]
    span: Span


OnRelations = Put | PutAll | Clear | ForRow
Statement = (
    Assign
    | Let
    | Update
    | Move
    | If
    | Schedule
    | Notify
    | Store
    | Transfer
    | ForEach
    | ForRange
    | Repeat
    | Run
    | Return
    | Refuse
    | OnRelations
    | Report
)
Block = tuple[Statement, ...]

# Declarations


@dataclass(frozen=True, slots=True)
class Role:
    """One that need not consent needs an address only to act."""

    name: str
    span: Span
    consents: bool = True


@dataclass(frozen=True, slots=True)
class Variable:
    """Typed state. One with no `initial` is a term: the parties give it its first value when they agree."""

    name: str
    type: ValueType
    initial: Expr | None
    span: Span
    note: str = ""  # What it is, where no text names it.
    is_unset: bool = False  # The text gives it no first value, so `initial` is only the zero of its type.
    date: int | None = None  # A deal gives this term as an instant, so `initial` is that less `AgreedAt`.
    is_fixed: bool = False  # From a pass: nothing assigns it.
    size: int | None = None  # From a pass: so many bytes, fewer than its type has, hold every value that it takes.


@dataclass(frozen=True, slots=True)
class Table:
    """A value for each member of `key`, at first the zero of its type."""

    name: str
    key: EnumType
    type: ValueType
    span: Span
    note: str = ""


@dataclass(frozen=True, slots=True)
class Title:
    """An asset that is never paid in or out. Only `Transfer` moves it, so its shares always add up to `whole`."""

    name: str
    holders: EnumType  # At first, the first of them has it all.
    whole: int  # A number, chosen so that every share is exact.
    span: Span


@dataclass(frozen=True, slots=True)
class Token:
    """A kind of asset other than ether. Which token it is on a chain is fixed at deployment, as a party is."""

    name: str
    decimals: int
    is_unique: bool = False  # There is only one, and it has no decimals: ERC-721.

    @property
    def grain(self) -> int:
        """One base unit, as a number. Every amount of the token is a multiple of it."""
        return int(10 ** (DECIMALS - self.decimals))


@dataclass(frozen=True, slots=True)
class Holding:
    """An asset that the contract keeps. A `stranded` one takes remainders, and nothing ever leaves it."""

    name: str
    span: Span
    stranded: bool = False
    token: Token | None = None  # None for ether.


@dataclass(frozen=True, slots=True)
class Parameter:
    name: str
    type: ValueType
    span: Span


@dataclass(frozen=True, slots=True)
class Relation:
    """Different rows of integers, symbols and accounts, in an order. It starts with none."""

    name: str
    columns: tuple[Parameter, ...]
    span: Span
    note: str
    is_scratch: bool = False  # It holds only what one step is working on.


@dataclass(frozen=True, slots=True)
class Log:
    name: str
    columns: tuple[Parameter, ...]


@dataclass(frozen=True, slots=True)
class AssetParameter:
    """An asset that the caller pays in. The body must move all of it, on every path."""

    name: str
    span: Span
    token: Token | None = None  # None for ether.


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
    target: str | None  # None to stay in the same state.
    span: Span
    note: str = ""  # What it does, if it stands for no text that could be quoted.
    actor: str | None = None  # In place of callers: the parameter for whose value the caller must be an account.
    is_dead: bool = False  # From a pass: it can never run, and its code is left out.

    @property
    def kinds(self) -> tuple[Token | None, ...]:
        return tuple(asset.token for asset in self.assets)

    def may_share_a_call_with(self, other: "Transition") -> bool:
        """Names and types apart."""
        return (
            (len(self.parameters), len(self.assets)) == (len(other.parameters), len(other.assets))
            and not set(self.states).isdisjoint(other.states)
            and not set(self.callers).isdisjoint(other.callers)
        )


@dataclass(frozen=True, slots=True)
class Timer:
    """A clause that time performs, if the contract is in `state` at the deadline.

    One that finds another state stays pending for the rest of that second, so a call or another timer in that second
    can still lead to its state and make it fire. After that second it lapses.
    """

    number: int
    state: str
    body: Block
    target: str
    span: Span
    is_dead: bool = False  # From a pass, as for a transition.


@dataclass(frozen=True, slots=True)
class Function:
    """Code that clauses share. It moves no holding, and calls only functions that come before it."""

    name: str
    parameters: tuple[Parameter, ...]
    result: ValueType | None
    body: Block
    span: Span
    note: str
    quotes: bool = False  # Its span is words of the text that it stands for.
    is_view: bool = False  # Anyone may ask it. It changes nothing, cannot fail, and takes at most one enum.
    is_query: bool = False  # Anyone may ask it, and nothing else does. It leaves all as it was, and may fail.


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
    enums: tuple[EnumType, ...] = ()
    tables: tuple[Table, ...] = ()
    title: Title | None = None
    functions: tuple[Function, ...] = ()
    opening: Block = ()  # It runs at the last consent, and may only run functions.
    tokens: tuple[Token, ...] = ()
    # What `settle` performs, for anyone, in place of timers. A call does not perform it first, so a clause that needs
    # time to have been noticed must see to that itself. `validate.py` has its rules. The analyses do not follow it.
    settling: Transition | None = None
    relations: tuple[Relation, ...] = ()
    logs: tuple[Log, ...] = ()
    accounts: str | None = None  # The relation of a symbol and an account that says who may call for each actor.
    has_one_deadline: bool = False  # From a pass: see `deadlines.py`.
    pays_at_once: bool = False  # From a pass: a clause that pays is the last to run in its step.

    @property
    def kinds(self) -> tuple[Token | None, ...]:
        return None, *self.tokens

    @cached_property
    def stranded(self) -> frozenset[str]:
        return frozenset(holding.name for holding in self.holdings if holding.stranded)

    @cached_property
    def _tokens_held(self) -> Mapping[str, Token]:
        return {holding.name: holding.token for holding in self.holdings if holding.token}

    def tokens_in(self, clause: Clause | None) -> Mapping[str, Token]:
        """The token of each asset in the clause's scope that is not ether."""
        payments = clause.assets if isinstance(clause, Transition) and self.tokens else ()
        paid = {asset.name: asset.token for asset in payments if asset.token}
        return {**self._tokens_held, **paid} if paid else self._tokens_held

    @cached_property
    def functions_by_name(self) -> Mapping[str, Function]:
        return {function.name: function for function in self.functions}

    @cached_property
    def views(self) -> tuple[Function, ...]:
        return tuple(function for function in self.functions if function.is_view)

    @cached_property
    def queries(self) -> tuple[Function, ...]:
        return tuple(function for function in self.functions if function.is_query)

    @cached_property
    def relations_by_name(self) -> Mapping[str, Relation]:
        return {relation.name: relation for relation in self.relations}

    @property
    def can_settle(self) -> bool:
        return bool(self.timers or self.settling)

    @cached_property
    def terms(self) -> tuple[Variable, ...]:
        return tuple(variable for variable in self.variables if variable.initial is None)

    @cached_property
    def clauses(self) -> Mapping[int, Clause]:
        """Transitions, timers and `settling` by number, in the order of the text."""
        clauses: list[Clause] = [*self.transitions, *self.timers, *filter(None, [self.settling])]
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
