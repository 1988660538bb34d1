"""What a statement does. It works on a draft, which the machine adopts only if the whole clause succeeds."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import count

from indenture.ir import nodes as ir
from indenture.ir.observations import Branch, Cause, Notice, PendingTimer, Purse, Reported
from indenture.ir.values import Row, Type, Value, printed, zero_of

from .arithmetic import Refused, in_range
from .budget import Budget
from .expressions import evaluate, integer, row_of
from .relations import Relations, Rows


@dataclass(slots=True)
class Draft:
    functions: Mapping[str, ir.Function]
    now: int
    agreed_at: int
    variables: dict[str, Value]
    tables: dict[str, dict[Value, Value]]
    relations: Relations
    assets: dict[str, int]
    title: dict[str, int]
    received: dict[Purse, int]
    tokens: Mapping[str, ir.Token]  # Of each asset that is not ether.
    budget: Budget | None = None
    caller: str | None = None
    locals: dict[str, Value] = field(default_factory=dict)
    notices: list[Notice | Reported] = field(default_factory=list)
    scheduled: list[PendingTimer] = field(default_factory=list)
    branches: list[Branch] = field(default_factory=list)

    def invoke(self, function: str, arguments: list[Value]) -> Value | None:
        """A function sees its own parameters, and not its caller's."""
        called, outer = self.functions[function], self.locals
        self.locals = {parameter.name: value for parameter, value in zip(called.parameters, arguments, strict=True)}
        try:
            return execute(called.body, self)
        finally:
            self.locals = outer


def execute(block: ir.Block, draft: Draft) -> Value | None:
    """Each statement sees the effects of the last. A `Return` ends the block, and gives its result."""
    if draft.budget is not None:
        draft.budget.spend_on(block)
    for node in block:
        if (result := perform(node, draft)) is not None:
            return result
    return None


def perform(node: ir.Statement, draft: Draft) -> Value | None:  # noqa: C901 (one case a node)
    match node:
        case ir.Assign():
            draft.variables[node.variable] = evaluate(node.value, draft)
        case ir.Store():
            store(node, draft)
        case ir.Move():
            move(node, draft)
        case ir.Transfer():
            transfer(node, draft)
        case ir.Schedule():
            schedule(node, draft)
        case ir.Notify():
            draft.notices.append(Notice(node.role, printed(evaluate(node.value, draft))))
        case ir.Run():
            draft.invoke(node.function, [evaluate(argument, draft) for argument in node.arguments])
        case ir.Let():
            draft.locals[node.name] = evaluate(node.value, draft)
            return execute(node.body, draft)
        case ir.If():
            holds = bool(evaluate(node.condition, draft))
            draft.branches.append(Branch(node, holds))
            return execute(node.then if holds else node.otherwise, draft)
        case ir.Update():
            draft.locals[node.name] = evaluate(node.value, draft)
        case ir.Put():
            draft.relations[node.relation].put(row_of(node.row, draft), node.is_in)
        case ir.PutAll():
            put_all(node, draft)
        case ir.Clear():
            draft.relations[node.relation] = Rows()
        case ir.Report():
            draft.notices.append(Reported(node.log, row_of(node.row, draft)))
        case ir.ForEach():
            return for_each((node.name,), zip(node.type.members), node.body, draft)
        case ir.ForRange():
            return for_each((node.name,), zip(range(node.first, node.last + 1)), node.body, draft)
        case ir.ForRow():
            return for_each(node.names, draft.relations[node.relation].in_order, node.body, draft)
        case ir.Repeat():
            return repeat(node, draft)
        case ir.Return():
            return evaluate(node.value, draft)
        case ir.Refuse():
            raise Refused(Cause.REFUSED, node.reason)
    return None


def for_each(names: tuple[str, ...], rows: Iterable[Row], body: ir.Block, draft: Draft) -> Value | None:
    for row in rows:
        draft.locals.update(zip(names, row, strict=True))
        if (result := execute(body, draft)) is not None:
            return result
    return None


def repeat(node: ir.Repeat, draft: Draft) -> Value | None:
    for _ in count() if node.most is None else range(node.most):
        if draft.budget is not None:
            draft.budget.spend_on([node])
        if not evaluate(node.condition, draft):
            break
        if (result := execute(node.body, draft)) is not None:
            return result
    return None


def put_all(node: ir.PutAll, draft: Draft) -> None:
    rows = draft.relations[node.source].in_order
    if draft.budget is not None:
        draft.budget.spend(len(rows))
    for row in rows:
        draft.relations[node.relation].put(row, node.is_in)


def store(node: ir.Store, draft: Draft) -> None:
    """The value is evaluated before the key. A table keeps no entry that is zero."""
    value, key = evaluate(node.value, draft), evaluate(node.key, draft)
    draft.tables[node.table][key] = value
    if value == zero_of(node.value.type):
        del draft.tables[node.table][key]


def transfer(node: ir.Transfer, draft: Draft) -> None:
    """The giver's share falls by exactly what the taker's gains."""
    giver, taker = str(evaluate(node.giver, draft)), str(evaluate(node.taker, draft))
    asked = None if node.share is None else integer(node.share, draft)
    held = draft.title.get(giver, 0)
    share = held if asked is None else asked
    if not 0 <= share <= held:
        raise Refused(Cause.CANNOT_MOVE, share, held)

    draft.title[giver] = held - share
    draft.title[taker] = draft.title.get(taker, 0) + share


def move(node: ir.Move, draft: Draft) -> None:
    """The source falls by exactly what the destination gains. Less than a token's base unit stays in the source."""
    held, token = draft.assets[node.source], draft.tokens.get(node.source)
    amount = held if node.amount is None else integer(node.amount, draft)
    if not 0 <= amount <= held:
        raise Refused(Cause.CANNOT_MOVE, amount, held)

    amount -= amount % token.grain if token else 0
    draft.assets[node.source] -= amount
    if node.destination in draft.assets:
        draft.assets[node.destination] = in_range(draft.assets[node.destination] + amount, Type.NUMBER)
    else:
        draft.received[Purse(node.destination, token)] += amount


def schedule(node: ir.Schedule, draft: Draft) -> None:
    """A deadline that is already past is dropped, and never fires."""
    deadline = integer(node.deadline, draft)
    if deadline >= draft.now:
        draft.scheduled.append(PendingTimer(deadline, node.timer))
