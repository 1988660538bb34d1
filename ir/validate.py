"""The invariants of the IR. A front end or pass that breaks one has a fault; the user's text is not to blame.

- Names are declared once, nothing shadows them, and every use names something of the right kind.
- Every expression has the type that its place needs, and every constant is in its type's range.
- Clauses have different numbers above 0, and name only declared states, roles and timers.
- An initial value reads nothing but constants and the time of the agreement.
- A timer schedules nothing, so settling ends.
- Assets are linear: see `linearity.py`.
"""

from collections import ChainMap, Counter
from collections.abc import Iterable, Mapping
from typing import Literal

from . import nodes as ir
from .diagnostics import Diagnostic, Diagnostics, InternalError
from .linearity import check_linearity
from .source import Span
from .values import Type, is_value_of
from .walk import children, walk

Scope = ChainMap[str, Type | Literal["asset", "role"]]


def require_sound(contract: ir.Contract) -> None:
    if faults := check_linearity(contract) or validate(contract):
        raise InternalError(f"the IR made from line {faults[0].line} is unsound: {faults[0].message}")


def validate(contract: ir.Contract) -> list[Diagnostic]:
    validator = _Validator(contract)
    validator.check_declarations()
    for transition in contract.transitions:
        validator.check_transition(transition)
    for timer in contract.timers:
        validator.check_timer(timer)
    return validator.faults.found


class _Validator:
    def __init__(self, contract: ir.Contract) -> None:
        self.contract = contract
        self.faults = Diagnostics(contract.source)
        self.states = frozenset(contract.states)
        self.variables = {variable.name: variable.type for variable in contract.variables}
        self.globals: Scope = ChainMap({})

    def require(self, holds: bool, fault: str, span: Span) -> None:
        if not holds:
            self.faults.error("invalid-ir", fault, span)

    def declare(self, scope: Scope, name: str, kind: Type | Literal["asset", "role"], span: Span) -> None:
        self.require(name not in scope, f"`{name}` is declared twice", span)
        scope[name] = kind

    def check_declarations(self) -> None:
        contract = self.contract
        for role in contract.roles:
            self.declare(self.globals, role.name, "role", role.span)
        for holding in contract.holdings:
            self.declare(self.globals, holding.name, "asset", holding.span)
        for variable in contract.variables:
            self.declare(self.globals, variable.name, variable.type, variable.span)
            if variable.initial is not None:
                self.check_expr(variable.initial, ChainMap({}), variable.type)
        numbers = Counter(clause.number for clauses in (contract.transitions, contract.timers) for clause in clauses)
        unique = all(number > ir.AGREEMENT and uses == 1 for number, uses in numbers.items())
        self.require(unique, "clauses need different numbers above 0", contract.span)
        self.require(len(self.states) == len(contract.states), "a state is declared twice", contract.span)
        self.require(bool(contract.roles), "a contract needs a role", contract.span)
        self.check_states([contract.initial_state], contract.span)

    def check_states(self, states: Iterable[str], span: Span) -> None:
        for state in states:
            self.require(state in self.states, f"`{state}` is not a state", span)

    def check_transition(self, transition: ir.Transition) -> None:
        self.check_states([*transition.states, transition.target], transition.span)
        self.require(bool(transition.callers), "a transition needs a caller", transition.span)
        for caller in transition.callers:
            self.require(self.globals.get(caller) == "role", f"`{caller}` is not a role", transition.span)
        scope = self.globals.new_child()
        for parameter in transition.parameters:
            self.declare(scope, parameter.name, parameter.type, parameter.span)
        for asset in transition.assets:
            self.declare(scope, asset.name, "asset", asset.span)
        if transition.guard is not None:
            self.check_expr(transition.guard, scope, Type.BOOL)
        self.check_block(transition.body, scope)

    def check_timer(self, timer: ir.Timer) -> None:
        self.check_states([timer.state, timer.target], timer.span)
        for node in walk(timer.body):
            self.require(not isinstance(node, ir.Schedule), "a timer may not schedule another", node.span)
        self.check_block(timer.body, self.globals)

    def check_block(self, block: ir.Block, scope: Scope) -> None:
        for statement in block:
            self.check_statement(statement, scope)

    def check_statement(self, node: ir.Statement, scope: Scope) -> None:
        match node:
            case ir.Assign():
                self.require(node.variable in self.variables, f"`{node.variable}` is not a variable", node.span)
                self.check_expr(node.value, scope, self.variables.get(node.variable, node.value.type))
            case ir.Let():
                self.check_expr(node.value, scope, node.value.type)
                inner = scope.new_child()
                self.declare(inner, node.name, node.value.type, node.span)
                self.check_block(node.body, inner)
            case ir.Move():  # The linear check judges both ends.
                if node.amount is not None:
                    self.check_expr(node.amount, scope, Type.NUMBER)
            case ir.If():
                self.check_expr(node.condition, scope, Type.BOOL)
                self.check_block(node.then + node.otherwise, scope)
            case ir.Schedule():
                self.require(node.timer in self.contract.timers_by_number, f"{node.timer} is not a timer", node.span)
                self.check_expr(node.deadline, scope, Type.TIME)
            case ir.Notify():
                self.require(scope.get(node.role) == "role", f"`{node.role}` is not a role", node.span)
                self.require(node.value.type is not Type.TIME, "a notice gives a time as a number", node.span)
                self.check_expr(node.value, scope, node.value.type)

    def check_expr(self, expr: ir.Expr, scope: Scope, needed: Type) -> None:
        self.require(expr.type is needed, f"a {expr.type.value} stands where a {needed.value} is needed", expr.span)
        if fault := _fault_of(expr, scope):
            self.require(False, fault, expr.span)
        for operand in children(expr):
            assert isinstance(operand, ir.Expr)
            self.check_expr(operand, scope, _operand_type(expr))


def _operand_type(expr: ir.Expr) -> Type:
    match expr:
        case ir.Compare():
            return expr.left.type
        case ir.ToTime():
            return Type.NUMBER
        case ir.ToNumber():
            return Type.TIME
        case _:
            return expr.type


def _fault_of(expr: ir.Expr, scope: Mapping[str, object]) -> str | None:
    match expr:
        case ir.Constant() if not is_value_of(expr.type, expr.value):
            return f"the constant is not a {expr.type.value}"
        case ir.Read() if scope.get(expr.name) is not expr.type:
            return f"`{expr.name}` is not a {expr.type.value} in scope"
        case ir.Amount() if scope.get(expr.asset) != "asset":
            return f"`{expr.asset}` is not an asset in scope"
        case ir.Arithmetic() if not (expr.type is Type.NUMBER or (expr.type is Type.TIME and expr.operator in "+-")):
            return f"`{expr.operator}` does not work on a {expr.type.value}"
        case ir.Compare() if expr.operator not in ("==", "!=") and expr.left.type not in (Type.NUMBER, Type.TIME):
            return f"`{expr.operator}` does not work on a {expr.left.type.value}"
        case ir.ToTime() | ir.ToNumber() if expr.unit < 1:
            return "a unit of time is at least a second"
    return None
