"""From a checked syntax tree to the IR: a function becomes a transition, and an event a timer."""

from collections.abc import Mapping
from itertools import count

from indenture.ir import nodes as ir
from indenture.ir.linearity import emptied
from indenture.ir.values import Type, zero_of
from indenture.support.source import Source

from . import syntax
from .expressions import ExpressionLowering
from .inference import Typed
from .names import Kind, Names

# No name in a text starts with an underscore.
STRANDED = "_stranded"
SENT = "_sent"


def lower(
    contract: syntax.Contract, names: Names, types: Mapping[Typed, Type], source: Source, unit: int
) -> ir.Contract:
    states = syntax.states_of(contract)
    lowering = _Lowering(names, types, states, unit)
    transitions = tuple(lowering.function(function) for function in contract.functions)
    holdings = [ir.Holding(name.text, name.span) for name in contract.holdings]
    if lowering.strands:
        holdings.append(ir.Holding(STRANDED, contract.span, stranded=True))
    return ir.Contract(
        name=contract.name.text,
        roles=tuple(ir.Role(party.name, party.span) for party in names.parties),
        variables=tuple(lowering.field(declared) for declared in contract.fields),
        holdings=tuple(holdings),
        states=states,
        initial_state=contract.agreement.state.text,
        transitions=transitions,
        timers=tuple(lowering.timers),
        source=source,
        span=contract.span,
    )


class _Lowering:
    def __init__(self, names: Names, types: Mapping[Typed, Type], states: tuple[str, ...], unit: int) -> None:
        self.names = names
        self.types = types
        self.states = states
        self.parties = tuple(party.name for party in names.parties)
        self.expressions = ExpressionLowering(names, types, unit)
        self.numbers = count(ir.AGREEMENT + 1)
        self.timers: list[ir.Timer] = []
        self.strands = False

    def field(self, declared: syntax.Field) -> ir.Variable:
        symbol = self.names.symbols[declared.name]
        type_ = self.types[symbol]
        initial: ir.Expr | None
        if symbol in self.names.terms:
            initial = None
        elif declared.initial is None:
            initial = ir.Constant(zero_of(type_), type_, symbol.span)
        else:
            initial = self.expressions.lower_as(declared.initial, type_)
        return ir.Variable(
            symbol.name, type_, initial, symbol.span, is_unset=initial is not None and not declared.initial
        )

    def function(self, function: syntax.Function) -> ir.Transition:
        listed = dict.fromkeys(state.text for state in function.states)
        callers = self.parties if function.callers is None else tuple(dict.fromkeys(c.text for c in function.callers))
        return ir.Transition(
            number=next(self.numbers),
            name=function.name.text,
            states=tuple(state for state in self.states if state not in listed) if function.negated else tuple(listed),
            callers=callers,
            parameters=tuple(
                ir.Parameter(name.text, self.types[self.names.symbols[name]], name.span) for name in function.values
            ),
            assets=tuple(ir.AssetParameter(name.text, name.span) for name in function.payments),
            guard=None if function.guard is None else self.expressions.lower(function.guard),
            body=self.with_remainders(self.block(function.body), function),
            target=function.target.text,
            span=function.span,
        )

    def with_remainders(self, body: ir.Block, function: syntax.Function) -> ir.Block:
        """What is left in an asset parameter stays in the contract for ever, outside every declared holding."""
        empty = emptied(body)
        left = [name.text for name in function.payments if name.text not in empty]
        self.strands = self.strands or bool(left)
        return (*body, *(ir.Move(payment, STRANDED, None, function.body_end) for payment in left))

    def block(self, block: syntax.Block) -> ir.Block:
        lowered: list[ir.Statement] = []
        for node in block:
            match node:
                case syntax.Move():
                    lowered.append(self.move(node))
                case syntax.Send():
                    lowered += self.send(node)
                case syntax.Conditional():
                    condition = self.expressions.lower(node.condition)
                    lowered.append(ir.If(condition, self.block(node.then), self.block(node.otherwise), node.span))
                case syntax.Event():
                    lowered.append(self.event(node))
        return tuple(lowered)

    def move(self, move: syntax.Move) -> ir.Move:
        source = self.names.sources[move].name
        amount = self.expressions.lower_as(move.amount, Type.NUMBER)
        whole = isinstance(amount, ir.Amount) and amount.asset == source
        return ir.Move(source, move.target.text, None if whole else amount, move.span)

    def send(self, send: syntax.Send) -> ir.Block:
        """The value is evaluated once, since one target may be a field that it reads."""
        value = self.expressions.lower(send.value)
        targets = self.names.parties if send.targets is None else [self.names.symbols[name] for name in send.targets]
        simple = len(targets) == 1 or isinstance(value, ir.Constant | ir.Read | ir.Amount)
        sent = value if simple else ir.Read(SENT, value.type, value.span)
        shown = self.expressions.convert(sent, Type.NUMBER) if sent.type is Type.TIME else sent
        statements = tuple(
            ir.Notify(target.name, shown, send.span)
            if target.kind is Kind.PARTY
            else ir.Assign(target.name, self.expressions.convert(sent, self.types[target]), send.span)
            for target in targets
        )
        return statements if simple else (ir.Let(SENT, value, statements, send.span),)

    def event(self, event: syntax.Event) -> ir.Schedule:
        timer = ir.Timer(next(self.numbers), event.state.text, self.block(event.body), event.target.text, event.span)
        self.timers.append(timer)
        return ir.Schedule(timer.number, self.expressions.deadline(event.deadline), event.span)
