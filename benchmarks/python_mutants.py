"""Every small fault of five kinds that a Python module can be given, and planting one in the running process."""

import ast
import gc
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from copy import copy
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

OPERATOR = "operator swapped"
COMPARISON = "comparison shifted"
NEGATION = "condition negated"
OMISSION = "statement or guard dropped"
CONSTANT = "constant changed"

_OPERATORS: dict[type[ast.operator], type[ast.operator]] = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.FloorDiv,
    ast.FloorDiv: ast.Mult,
    ast.Div: ast.Mult,
    ast.Mod: ast.FloorDiv,
    ast.BitOr: ast.BitAnd,
    ast.BitAnd: ast.BitOr,
}
_COMPARISONS: dict[type[ast.cmpop], type[ast.cmpop]] = {
    ast.Lt: ast.LtE,
    ast.LtE: ast.Lt,
    ast.Gt: ast.GtE,
    ast.GtE: ast.Gt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.In: ast.NotIn,
    ast.NotIn: ast.In,
    ast.Is: ast.IsNot,
    ast.IsNot: ast.Is,
}
_BUILTINS = {"min": "max", "max": "min", "any": "all", "all": "any"}
# A lowering writes the IR's own operators as strings.
_IR_OPERATORS = {"+": "-", "-": "+", "*": "/", "/": "*", "%": "/", "&&": "||", "||": "&&"}
_IR_COMPARISONS = {"<": "<=", "<=": "<", ">": ">=", ">=": ">", "==": "!=", "!=": "=="}

Definition = ast.FunctionDef | ast.Assign | ast.AnnAssign
# The kind of a fault, the node that it replaces, and the text that it puts there.
Change = tuple[str, ast.expr | ast.stmt, str]


class UnplantableError(Exception):
    """The fault breaks its module as that is imported."""


@dataclass(frozen=True)
class PythonMutant:
    module: str
    kind: str
    start: tuple[int, int]  # The line, and the offset in its bytes.
    end: tuple[int, int]
    before: str
    after: str
    definition: int  # The first line of the function or the module's constant that it is in.
    is_in_function: bool

    def __str__(self) -> str:
        return f"{self.module.removeprefix('indenture.')}:{self.start[0]}: `{self.before}` to `{self.after}`"


def source_path(module: str) -> str:
    path = import_module(module).__file__
    assert path is not None
    return path


def python_mutants(module: str) -> Iterator[PythonMutant]:
    """List the faults in the bodies of a module's functions and methods, and in its constants."""
    for definition in _definitions(ast.parse(Path(source_path(module)).read_bytes())):
        for node in _code_in(definition):
            for kind, old, new in _changes(node):
                yield PythonMutant(
                    module=module,
                    kind=kind,
                    start=(old.lineno, old.col_offset),
                    end=(old.end_lineno or 0, old.end_col_offset or 0),
                    before=ast.unparse(old),
                    after=new,
                    definition=_first_line(definition),
                    is_in_function=isinstance(definition, ast.FunctionDef),
                )


def _definitions(tree: ast.Module) -> Iterator[Definition]:
    for node in tree.body:
        if isinstance(node, Definition):
            yield node
        elif isinstance(node, ast.ClassDef):
            yield from (member for member in node.body if isinstance(member, ast.FunctionDef))


def _first_line(definition: Definition) -> int:
    if isinstance(definition, ast.FunctionDef) and definition.decorator_list:
        return definition.decorator_list[0].lineno
    return definition.lineno


def _code_in(node: ast.AST) -> Iterator[ast.AST]:
    """Walk the nodes that can be mutated. Signatures, assertions and messages cannot."""
    yield node
    children: list[ast.AST]
    if isinstance(node, ast.FunctionDef):
        children = list(node.body)
    elif isinstance(node, ast.AnnAssign):
        children = [node.value] if node.value else []
    elif isinstance(node, ast.Assert | ast.Raise | ast.JoinedStr):
        children = []
    else:
        children = list(ast.iter_child_nodes(node))
    for child in children:
        yield from _code_in(child)


def _changes(node: ast.AST) -> Iterator[Change]:
    yield from _swapped_operators(node)
    yield from _shifted_comparisons(node)
    yield from _negated_conditions(node)
    yield from _dropped_statements(node)
    yield from _dropped_guards(node)
    yield from _changed_constants(node)


def _with(node: ast.AST, **fields: object) -> str:
    changed = copy(node)
    vars(changed).update(fields)
    return ast.unparse(changed) if isinstance(node, ast.stmt) else f"({ast.unparse(changed)})"


def _swapped_operators(node: ast.AST) -> Iterator[Change]:
    match node:
        case ast.BinOp() | ast.AugAssign() if type(node.op) in _OPERATORS:
            yield OPERATOR, node, _with(node, op=_OPERATORS[type(node.op)]())
        case ast.BoolOp():
            yield OPERATOR, node, _with(node, op=ast.Or() if isinstance(node.op, ast.And) else ast.And())
        case ast.Call(func=ast.Name(id=name)) if name in _BUILTINS:
            yield OPERATOR, node.func, _BUILTINS[name]
        case ast.Constant(value=str(text)) if text in _IR_OPERATORS:
            yield OPERATOR, node, repr(_IR_OPERATORS[text])


def _shifted_comparisons(node: ast.AST) -> Iterator[Change]:
    match node:
        case ast.Compare():
            for index, old in enumerate(node.ops):
                operators = list(node.ops)
                operators[index] = _COMPARISONS[type(old)]()
                yield COMPARISON, node, _with(node, ops=operators)
        case ast.Constant(value=str(text)) if text in _IR_COMPARISONS:
            yield COMPARISON, node, repr(_IR_COMPARISONS[text])


def _negated_conditions(node: ast.AST) -> Iterator[Change]:
    """Negate a condition, unless another rule already does: one that drops a `not`, or turns `==` into `!=`."""
    match node:
        case ast.UnaryOp(op=ast.Not()):
            yield NEGATION, node, f"({ast.unparse(node.operand)})"
        case ast.If() | ast.IfExp() | ast.While() if not _has_an_opposite(node.test):
            yield NEGATION, node.test, f"(not ({ast.unparse(node.test)}))"


def _has_an_opposite(test: ast.expr) -> bool:
    if isinstance(test, ast.Compare):
        return len(test.ops) == 1 and not isinstance(test.ops[0], ast.Lt | ast.LtE | ast.Gt | ast.GtE)
    return isinstance(test, ast.UnaryOp)


def _dropped_statements(node: ast.AST) -> Iterator[Change]:
    match node:
        case ast.Expr(value=ast.Constant()):  # A docstring.
            pass
        case ast.Expr() | ast.AugAssign() | ast.Assign(targets=[ast.Attribute() | ast.Subscript()]):
            yield OMISSION, node, "pass"
        case ast.Tuple(ctx=ast.Load()) | ast.List(ctx=ast.Load()):
            # A lowering builds a block of the IR as a sequence of calls, so this drops a statement of the IR.
            for index, element in enumerate(node.elts):
                if isinstance(element, ast.Call | ast.Starred):
                    yield OMISSION, node, _with(node, elts=node.elts[:index] + node.elts[index + 1 :])


def _dropped_guards(node: ast.AST) -> Iterator[Change]:
    match node:
        case ast.If(orelse=[]):
            yield OMISSION, node.test, "False"
        case ast.comprehension():
            for test in node.ifs:
                yield OMISSION, test, "True"
        case ast.BoolOp():
            for index in range(len(node.values)):
                yield OMISSION, node, _with(node, values=node.values[:index] + node.values[index + 1 :])


def _changed_constants(node: ast.AST) -> Iterator[Change]:
    match node:
        case ast.Constant(value=bool(truth)):
            yield CONSTANT, node, str(not truth)
        case ast.Constant(value=int(number)):
            yield CONSTANT, node, str(number + 1)


# Planting


@contextmanager
def planted(mutant: PythonMutant) -> Iterator[None]:
    """Give the loaded module the fault, and take it out afterwards. No file is changed."""
    module = import_module(mutant.module)
    path = source_path(mutant.module)
    tree = ast.parse(_mutated_source(mutant, Path(path).read_bytes()))
    with ExitStack() as undo:
        if mutant.is_in_function:
            _replace_function(module, compile(tree, path, "exec"), mutant.definition, undo)
        else:
            _replace_constant(module, next(node for node in tree.body if node.lineno == mutant.definition), undo)
        yield


def _mutated_source(mutant: PythonMutant, source: bytes) -> bytes:
    lines = source.splitlines(keepends=True)
    start, end = (sum(map(len, lines[: line - 1])) + offset for line, offset in (mutant.start, mutant.end))
    return source[:start] + mutant.after.encode() + source[end:]


def _replace_function(module: ModuleType, mutated: CodeType, line: int, undo: ExitStack) -> None:
    """Swap the code inside the function object, so that every module which has imported it sees the fault."""
    code = next(each for each in _nested_code(mutated) if each.co_firstlineno == line)
    (function,) = (
        each
        for each in gc.get_referrers(vars(module))
        if isinstance(each, FunctionType)
        and (each.__code__.co_qualname, each.__code__.co_firstlineno) == (code.co_qualname, line)
    )
    undo.callback(setattr, function, "__code__", function.__code__)
    function.__code__ = code


def _nested_code(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _nested_code(constant)


def _replace_constant(module: ModuleType, assignment: ast.stmt, undo: ExitStack) -> None:
    """Bind the mutated value in the module, and in every module of Indenture that has imported it."""
    mutated: dict[str, object] = {}
    try:
        exec(compile(ast.Module([assignment], []), str(module.__file__), "exec"), vars(module), mutated)
    except Exception as error:
        raise UnplantableError(f"the module would not load: {type(error).__name__}") from error
    mutated.pop("__annotations__", None)
    for name, value in mutated.items():
        original = vars(module)[name]
        for other in list(sys.modules.values()):
            if other.__name__.startswith("indenture.") and name in vars(other) and vars(other)[name] is original:
                undo.callback(setattr, other, name, original)
                setattr(other, name, value)
