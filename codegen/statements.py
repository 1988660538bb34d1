"""The body of a clause as lines of Solidity."""

from collections import ChainMap
from dataclasses import dataclass, field
from itertools import count

from indenture.ir import nodes as ir
from indenture.ir.claims import payees_of
from indenture.ir.deadlines import always_schedules
from indenture.ir.values import Type, ValueType, zero_of
from indenture.ir.walk import LOOPS, always_ends, walk, walk_clause
from indenture.support.source import START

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
        contract = self.contract
        self.roles = {role.name for role in contract.roles}
        self.collects = any(any(transition.kinds) for transition in contract.transitions)
        # A contract that pays nobody and takes no token calls nobody, so it needs no lock.
        self.has_lock = self.collects or bool(self.purses(*contract.clauses.values()))
        self.prepares = self.has_lock or bool(contract.timers)

    def state(self, name: str) -> str:
        return f"State.{self.names.states[name]}"

    def party(self, role: str) -> str:
        return f"Party.{self.names.globals[role]}"

    def purses(self, *clauses: ir.Clause) -> list[tuple[str, ir.Token | None]]:
        """Each role that they may pay, and in what, in the order of paying."""
        contract, owed = self.contract, {purse for clause in clauses for purse in payees_of(clause, self.contract)}
        return [(role.name, token) for role in contract.roles for token in contract.kinds if (role.name, token) in owed]

    def paying(self, role: str, token: ir.Token | None) -> str:
        payee, owed = f"{self.party(role)}, {self.names.values[role]}", self.names.owed_to(role, token)
        if token is None:
            return f"_pay({payee}, {owed});"
        return f"_payToken({payee}, Token.{self.names.tokens[token][0]}, {owed} / {self.grain(token)});"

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
        self.scope = ChainMap(dict(zip((each.name for each in declared), claimed, strict=True)), self.names.values)
        self.expressions = ExpressionWriter(self.names, self.scope, context.helpers, self._deadline_of(owner))
        self._owing: set[str] = set()  # The locals that something may have been added to.
        self._has_loops = owner is not None and any(isinstance(each, LOOPS) for each in walk(owner.body))

    def _deadline_of(self, owner: ir.Clause | ir.Function | None) -> str | None:
        if not isinstance(owner, ir.Timer):
            return None
        return (
            f"int64({self.names.deadlines[owner.number] if self.context.contract.has_one_deadline else 'settledUntil'})"
        )

    def clause(self, clause: ir.Clause) -> list[str]:
        """Through entering the target state."""
        purses = self.context.purses(clause) if self.context.contract.pays_at_once else []
        body = ["// No run comes here, so its code is left out."] if clause.is_dead else self.whole(clause.body)
        forgetting = self._forgetting_the_deadline(clause)
        return [
            *(f"uint256 {self.names.owed_to(*each)};" for each in purses),
            *((*body, *forgetting) if isinstance(clause, ir.Timer) else (*forgetting, *body)),
            self._ending(clause),
        ]

    def _ending(self, clause: ir.Clause) -> str:
        """One that stays in its state need not store it."""
        sources = {clause.state} if isinstance(clause, ir.Timer) else set(clause.states)
        after = {clause.target} if clause.target else sources
        state = self.context.state(*after) if len(after) == 1 else "state"
        return f"{self.expressions.call('_record' if after == sources else '_enter', str(clause.number), state)};"

    def payouts(self, clause: ir.Clause) -> list[str]:
        """Nothing, if what it owes waits in transient storage for the end of the step."""
        return [
            self.context.paying(*each) for each in self.context.purses(clause) if self.context.contract.pays_at_once
        ]

    def _forgetting_the_deadline(self, clause: ir.Clause) -> list[str]:
        """The one deadline must not pass to a state whose timer has not been scheduled."""
        contract = self.context.contract
        waiting = next((each for each in contract.timers if each.state == clause.target), None)
        if not contract.has_one_deadline or waiting is None or always_schedules(clause.body):
            return []
        forgetting = f"{self.names.deadlines[waiting.number]} = 0;"
        if isinstance(clause, ir.Timer) or waiting.state not in clause.states:
            return [forgetting]
        return [f"if (state != {self.context.state(waiting.state)}) {forgetting}"] if clause.states[1:] else []

    def unused(self, owner: ir.Transition | ir.Function) -> list[str]:
        nodes = walk_clause(owner) if isinstance(owner, ir.Transition) else walk(owner.body)
        read = {node.name for node in nodes if isinstance(node, ir.Read)}
        actor = owner.actor if isinstance(owner, ir.Transition) else None
        unread = [each.name for each in owner.parameters if each.name not in read and each.name != actor]
        unread += [each.name for each in owner.assets] if isinstance(owner, ir.Transition) and owner.is_dead else []
        return [self.scope[name] for name in unread]

    def block(self, block: ir.Block) -> list[str]:
        return [line for statement in block for line in self._statement(statement)]

    def whole(self, body: ir.Block, result: ValueType | None = None) -> list[str]:
        """Of a clause or a function. If it can only refuse, solc would warn of all that follows it."""
        if not always_ends(body) or any(isinstance(each, ir.Return) for each in walk(body)):
            return self.block(body)
        unreached = (
            [] if result is None else self._statement(ir.Return(ir.Constant(zero_of(result), result, START), START))
        )
        return ["if (true) { // It always refuses.", *self._nested(body), "}", *unreached]

    def _nested(self, block: ir.Block) -> list[str]:
        return [f"    {line}" for line in self.block(block)]

    def _statement(self, node: ir.Statement) -> list[str]:  # noqa: C901 (one case a node)
        write = self.expressions.write
        match node:
            case ir.Assign():
                size = None if isinstance(node.value, ir.Constant) else self.names.narrowed.get(node.variable)
                value = f"int{8 * size}({write(node.value)})" if size else write(node.value)
                return [f"{self.scope[node.variable]} = {value};"]
            case ir.Let():
                return self._let(node)
            case ir.Move():
                return self._move(node)
            case ir.If():
                return self._if(node)
            case ir.Schedule():
                return [self._schedule(node)]
            case ir.Notify():
                event = NOTICE_EVENTS[node.value.type]
                return [f"emit {event}({self.context.party(node.role)}, {write(node.value)});"]
            case ir.Store():
                return [f"{self.scope[node.table]}[{write(node.key)}] = {write(node.value)};"]
            case ir.Transfer():
                return [self._transfer(node)]
            case ir.ForEach():
                return self._for_each(node)
            case ir.Update():
                return [f"{self.scope[node.name]} = {write(node.value)};"]
            case ir.ForRange():
                local = self._local(node.name)
                return self._loop(f"int128 {local} = {node.first}; {local} <= {node.last}", local, [], node.body)
            case ir.ForRow():
                return self._for_row(node)
            case ir.Put() | ir.PutAll() | ir.Clear():
                return [f"{self._change(node)};"]
            case ir.Report():
                values = (f"textOf({write(each)})" if each.type is Type.SYMBOL else write(each) for each in node.row)
                return [f"emit {self.names.logs[node.log]}({', '.join(values)});"]
            case ir.Repeat(most=None):
                return [f"while ({write(node.condition)}) {{", *self._nested(node.body), "}"]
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

    def _local(self, name: str) -> str:
        self.scope[name] = self.namespace.claim(name.lstrip("_"))
        return self.scope[name]

    def _loop(self, heading: str, counter: str, reading: list[str], body: ir.Block) -> list[str]:
        """solc warns of a step that is never reached."""
        step = "" if always_ends(body) else f" ++{counter}"
        return [f"for ({heading};{step}) {{", *(f"    {line}" for line in reading), *self._nested(body), "}"]

    def _for_row(self, node: ir.ForRow) -> list[str]:
        call, relation, number = self.expressions.call, self.expressions.relation(node.relation), next(self.counter)
        index, key = f"_index{number}", f"_key{number}"
        read = {each.name for each in walk(node.body) if isinstance(each, ir.Read)}
        columns = self.context.contract.relations_by_name[node.relation].columns
        reading = (
            [f"bytes32 {key} = {call('_keyAt', relation, index)};"] if columns[1:] and read & {*node.names} else []
        )
        for at, (name, column) in enumerate(zip(node.names, columns, strict=True)):
            if name in read:
                word = call("_cell", key, str(at)) if columns[1:] else call("_keyAt", relation, index)
                value = word if column.type is Type.SYMBOL else call(f"_{column.type.value}", word)
                reading.append(f"{self.names.declaration(column.type, self._local(name))} = {value};")
        return self._loop(f"uint256 {index}; {index} < {call('_size', relation)}", index, reading, node.body)

    def _change(self, node: ir.Put | ir.PutAll | ir.Clear) -> str:
        writer, relation = self.expressions, self.expressions.relation(node.relation)
        if isinstance(node, ir.Clear):
            return writer.call("_clear", relation)
        helper = "_insert" if node.is_in else "_remove"
        if isinstance(node, ir.PutAll):
            return writer.call(f"{helper}All", relation, writer.relation(node.source))
        return writer.call(helper, relation, writer.key(node.row, "_row" if node.is_in else "_key"))

    def from_texts(self, parameters: tuple[ir.Parameter, ...], helper: str) -> tuple[list[str], list[str]]:
        """Callers give a symbol as a string. The declarations of the parameters, and the lines that convert them."""
        declarations, lines = [], []
        for each in parameters:
            type_, name = each.type, self.scope[each.name]
            if type_ is Type.SYMBOL:
                type_, name = Type.TEXT, self.namespace.claim(f"{name}Text")
                lines.append(f"bytes32 {self.scope[each.name]} = {self.expressions.call(helper, name)};")
            declarations.append(self.names.declaration(type_, name))
        return declarations, lines

    def _for_each(self, node: ir.ForEach) -> list[str]:
        index, enum = f"_index{next(self.counter)}", self.names.enums[node.type]
        local = self._local(node.name)
        opening = f"for (uint256 {index}; {index} < {len(node.type.members)}; ++{index}) {{"
        return [opening, f"    {enum} {local} = {enum}({index});", *self._with_local(node), "}"]

    def _with_local(self, node: ir.Let | ir.ForEach) -> list[str]:
        is_read = any(isinstance(each, ir.Read) and each.name == node.name for each in walk(node.body))
        return [*([] if is_read else [f"    {self.scope[node.name]}; // Not used here."]), *self._nested(node.body)]

    def _let(self, node: ir.Let) -> list[str]:
        value = self.expressions.write(node.value)
        local = self._local(node.name)
        return ["{", f"    {self.names.declaration(node.value.type, local)} = {value};", *self._with_local(node), "}"]

    def _move(self, node: ir.Move) -> list[str]:
        source, token = self.scope[node.source], self.tokens.get(node.source)
        if node.is_idle:
            return [f"// Nothing is left in {source}."]
        if node.amount is None:
            return [] if node.source == node.destination else [self._give(node, source), f"{source} = 0;"]
        part, amount = f"_part{next(self.counter)}", self.expressions.write(node.amount)
        is_cut = token is not None and not token.is_unique
        if token is not None and is_cut:
            amount = self.expressions.call("_inWholeUnits", source, amount, self.context.grain(token))
        taking = self.expressions.call("_subUnchecked" if is_cut or node.is_covered else "_take", source, part)
        return [f"int128 {part} = {amount};", f"{source} = {taking};", self._give(node, part)]

    def _give(self, node: ir.Move, amount: str) -> str:
        if node.destination in self.context.roles:
            owed = self.names.owed_to(node.destination, self.tokens.get(node.source))
            is_first = self.context.contract.pays_at_once and owed not in self._owing and not self._has_loops
            self._owing.add(owed)
            return f"{owed} {'=' if is_first else '+='} uint128({amount});"
        holding, adding = self.scope[node.destination], "_addUnchecked" if node.fits else "_add"
        return f"{holding} = {amount if node.is_first else self.expressions.call(adding, holding, amount)};"

    def _if(self, node: ir.If) -> list[str]:
        test = f"if ({self.expressions.write(node.condition)})"
        is_brief = len(node.then) == 1 and isinstance(
            node.then[0], ir.Return | ir.Refuse | ir.Run | ir.Transfer | ir.Put
        )
        if is_brief and not node.otherwise:
            return [f"{test} {self.block(node.then)[0]}"]
        before = set(self._owing)
        lines = [f"{test} {{", *self._nested(node.then)]
        after, self._owing = self._owing, before
        lines = self._with_otherwise(lines, node.otherwise)
        self._owing |= after
        return lines

    def _with_otherwise(self, lines: list[str], otherwise: ir.Block) -> list[str]:
        match otherwise:
            case ():
                return [*lines, "}"]
            case (ir.If() as chained,):
                first, *rest = self._if(chained)
                return [*lines, f"}} else {first}", *rest]
            case _:
                return [*lines, "} else {", *self._nested(otherwise), "}"]

    def _schedule(self, node: ir.Schedule) -> str:
        """A slot needs no test for a past deadline: one before `settledUntil` never fires."""
        contract, deadline = self.context.contract, self.expressions.write(node.deadline)
        if self.context.queued:
            state = self.context.state(contract.timers_by_number[node.timer].state)
            return f"_schedule({node.timer}, {state}, {deadline});"
        if contract.has_one_deadline:
            deadline = f"uint64({deadline})" if node.is_ahead else self.expressions.call("_unlessPast", deadline)
        return f"{self.names.deadlines[node.timer]} = {deadline};"
