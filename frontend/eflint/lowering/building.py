"""Small pieces of IR, with constants folded away; and the functions of a contract, each made once."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import count

from indenture.ir import nodes as ir
from indenture.ir.values import Type, Value, ValueType
from indenture.ir.walk import always_ends
from indenture.support.source import START, Span

from ..mistakes import Mistake, Place

Row = tuple[ir.Expr, ...]

TRUE, FALSE = ir.Constant(True, Type.BOOL, START), ir.Constant(False, Type.BOOL, START)


def constant(value: Value) -> ir.Constant:
    type_ = Type.BOOL if isinstance(value, bool) else Type.INTEGER if isinstance(value, int) else Type.SYMBOL
    return ir.Constant(value, type_, START)


def compare(operator: ir.Comparator, left: ir.Expr, right: ir.Expr) -> ir.Expr:
    if operator in ("==", "!=") and isinstance(left, ir.Constant) and isinstance(right, ir.Constant):
        return constant((left.value == right.value) == (operator == "=="))
    return ir.Compare(operator, left, right, START)


def plus(left: ir.Expr, right: ir.Expr, operator: ir.ArithmeticOperator = "+") -> ir.Expr:
    return ir.Arithmetic(operator, left, right, Type.INTEGER, START)


def negation(expr: ir.Expr) -> ir.Expr:
    if isinstance(expr, ir.Constant):
        return constant(not expr.value)
    if isinstance(expr, ir.Compare) and expr.operator in ("==", "!="):
        return replace(expr, operator="!=" if expr.operator == "==" else "==")
    return expr.operand if isinstance(expr, ir.Not) else ir.Not(expr, START)


def every(exprs: Iterable[ir.Expr]) -> ir.Expr:
    return _joined("&&", list(exprs), TRUE, FALSE)


def some(exprs: Iterable[ir.Expr]) -> ir.Expr:
    return _joined("||", list(exprs), FALSE, TRUE)


def _joined(operator: ir.Connective, exprs: list[ir.Expr], neutral: ir.Expr, deciding: ir.Expr) -> ir.Expr:
    """Balanced, so that a long list is not deep."""
    exprs = [each for each in exprs if each != neutral]
    if deciding in exprs or not exprs[1:]:
        return deciding if deciding in exprs else exprs[0] if exprs else neutral
    halves = (
        _joined(operator, half, neutral, deciding) for half in (exprs[: len(exprs) // 2], exprs[len(exprs) // 2 :])
    )
    return ir.Logic(operator, next(halves), next(halves), START)


def same(left: Row, right: Row) -> ir.Expr:
    return every(compare("==", *pair) for pair in zip(left, right, strict=True))


def before(left: Row, right: Row) -> ir.Expr:
    """From the left, as a dictionary orders words."""
    result: ir.Expr = FALSE
    for one, other in reversed(list(zip(left, right, strict=True))):
        result = some([compare("<", one, other), every([compare("==", one, other), result])])
    return result


def when(condition: ir.Expr, then: ir.Block, span: Span = START) -> ir.Block:
    if isinstance(condition, ir.Constant) or not then:
        return then if condition == TRUE else ()
    if len(then) == 1 and isinstance(inner := then[0], ir.If) and not inner.otherwise:
        return (ir.If(every([condition, inner.condition]), inner.then, (), span),)
    return (ir.If(condition, then, (), span),)


def returning(value: ir.Expr, after: ir.Block = ()) -> ir.Block:
    return after if always_ends(after) else (*after, ir.Return(value, START))


class Namer:
    def __init__(self, taken: Iterable[str] = ()) -> None:
        self.taken = set(taken)

    def claim(self, wanted: str) -> str:
        name = next(each for n in count(1) if (each := wanted if n == 1 else f"{wanted} {n}") not in self.taken)
        self.taken.add(name)
        return name


class Locals(Namer):
    """Each starts with `_`, so that none is the name of a party that a deal adds."""

    def new(self, wanted: str, type_: ValueType) -> ir.Read:
        return ir.Read(self.claim(f"_{wanted}"), type_, START)

    def like(self, columns: Sequence[ir.Parameter]) -> tuple[ir.Read, ...]:
        return tuple(self.new(each.name.lstrip("_"), each.type) for each in columns)


def parameters_of(row: Iterable[ir.Read]) -> tuple[ir.Parameter, ...]:
    return tuple(ir.Parameter(each.name, each.type, START) for each in row)


class Functions:
    """In the order that they are finished, so each comes after those that it calls."""

    def __init__(self, names: Namer) -> None:
        self.made: dict[Hashable, ir.Function] = {}
        self._names, self._begun = names, set[Hashable]()

    def get(self, key: Hashable, place: Place, make: Callable[[], ir.Function]) -> ir.Function:
        if key not in self.made:
            if key in self._begun:
                message = "whether this is enabled or violated depends, through conditions alone, on the same question"
                raise Mistake("unsupported-circular-condition", message, place, "state one of them with `Holds when`")
            self._begun.add(key)
            function = make()
            self.made[key] = replace(function, name=self._names.claim(function.name))
        return self.made[key]


def invoke(function: ir.Function, row: Row) -> ir.Expr:
    """One that only returns a constant is not called."""
    match function.body:
        case (ir.Return(ir.Constant() as value),):
            return value
    assert function.result is not None
    return ir.Invoke(function.name, row, function.result, START)


def run(function: ir.Function, row: Row = ()) -> ir.Block:
    return (ir.Run(function.name, row, START),) if function.body else ()
