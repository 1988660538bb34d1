"""Runs code on facts in place of values, and notes which of its checks cannot fail."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from math import trunc

from .. import nodes as ir
from ..values import CLOCK_RANGE, NUMBER_RANGE, ONE, TIME_RANGE, Type, ValueType
from ..walk import Node, children, walk_through_calls
from .facts import Facts, Interval, Sum, Unknown

RANGES: dict[ValueType, range] = {Type.NUMBER: NUMBER_RANGE, Type.INTEGER: NUMBER_RANGE, Type.TIME: TIME_RANGE}
AMOUNTS = Interval(0, NUMBER_RANGE[-1])
# No name in the IR is either of these.
NOW, AGREED_AT, _CHOSEN = "\0now", "\0agreed at", "\0chosen"
CLOCKS: dict[Unknown, Interval] = dict.fromkeys((NOW, AGREED_AT), Interval.of(CLOCK_RANGE))

_MOST_PARTS = 8  # Of a sum. A longer one becomes an unknown of its own.
_OPPOSITES = {"==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}


@dataclass
class Findings:
    # By a node's identity: the marks that were true of it each time that it was met.
    shown: dict[int, set[str]] = field(default_factory=dict)
    assigned: dict[str, Interval] = field(default_factory=dict)


class Evaluator:
    """After a check, it takes the check to have passed, since otherwise the step is refused."""

    def __init__(
        self, contract: ir.Contract, clause: ir.Clause | None, findings: Findings, limits: Mapping[str, Interval]
    ) -> None:
        self._contract, self._tokens, self._findings = contract, contract.tokens_in(clause), findings
        self._limits = limits
        self._fixed = {each.name for each in contract.variables if each.is_fixed}
        self._products: dict[tuple[str, ValueType, Sum, Sum], int] = {}  # The same one twice is the same unknown.

    def is_fixed(self, value: Sum) -> bool:
        return all(unknown in self._fixed for unknown, _ in value.parts)

    def _note(self, node: Node, facts: Facts, **marks: bool) -> None:
        if not facts.is_impossible:
            true = {mark for mark, holds in marks.items() if holds}
            self._findings.shown[id(node)] = self._findings.shown.get(id(node), true) & true

    def block(self, block: Iterable[ir.Statement], facts: Facts) -> None:
        for node in block:
            if not facts.is_impossible:
                self._statement(node, facts)

    def _statement(self, node: ir.Statement, facts: Facts) -> None:
        match node:
            case ir.Assign(variable=name) | ir.Update(name=name) | ir.Let(name=name):
                self._assign(node, name, facts)
            case ir.Move():
                self._move(node, facts)
            case ir.If():
                otherwise = self.split(node.condition, facts)
                self.block(node.then, facts)
                self.block(node.otherwise, otherwise)
                facts.become_either(facts, otherwise)
            case ir.Schedule():
                wait = self.value(node.deadline, facts) - Sum.of(NOW)
                self._note(node, facts, is_ahead=facts.shows_not_negative(wait))
            case ir.ForEach() | ir.ForRange() | ir.ForRow() | ir.Repeat():
                self._loop(node, facts)
            case _:
                self._opaque(node, facts)
                facts.is_impossible |= isinstance(node, ir.Return | ir.Refuse)

    def _assign(self, node: ir.Assign | ir.Update | ir.Let, name: str, facts: Facts) -> None:
        value = self.value(node.value, facts)
        if node.value.type in RANGES:
            facts.values[name] = value
            if isinstance(node, ir.Assign) and not facts.is_impossible:
                interval = facts.interval(value)
                self._findings.assigned[name] = self._findings.assigned.get(name, interval).hull(interval)
        if isinstance(node, ir.Let):
            self.block(node.body, facts)
            facts.values.pop(name, None)

    def _move(self, node: ir.Move, facts: Facts) -> None:
        asked = None if node.amount is None else self.value(node.amount, facts)
        held = facts.values[node.source]
        moved = held if asked is None else asked
        marks = {"is_idle": asked is None and facts.interval(held).high <= 0, "is_covered": asked is not None}
        for needed in () if asked is None else (asked, held - asked):
            marks["is_covered"] &= facts.shows_not_negative(needed)
        before = Facts(is_impossible=facts.is_impossible)  # A move that always fails still needs its check.
        facts.assume_not_negative(moved)
        facts.assume_not_negative(held - moved)
        if asked is not None and node.source in self._tokens:  # It is cut down to base units.
            moved = facts.unknown(Interval(0, max(0, facts.interval(asked).high)))
            facts.assume_not_negative(held - moved)
        facts.values[node.source] = self._short(held - moved, facts)
        if (had := facts.values.get(node.destination)) is not None:
            marks["is_first"] = facts.interval(had).high <= 0
            marks["fits"] = marks["is_first"] or facts.interval(had + moved).high <= AMOUNTS.high
            facts.values[node.destination] = self._short(had + moved, facts)
        self._note(node, before, **marks)

    def _loop(self, node: ir.ForEach | ir.ForRange | ir.ForRow | ir.Repeat, facts: Facts) -> None:
        """Nothing is known of what it changes, so one turn stands for all."""
        self._forget_what_is_changed_by(node, facts)
        inside = facts.copy()
        if isinstance(node, ir.ForRange):
            inside.values[node.name] = inside.unknown(Interval(node.first, node.last))
        if isinstance(node, ir.Repeat):
            self.split(node.condition, inside)
        self.block(node.body, inside)

    def _opaque(self, node: Node, facts: Facts) -> None:
        operands = children(node)
        for each in reversed(operands) if isinstance(node, ir.Store) else operands:
            assert isinstance(each, ir.Expr)
            self.value(each, facts)
        if isinstance(node, ir.Run | ir.Invoke):
            self._forget_what_is_changed_by(node, facts)

    def _forget_what_is_changed_by(self, root: Node, facts: Facts) -> None:
        for node in walk_through_calls([root], self._contract):
            match node:
                case ir.Assign(variable=name) if name in facts.values:
                    facts.values[name] = facts.unknown(self._limits[name])
                case ir.Update(name=name) if name in facts.values:  # It may be another function's, of any type.
                    facts.values[name] = facts.unknown(Interval.of(NUMBER_RANGE))
                case ir.Move():
                    for name in facts.values.keys() & {node.source, node.destination}:
                        facts.values[name] = facts.unknown(AMOUNTS)

    def split(self, condition: ir.Expr, facts: Facts) -> Facts:
        """Leaves in `facts` what is known if it holds, and returns what is known if it does not."""
        match condition:
            case ir.Not():
                otherwise = self.split(condition.operand, facts)
                _swap(facts, otherwise)
            case ir.Logic(operator="&&"):
                otherwise = self.split(condition.left, facts)
                otherwise.become_either(otherwise, self.split(condition.right, facts))
            case ir.Logic():
                second = self.split(condition.left, facts)
                otherwise = self.split(condition.right, second)
                facts.become_either(facts, second)
            case ir.Compare() if condition.left.type in RANGES:
                left, right = self.value(condition.left, facts), self.value(condition.right, facts)
                otherwise = facts.copy()
                self._assume(condition.operator, left, right, facts)
                self._assume(_OPPOSITES[condition.operator], left, right, otherwise)
            case _:
                self.value(condition, facts)
                otherwise = facts.copy()
        return otherwise

    def _assume(self, operator: str, left: Sum, right: Sum, facts: Facts) -> None:
        gap = Sum(operator in ("<", ">"))
        if operator in ("==", ">", ">="):
            facts.assume_not_negative(left - right - gap)
        if operator in ("==", "<", "<="):
            facts.assume_not_negative(right - left - gap)
        if operator == "==" and self.is_fixed(left) != self.is_fixed(right):
            # A sum of terms is worth more, since it means the same in later clauses.
            fixed, other = (left, right) if self.is_fixed(left) else (right, left)
            facts.values.update({name: fixed for name, value in facts.values.items() if value == other})

    def value(self, expr: ir.Expr, facts: Facts) -> Sum:
        """Of what is no number, it only follows the effects."""
        match expr:
            case ir.Constant() if expr.type in RANGES:
                return Sum(int(expr.value))
            case ir.Read(name=name) | ir.Amount(asset=name) if name in facts.values:
                return facts.values[name]
            case ir.Now() | ir.AgreedAt():
                return Sum.of(NOW if isinstance(expr, ir.Now) else AGREED_AT)
            case ir.Arithmetic():
                return self._arithmetic(expr, self.value(expr.left, facts), self.value(expr.right, facts), facts)
            case ir.Choose():
                return self._choose(expr, facts)
            case ir.Logic():
                facts.become_either(facts, self.split(expr, facts))
            case _:
                self._opaque(expr, facts)
        return facts.unknown(Interval.of(RANGES[expr.type])) if expr.type in RANGES else Sum()

    def _choose(self, expr: ir.Choose, facts: Facts) -> Sum:
        otherwise = self.split(expr.condition, facts)
        for way, each in ((facts, expr.then), (otherwise, expr.otherwise)):
            chosen = self.value(each, way)
            way.values[_CHOSEN] = chosen
        facts.become_either(facts, otherwise)
        return facts.values.pop(_CHOSEN)

    def _arithmetic(self, expr: ir.Arithmetic, left: Sum, right: Sum, facts: Facts) -> Sum:
        allowed, one = RANGES[expr.type], 1 if expr.type is Type.INTEGER else ONE
        if (result := _as_a_sum(expr.operator, left, right, one)) is not None:
            self._note(expr, facts, is_safe=facts.interval(result).is_within(allowed) and not expr.is_exact)
            return self._short(result, facts)
        whole = Interval.of(allowed)
        sides = [facts.interval(each).meet(whole) for each in (left, right)]
        interval = _corners(expr, sides[0], sides[1], one)
        self._note(expr, facts, is_safe=interval is not None and interval.is_within(allowed) and not expr.is_exact)
        unknown = self._products.setdefault((expr.operator, expr.type, left, right), next(facts.numbers))
        bounds = facts.bounds.get(unknown, whole).meet(interval or whole)
        facts.bounds[unknown], result = bounds if bounds.low <= bounds.high else whole, Sum.of(unknown)
        for amount, by in ((left, sides[1]), (right, sides[0]))[: {"*": 2, "/": 1, "%": 0}[expr.operator]]:
            is_a_share = by.low >= one if expr.operator == "/" else by.low >= 0 and by.high <= one
            if is_a_share and facts.shows_not_negative(amount):
                facts.assume_not_negative(result)
                facts.assume_not_negative(amount - result)
        return result

    def _short(self, value: Sum, facts: Facts) -> Sum:
        return value if len(value.parts) <= _MOST_PARTS else facts.unknown(facts.interval(value))


def _swap(one: Facts, other: Facts) -> None:
    first = dict(vars(one))
    vars(one).update(vars(other))
    vars(other).update(first)


def _as_a_sum(operator: str, left: Sum, right: Sum, one: int) -> Sum | None:
    """A product is one if a factor is a whole constant, since nothing is then cut off."""
    if operator in "+-":
        return left + right if operator == "+" else left - right
    for factor, other in ((left, right), (right, left)) if operator == "*" else ():
        if not factor.parts and factor.constant % one == 0:
            return other.times(factor.constant // one)
    return None


def _corners(expr: ir.Arithmetic, left: Interval, right: Interval, one: int) -> Interval | None:
    """A product, or a quotient whose divisor keeps its sign, is least and greatest at the ends of its operands."""
    if expr.operator == "*":
        ends = [Fraction(first * second, one) for first in left for second in right]
    elif expr.operator == "/" and expr.type is Type.NUMBER and right.low * right.high > 0:
        ends = [Fraction(first * one, second) for first in left for second in right]
    else:
        return None
    return Interval(trunc(min(ends)), trunc(max(ends)))
