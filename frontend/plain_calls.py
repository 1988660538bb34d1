"""Plain calls: `Party: function(values)[amounts]`, in the IR's own names. They need no language's reader."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from indenture.ir import nodes as ir
from indenture.ir.steps import Argument, Call
from indenture.ir.values import NUMBER_RANGE, EnumType, Type, Value, ValueType, decimal, printed
from indenture.support.diagnostics import SourceError, fatal
from indenture.support.source import Source
from indenture.support.text import listed, shortened

from . import literals
from .hints import nearest

Item = TypeVar("Item")

FORM = "Party: function(values)[amounts]"

_ADDRESS = r"0x[0-9a-fA-F]{40}"
_WORD = r"[^\W\d]\w*"
_TOKEN = re.compile(
    rf"(?P<address>{_ADDRESS}(?!\w))|(?P<duration>-?{literals.NUMBER_PATTERN}[smhDMY](?!\w))"
    rf"|(?P<number>-?{literals.NUMBER_PATTERN})|(?P<word>{_WORD})"
    r'|(?P<quoted>`(?:[^`]|``)*+`)|(?P<string>"(?:[^"\\]|\\.)*+")|(?P<mark>\S)'
)
_NAMES = ("word", "quoted")
_EXAMPLES = {
    Type.NUMBER: "a number, such as `12.5`",
    Type.INTEGER: "a whole number",
    Type.TIME: "a length of time with its unit, such as `90s` or `3D`",
    Type.BOOL: "`true` or `false`",
    Type.TEXT: "a text in double quotation marks",
    Type.SYMBOL: "a name",
    Type.ACCOUNT: "a party or an address",
}


class _Token(NamedTuple):
    kind: str
    text: str
    offset: int

    @property
    def name(self) -> str:
        """The name that it spells. An account that has no other name goes by its address in small letters."""
        if self.kind == "quoted":
            return self.text[1:-1].replace("``", "`")
        return self.text.lower() if self.kind == "address" else self.text


def read_plain_call(source: Source, contract: ir.Contract) -> Call:
    """Read one plain call of this contract. Raises SourceError."""
    return _Reader(source, contract).call()


def write_plain_call(call: Call) -> str:
    """Write a call so that `read_plain_call` reads it back. Each argument is written as its first type."""
    values = [plain_value(*next(iter(argument.items()))) for argument in call.arguments]
    return _written(call.caller, call.name, values, [decimal(amount) for amount in call.amounts])


def plain_form(transition: ir.Transition, caller: str, known: Mapping[str, Value]) -> str:
    """Write a call with the values that are known, and a name for each of the others."""
    values = []
    for parameter in transition.parameters:
        # A text that a guard asks for is a password, if a public one.
        if parameter.name in known and parameter.type is not Type.TEXT:
            values.append(plain_value(parameter.type, known[parameter.name]))
        else:
            values.append(f"<{parameter.name.lstrip('_')}: {parameter.type.value}>")
    amounts = [printed(known.get(asset.name, f"<{asset.name}>")) for asset in transition.assets]
    return _written(caller, transition.name, values, amounts)


def plain_value(type_: ValueType, value: Value) -> str:
    if type_ is Type.TEXT:
        return json.dumps(value, ensure_ascii=False)
    if type_ is Type.TIME:
        return f"{value}s"
    if type_ is Type.INTEGER:
        return str(value)
    return plain_name(value) if isinstance(value, str) else printed(value)


def plain_name(name: str) -> str:
    """Put a name between backticks, unless it is one word or an address."""
    if re.fullmatch(_WORD, name) or re.fullmatch(r"0x[0-9a-f]{40}", name):
        return name
    return "`" + name.replace("`", "``") + "`"


def _written(caller: str, function: str, values: Sequence[str], amounts: Sequence[str]) -> str:
    text = f"{plain_name(caller)}: {plain_name(function)}({', '.join(values)})"
    return f"{text}[{', '.join(amounts)}]" if amounts else text


def _value_of(token: _Token, type_: ValueType) -> Value | None:
    """Read a token as a value of one type. None if it is not one. Raises BadLiteral."""
    match type_, token.kind:
        case EnumType(members=members), "word" | "quoted":
            return token.name if token.name in members else None
        case (Type.SYMBOL, "word" | "quoted") | (Type.ACCOUNT, "word" | "quoted" | "address"):
            return token.name
        case Type.TEXT | Type.SYMBOL, "string":
            return _string(token.text)
        case Type.BOOL, "word":
            return {"true": True, "false": False}.get(token.text)
        case Type.NUMBER, "number":
            return literals.read_number(token.text)
        case Type.INTEGER, "number":
            return _integer(token.text)
        case Type.TIME, "duration":
            return literals.read_duration(token.text)
    return None


def _string(text: str) -> str:
    try:
        content = str(json.loads(text, strict=False))
        content.encode()
    except ValueError:
        raise literals.BadLiteral("this text has a wrong escape; write a backslash as \\\\") from None
    return content


def _integer(text: str) -> int | None:
    if "." in text:
        return None
    if len(text) > 40 or int(text) not in NUMBER_RANGE:
        raise literals.BadLiteral(f"{shortened(text)} is too large")
    return int(text)


def _example(type_: ValueType) -> str:
    if isinstance(type_, EnumType):
        return shortened(listed([plain_name(member) for member in type_.members], "or"), 400)
    return _EXAMPLES[type_]


class _Reader:
    def __init__(self, source: Source, contract: ir.Contract) -> None:
        self._source = source
        self._functions = contract.transitions_by_name
        self._tokens = [_Token(str(each.lastgroup), each[0], each.start()) for each in _TOKEN.finditer(source.text)]
        self._tokens.append(_Token("end", "", len(source.text)))
        self._position = 0

    def call(self) -> Call:
        caller = self._take((*_NAMES, "address"), "a party")
        self._require(":")
        function = self._take(_NAMES, "the name of a function")
        values = self._bracketed("(", ")", self._value)
        amounts = self._bracketed("[", "]", self._amount)
        self._take(("end",), "the end of the call")
        overloads = self._overloads(function, len(values), len(amounts))
        arguments = tuple(
            self._argument(token, [each.parameters[index].type for each in overloads])
            for index, token in enumerate(values)
        )
        return Call(caller.name, function.name, arguments, tuple(amounts))

    def _overloads(self, function: _Token, values: int, amounts: int) -> list[ir.Transition]:
        """Find the transitions of that name which take so many values and amounts."""
        if function.name not in self._functions:
            near = nearest(function.name, self._functions)
            help = f"did you mean {plain_name(near)}?" if near else "`indenture status` lists the calls"
            raise self._error(function, f"the contract has no function `{shortened(function.name)}`", help)
        named = self._functions[function.name]
        fitting = [each for each in named if (len(each.parameters), len(each.assets)) == (values, amounts)]
        if not fitting:
            forms = dict.fromkeys(plain_form(each, "Party", {}) for each in named)
            message = "the call has the wrong number of values or amounts"
            raise self._error(function, message, f"write {listed(list(forms), 'or')}")
        return fitting

    def _argument(self, token: _Token, types: Sequence[ValueType]) -> Argument:
        try:
            readings = {type_: _value_of(token, type_) for type_ in types}
        except literals.BadLiteral as bad:
            raise self._error(token, str(bad), None) from None
        argument = {type_: value for type_, value in readings.items() if value is not None}
        if not argument:
            help = "write " + ", or ".join(map(_example, readings))
            raise self._error(token, f"the function does not take {shortened(token.text)} here", help)
        return argument

    def _value(self) -> _Token:
        return self._take((*_NAMES, "address", "duration", "number", "string"), "a value")

    def _amount(self) -> int:
        token = self._take(("number",), "an amount")
        return int(self._argument(token, [Type.NUMBER])[Type.NUMBER])

    def _bracketed(self, opening: str, closing: str, item: Callable[[], Item]) -> list[Item]:
        """Read items between brackets, with commas between them. An empty list may be left out."""
        if not self._skip(opening) or self._skip(closing):
            return []
        items = [item()]
        while self._skip(","):
            items.append(item())
        self._require(closing)
        return items

    def _skip(self, mark: str) -> bool:
        if self._tokens[self._position].text != mark:
            return False
        self._position += 1
        return True

    def _require(self, mark: str) -> None:
        if not self._skip(mark):
            raise self._unexpected(f"`{mark}`")

    def _take(self, kinds: Sequence[str], wanted: str) -> _Token:
        token = self._tokens[self._position]
        if token.kind not in kinds:
            raise self._unexpected(wanted)
        self._position += 1
        return token

    def _unexpected(self, wanted: str) -> SourceError:
        token = self._tokens[self._position]
        found = "the call ends" if token.kind == "end" else f"found {shortened(token.text)}"
        help = f"write `{FORM}`, with backticks round a name of several words. `indenture status` lists the calls"
        return self._error(token, f"expected {wanted}, but {found}", help)

    def _error(self, token: _Token, message: str, help: str | None) -> SourceError:
        return fatal(self._source, "syntax", message, self._source.span_at(token.offset), help)
