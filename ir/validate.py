"""The invariants of the IR. A front end or pass that breaks one has a fault; the user's text is not to blame.

- Names are declared once, nothing shadows them, and every use names something of the right kind.
- Every expression has the type that its place needs, and every constant is in its type's range.
- Clauses have different numbers above 0, and name only declared states, roles and timers.
- An initial value reads nothing but constants and the time of the agreement.
- A timer schedules nothing, so settling ends. It neither loops nor calls a function, so its gas has a bound.
- A function calls only earlier ones, so none recurses. It returns a value on every path if it has a result, and it
  moves no holding, tells nobody and schedules nothing. Only a function returns, and the opening only runs functions.
- A view has a result and at most one parameter, an enum. Nothing that it runs changes anything or can fail.
- `settling` starts in every state, has no callers, parameters, assets or guard, moves no asset and never asks who
  called. The contract then has no timers.
- A query is never called. Nothing takes rows out of a relation while a loop goes over it.
- A transition has callers, or an actor and a name of its own. A constant account is a role's.
- Assets are linear: see `linearity.py`. What a pass claims has the shape that it needs: see `claims.py`.
"""

from collections import ChainMap, Counter
from collections.abc import Iterable, Mapping
from typing import Literal

from indenture.support.diagnostics import Diagnostic, Diagnostics, InternalError
from indenture.support.source import Span

from . import nodes as ir
from .claims import check_claims
from .linearity import check_linearity
from .values import EnumType, Type, ValueType, is_value_of
from .walk import Node, always_ends, children, walk, walk_through_calls

Meaning = ValueType | Literal["asset", "role"] | ir.Table
Scope = ChainMap[str, Meaning]


_NOTICES = (Type.NUMBER, Type.TEXT, Type.BOOL)
_NOT_IN_A_VIEW = (ir.Assign, ir.Store, ir.Transfer, ir.Refuse, ir.Arithmetic, ir.ToTime, ir.SentBy, ir.Now)
_ONLY_WITH_RELATIONS = (ir.Put, ir.PutAll, ir.Clear, ir.ForRow, ir.ForRange, ir.Report)
_COLUMNS = (Type.INTEGER, Type.SYMBOL, Type.ACCOUNT)
_ORDERED = (Type.NUMBER, Type.TIME, Type.INTEGER, Type.SYMBOL)


def require_sound(contract: ir.Contract) -> None:
    if faults := check_linearity(contract) or validate(contract) or check_claims(contract):
        raise InternalError(f"the IR made from line {faults[0].line} is unsound: {faults[0].message}")


def validate(contract: ir.Contract) -> list[Diagnostic]:
    validator = _Validator(contract)
    validator.check_declarations()
    for function in contract.functions:
        validator.check_function(function)
    validator.check_opening()
    for transition in contract.transitions:
        validator.check_transition(transition)
    if contract.settling is not None:
        validator.check_settling(contract.settling)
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
        self.functions: dict[str, ir.Function] = {}
        self.result: ValueType | None = None  # Of the function being checked.
        self.relations = {each.name: tuple(column.type for column in each.columns) for each in contract.relations}
        self.logs = {each.name: tuple(column.type for column in each.columns) for each in contract.logs}
        self.named_by_let: set[str] = set()

    def require(self, holds: bool, fault: str, span: Span) -> None:
        if not holds:
            self.faults.error("invalid-ir", fault, span)

    def declare(self, scope: Scope, name: str, kind: Meaning, span: Span) -> None:
        self.require(name not in scope, f"`{name}` is declared twice", span)
        scope[name] = kind

    def check_declarations(self) -> None:
        contract = self.contract
        for role in contract.roles:
            self.declare(self.globals, role.name, "role", role.span)
        for holding in contract.holdings:
            self.declare(self.globals, holding.name, "asset", holding.span)
        for table in contract.tables:
            self.declare(self.globals, table.name, table, table.span)
        if contract.title is not None:
            self.require(contract.title.name not in self.globals, "the title's name is taken", contract.title.span)
        for enum in contract.enums:
            self.require(
                0 < len(set(enum.members)) == len(enum.members), "an enum needs distinct members", contract.span
            )
        for variable in contract.variables:
            self.declare(self.globals, variable.name, variable.type, variable.span)
            if variable.initial is not None:
                self.check_expr(variable.initial, ChainMap({}), variable.type)
        clauses: list[ir.Clause] = [*contract.transitions, *contract.timers, *filter(None, [contract.settling])]
        numbers = Counter(clause.number for clause in clauses)
        unique = all(number > ir.AGREEMENT and uses == 1 for number, uses in numbers.items())
        self.require(unique, "clauses need different numbers above 0", contract.span)
        self.require(len(self.states) == len(contract.states), "a state is declared twice", contract.span)
        self.require(bool(contract.roles), "a contract needs a role", contract.span)
        self.check_states([contract.initial_state], contract.span)
        self.check_relations()

    def check_relations(self) -> None:
        contract, shapes = self.contract, [*self.relations.values(), *self.logs.values()]
        self.require(len(shapes) == len(contract.relations + contract.logs), "a name is taken twice", contract.span)
        fits = all(each in _COLUMNS for shape in shapes for each in shape)
        self.require(fits, "a column is an integer, a symbol or an account", contract.span)
        fits = contract.accounts is None or self.relations.get(contract.accounts) == (Type.SYMBOL, Type.ACCOUNT)
        self.require(fits, "the accounts are a relation of a symbol and an account", contract.span)

    def check_states(self, states: Iterable[str], span: Span) -> None:
        for state in states:
            self.require(state in self.states, f"`{state}` is not a state", span)

    def check_function(self, function: ir.Function) -> None:
        scope = self.globals.new_child()
        for parameter in function.parameters:
            self.declare(scope, parameter.name, parameter.type, parameter.span)
        for node in walk(function.body):
            self.require(
                not isinstance(node, ir.Move | ir.Notify | ir.Schedule), "only a clause may do this", node.span
            )
        ends = function.result is None or always_ends(function.body)
        self.require(ends, f"`{function.name}` can end without a result", function.span)
        self.result = function.result
        self.check_block(function.body, scope)
        self.result = None
        self.require(function.name not in self.functions, f"`{function.name}` is declared twice", function.span)
        self.require(not function.is_query or function.result is not None, "a query has a result", function.span)
        self.functions[function.name] = function
        if function.is_view:
            self.check_view(function)

    def check_view(self, view: ir.Function) -> None:
        types = [parameter.type for parameter in view.parameters]
        fits = view.result is not None and not types[1:] and all(isinstance(each, EnumType) for each in types)
        self.require(fits, "a view has a result, and takes at most one enum", view.span)
        self.require(view.name not in self.globals, f"`{view.name}` is declared twice", view.span)
        for node in walk_through_calls(view.body, self.contract):
            is_safe = not isinstance(node, _NOT_IN_A_VIEW + _ONLY_WITH_RELATIONS)
            self.require(is_safe, "a view may not change anything, or fail", node.span)

    def check_settling(self, clause: ir.Transition) -> None:
        span = clause.span
        self.require(not clause.callers and not clause.actor, "settling is for anyone, so it names no caller", span)
        self.require(not clause.parameters, "settling takes no parameters", span)
        self.require(not clause.assets, "settling takes no assets", span)
        self.require(clause.guard is None, "settling has no guard", span)
        self.require(not self.contract.timers, "a contract has settling or timers, not both", span)
        is_everywhere = clause.states == self.contract.states
        self.require(is_everywhere, "settling lists all of the contract's states, in their order", span)
        self.check_states(filter(None, [clause.target]), span)
        for node in walk_through_calls(clause.body, self.contract):
            self.require(not isinstance(node, ir.Move), "settling moves no asset", node.span)
            self.require(not isinstance(node, ir.SentBy), "settling cannot ask who its caller is", node.span)
        self.check_block(clause.body, self.globals)

    def check_opening(self) -> None:
        for node in self.contract.opening:
            self.require(isinstance(node, ir.Run), "the opening may only run functions", node.span)
        for inner in walk_through_calls(self.contract.opening, self.contract):
            self.require(not isinstance(inner, ir.SentBy), "the opening has no caller", inner.span)
        self.check_block(self.contract.opening, self.globals)

    def check_transition(self, transition: ir.Transition) -> None:
        self.check_states([*transition.states, *filter(None, [transition.target])], transition.span)
        self.require(bool(transition.callers) != bool(transition.actor), "a transition needs a caller", transition.span)
        if transition.actor or any(each.type is Type.SYMBOL for each in transition.parameters):
            self.require(
                not self.contract.transitions_by_name[transition.name][1:], "it is overloaded", transition.span
            )
        if transition.actor:
            is_symbol = any((each.name, each.type) == (transition.actor, Type.SYMBOL) for each in transition.parameters)
            self.require(is_symbol and bool(self.contract.accounts), "its actor has no account", transition.span)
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
            self.require(not isinstance(node, ir.SentBy), "a timer has no caller", node.span)
            is_unbounded = isinstance(node, (ir.Run, ir.Invoke, ir.ForEach, ir.Repeat, *_ONLY_WITH_RELATIONS))
            self.require(not is_unbounded, "a timer may not loop or call a function", node.span)
        self.check_block(timer.body, self.globals)

    def check_block(self, block: ir.Block, scope: Scope) -> None:
        for statement in block:
            self.check_statement(statement, scope)

    def check_statement(self, node: ir.Statement, scope: Scope) -> None:  # noqa: C901 (one case a node)
        match node:
            case ir.Assign():
                self.require(node.variable in self.variables, f"`{node.variable}` is not a variable", node.span)
                self.check_expr(node.value, scope, self.variables.get(node.variable, node.value.type))
            case ir.Let():
                self.check_expr(node.value, scope, node.value.type)
                self.named_by_let.add(node.name)
                self.check_with_locals(node, {node.name: node.value.type}, scope)
                self.named_by_let.discard(node.name)
            case ir.Update():
                fits = node.name in self.named_by_let and scope[node.name] == node.value.type
                self.require(fits, f"`{node.name}` is not a local {node.value.type.value}", node.span)
                self.check_expr(node.value, scope, node.value.type)
            case ir.ForEach():
                self.check_with_locals(node, {node.name: node.type}, scope)
            case ir.ForRange():
                fits = node.first <= node.last and all(
                    is_value_of(Type.INTEGER, n) for n in (node.first, node.last + 1)
                )
                self.require(fits, "the range is empty, or does not fit an integer", node.span)
                self.check_with_locals(node, {node.name: Type.INTEGER}, scope)
            case ir.ForRow():
                self.check_loop(node, scope)
            case ir.PutAll():
                fits = node.relation != node.source and self.relations.get(node.relation, 0) == self.relations.get(
                    node.source
                )
                self.require(fits, "it needs two relations with the same columns", node.span)
            case ir.Repeat():
                self.check_expr(node.condition, scope, Type.BOOL)
                self.check_block(node.body, scope)
            case ir.Store() | ir.Run() | ir.Put() | ir.Clear() | ir.Report():
                self.check_operands(node, scope)
            case ir.Transfer():  # The linear check judges both ends.
                self.require(self.contract.title is not None, "there is no title", node.span)
                self.check_operands(node, scope)
            case ir.Return():
                self.require(self.result is not None, "there is nothing to return from", node.span)
                self.check_expr(node.value, scope, self.result or node.value.type)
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
                self.require(node.value.type in _NOTICES, "a notice is a number, a text, or true or false", node.span)
                self.check_expr(node.value, scope, node.value.type)

    def check_expr(self, expr: ir.Expr, scope: Scope, needed: ValueType) -> None:
        self.require(expr.type == needed, f"a {expr.type.value} stands where a {needed.value} is needed", expr.span)
        if fault := _fault_of(expr, scope):
            self.require(False, fault, expr.span)
        is_declared = not isinstance(expr.type, EnumType) or expr.type in self.contract.enums
        self.require(is_declared, f"`{expr.type.value}` is not declared", expr.span)
        self.check_operands(expr, scope)

    def check_with_locals(
        self, node: ir.Let | ir.ForEach | ir.ForRange | ir.ForRow, types: Mapping[str, ValueType], scope: Scope
    ) -> None:
        inner = scope.new_child()
        for name, type_ in types.items():
            self.declare(inner, name, type_, node.span)
        self.check_block(node.body, inner)

    def check_loop(self, loop: ir.ForRow, scope: Scope) -> None:
        columns = self.relations.get(loop.relation)
        self.require(columns is not None and len(columns) == len(set(loop.names)), "it fits no relation", loop.span)
        for node in walk_through_calls(loop.body, self.contract):
            if isinstance(node, ir.Clear) or (isinstance(node, ir.Put | ir.PutAll) and not node.is_in):
                self.require(node.relation != loop.relation, "a loop would miss a row", node.span)
        self.check_with_locals(loop, dict(zip(loop.names, columns or (), strict=False)), scope)

    def check_operands(self, node: Node, scope: Scope) -> None:
        operands, types = children(node), self.operand_types(node, scope)
        if types is None or len(types) < len(operands):
            self.require(False, "it does not fit any table or earlier function", node.span)
            return
        for operand, type_ in zip(operands, types, strict=False):
            assert isinstance(operand, ir.Expr)
            self.check_expr(operand, scope, type_)

    def operand_types(self, node: Node, scope: Scope) -> tuple[ValueType, ...] | None:
        match node:
            case ir.Lookup() | ir.Store():
                table = scope.get(node.table)
                fits = isinstance(table, ir.Table) and (isinstance(node, ir.Store) or node.type == table.type)
                return (table.key, table.type) if fits and isinstance(table, ir.Table) else None
            case ir.Invoke() | ir.Run():
                function = self.functions.get(node.function)
                if (
                    function is None
                    or function.is_query
                    or (isinstance(node, ir.Invoke) and node.type != function.result)
                ):
                    return None
                fits = len(function.parameters) == len(node.arguments)
                return tuple(parameter.type for parameter in function.parameters) if fits else None
            case ir.Has() | ir.Put() | ir.Report():
                columns = self.logs.get(node.log) if isinstance(node, ir.Report) else self.relations.get(node.relation)
                return columns if len(columns or ()) == len(node.row) else None
            case ir.Size() | ir.Clear():
                return self.relations.get(node.relation)
            case ir.Transfer():
                return node.giver.type, node.taker.type, Type.NUMBER
            case ir.Choose():
                return Type.BOOL, node.type, node.type
            case ir.Compare():
                return node.left.type, node.left.type
            case ir.ToTime() | ir.ToNumber():
                return (Type.NUMBER if isinstance(node, ir.ToTime) else Type.TIME,)
        return (node.type, node.type) if isinstance(node, ir.Expr) else None


def _fault_of(expr: ir.Expr, scope: Mapping[str, object]) -> str | None:  # noqa: C901 (one case a fault)
    match expr:
        case ir.Constant() if not is_value_of(expr.type, expr.value):
            return f"the constant is not a {expr.type.value}"
        case ir.Constant(type=Type.ACCOUNT) if scope.get(str(expr.value)) != "role":
            return f"`{expr.value}` is not a role"
        case ir.Arithmetic(type=Type.INTEGER, is_exact=False):
            return None
        case ir.Read() if scope.get(expr.name) != expr.type:
            return f"`{expr.name}` is not a {expr.type.value} in scope"
        case ir.Amount() if scope.get(expr.asset) != "asset":
            return f"`{expr.asset}` is not an asset in scope"
        case ir.SentBy() if scope.get(expr.role) != "role":
            return f"`{expr.role}` is not a role"
        case ir.Arithmetic(is_exact=True) if expr.operator not in "*/":
            return f"`{expr.operator}` is always exact"
        case ir.Arithmetic() if not (expr.type is Type.NUMBER or (expr.type is Type.TIME and expr.operator in "+-")):
            return f"`{expr.operator}` does not work on a {expr.type.value}"
        case ir.Compare() if expr.operator not in ("==", "!=") and expr.left.type not in _ORDERED:
            return f"`{expr.operator}` does not work on a {expr.left.type.value}"
        case ir.ToTime() | ir.ToNumber() if expr.unit < 1:
            return "a unit of time is at least a second"
    return None
