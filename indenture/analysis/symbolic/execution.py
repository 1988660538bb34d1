"""One clause on unknowns. It follows the simulator, except that nothing overflows, and forks where that branches."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from indenture.ir import nodes as ir
from indenture.ir.values import ONE, EnumType, Type, Value, ValueType
from indenture.ir.walk import Node, walk
from indenture.support.source import Span

from .budget import GiveUp
from .situations import Event, Kind, Pending, Situation
from .solver import Path, Solver
from .terms import ZERO, Fact, Term, above, at_least, constant, equal, product, quotient

_TRUE = constant(1)


class Numbering:
    """Texts and members can only be equal or not, so any distinct integers will do."""

    def __init__(self) -> None:
        self._texts = {"": 0}

    def number(self, type_: ValueType, value: Value) -> int:
        if isinstance(type_, EnumType):
            return type_.members.index(str(value))
        return self._texts.setdefault(value, len(self._texts)) if isinstance(value, str) else int(value)

    def value(self, type_: ValueType, number: int) -> Value:
        if isinstance(type_, EnumType):
            return type_.members[number % len(type_.members)]
        if type_ is not Type.TEXT:
            return bool(number) if type_ is Type.BOOL else number
        unused = "text" + ("" if number == -1 else f" {abs(number)}{'a' * (number > 0)}")
        while unused in self._texts:
            unused += "!"
        return next((text for text, each in self._texts.items() if each == number), unused)


@dataclass(frozen=True, slots=True)
class Fork:
    """One way through a clause so far."""

    values: Mapping[str, Term]
    path: Path
    scheduled: tuple[Pending, ...] = ()
    assigned: frozenset[str] = frozenset()
    # What to notice if the clause completes, and the fact that must hold for it to have happened.
    events: tuple[tuple[Event, Fact | None], ...] = ()


@dataclass
class Execution:
    solver: Solver
    numbering: Numbering
    contract: ir.Contract
    clause: ir.Clause | None
    start: Situation  # Its clock is the clause's `now`.
    unknown_nodes: list[Node]  # It adds each node that it cannot reason about, and then gives up.
    failures: list[tuple[Path, Span | None]] = field(default_factory=list)  # With the place of a division by zero.

    def split(self, fork: Fork, fact: Fact) -> Iterator[tuple[bool, Fork]]:
        for holds, each in ((True, fact), (False, ~fact)):
            if (path := self.solver.assume(fork.path, each)) is not None:
                yield holds, fork if path is fork.path else replace(fork, path=path)

    def _require(self, fork: Fork, fact: Fact, division: Span | None = None) -> Iterator[Fork]:
        for holds, each in self.split(fork, fact):
            if holds:
                yield each
            else:
                self.failures.append((each.path, division))

    def _noting(self, fork: Fork, kind: Kind, subject: str | int, span: Span | None, fact: Fact | None = None) -> Fork:
        event = Event(kind, self.clause.number if self.clause else ir.AGREEMENT, subject, span)
        return replace(fork, events=(*fork.events, (event, fact)))

    def test(self, expr: ir.Expr, fork: Fork) -> list[tuple[bool, Fork]]:
        return [each for value, after in self.evaluate(expr, fork) for each in self.split(after, ~equal(value))]

    def evaluate(self, expr: ir.Expr, fork: Fork) -> list[tuple[Term, Fork]]:  # noqa: C901 (one case a node)
        self.solver.budget.spend(1)
        match expr:
            case ir.Constant():
                return [(constant(self.numbering.number(expr.type, expr.value)), fork)]
            case ir.Read() if expr.name in self.start.unset and expr.name not in fork.assigned:
                return [(fork.values[expr.name], self._noting(fork, Kind.READS_UNSET, expr.name, expr.span))]
            case ir.Read() | ir.Amount():
                return [(fork.values[expr.name if isinstance(expr, ir.Read) else expr.asset], fork)]
            case ir.Now() | ir.AgreedAt():
                return [(self.start.clock if isinstance(expr, ir.Now) else self.start.agreed_at, fork)]
            case ir.Arithmetic() | ir.Compare() if _is_known_operation(expr):
                return [
                    each
                    for left, between in self.evaluate(expr.left, fork)
                    for right, after in self.evaluate(expr.right, between)
                    for each in self._binary(expr, left, right, after)
                ]
            case ir.Logic():
                return [
                    each
                    for holds, after in self.test(expr.left, fork)
                    for each in (
                        [(constant(int(holds)), after)]
                        if holds == (expr.operator == "||")
                        else self.evaluate(expr.right, after)
                    )
                ]
            case ir.Not():
                return [(_TRUE - value, after) for value, after in self.evaluate(expr.operand, fork)]
            case ir.Choose():
                tested = self.test(expr.condition, fork)
                return [
                    each
                    for holds, after in tested
                    for each in self.evaluate(expr.then if holds else expr.otherwise, after)
                ]
            case ir.ToNumber():
                return [
                    (quotient(value.times(ONE), constant(expr.unit)), after)
                    for value, after in self.evaluate(expr.operand, fork)
                ]
            case ir.ToTime():
                return [
                    each
                    for value, after in self.evaluate(expr.operand, fork)
                    for each in self._seconds(value.times(expr.unit), after)
                ]
        raise self._giving_up_at(expr)

    def _giving_up_at(self, node: Node) -> GiveUp:
        self.unknown_nodes.append(node)
        return GiveUp()

    def _binary(self, expr: ir.Arithmetic | ir.Compare, left: Term, right: Term, fork: Fork) -> list[tuple[Term, Fork]]:
        if isinstance(expr, ir.Compare):
            return [
                (constant(int(holds)), after)
                for holds, after in self.split(fork, comparison(expr.operator, left, right))
            ]
        if expr.operator == "/":
            return [
                (quotient(left.times(ONE), right), after) for after in self._require(fork, ~equal(right), expr.span)
            ]
        if expr.operator == "*":
            return [(quotient(product(left, right), constant(ONE)), fork)]
        return [(left + right if expr.operator == "+" else left - right, fork)]

    def _seconds(self, scaled: Term, fork: Fork) -> list[tuple[Term, Fork]]:
        """Half a second rounds away from zero."""
        if scaled.common_factor % ONE == 0:
            return [(scaled.over(ONE), fork)]
        halves = (
            (constant(ONE // 2 if holds else -ONE // 2), after) for holds, after in self.split(fork, at_least(scaled))
        )
        return [(quotient(scaled + half, constant(ONE)), after) for half, after in halves]

    def run(self, block: ir.Block, forks: list[Fork]) -> list[Fork]:
        for statement in block:
            forks = [after for fork in forks for after in self._perform(statement, fork)]
        return forks

    def _perform(self, node: ir.Statement, fork: Fork) -> list[Fork]:
        self.solver.budget.spend(2 + len(fork.values) // 50)
        match node:
            case ir.Assign() | ir.Let():
                name = node.variable if isinstance(node, ir.Assign) else node.name
                forks = [
                    replace(after, values={**after.values, name: value}, assigned=after.assigned | {name})
                    for value, after in self.evaluate(node.value, fork)
                ]
                return self.run(node.body, forks) if isinstance(node, ir.Let) else forks
            case ir.If():
                tested = self.test(node.condition, fork)
                return [
                    each
                    for holds, after in tested
                    for each in self.run(node.then if holds else node.otherwise, [after])
                ]
            case ir.Move():
                return [self._moved(node, amount, after) for amount, after in self._amounts(node, fork)]
            case ir.Schedule():
                return [
                    self._scheduled(node, deadline, after) for deadline, after in self.evaluate(node.deadline, fork)
                ]
            case ir.Notify():
                return (
                    [after for _, after in self.evaluate(node.value, fork)]
                    if _matters(node.value) or self.start.unset
                    else [fork]
                )
            case ir.Refuse():
                self.failures.append((fork.path, None))
                return []
        raise self._giving_up_at(node)

    def _amounts(self, move: ir.Move, fork: Fork) -> Iterator[tuple[Term, Fork]]:
        held, token = fork.values[move.source], self.contract.tokens_in(self.clause).get(move.source)
        if move.amount is None:
            yield held, fork
            return
        grain = token.grain if token else 1
        for amount, evaluated in self.evaluate(move.amount, fork):
            for not_negative in self._require(evaluated, at_least(amount)):
                for after in self._require(not_negative, at_least(held, amount)):
                    yield quotient(amount, constant(grain)).times(grain), after

    def _moved(self, move: ir.Move, amount: Term, fork: Fork) -> Fork:
        values = {**fork.values, move.source: fork.values[move.source] - amount}
        if move.destination in values:
            values[move.destination] += amount
        fork = replace(fork, values=values)
        if move.destination in self.contract.stranded and amount != ZERO:
            return self._noting(fork, Kind.STRANDS, move.source, None, above(amount))
        return fork

    def _scheduled(self, node: ir.Schedule, deadline: Term, fork: Fork) -> Fork:
        """One that is already past has lapsed from the start."""
        fork = self._noting(fork, Kind.SCHEDULED, node.timer, None)
        fork = self._noting(fork, Kind.IN_THE_FUTURE, node.timer, None, at_least(deadline, self.start.clock))
        return replace(fork, scheduled=(*fork.scheduled, Pending(node.timer, deadline)))


def comparison(operator: ir.Comparator, left: Term, right: Term) -> Fact:
    if operator in ("==", "!="):
        return equal(left, right) if operator == "==" else ~equal(left, right)
    larger, smaller = (left, right) if operator[0] == ">" else (right, left)
    return (at_least if operator[-1] == "=" else above)(larger, smaller)


def _is_known_operation(expr: ir.Arithmetic | ir.Compare) -> bool:
    """Products and quotients are worked out with 18 decimals, and the numbers of symbols keep no order."""
    if isinstance(expr, ir.Compare):
        return expr.operator in ("==", "!=") or expr.left.type is not Type.SYMBOL
    if expr.operator in ("*", "/"):
        return expr.type is not Type.INTEGER and not expr.is_exact
    return expr.operator in ("+", "-")


def _matters(notice: ir.Expr) -> bool:
    """A notice changes nothing, unless working it out can fail."""
    return any(
        isinstance(node, ir.Invoke) or (isinstance(node, ir.Arithmetic) and (node.operator in "/%" or node.is_exact))
        for node in walk([notice])
    )
