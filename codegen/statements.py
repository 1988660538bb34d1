"""The body of a clause as lines of Solidity."""

from collections import ChainMap
from dataclasses import dataclass, field
from itertools import count

from ..ir import nodes as ir
from ..ir.values import Type, ValueType
from ..ir.walk import walk, walk_clause
from .expressions import ExpressionWriter
from .names import Names

NOTICE_EVENTS: dict[ValueType, str] = {Type.NUMBER: "NumberNotice", Type.BOOL: "BoolNotice", Type.TEXT: "TextNotice"}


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

    def payees(self, clause: ir.Clause) -> set[tuple[str, ir.Token | None]]:
        """Each role that it may pay, and in what."""
        tokens, moves = (
            self.contract.tokens_in(clause),
            (each for each in walk(clause.body) if isinstance(each, ir.Move)),
        )
        return {(move.destination, tokens.get(move.source)) for move in moves if move.destination in self.roles}

    def grain(self, token: ir.Token) -> str:
        """The contract reads the decimals from the token, so the code does not depend on what a deal says of them."""
        return "1e18" if token.is_unique else self.names.tokens[token][2]


class BodyWriter:
    def __init__(self, context: Context, owner: ir.Clause | ir.Function | None) -> None:
        self.context, self.names = context, context.names
        self.namespace = context.names.locals()
        self.counter = count(1)
        self.tokens = context.contract.tokens_in(None if isinstance(owner, ir.Function) else owner)
        declared: list[ir.Parameter | ir.AssetParameter] = []
        declared += owner.parameters if isinstance(owner, ir.Transition | ir.Function) else ()
        declared += owner.assets if isinstance(owner, ir.Transition) else ()
        claimed = self.namespace.claim_all([each.name.lstrip("_") for each in declared])
        self.scope = ChainMap(dict(zip((each.name for each in declared), claimed, strict=True)), self.names.globals)
        self.expressions = ExpressionWriter(self.names, self.scope, context.helpers, isinstance(owner, ir.Timer))

    def clause(self, clause: ir.Clause) -> list[str]:
        """Through entering the target state."""
        target = "state" if clause.target is None else self.context.state(clause.target)
        return [*self.block(clause.body), f"_enter({clause.number}, {target});"]

    def unused(self, owner: ir.Transition | ir.Function) -> list[str]:
        nodes = walk_clause(owner) if isinstance(owner, ir.Transition) else walk(owner.body)
        read = {node.name for node in nodes if isinstance(node, ir.Read)}
        return [self.scope[each.name] for each in owner.parameters if each.name not in read]

    def block(self, block: ir.Block) -> list[str]:
        return [line for statement in block for line in self._statement(statement)]

    def _nested(self, block: ir.Block) -> list[str]:
        return [f"    {line}" for line in self.block(block)]

    def _statement(self, node: ir.Statement) -> list[str]:  # noqa: C901 (one case a node)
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
            case ir.Store():
                return [f"{self.scope[node.table]}[{write(node.key)}] = {write(node.value)};"]
            case ir.Transfer():
                return [self._transfer(node)]
            case ir.ForEach():
                return self._for_each(node)
            case ir.Repeat():
                turn = f"_turn{next(self.counter)}"
                test = f"{turn} < {node.most} && ({write(node.condition)})"
                return [f"for (uint256 {turn}; {test}; ++{turn}) {{", *self._nested(node.body), "}"]
            case ir.Run():
                return [f"{self.expressions.invocation(node)};"]
            case ir.Return():
                return [f"return {write(node.value)};"]
            case ir.Refuse():
                return [f"revert {self.names.errors[node.reason]}();"]

    def _transfer(self, node: ir.Transfer) -> str:
        ends = [self.expressions.write(node.giver), self.expressions.write(node.taker)]
        if node.share is None:
            return f"{self.expressions.call('_transferAll', *ends)};"
        return f"_transfer({', '.join(ends)}, {self.expressions.write(node.share)});"

    def _for_each(self, node: ir.ForEach) -> list[str]:
        index, enum = f"_index{next(self.counter)}", self.names.enums[node.type]
        local = self.scope[node.name] = self.namespace.claim(node.name.lstrip("_"))
        opening = f"for (uint256 {index}; {index} < {len(node.type.members)}; ++{index}) {{"
        return [opening, f"    {enum} {local} = {enum}({index});", *self._with_local(node), "}"]

    def _with_local(self, node: ir.Let | ir.ForEach) -> list[str]:
        is_read = any(isinstance(each, ir.Read) and each.name == node.name for each in walk(node.body))
        return [*([] if is_read else [f"    {self.scope[node.name]}; // Not used here."]), *self._nested(node.body)]

    def _let(self, node: ir.Let) -> list[str]:
        value = self.expressions.write(node.value)
        local = self.scope[node.name] = self.namespace.claim(node.name.lstrip("_"))
        return ["{", f"    {self.names.declaration(node.value.type, local)} = {value};", *self._with_local(node), "}"]

    def _move(self, node: ir.Move) -> list[str]:
        source, token = self.scope[node.source], self.tokens.get(node.source)
        if node.amount is None:
            whole = [self._give(node.destination, source, token), f"{source} = 0;"]
            return [] if node.source == node.destination else whole
        part, amount = f"_part{next(self.counter)}", self.expressions.write(node.amount)
        if token is not None and not token.is_unique:
            amount = self.expressions.call("_inWholeUnits", source, amount, self.context.grain(token))
            taking = f"{source} -= {part};"
        else:
            taking = f"{source} = {self.expressions.call('_take', source, part)};"
        return [f"int128 {part} = {amount};", taking, self._give(node.destination, part, token)]

    def _give(self, destination: str, amount: str, token: ir.Token | None) -> str:
        if destination in self.context.roles:
            return f"{self.names.owed_to(destination, token)} += uint128({amount});"
        holding = self.scope[destination]
        return f"{holding} = {self.expressions.call('_add', holding, amount)};"

    def _if(self, node: ir.If) -> list[str]:
        test = f"if ({self.expressions.write(node.condition)})"
        is_brief = len(node.then) == 1 and isinstance(node.then[0], ir.Return | ir.Refuse | ir.Run | ir.Transfer)
        if is_brief and not node.otherwise:
            return [f"{test} {self.block(node.then)[0]}"]
        lines = [f"{test} {{", *self._nested(node.then)]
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
        return f"{self.names.deadlines[timer]} = {deadline};"
