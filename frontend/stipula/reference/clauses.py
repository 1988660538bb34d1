"""What an expression is worth, and what a clause does. Any of it may raise `Failure`."""

import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from indenture.ir.values import Type

from .. import syntax
from . import values
from .configuration import Completed, Configuration, Notified, PendingEvent
from .program import Clause, Program
from .values import Failure, Number, Time, Value, as_number, as_time, checked_number, checked_time

_SUMS: dict[str, Callable[[int, int], int]] = {"+": operator.add, "-": operator.sub}
_PRODUCTS = {"*": values.multiply, "/": values.divide}
_COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


@dataclass(slots=True)
class Frame:
    """One clause as it runs. It changes its configuration in place. `now` is the configuration's clock."""

    program: Program
    configuration: Configuration
    arguments: dict[str, Value] = field(default_factory=dict)
    payments: dict[str, Number] = field(default_factory=dict)  # What is still in each asset parameter.

    # Expressions

    def evaluate(self, expr: syntax.Expr) -> Value:
        match expr:
            case syntax.Name():
                return self._read(expr.text)
            case syntax.Binary():
                return self._binary(expr)
            case syntax.Literal():
                return self._literal(expr)
            case syntax.Now():
                return self.configuration.clock
            case syntax.Unary():
                return self._unary(expr)

    def _read(self, name: str) -> Value:
        """Give the value of a field or an argument, or the amount of an asset. No two of them share a name."""
        for scope in (self.configuration.fields, self.arguments, self.payments):
            if name in scope:
                return scope[name]
        return self.configuration.holdings[name]

    def _literal(self, literal: syntax.Literal) -> Value:
        if literal.kind == "number":
            return values.number_literal(literal.text)
        if literal.kind == "duration":
            return values.duration_literal(literal.text)
        if literal.kind == "bool":
            return literal.text == "true"
        if self.program.is_date(literal):
            return Time(values.date_literal(literal.content) - self.configuration.agreed_at)
        return literal.content

    def _unary(self, expr: syntax.Unary) -> Value:
        operand = self.evaluate(expr.operand)
        if expr.operator == "!":
            return not operand
        if isinstance(operand, Time):
            return checked_time(-operand)
        return checked_number(-as_number(operand, self.program.unit))

    def _binary(self, expr: syntax.Binary) -> Value:
        left = self.evaluate(expr.left)
        if expr.operator == "&&":
            return left and self.evaluate(expr.right)
        if expr.operator == "||":
            return left or self.evaluate(expr.right)

        right = self.evaluate(expr.right)
        unit = self.program.unit
        if expr.operator in _PRODUCTS:
            return _PRODUCTS[expr.operator](as_number(left, unit), as_number(right, unit))
        if isinstance(left, Time) or isinstance(right, Time):
            # A number that meets a time is a time.
            left = as_time(left, unit)
            right = as_time(right, unit)
        if expr.operator in _COMPARISONS:
            return _COMPARISONS[expr.operator](left, right)
        total = _SUMS[expr.operator](int(left), int(right))
        return checked_time(total) if isinstance(left, Time) else checked_number(total)

    def _deadline(self, expr: syntax.Expr) -> Time:
        """Evaluate a deadline. It is a point of the calendar, so its range is measured from 1970.

        So is the range of each sum on the way from `now` or a date to the deadline, such as `now + a` in `now + a - b`.
        """
        if isinstance(expr, syntax.Binary) and self._counts_from_an_instant(expr):
            if self._counts_from_an_instant(expr.left):
                seconds = _SUMS[expr.operator](self._deadline(expr.left), self._time(expr.right))
            else:
                seconds = self._time(expr.left) + self._deadline(expr.right)
        else:
            seconds = self._time(expr)
        checked_time(self.configuration.agreed_at + seconds)
        return Time(seconds)

    def _counts_from_an_instant(self, expr: syntax.Expr) -> bool:
        """Whether it is `now` or a date, with other times added or subtracted."""
        match expr:
            case syntax.Binary(operator="+"):
                return self._counts_from_an_instant(expr.left) or self._counts_from_an_instant(expr.right)
            case syntax.Binary(operator="-"):
                return self._counts_from_an_instant(expr.left)
            case syntax.Literal(kind="string" | "date"):
                return self.program.is_date(expr)
        return isinstance(expr, syntax.Now)

    def _time(self, expr: syntax.Expr) -> Time:
        return as_time(self.evaluate(expr), self.program.unit)

    # Statements

    def perform(self, clause: Clause) -> None:
        """Run the clause's block, strand what is left of its payments, and enter its target state."""
        self._run(clause.body)
        if isinstance(clause, syntax.Function):
            self._strand_remainders(clause)
        self.configuration.state = clause.target.text
        self.configuration.log.append(Completed(clause))

    def _run(self, block: syntax.Block) -> None:
        for statement in block:
            match statement:
                case syntax.Move():
                    self._move(statement)
                case syntax.Send():
                    self._send(statement)
                case syntax.Conditional():
                    self._run(statement.then if self.evaluate(statement.condition) else statement.otherwise)
                case syntax.Event():
                    self._schedule(statement)

    def _move(self, move: syntax.Move) -> None:
        """Move an amount to a holding or a party. In `h -o X` the amount is `h`, which is all of it."""
        holdings = self.configuration.holdings
        source = self.program.sources[move]
        assets = self.payments if source.text in self.payments else holdings
        asked = as_number(self.evaluate(move.amount), self.program.unit)
        if asked < 0:
            raise Failure("it moves a negative amount")
        if asked > assets[source.text]:
            raise Failure(f"it moves more than `{source.text}` has")

        kind = self.program.kind_of(source)
        moved = asked // kind.base_unit * kind.base_unit  # A part of a base unit stays in the source.
        assets[source.text] = Number(assets[source.text] - moved)
        target = move.target.text
        if target in holdings:
            holdings[target] = checked_number(holdings[target] + moved)
        else:
            received = self.configuration.received
            received[target, kind] = received.get((target, kind), 0) + moved

    def _send(self, send: syntax.Send) -> None:
        """Evaluate once, then store the value in each field and tell it to each party, in the order written."""
        value = self.evaluate(send.value)
        targets = self.program.parties if send.targets is None else [target.text for target in send.targets]
        for target in targets:
            if target in self.program.field_types:
                self.store(target, value)
            else:
                self.configuration.log.append(Notified(target, values.notice_text(value, self.program.unit)))

    def store(self, field: str, value: Value) -> None:
        """Put a value in a field, as a number or a time if the field is one."""
        type_ = self.program.field_types[field]
        if type_ is Type.NUMBER:
            value = as_number(value, self.program.unit)
        elif type_ is Type.TIME:
            value = as_time(value, self.program.unit)
        self.configuration.fields[field] = value

    def _schedule(self, event: syntax.Event) -> None:
        """Add a pending event. One whose deadline is already past is dropped."""
        deadline = self._deadline(event.deadline)
        if deadline >= self.configuration.clock:
            self.configuration.pending.append(PendingEvent(deadline, event))

    def _strand_remainders(self, function: syntax.Function) -> None:
        """Keep for ever what is left in the asset parameters, outside every holding."""
        stranded = self.configuration.stranded
        for payment in function.payments:
            kind = self.program.kind_of(payment)
            stranded[kind] = checked_number(stranded.get(kind, 0) + self.payments[payment.text])
