"""Version 1 of the stored form: each kind of row, its fields in order, and the IR node that it stands for.

The names of kinds, types and operators, and the order and shapes of fields, are the format. The classes and the
keywords, which are their attributes, are not: they follow the IR.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto

from .. import nodes as ir
from ..values import EnumType, Type

VERSION = 1


class Scalar(Enum):
    """The shape of a field that is neither a list nor a node."""

    TEXT = auto()
    FLAG = auto()
    COUNT = auto()  # A JSON number: a whole one, from 0 to 2^53.
    INTEGER = auto()  # A string of digits, with or without a minus sign.
    SPAN = auto()  # "line:column-line:column".
    TYPE = auto()  # A key of `TYPES`, or the index of an enum's row.
    VALUE = auto()  # A flag, a text, or a list of one integer.


@dataclass(frozen=True)
class OneOf:
    """One of a few words. `words` maps each to what the IR has for it."""

    words: Mapping[str, object]


@dataclass(frozen=True)
class Node:
    """The index of an earlier row, whose kind is of this category."""

    category: str


@dataclass(frozen=True)
class ListOf:
    item: "Shape"


@dataclass(frozen=True)
class Nullable:
    inner: "Shape"


Shape = Scalar | OneOf | Node | ListOf | Nullable


@dataclass(frozen=True)
class Kind:
    name: str
    category: str
    node_class: type
    fields: Mapping[str, Shape]


TYPES = {
    "number": Type.NUMBER,
    "time": Type.TIME,
    "bool": Type.BOOL,
    "text": Type.TEXT,
    "integer": Type.INTEGER,
    "symbol": Type.SYMBOL,
    "account": Type.ACCOUNT,
}

TEXT = Scalar.TEXT
FLAG = Scalar.FLAG
COUNT = Scalar.COUNT
INTEGER = Scalar.INTEGER
SPAN = Scalar.SPAN
TYPE = Scalar.TYPE
TEXTS = ListOf(TEXT)
ENUM = Node("enum")
EXPR = Node("expression")
EXPRS = ListOf(EXPR)
BLOCK = ListOf(Node("statement"))
PARAMETERS = ListOf(Node("parameter"))
TOKEN_OR_ETHER = Nullable(Node("token"))
ARITHMETIC = OneOf({"+": "+", "-": "-", "*": "*", "/": "/", "%": "%"})
COMPARISON = OneOf({"==": "==", "!=": "!=", "<": "<", "<=": "<=", ">": ">", ">=": ">="})
CONNECTIVE = OneOf({"&&": "&&", "||": "||"})


def _expression(name: str, node_class: type, /, **fields: Shape) -> Kind:
    return Kind(name, "expression", node_class, {**fields, "span": SPAN})


def _statement(name: str, node_class: type, /, **fields: Shape) -> Kind:
    return Kind(name, "statement", node_class, {**fields, "span": SPAN})


def _declaration(name: str, node_class: type, /, **fields: Shape) -> Kind:
    return Kind(name, name, node_class, fields)


_EXPRESSIONS = (
    _expression("constant", ir.Constant, value=Scalar.VALUE, type=TYPE),
    _expression("read", ir.Read, name=TEXT, type=TYPE),
    _expression("amount", ir.Amount, asset=TEXT),
    _expression("now", ir.Now),
    _expression("agreed_at", ir.AgreedAt),
    _expression("sent_by", ir.SentBy, role=TEXT),
    _expression("arithmetic", ir.Arithmetic, operator=ARITHMETIC, left=EXPR, right=EXPR, type=TYPE, is_exact=FLAG),
    _expression("compare", ir.Compare, operator=COMPARISON, left=EXPR, right=EXPR),
    _expression("logic", ir.Logic, operator=CONNECTIVE, left=EXPR, right=EXPR),
    _expression("not", ir.Not, operand=EXPR),
    _expression("to_time", ir.ToTime, operand=EXPR, unit=COUNT),
    _expression("to_number", ir.ToNumber, operand=EXPR, unit=COUNT),
    _expression("choose", ir.Choose, condition=EXPR, then=EXPR, otherwise=EXPR, type=TYPE),
    _expression("lookup", ir.Lookup, table=TEXT, key=EXPR, type=TYPE),
    _expression("invoke", ir.Invoke, function=TEXT, arguments=EXPRS, type=TYPE),
    _expression("has", ir.Has, relation=TEXT, row=EXPRS),
    _expression("size", ir.Size, relation=TEXT),
)

_STATEMENTS = (
    _statement("assign", ir.Assign, variable=TEXT, value=EXPR),
    _statement("let", ir.Let, name=TEXT, value=EXPR, body=BLOCK),
    _statement("update", ir.Update, name=TEXT, value=EXPR),
    _statement("move", ir.Move, source=TEXT, destination=TEXT, amount=Nullable(EXPR)),
    _statement("if", ir.If, condition=EXPR, then=BLOCK, otherwise=BLOCK),
    _statement("schedule", ir.Schedule, timer=COUNT, deadline=EXPR),
    _statement("notify", ir.Notify, role=TEXT, value=EXPR),
    _statement("store", ir.Store, table=TEXT, key=EXPR, value=EXPR),
    _statement("transfer", ir.Transfer, giver=EXPR, taker=EXPR, share=Nullable(EXPR)),
    _statement("for_each", ir.ForEach, name=TEXT, type=ENUM, body=BLOCK),
    _statement("for_range", ir.ForRange, name=TEXT, first=INTEGER, last=INTEGER, body=BLOCK),
    _statement("for_row", ir.ForRow, names=TEXTS, relation=TEXT, body=BLOCK),
    _statement("repeat", ir.Repeat, condition=EXPR, most=Nullable(COUNT), body=BLOCK),
    _statement("run", ir.Run, function=TEXT, arguments=EXPRS),
    _statement("return", ir.Return, value=EXPR),
    _statement("refuse", ir.Refuse, reason=TEXT),
    _statement("put", ir.Put, relation=TEXT, row=EXPRS, is_in=FLAG),
    _statement("put_all", ir.PutAll, relation=TEXT, source=TEXT, is_in=FLAG),
    _statement("clear", ir.Clear, relation=TEXT),
    _statement("report", ir.Report, log=TEXT, row=EXPRS),
)

_DECLARATIONS = (
    _declaration("enum", EnumType, value=TEXT, members=TEXTS),
    _declaration("role", ir.Role, name=TEXT, span=SPAN, consents=FLAG),
    _declaration(
        "variable",
        ir.Variable,
        name=TEXT,
        type=TYPE,
        initial=Nullable(EXPR),
        span=SPAN,
        note=TEXT,
        is_unset=FLAG,
        date=Nullable(INTEGER),
    ),
    _declaration("table", ir.Table, name=TEXT, key=ENUM, type=TYPE, span=SPAN, note=TEXT),
    _declaration("title", ir.Title, name=TEXT, holders=ENUM, whole=INTEGER, span=SPAN),
    _declaration("token", ir.Token, name=TEXT, decimals=COUNT, is_unique=FLAG),
    _declaration("holding", ir.Holding, name=TEXT, token=TOKEN_OR_ETHER, span=SPAN, stranded=FLAG),
    _declaration("parameter", ir.Parameter, name=TEXT, type=TYPE, span=SPAN),
    _declaration("asset_parameter", ir.AssetParameter, name=TEXT, token=TOKEN_OR_ETHER, span=SPAN),
    _declaration("relation", ir.Relation, name=TEXT, columns=PARAMETERS, span=SPAN, note=TEXT, is_scratch=FLAG),
    _declaration("log", ir.Log, name=TEXT, columns=PARAMETERS),
    _declaration(
        "transition",
        ir.Transition,
        number=COUNT,
        name=TEXT,
        states=TEXTS,
        callers=TEXTS,
        actor=Nullable(TEXT),
        parameters=PARAMETERS,
        assets=ListOf(Node("asset_parameter")),
        guard=Nullable(EXPR),
        body=BLOCK,
        target=Nullable(TEXT),
        span=SPAN,
        note=TEXT,
    ),
    _declaration("timer", ir.Timer, number=COUNT, state=TEXT, body=BLOCK, target=TEXT, span=SPAN),
    _declaration(
        "function",
        ir.Function,
        name=TEXT,
        parameters=PARAMETERS,
        result=Nullable(TYPE),
        body=BLOCK,
        is_view=FLAG,
        is_query=FLAG,
        span=SPAN,
        note=TEXT,
        quotes=FLAG,
    ),
    _declaration(
        "contract",
        ir.Contract,
        name=TEXT,
        roles=ListOf(Node("role")),
        states=TEXTS,
        initial_state=TEXT,
        enums=ListOf(ENUM),
        tables=ListOf(Node("table")),
        relations=ListOf(Node("relation")),
        logs=ListOf(Node("log")),
        title=Nullable(Node("title")),
        variables=ListOf(Node("variable")),
        tokens=ListOf(Node("token")),
        holdings=ListOf(Node("holding")),
        functions=ListOf(Node("function")),
        opening=BLOCK,
        transitions=ListOf(Node("transition")),
        timers=ListOf(Node("timer")),
        settling=Nullable(Node("transition")),
        accounts=Nullable(TEXT),
        span=SPAN,
    ),
)

KINDS = {kind.name: kind for kind in (*_EXPRESSIONS, *_STATEMENTS, *_DECLARATIONS)}
