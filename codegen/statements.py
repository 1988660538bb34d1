"""The body of a clause as lines of Solidity."""

from collections import ChainMap
from dataclasses import dataclass, field
from itertools import count

from ..ir import nodes as ir
from ..ir.values import Type
from ..ir.walk import walk
from .expressions import ExpressionWriter, declaration
from .names import Names

NOTICE_EVENTS = {Type.NUMBER: "NumberNotice", Type.BOOL: "BoolNotice", Type.TEXT: "TextNotice"}


@dataclass
class Context:
    """What all the clauses of a contract share while they are written."""

    contract: ir.Contract
    names: Names
    queued: bool  # Timers are in queues, not slots.
    helpers: set[str] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.roles = {role.name for role in self.contract.roles}

    def state(self, name: str) -> str:
        return f"State.{self.names.states[name]}"

    def payees(self, clause: ir.Clause) -> set[str]:
        return {node.destination for node in walk(clause.body) if isinstance(node, ir.Move)} & self.roles


class ClauseWriter:
    def __init__(self, context: Context, clause: ir.Clause) -> None:
        self.context = context
        self.clause = clause
        self.namespace = context.names.locals()
        self.parts = count(1)
        declared: list[ir.Parameter | ir.AssetParameter]
        declared = [*clause.parameters, *clause.assets] if isinstance(clause, ir.Transition) else []
        wanted = [each.name for each in declared]
        self.scope = ChainMap(dict(zip(wanted, self.namespace.claim_all(wanted), strict=True)), context.names.globals)
        self.expressions = ExpressionWriter(self.scope, context.helpers, in_timer=isinstance(clause, ir.Timer))

    def body(self) -> list[str]:
        """Through entering the target state."""
        enter = f"_enter({self.clause.number}, {self.context.state(self.clause.target)});"
        return [*self._block(self.clause.body), enter]

    def _block(self, block: ir.Block) -> list[str]:
        return [line for statement in block for line in self._statement(statement)]

    def _nested(self, block: ir.Block) -> list[str]:
        return [f"    {line}" for line in self._block(block)]

    def _statement(self, node: ir.Statement) -> list[str]:
        write = self.expressions.write
        match node:
            case ir.Assign():
                return [f"{self.scope[node.variable]} = {write(node.value)};"]
            case ir.Let():
                return self._let(node)
            case ir.Move():
                return self._move(node)
            case ir.If():
                return self._if(node)
            case ir.Schedule():
                return [self._schedule(node.timer, write(node.deadline))]
            case ir.Notify():
                event = NOTICE_EVENTS[node.value.type]
                return [f"emit {event}(Party.{self.scope[node.role]}, {write(node.value)});"]

    def _let(self, node: ir.Let) -> list[str]:
        value = self.expressions.write(node.value)
        local = self.scope[node.name] = self.namespace.claim(node.name.lstrip("_"))
        return ["{", f"    {declaration(node.value.type, local)} = {value};", *self._nested(node.body), "}"]

    def _move(self, node: ir.Move) -> list[str]:
        source = self.scope[node.source]
        if node.amount is not None:
            part = f"_part{next(self.parts)}"
            return [
                f"int128 {part} = {self.expressions.write(node.amount)};",
                f"{source} = {self.expressions.call('_take', source, part)};",
                self._give(node.destination, part),
            ]
        return [] if node.source == node.destination else [self._give(node.destination, source), f"{source} = 0;"]

    def _give(self, destination: str, amount: str) -> str:
        if destination in self.context.roles:
            return f"{self.context.names.owed_to(destination)} += uint128({amount});"
        holding = self.scope[destination]
        return f"{holding} = {self.expressions.call('_add', holding, amount)};"

    def _if(self, node: ir.If) -> list[str]:
        lines = [f"if ({self.expressions.write(node.condition)}) {{", *self._nested(node.then)]
        match node.otherwise:
            case ():
                return [*lines, "}"]
            case (ir.If() as chained,):
                first, *rest = self._if(chained)
                return [*lines, f"}} else {first}", *rest]
            case _:
                return [*lines, "} else {", *self._nested(node.otherwise), "}"]

    def _schedule(self, timer: int, deadline: str) -> str:
        """A slot needs no test for a past deadline: one before `settledUntil` never fires."""
        if self.context.queued:
            state = self.context.state(self.context.contract.timers_by_number[timer].state)
            return f"_schedule({timer}, {state}, {deadline});"
        return f"{self.context.names.deadlines[timer]} = {deadline};"
