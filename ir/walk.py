"""Visiting the parts of IR nodes."""

from collections.abc import Iterable, Iterator

from . import nodes as ir

Node = ir.Statement | ir.Expr
LOOPS = ir.ForEach, ir.ForRange, ir.ForRow, ir.Repeat


def children(node: Node) -> tuple[Node, ...]:  # noqa: C901 (one case a shape)
    match node:
        case ir.Arithmetic() | ir.Compare() | ir.Logic():
            return node.left, node.right
        case ir.Not() | ir.ToTime() | ir.ToNumber():
            return (node.operand,)
        case ir.Assign() | ir.Update() | ir.Notify() | ir.Return():
            return (node.value,)
        case ir.Let():
            return node.value, *node.body
        case ir.Move():
            return () if node.amount is None else (node.amount,)
        case ir.If():
            return node.condition, *node.then, *node.otherwise
        case ir.Schedule():
            return (node.deadline,)
        case ir.Choose():
            return node.condition, node.then, node.otherwise
        case ir.Lookup():
            return (node.key,)
        case ir.Invoke() | ir.Run():
            return node.arguments
        case ir.Store():
            return node.key, node.value
        case ir.Transfer():
            return node.giver, node.taker, *([] if node.share is None else [node.share])
        case ir.Has() | ir.Put() | ir.Report():
            return node.row
        case ir.Size() | ir.PutAll() | ir.Clear():
            return ()
        case ir.ForEach() | ir.ForRange() | ir.ForRow():
            return node.body
        case ir.Repeat():
            return node.condition, *node.body
        case ir.Constant() | ir.Read() | ir.Amount() | ir.Now() | ir.AgreedAt() | ir.SentBy() | ir.Refuse():
            return ()


def walk(roots: Iterable[Node]) -> Iterator[Node]:
    """The roots and everything inside them, in the order of the text."""
    waiting = list(roots)[::-1]
    while waiting:
        node = waiting.pop()
        yield node
        waiting.extend(reversed(children(node)))


def walk_clause(clause: ir.Clause) -> Iterator[Node]:
    guard = clause.guard if isinstance(clause, ir.Transition) else None
    return walk(clause.body if guard is None else (guard, *clause.body))


def walk_through_calls(roots: Iterable[Node], contract: ir.Contract) -> Iterator[Node]:
    """The roots, and the body of each function that they call, directly or not."""
    blocks, seen = [roots], set[str]()
    for block in blocks:
        for node in walk(block):
            yield node
            if isinstance(node, ir.Invoke | ir.Run) and node.function not in seen:
                seen.add(node.function)
                blocks.append(getattr(contract.functions_by_name.get(node.function), "body", ()))


def walk_contract(contract: ir.Contract) -> Iterator[Node]:
    yield from walk(variable.initial for variable in contract.variables if variable.initial is not None)
    for clause in contract.clauses.values():
        yield from walk_clause(clause)
    yield from walk(contract.opening)
    for function in contract.functions:
        yield from walk(function.body)


def always_ends(block: ir.Block) -> bool:
    """Whether its last statement is sure to return or refuse."""
    while block and isinstance(block[-1], ir.Let):
        block = block[-1].body
    return bool(block) and isinstance(block[-1], ir.Return | ir.Refuse)


def summands(node: Node, sign: int = 1) -> Iterator[tuple[Node, int]]:
    """What a sum adds, with 1, and what it takes away, with -1. Anything else is its own one summand."""
    if isinstance(node, ir.Arithmetic) and node.operator in "+-":
        yield from summands(node.left, sign)
        yield from summands(node.right, sign if node.operator == "+" else -sign)
    else:
        yield node, sign
