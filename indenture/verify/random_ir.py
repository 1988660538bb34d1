"""Random well-typed IR, with the nodes in combinations that no front end makes."""

from collections.abc import Callable, Mapping, Sequence
from random import Random

from indenture.frontend.interface.semantics import OutOfScope, Projection, Question
from indenture.ir import nodes as ir
from indenture.ir.observations import Cause, Observation, Outcome
from indenture.ir.steps import Step
from indenture.ir.values import ONE, EnumType, Type, Value, ValueType
from indenture.support.source import START as AT
from indenture.support.source import Source

_COLOUR = EnumType("Colour", ("red", "green", "blue"))
_TYPES: tuple[ValueType, ...] = (Type.NUMBER, Type.NUMBER, Type.TIME, Type.BOOL, Type.TEXT, _COLOUR)
_CONSTANTS: dict[ValueType, tuple[Value, ...]] = {
    Type.NUMBER: (0, ONE, 2 * ONE, -3 * ONE, ONE // 3, 2**126),
    Type.TIME: (0, 1, 3_600, -86_400),
    Type.BOOL: (True, False),
    Type.TEXT: ("", "a", "b"),
    _COLOUR: _COLOUR.members,
}
_ROLES, _STATES = ("A", "B"), ("S", "T")
_TITLE_PARTS = 6 * ONE

Scope = Mapping[str, ValueType]


class NoCodec:
    """IR has no text, so every step is allowed and is shown as it is."""

    def normalize(self, step: Step) -> Step:
        return step

    def write(self, step: Step) -> str:
        return repr(step)

    def forms(self, transition: ir.Transition, caller: str, known: Mapping[str, Value]) -> list[str]:
        return [transition.name]


class NoSource:
    """IR has no text, so it has no third meaning. This stands in for both the semantics and its reference."""

    chain_limits: frozenset[Cause] = frozenset()
    _OUT_OF_SCOPE = OutOfScope("the program has no source")

    def start(self, time: int) -> "NoSource":
        return self

    def step(self, step: Step) -> OutOfScope:
        return self._OUT_OF_SCOPE

    def observe(self, questions: Sequence[Question]) -> Projection:
        return {}

    def project(self, seen: Observation, outcome: Outcome) -> OutOfScope:
        return self._OUT_OF_SCOPE


class IrGenerator:
    def __init__(self, random: Random) -> None:
        self.random, self.pick = random, random.choice
        self.variables = {f"v{index}": self.pick(_TYPES) for index in range(3)}
        self.tables = {f"t{index}": self.pick(_TYPES) for index in range(2)}
        self.functions: list[ir.Function] = []
        self.locals = 0

    def contract(self) -> ir.Contract:
        for index in range(self.random.randint(0, 2)):
            self.functions.append(self._function(f"helper{index}"))
        transitions = tuple(self._transition(number) for number in range(1, self.random.randint(2, 4)))
        return ir.Contract(
            name="Machine",
            roles=tuple(ir.Role(name, AT, consents=self.random.random() < 0.6) for name in _ROLES),
            variables=tuple(
                ir.Variable(name, type_, self._constant(type_) if self.random.random() < 0.6 else None, AT)
                for name, type_ in self.variables.items()
            ),
            holdings=(ir.Holding("pot", AT),),
            states=_STATES,
            initial_state="S",
            transitions=transitions,
            timers=(),
            source=Source("generated", ""),
            span=AT,
            enums=(_COLOUR,),
            tables=tuple(ir.Table(name, _COLOUR, type_, AT) for name, type_ in self.tables.items()),
            title=ir.Title("title", _COLOUR, _TITLE_PARTS, AT),
            functions=tuple(self.functions),
        )

    def _parameters(self) -> tuple[ir.Parameter, ...]:
        return tuple(ir.Parameter(f"p{index}", self.pick(_TYPES), AT) for index in range(self.random.randint(0, 2)))

    def _function(self, name: str) -> ir.Function:
        parameters, result = self._parameters(), self.pick([None, *_TYPES])
        scope = self.variables | {each.name: each.type for each in parameters}
        ending = () if result is None else (ir.Return(self._expr(result, scope), AT),)
        return ir.Function(name, parameters, result, (*self._block(scope, result), *ending), AT, "Generated.")

    def _transition(self, number: int) -> ir.Transition:
        parameters, pays = self._parameters(), self.random.random() < 0.4
        scope = self.variables | {each.name: each.type for each in parameters}
        moves = (
            ir.Move("paid", "pot", None, AT),
            ir.Move("pot", self.pick(_ROLES), self._expr(Type.NUMBER, scope), AT),
        )
        return ir.Transition(
            number=number,
            name=f"f{number}",
            states=self.pick([("S",), _STATES, _STATES]),
            callers=self.pick([("A",), _ROLES]),
            parameters=parameters,
            assets=(ir.AssetParameter("paid", AT),) * pays,
            guard=self._expr(Type.BOOL, scope) if self.random.random() < 0.3 else None,
            body=(*self._block(scope, None), *moves[: pays * self.random.randint(1, 2)]),
            target=self.pick([None, *_STATES]),
            span=AT,
        )

    def _block(self, scope: Scope, result: ValueType | None, depth: int = 0) -> ir.Block:
        return tuple(self._statement(scope, result, depth) for _ in range(self.random.randint(1, 3 - depth)))

    def _statement(self, scope: Scope, result: ValueType | None, depth: int) -> ir.Statement:
        variable, table = self.pick(list(self.variables)), self.pick(list(self.tables))
        makers: list[Callable[[], ir.Statement]] = [
            lambda: ir.Assign(variable, self._expr(self.variables[variable], scope), AT),
            lambda: ir.Store(table, self._expr(_COLOUR, scope), self._expr(self.tables[table], scope), AT),
            lambda: self._transfer(scope),
            lambda: ir.If(self._expr(Type.BOOL, scope), (self._leaving(scope, result),), (), AT),
        ]
        if self.functions:
            called = self.pick(self.functions)
            makers.append(lambda: ir.Run(called.name, self._arguments(called, scope, 1), AT))
        return (
            self._nesting(scope, result, depth + 1) if depth < 2 and self.random.random() < 0.3 else self.pick(makers)()
        )

    def _transfer(self, scope: Scope) -> ir.Statement:
        share = self.pick([None, None, self._expr(Type.NUMBER, scope)])
        return ir.Transfer(self._expr(_COLOUR, scope), self._expr(_COLOUR, scope), share, AT)

    def _leaving(self, scope: Scope, result: ValueType | None) -> ir.Statement:
        return ir.Refuse("not now", AT) if result is None else ir.Return(self._expr(result, scope), AT)

    def _nesting(self, scope: Scope, result: ValueType | None, depth: int) -> ir.Statement:
        self.locals += 1
        name, type_, kind = f"local{self.locals}", self.pick(_TYPES), self.random.randrange(4)
        if kind == 0:
            return ir.Let(name, self._expr(type_, scope), self._block({**scope, name: type_}, result, depth), AT)
        if kind == 1:
            return ir.ForEach(name, _COLOUR, self._block({**scope, name: _COLOUR}, result, depth), AT)
        condition, body = self._expr(Type.BOOL, scope), self._block(scope, result, depth)
        return (
            ir.Repeat(condition, 3, body, AT)
            if kind == 2
            else ir.If(condition, body, self._block(scope, result, depth), AT)
        )

    def _arguments(self, function: ir.Function, scope: Scope, depth: int) -> tuple[ir.Expr, ...]:
        return tuple(self._expr(each.type, scope, depth) for each in function.parameters)

    def _constant(self, type_: ValueType) -> ir.Expr:
        return ir.Constant(self.pick(_CONSTANTS[type_]), type_, AT)

    def _expr(self, type_: ValueType, scope: Scope, depth: int = 0) -> ir.Expr:
        leaves = [ir.Read(name, type_, AT) for name, each in scope.items() if each == type_]
        if depth > 1 or self.random.random() < 0.4:
            return self.pick([*leaves, *leaves, self._constant(type_)])

        def part(of: ValueType = type_) -> ir.Expr:
            return self._expr(of, scope, depth + 1)

        makers = self._operations(type_, part)
        makers += [lambda: ir.Choose(part(Type.BOOL), part(), part(), type_, AT)]
        if table := next((name for name, each in self.tables.items() if each == type_), None):
            makers.append(lambda: ir.Lookup(table, part(_COLOUR), type_, AT))
        if function := next((each for each in self.functions if each.result == type_), None):
            makers.append(lambda: ir.Invoke(function.name, self._arguments(function, scope, depth + 1), type_, AT))
        return self.pick(makers)()

    def _operations(self, type_: ValueType, part: Callable[[ValueType], ir.Expr]) -> list[Callable[[], ir.Expr]]:
        operators: tuple[ir.ArithmeticOperator, ...] = ("+", "-", "*", "/")
        comparators: tuple[ir.Comparator, ...] = ("==", "!=", "<", "<=", ">", ">=")
        compared = self.pick(_TYPES)
        if type_ is Type.NUMBER:
            return [
                lambda: ir.Arithmetic(self.pick(operators), part(type_), part(type_), type_, AT),
                lambda: ir.ToNumber(part(Type.TIME), 60, AT),
            ]
        if type_ is Type.TIME:
            return [
                lambda: ir.Arithmetic(self.pick(operators[:2]), part(type_), ir.Now(AT), type_, AT),
                lambda: ir.ToTime(part(Type.NUMBER), 60, AT),
            ]
        if type_ is not Type.BOOL:
            return []
        comparator = self.pick(comparators if compared in (Type.NUMBER, Type.TIME) else comparators[:2])
        return [
            lambda: ir.Compare(comparator, part(compared), part(compared), AT),
            lambda: ir.Logic("&&" if self.random.random() < 0.5 else "||", part(type_), part(type_), AT),
            lambda: ir.Not(part(type_), AT),
        ]
